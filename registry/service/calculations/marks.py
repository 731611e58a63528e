"""The registry's marks as control: on one datum, in one projection, and with what must be said about them."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from registry.compute.stations import benchmark_of, station_of
from registry.errors import ComputationError, InputError, NotFoundError
from registry.geodesy.crs import find_projection, utm_projection
from registry.geodesy.ellipsoids import GRS80
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.codes import HeightKind, Status
from registry.records.entry import Entry
from registry.records.locator import locate
from registry.records.monument import Monument
from registry.records.preference import best_position
from registry.records.query import View
from registry.records.values import Height
from registry.service.calculations.crs import asked_projection, no_crs
from registry.service.snapshot import Snapshot
from registry.survey import Benchmark, Station


class MarkControl:
    warnings = ()

    def __init__(self, snapshot: Snapshot, view: View) -> None:
        self._snapshot, self.view, self.office = snapshot, view, snapshot.office

    def named(self, names: Sequence[str]) -> tuple[list[Station], Projection]:
        marks = [self._snapshot.mark(name) for name in names]
        for mark in marks:
            if mark.position is None:
                raise ComputationError(f"{mark.full_name} has no position. Choose a mark that has one.")
        return self.stations(marks, names)

    def offered(self, names: Sequence[str], reach_m: float, source: str) -> tuple[list[Station], Projection]:
        found = {name: mark for name, mark in self._known(names).items() if mark.position}
        if (start := found.get(names[0])) is None:
            return [], self._book_projection()
        usable = {
            name: mark
            for name, mark in found.items()
            if mark is start or (_apart(start, mark) <= reach_m and not positioned_by(mark, source))
        }
        stations, projection = self.stations(list(usable.values()), list(usable))
        if projection.unit is not self.book_unit():
            raise ComputationError(f"{start.full_name} is not in the office's CRS. Give --crs.")
        if passed := [name for name, mark in found.items() if _apart(start, mark) > reach_m]:
            note = f"{', '.join(passed)}: the marks of that name lie out of the traverse's reach, and are not held."
            stations[0] = replace(stations[0], notes=(*stations[0].notes, note))
        return stations, projection

    def book_unit(self) -> Unit:
        return self._book_projection().unit

    def benchmarks(self, names: Collection[str], unit: Unit) -> list[Benchmark]:
        found = self._known(names)
        entries = self._entries(list(found.values()), self.view, strict=self.view.vertical_datum is not None)
        leveled = {name: e for name, e in zip(found, entries, strict=True) if e.computed.height is not None}
        entries = list(leveled.values())
        if self.view.vertical_datum is None:
            entries = self._on_one_vertical_datum(entries)
        return [benchmark_of(name, entry) for name, entry in zip(leveled, entries, strict=True)]

    def stations(self, marks: Sequence[Monument], names: Sequence[str]) -> tuple[list[Station], Projection]:
        """Marks that have positions, on one datum and in the projection of the first."""
        view = self._one_datum(marks)
        entries = self._entries(marks, view, strict=view == self.view and self._insists)
        projection, note = entries[0].projection, None
        if projection is None:
            projection, note = self._stand_in(entries[0], view)
        elif others := {e.projection.name for e in entries if e.projection} - {projection.name}:
            note = f"Grid values are in {projection.name}, the zone of {names[0]}, not in {min(others)}."
        if any(entry.projection is None for entry in entries):
            entries = self._entries(marks, replace(view, crs=projection.definition, unit=projection.unit))
        for entry in entries:
            if entry.projection is None:
                raise ComputationError(f"{entry.mark.full_name}: {' '.join(entry.notes)}")
        if self.view.vertical_datum is None:
            entries = self._on_one_vertical_datum(entries, view)
        stations = [station_of(name, entry) for name, entry in zip(names, entries, strict=True)]
        notes = [note] if note else []
        if len({e.mark.network for e in entries}) > 1 and not any(
            e.position and e.position.tag.realization for e in entries
        ):
            notes.append(
                "The marks are of different networks, and name no realization. They are taken to share one."
            )
        stations[0] = replace(stations[0], notes=(*stations[0].notes, *notes))
        return stations, projection

    def _book_projection(self) -> Projection:
        if projection := asked_projection(self.view, self.office):
            return projection
        raise no_crs()

    @property
    def _insists(self) -> bool:
        view = self.view
        return any((view.datum, view.vertical_datum, view.epoch, view.geoid, view.model))

    def _known(self, names: Collection[str]) -> dict[str, Monument]:
        keys = {}
        for name in dict.fromkeys(names):
            with suppress(NotFoundError):
                keys[name] = self._snapshot.key_of(name)
        marks = {mark.key: mark for mark in self._snapshot.load(list(set(keys.values())))}
        return {name: marks[key] for name, key in keys.items()}

    def _entries(self, marks: Sequence[Monument], view: View, *, strict: bool = False) -> list[Entry]:
        entries = self._snapshot.engine(view).entries(marks)
        for entry in entries if strict else ():
            if entry.refusals:
                raise ComputationError(f"{entry.mark.full_name}: {' '.join(entry.refusals)}")
        return entries

    def _one_datum(self, marks: Sequence[Monument]) -> View:
        """The view, with a datum added if the marks need one: the first that all can be brought to."""
        entries = self._entries(marks, self.view, strict=self._insists)
        if _share_a_datum(entries):
            return self.view
        reasons: list[str] = []
        for tag in [] if self.view.datum else _datums_to_try(marks):
            view = replace(self.view, datum=tag)
            with suppress(InputError, ComputationError):
                trial = self._entries(marks, view)
                if _share_a_datum(trial):
                    return view
                reasons += [refusal for entry in trial for refusal in entry.refusals]
        tags = {entry.computed.datum: entry.mark.id for entry in reversed(entries)}
        held = " and ".join(f"{name} is on {tag}" for tag, name in reversed(tags.items()))
        remedy = reasons[0] if reasons else "Choose marks of one realization, or name one with --datum."
        raise ComputationError(f"{held}, and they cannot be brought to one datum. {remedy}")

    def _on_one_vertical_datum(self, entries: list[Entry], view: View | None = None) -> list[Entry]:
        """Heights of one datum, if every mark has one as published. None is transformed unasked."""
        datums = dict.fromkeys(e.computed.vertical_datum for e in entries if e.computed.height is not None)
        for datum in datums if len(datums) > 1 else ():
            if all(e.height is None or any(_current_on(h, datum) for h in e.mark.heights) for e in entries):
                first = entries[0].projection
                grid: dict[str, Any] = {"crs": first.definition, "unit": first.unit} if first and view else {}
                return self._entries(
                    [e.mark for e in entries], replace(view or self.view, vertical_datum=datum, **grid)
                )
        return entries

    def _stand_in(self, entry: Entry, view: View) -> tuple[Projection, str]:
        """With no zone to go by, UTM is the one grid that needs no guess."""
        if view.crs or entry.computed.longitude is None or entry.computed.latitude is None:
            raise ComputationError(f"{entry.mark.full_name}: {' '.join(entry.notes)}")
        utm = utm_projection(
            entry.computed.longitude, datum=entry.computed.datum, south=entry.computed.latitude < 0
        )
        unit = find_projection(utm.definition, unit=view.unit or self.office.unit).unit
        return utm.in_unit(
            unit
        ), f"{entry.mark.id} has no zone, so grid values are in {utm.name}. Choose one with --crs."


def positioned_by(mark: Monument, source: str) -> bool:
    return mark.position is not None and (mark.position.source or "").startswith(source)


def _current_on(height: Height, datum: str | None) -> bool:
    return height.kind is HeightKind.ORTHOMETRIC and height.status is Status.CURRENT and height.datum == datum


def _apart(first: Monument, second: Monument) -> float:
    here, there = locate(first), locate(second)
    assert here and there
    return GRS80.inverse(here.latitude, here.longitude, there.latitude, there.longitude).distance


def _share_a_datum(entries: Sequence[Entry]) -> bool:
    """The realizations of one datum differ by less than a rough position does from the truth."""
    positions = [entry.position for entry in entries if entry.position]
    exact = {position.datum for position in positions if not position.rough}
    return (
        len(positions) == len(entries)
        and len(exact) <= 1
        and len({position.tag.family for position in positions}) <= 1
    )


def _datums_to_try(marks: Sequence[Monument]) -> list[str]:
    """The tags of the marks' exact positions: those that most marks are published on, and of these the newest."""
    left = [p for mark in marks for p in mark.positions if p.status is not Status.WITHDRAWN]
    left = [position for position in left if not position.rough] or left
    newest_first = []
    while best := best_position(left):
        newest_first.append(best.datum)
        left = [position for position in left if position.datum != best.datum]
    return sorted(newest_first, key=lambda tag: -sum(any(p.datum == tag for p in m.positions) for m in marks))
