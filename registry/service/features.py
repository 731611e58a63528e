"""Marks as pages of features."""

from registry.service.base import Service


class Features(Service):
    pass
