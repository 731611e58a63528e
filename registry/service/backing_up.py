"""Backup and restore."""

from registry.service.base import Service


class BackingUp(Service):
    pass
