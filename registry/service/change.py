"""One changeset under way: the only means by which the registry's contents change."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection

from registry.records.changeset import SourceFile
from registry.records.monument import Monument
from registry.service.snapshot import Snapshot
from registry.store import blobs, changesets, marks, writing


class Change(Snapshot):
    """The present state, held against other writers, with the means to change it.

    `number` is None until something is written, so a command that changes nothing leaves no changeset.
    """

    def __init__(self, connection: Connection, author: str, action: str, reason: str | None) -> None:
        super().__init__(connection)
        self.number: int | None = None
        self.sources: list[SourceFile] = []
        self.undoes: int | None = None
        self._heading = author, action, reason

    def stored(self, incoming: Sequence[Monument]) -> dict[str, Monument]:
        """What the registry now holds under these marks' full names."""
        keys = marks.keys_of(self.connection, ((mark.network, mark.id) for mark in incoming))
        return {mark.full_name: mark for mark in self.load(list(keys.values()))}

    def save(self, versions: Sequence[tuple[Monument | None, Monument | None]]) -> None:
        """Store marks, each as (what was read from this change, what it is now to be), and each only once.

        The first is None for a new mark. The second is None only when an undo takes a mark back.
        """
        versions = [(old, new) for old, new in versions if _differs(old, new)]
        if not versions:
            return
        number = self._begun()
        new_keys = iter(
            writing.assign_keys(self.connection, [new for old, new in versions if new and not old])
        )
        revisions = [
            writing.Revision(old.key if old and old.key else next(new_keys), old, new)
            for old, new in versions
        ]
        writing.write(self.connection, number, revisions)

    def define(self, kind: str, name: str, value: Any) -> None:
        """Set a setting or a named definition to a JSON value, or with None remove it."""
        if self.definitions(kind).get(name) != value:
            changesets.define(self.connection, self._begun(), kind, name, value)
            vars(self).pop("office", None)

    def put_blob(self, content: bytes) -> str:
        return blobs.put(self.connection, content)

    def commit(self) -> None:
        if self.number is not None:
            changesets.set_sources(self.connection, self.number, self.sources)
        self.connection.commit()

    def _begun(self) -> int:
        if self.number is None:
            self.number = changesets.begin(self.connection, *self._heading, self.undoes)
        return self.number


def _differs(old: Monument | None, new: Monument | None) -> bool:
    return old != new or (old is not None and new is not None and old.source_date != new.source_date)
