"""Survey computations from the registry's marks."""

from registry.service.base import Service


class Surveying(Service):
    pass
