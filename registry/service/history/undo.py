"""Reverses a changeset with a new one, leaving later changes that do not rest on it as they are."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from registry.errors import ConflictError, NotFoundError
from registry.records.differences import redefinition_words, without
from registry.records.history import ChangeReport
from registry.records.monument import Monument
from registry.records.office import LOCAL_VERTICAL_DATUM
from registry.service.change import Change
from registry.service.history.changes import credit, span_reports
from registry.service.settings.changes import dangling
from registry.service.snapshot import BATCH
from registry.service.surveys.history import undo_surveys
from registry.store import changesets, history, marks

_FIELDS = tuple(field.name for field in fields(Monument) if field.name not in ("key", "revision"))
# Lists whose entries do not build on each other. A later value or description builds on the one before.
_INDEPENDENT = ("recoveries", "attachments", "sights", "aliases")
_MOST_REASONS = 5
_MARKS_REPORTED = 20


class _DependsError(Exception):
    """A later change rests on this field of a mark; with no field, on the mark's being there."""

    def __init__(self, field: str | None = None) -> None:
        self.field = field


def undo(change: Change, number: int) -> ChangeReport:
    last = changesets.latest(change.connection)
    if not 1 <= number <= last:
        raise NotFoundError(f"There is no changeset {number}; the last is {last}. List them with changes.")
    change.undoes = number
    undoing = _Undoing(change, number, history.written(change.connection, number, last))
    keys = sorted(history.written(change.connection, number - 1, number))
    for start in range(0, len(keys), BATCH):
        undoing.revert_marks(keys[start : start + BATCH])
    undoing.revert_definitions()
    undoing.revert_surveys()
    undoing.check_references()
    if undoing.obstacles:
        raise undoing.refusal()
    if change.number is None:
        by = history.undone_by(change.connection, number)
        how = f"changeset {by} has undone it" if by else "later changes have already reversed it"
        raise ConflictError(f"There is nothing left of changeset {number} to undo: {how}.")
    return next(span_reports(change, change.number - 1, change.number, _MARKS_REPORTED))


class _Undoing:
    """Writes as it goes. If any obstacle turns up, the refusal rolls all of it back."""

    def __init__(self, change: Change, number: int, written_since: set[int]) -> None:
        self.change, self.connection, self.number = change, change.connection, number
        self.obstacles = 0
        self._written_since = written_since
        self._reasons: list[str] = []
        self._removed: list[Monument] = []

    def revert_marks(self, keys: Sequence[int]) -> None:
        before, now = marks.load(self.connection, keys, self.number - 1), marks.load(self.connection, keys)
        after = {key: mark for key, mark in now.items() if key not in self._written_since}
        after |= marks.load(self.connection, [key for key in keys if key in self._written_since], self.number)
        versions = []
        for key in keys:
            try:
                versions.append((now.get(key), _reverted(before.get(key), after.get(key), now.get(key))))
            except _DependsError as error:
                self._object(self._later_change(key, after.get(key) or before[key], error.field))
        self._removed += [
            Monument(network=old.network, id=old.id) for old, new in versions if old and not new
        ]
        if not self.obstacles:
            self.change.save(versions)

    def revert_definitions(self) -> None:
        dangled = dangling(self.change)
        made = history.redefinitions(self.connection, self.number - 1, self.number).get(self.number, [])
        for kind, name, before, after in made:
            if self.change.definitions(kind).get(name) not in (before, after):
                self._object(self._later_definitions(kind, name))
            elif (
                kind == LOCAL_VERTICAL_DATUM
                and not before
                and history.heights_on(self.connection, name, self.number)
            ):
                self._object(iter([f"Heights have since been entered on the datum {name}."]))
            else:
                self.change.define(kind, name, before)
        for problem in without(dangling(self.change), dangled):
            self._object(iter([problem]))

    def revert_surveys(self) -> None:
        for obstacle in undo_surveys(self.change, self.number):
            self._object(iter([obstacle]))

    def check_references(self) -> None:
        """Later resets of, and sights to, the marks that would go."""
        if not self._removed or self.obstacles:
            return
        gone = {mark.full_name for mark in self._removed}
        names = [*gone, *(mark.id for mark in self._removed)]
        keys = history.replacing(self.connection, names) + history.sighting_since(
            self.connection, names, self.number
        )
        then = marks.load(self.connection, keys, self.number)
        for key, mark in marks.load(self.connection, keys).items():
            if named := (_named_by(mark) - _named_by(then.get(key))) & gone:
                self._object(iter([f"{mark.full_name} has since been tied to {min(named)}."]))

    def refusal(self) -> ConflictError:
        more = self.obstacles - len(self._reasons)
        reasons = [*self._reasons, *([f"… and {more:,} more."] if more else [])]
        return ConflictError(
            f"Changeset {self.number} cannot be undone, because later changes depend on it:\n  "
            + "\n  ".join(reasons)
            + "\nUndo those first, newest first, or correct the record with edit. Nothing was changed."
        )

    def _object(self, reason: Iterator[str]) -> None:
        """Only the first few reasons are worked out, since each takes some queries."""
        self.obstacles += 1
        if len(self._reasons) < _MOST_REASONS:
            self._reasons.append(next(reason))

    def _later_change(self, key: int, mark: Monument, field: str | None) -> Iterator[str]:
        def state(number: int) -> list[Any] | None:
            version = marks.load(self.connection, [key], number).get(key)
            return [getattr(version, name) for name in ([field] if field else _FIELDS)] if version else None

        later = [n for n in history.revisions(self.connection, key, dated=True) if n > self.number]
        now = state(later[-1])
        culprit = next(n for n in later if state(n) == now)  # not a later change and its undo, which cancel
        what = {None: "", "source_date": "the date of "}.get(field, f"the {field} of ")
        yield f"{self._credit(culprit)} changed {what}{mark.full_name}."

    def _later_definitions(self, kind: str, name: str) -> Iterator[str]:
        later = history.redefinitions(self.connection, self.number, changesets.latest(self.connection))
        for number in sorted(later, reverse=True):
            for made in later[number]:
                if (made.kind, made.name) == (kind, name):
                    yield f"{self._credit(number)}: {redefinition_words(*made).text}"

    def _credit(self, number: int) -> str:
        return "C" + credit(changesets.between(self.connection, number, number)[0])[1:]


def _reverted(before: Monument | None, after: Monument | None, now: Monument | None) -> Monument | None:
    """The mark as it would be now, had it never gone from `before` to `after`."""
    if _same(now, after) or _same(now, before):
        return before
    if before is None or after is None or now is None:
        raise _DependsError
    return replace(now, **{name: _reverted_field(name, before, after, now) for name in _FIELDS})


def _reverted_field(name: str, *versions: Monument) -> Any:
    before, after, now = (getattr(version, name) for version in versions)
    if before == after:
        return now
    if now in (before, after):
        return before
    added = without(after, before) if name in _INDEPENDENT else []
    if added and not without(before, after) and not without(added, now):
        return tuple(without(now, added))
    raise _DependsError(name)


def _same(first: Monument | None, second: Monument | None) -> bool:
    return first == second and (first and first.source_date) == (second and second.source_date)


def _named_by(mark: Monument | None) -> set[str]:
    """The full names that a mark's sights and `replaces` could stand for."""
    if mark is None:
        return set()
    names = set(filter(None, (mark.replaces, *(sight.target for sight in mark.sights))))
    return names | {f"{mark.network}:{name}" for name in names}
