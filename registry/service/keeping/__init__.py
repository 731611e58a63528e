"""Changing marks and settings by hand, and their history."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from registry.errors import NotFoundError
from registry.records.notes import Attachment, Recovery
from registry.service.base import Service
from registry.service.snapshot import AsOf

if TYPE_CHECKING:
    from registry.records.edit import Edit, Upload
    from registry.records.history import ChangeReport, MarkChange, Outcome


class Keeping(Service):
    """Each method that changes anything makes one changeset, and keeps `reason` with it.

    `since` is a changeset, which is left out, or a date, which is included. `until` is like `as_of`.
    """

    def configure(self, /, *, reason: str | None = None, **settings: Any) -> "Outcome":
        """Set fields of `Office`, as values or as typed text. None or empty text restores the default.

        `datum_tags`, `custom_crs` and `local_vertical_datums` take only the entries to set, with None for
        those to remove. `seal` is an image's bytes or `Path`; `boundary` is GeoJSON or a layer's `Path`.
        """
        from registry.service.keeping.settings import configure

        with self._changing("settings", reason) as change:
            return configure(change, settings)

    def add(self, name: str, edit: "Edit | None" = None, *, reason: str | None = None) -> "Outcome":
        """Add a mark. `name` is `network:id`, or an identifier in the office's own network."""
        from registry.service.keeping.editing import add_mark

        with self._changing("add", reason) as change:
            return add_mark(change, name, edit)

    def edit(
        self, name: str, edit: "Edit", *, revision: int | None = None, reason: str | None = None
    ) -> "Outcome":
        """Change a mark. With the `revision` that the editor saw, a change made since is a `ConflictError`."""
        from registry.service.keeping.editing import edit_mark

        with self._changing("edit", reason) as change:
            return edit_mark(change, name, edit, revision)

    def recover(
        self, name: str, recovery: Recovery, *photos: "Upload | str | Path", reason: str | None = None
    ) -> "Outcome":
        """Record a visit to a mark, with any photos taken."""
        from registry.service.keeping.visits import prepared, record_visit

        files = [prepared(photo) for photo in photos]
        with self._changing("recover", reason) as change:
            return record_visit(change, name, recovery, files)

    def attach(self, name: str, *files: "Upload | str | Path", reason: str | None = None) -> "Outcome":
        """Attach photos, sketches or PDFs to a mark. Images are kept without their metadata."""
        from registry.service.keeping.visits import prepared, record_visit

        ready = [prepared(file) for file in files]
        with self._changing("attach", reason) as change:
            return record_visit(change, name, None, ready)

    def attachment(self, name: str, sha256: str, *, as_of: AsOf = None) -> tuple[Attachment, bytes]:
        """One of a mark's attachments, with its bytes."""
        with self._reading(as_of) as snapshot:
            mark = snapshot.mark(name)
            for attachment in mark.attachments:
                if attachment.sha256 == sha256 and (content := snapshot.blob(sha256)) is not None:
                    return attachment, content
        raise NotFoundError(f"{mark.full_name} has no such attachment. Its datasheet lists those it has.")

    def seal(self) -> bytes | None:
        """The office's seal, as a PNG or JPEG image."""
        with self._reading() as snapshot:
            return snapshot.blob(snapshot.office.seal) if snapshot.office.seal else None

    def history(self, name: str) -> list["ChangeReport"]:
        """Every changeset that changed a mark, oldest first, each reduced to that one mark."""
        from registry.service.keeping.history import mark_history

        with self._reading() as snapshot:
            return mark_history(snapshot, name)

    def changes(
        self, since: AsOf = None, *, until: AsOf = None, limit: int | None = None, marks: int | None = 20
    ) -> list["ChangeReport"]:
        """The last `limit` changesets, newest first, each with what it did to its first `marks` marks."""
        from registry.service.keeping.history import change_reports

        with self._reading(until) as snapshot:
            return change_reports(snapshot, since, limit, marks)

    def changed_marks(self, since: AsOf, *, until: AsOf = None) -> list["MarkChange"]:
        """How each mark differs between two states, whatever came between, in natural order."""
        from registry.service.keeping.history import net_changes

        with self._reading(until) as snapshot:
            return list(net_changes(snapshot, since))

    def undo(self, number: int, *, reason: str | None = None, dry_run: bool = False) -> "ChangeReport":
        """Reverse a changeset with a new one. A `ConflictError` names any later change that depends on it."""
        from registry.service.keeping.undoing import undo

        with self._changing("undo", reason, dry_run=dry_run) as change:
            return undo(change, number)
