"""The public's recovery reports."""

from registry.service.base import Service


class FieldReports(Service):
    pass
