"""Staff accounts and tokens."""

from typing import TYPE_CHECKING

from registry.service.base import Service

if TYPE_CHECKING:
    from registry.service.staff import Staff


class Accounts(Service):
    @property
    def staff(self) -> "Staff":
        """The accounts that may sign in to the web site. A new registry has none."""
        from registry.service.staff import Staff

        return Staff(self._database)
