"""Takes reports from anyone, and holds them until staff accept or reject them."""

import hashlib
import json
import secrets
from collections.abc import Collection, Sequence
from dataclasses import astuple
from datetime import timedelta

from sqlalchemy import Connection

from registry.errors import ConflictError, InputError, NotFoundError
from registry.records.edit import Upload
from registry.records.field_report import ACCEPTED, PENDING, REJECTED, FieldReport
from registry.records.history import Outcome
from registry.records.notes import Recovery
from registry.service.base import Service
from registry.service.rates import Rate
from registry.store import field_reports

MOST_PHOTOS = 4
BY_ADDRESS = Rate("reports from this address", 30, timedelta(hours=1))
FROM_ALL = Rate("reports today", 1000, timedelta(days=1))


class Inbox:
    """A public registry can only `send`: to it, the inbox is empty."""

    def __init__(self, registry: Service) -> None:
        self._registry = registry
        self._database = registry._database

    def send(
        self, name: str, recovery: Recovery, *photos: Upload, contact: str | None = None, address: str
    ) -> str:
        """Queue a report, and return its reference. Reports are limited by the sender's `address`."""
        return queue_report(
            self._registry, name, recovery, photos, contact=contact, address=address, key=None
        )

    def count(self) -> int:
        """How many reports await a decision."""
        with self._database.reading_records() as connection:
            return 0 if self._registry._public else field_reports.count_pending(connection)

    def pending(self, *, limit: int = 200) -> list[FieldReport]:
        """Oldest first."""
        with self._database.reading_records() as connection:
            return [] if self._registry._public else field_reports.pending(connection, limit)

    def decided(self, *, limit: int = 20) -> list[FieldReport]:
        """The last decided first."""
        with self._database.reading_records() as connection:
            return [] if self._registry._public else field_reports.decided(connection, limit)

    def get(self, reference: str) -> FieldReport:
        with self._database.reading_records() as connection:
            return self._report(connection, reference)

    def photo(self, reference: str, number: int) -> bytes:
        """A pending report's photo, counting from 1, as a JPEG."""
        with self._database.reading_records() as connection:
            return self._photo(connection, self._report(connection, reference), number)

    def accept(
        self, reference: str, recovery: Recovery | None = None, *, photos: Collection[int] | None = None
    ) -> Outcome:
        """Publish a report in one changeset. Staff may correct its `recovery`, and choose among its `photos`."""
        from registry.service.edits.recoveries import checked, record_visit
        from registry.service.edits.reported import attachments

        with self._registry._changing("recover", "Report from the field") as change:
            report = self._undecided(change.connection, reference)
            recovery = checked(recovery or report.recovery)
            numbers = range(1, report.photos + 1) if photos is None else sorted(set(photos))
            files = attachments([self._photo(change.connection, report, n) for n in numbers], recovery)
            outcome = record_visit(change, report.mark, recovery, files)
            self._decide(change.connection, reference, ACCEPTED, changeset=change.number)
        return outcome

    def reject(self, reference: str, *, note: str | None = None) -> None:
        """Its text is kept for staff, and its photos are deleted."""
        from registry.formats.forms import values as typed

        with self._database.aside() as connection:
            self._undecided(connection, reference)
            self._decide(connection, reference, REJECTED, review_note=typed.text(note, "Note"))

    def _decide(self, connection: Connection, reference: str, status: str, **more: object) -> None:
        field_reports.decide(connection, reference, status=status, reviewer=self._registry._author, **more)

    def _report(self, connection: Connection, reference: str, *, lock: bool = False) -> FieldReport:
        hidden = self._registry._public or not reference.isalnum()
        report = None if hidden else field_reports.get(connection, reference, lock=lock)
        if report is None:
            raise NotFoundError(f"There is no report {reference[:40]!r}. Open it from the review queue.")
        return report

    def _undecided(self, connection: Connection, reference: str) -> FieldReport:
        report = self._report(connection, reference, lock=True)
        if report.status != PENDING:
            raise ConflictError(
                f"{report.reviewer} has already {report.status} this report. Nothing was changed."
            )
        return report

    def _photo(self, connection: Connection, report: FieldReport, number: int) -> bytes:
        content = (
            field_reports.photo(connection, report.reference, number) if 0 < number <= report.photos else None
        )
        if content is None:
            raise NotFoundError(f"The report has no photo {number}. Open it from the review queue.")
        return content


def queue_report(
    registry: Service,
    name: str,
    recovery: Recovery,
    photos: Sequence[Upload],
    *,
    contact: str | None,
    address: str,
    key: str | None,
) -> str:
    """As `Inbox.send`. `key` is any random text of the sender's: the same report with it is queued only once."""
    from registry.formats.field_photos import field_photo
    from registry.service.edits.reported import checked_contact, checked_report

    as_sent = key and (key, astuple(recovery), contact)
    recovery, contact = checked_report(recovery), checked_contact(contact)
    if len(photos) > MOST_PHOTOS:
        raise InputError(f"A report can have {MOST_PHOTOS} photos. Choose the best of these {len(photos)}.")
    with registry._reading() as snapshot:
        mark_key = snapshot.key_of(name)
        reference = _reference((mark_key, as_sent), photos) if as_sent else secrets.token_hex(6)
        if field_reports.get(snapshot.connection, reference):
            return reference
    BY_ADDRESS.spend(registry._database, address)
    pictures = [field_photo(photo.name[:100], photo.content) for photo in photos]
    FROM_ALL.spend(registry._database, "")
    with registry._database.aside(for_anyone=True) as connection:
        field_reports.add(connection, reference, mark_key, recovery, contact, pictures)
    return reference


def _reference(words: object, photos: Sequence[Upload]) -> str:
    """A report that was corrected before it was sent again gets another reference, and so is not lost."""
    contents = [hashlib.sha256(photo.content).hexdigest() for photo in photos]
    return hashlib.sha256(json.dumps([words, contents], default=str).encode()).hexdigest()[:24]


class RecoveryReports(Service):
    @property
    def inbox(self) -> Inbox:
        """The recovery reports that people send in. They change no mark until staff accept them."""
        return Inbox(self)
