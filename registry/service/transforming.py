"""Datums, grids and fitted shifts."""

from registry.service.base import Service


class Transforming(Service):
    pass
