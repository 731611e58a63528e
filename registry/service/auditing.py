"""Checking what sources printed."""

from registry.service.base import Service


class Auditing(Service):
    pass
