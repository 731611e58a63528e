"""Recovery reports from the public, and their review."""

from typing import TYPE_CHECKING

from registry.service.base import Service

if TYPE_CHECKING:
    from registry.service.inbox import Inbox


class FieldReports(Service):
    @property
    def inbox(self) -> "Inbox":
        """The recovery reports that people send in. They change no mark until staff accept them."""
        from registry.service.inbox import Inbox

        return Inbox(self)
