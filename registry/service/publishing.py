"""What datasheets and the manual are made from."""

from registry.service.base import Service


class Publishing(Service):
    pass
