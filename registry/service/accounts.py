"""Staff accounts and tokens."""

from registry.service.base import Service


class Accounts(Service):
    pass
