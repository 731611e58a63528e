"""Changing marks and settings by hand, and their history."""

from registry.service.base import Service


class Keeping(Service):
    pass
