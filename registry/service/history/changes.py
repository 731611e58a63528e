"""Reads what changed: for one mark, for each changeset, or between two states."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import starmap

from registry.errors import InputError, NotFoundError
from registry.records.changeset import Changeset
from registry.records.differences import mark_change, redefinition_words
from registry.records.history import ADDED, CHANGED, REMOVED, ChangeReport, Difference, MarkChange
from registry.records.monument import Monument
from registry.service.snapshot import BATCH, AsOf, Snapshot
from registry.service.surveys.history import survey_changes
from registry.store import changesets, former_marks, history

_NOTHING = history.Tally(0, 0, 0)


def credit(changeset: Changeset) -> str:
    when = f"{changeset.made_at.astimezone():%Y-%m-%d %H:%M}"
    return f"changeset {changeset.number} ({changeset.action} by {changeset.author}, {when})"


def mark_history(snapshot: Snapshot, name: str) -> list[ChangeReport]:
    """It takes in the history of the marks that were merged into this one, or renamed to it."""
    key, connection = _key(snapshot, name), snapshot.connection
    former = [old for old in former_marks.listed(connection) if old.successor_key == key]
    changes: dict[int, list[MarkChange]] = defaultdict(list)
    for each in (*(old.key for old in former), key):
        before = None
        for number in history.revisions(connection, each):
            after = _versions(snapshot, [each], number).get(each)
            if before != after:
                changes[number].append(_succeeded(mark_change(before, after, snapshot.unit), former))
            before = after
    reports = []
    for number, marks in sorted(changes.items()):
        kinds = [change.kind for change in marks]
        changeset = _as_shown(snapshot, changesets.between(connection, number, number)[0])
        if changeset.action == former_marks.RENAME:  # its values came with it, and are not new
            marks = [replace(change, differences=()) if change.kind == ADDED else change for change in marks]
        added, changed, removed = map(kinds.count, (ADDED, CHANGED, REMOVED))
        reports.append(
            ChangeReport(
                changeset=changeset, added=added, changed=changed, removed=removed, marks=tuple(marks)
            )
        )
    return reports


def change_reports(
    snapshot: Snapshot, since: AsOf, limit: int | None, most_marks: int | None
) -> list[ChangeReport]:
    """The public sees only changesets that changed a public mark, and no settings."""
    if min(limit or 0, most_marks or 0) < 0:
        raise InputError("A limit cannot be negative.")
    first, last = _start(snapshot, since), snapshot.changeset_at(snapshot.as_of)
    reports: list[ChangeReport] = []
    while last > first and (limit is None or len(reports) < limit):
        start = first if limit is None else max(first, last - (limit - len(reports)))
        reports += reversed(list(span_reports(snapshot, start, last, most_marks)))
        last = start
    return reports


def span_reports(
    snapshot: Snapshot, since: int, until: int, most_marks: int | None
) -> Iterator[ChangeReport]:
    connection, public = snapshot.connection, snapshot.public
    tallies = history.tallies(connection, since, until, public)
    redefined = {} if public else history.redefinitions(connection, since, until)
    surveyed = survey_changes(snapshot, since, until)
    for changeset in changesets.between(connection, since + 1, until):
        number = changeset.number
        if public and number not in tallies:
            continue
        wanted = number in tallies and most_marks != 0
        keys = history.touched(connection, number - 1, number, public, most_marks) if wanted else []
        compared = tuple(_compared(snapshot, keys, number - 1, number))
        if public and not compared and len(keys) == sum(tallies[number]):
            continue  # it changed only ties to restricted marks
        yield ChangeReport(
            changeset=_as_shown(snapshot, changeset),
            **tallies.get(number, _NOTHING)._asdict(),
            marks=compared,
            settings=(*starmap(redefinition_words, redefined.get(number, ())), *surveyed.get(number, ())),
        )


def net_changes(snapshot: Snapshot, since: AsOf) -> Iterator[MarkChange]:
    first, last = _start(snapshot, since), snapshot.changeset_at(snapshot.as_of)
    return _compared(
        snapshot, history.touched(snapshot.connection, first, last, snapshot.public), first, last
    )


def _key(snapshot: Snapshot, name: str) -> int:
    try:
        return snapshot.key_of(name)
    except NotFoundError:  # a mark that an undo took back still has a history
        keys = history.former_keys(snapshot.connection, name.strip()) if name.isprintable() else []
        if len(keys) != 1 or snapshot.public:
            raise
        return keys[0]


def _start(snapshot: Snapshot, since: AsOf) -> int:
    """The last changeset that is left out."""
    if isinstance(since, str) and not since.strip().isdecimal():
        with suppress(ValueError):
            since = date.fromisoformat(since.strip())
    if type(since) is date:
        return snapshot.changeset_at(min(max(since, date(1971, 1, 2)), date(9000, 1, 1)) - timedelta(days=1))
    return 0 if since is None else snapshot.changeset_at(since)


def _compared(snapshot: Snapshot, keys: Sequence[int], since: int, until: int) -> Iterator[MarkChange]:
    for start in range(0, len(keys), BATCH):
        batch = keys[start : start + BATCH]
        before, after = _versions(snapshot, batch, since), _versions(snapshot, batch, until)
        former = former_marks.listed(snapshot.connection) if before.keys() - after.keys() else []
        for key in batch:
            if before.get(key) != after.get(key):
                yield _succeeded(mark_change(before.get(key), after.get(key), snapshot.unit), former)


def _succeeded(change: MarkChange, former: Sequence[former_marks.Former]) -> MarkChange:
    """A mark that went by a merge or a rename says what it became."""
    for old in former if change.kind == REMOVED else ():
        if old.name == change.full_name:
            became = Difference("id", f"Now known as {old.successor}.", old.name, old.successor)
            return replace(change, differences=(became,))
    return change


def _versions(snapshot: Snapshot, keys: Sequence[int], as_of: int) -> dict[int, Monument]:
    found = Snapshot(snapshot.connection, as_of, public=snapshot.public).load(keys)
    return {mark.key: mark for mark in found if mark.key and not (snapshot.public and mark.restricted)}


def _as_shown(snapshot: Snapshot, changeset: Changeset) -> Changeset:
    """A reason or a file's name could tell of a restricted mark that the same changeset touched, or adjusted to."""
    if snapshot.public and changeset.action == "adjust":
        return replace(changeset, reason=None, sources=())
    span = snapshot.connection, changeset.number - 1, changeset.number
    if snapshot.public and history.tallies(*span, True) != history.tallies(*span, False):
        return replace(changeset, reason=None, sources=())
    return changeset
