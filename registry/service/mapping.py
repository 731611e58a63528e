"""GIS layers, joins and coverage."""

from registry.service.base import Service


class Mapping(Service):
    pass
