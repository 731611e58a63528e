"""Where a computation's control comes from: what the registry's marks and a table of control have in common."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Protocol, TypeVar

from registry.errors import InputError, NotFoundError
from registry.formats.batch import TableOptions
from registry.formats.observations.control import ControlTable
from registry.formats.source import Source
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.office import Office
from registry.records.query import View
from registry.service.calculations.crs import asked_projection, no_crs
from registry.service.snapshot import Snapshot
from registry.survey import Benchmark, Station
from registry.survey.books import like
from registry.survey.results import Result

Outcome = TypeVar("Outcome", bound=Result)


class Control(Protocol):
    office: Office
    view: View

    @property
    def warnings(self) -> Sequence[str]:
        """What reading the control has given cause to doubt."""

    def named(self, names: Sequence[str]) -> tuple[list[Station], Projection]:
        """These stations, on one datum. A name that has no position is refused."""

    def offered(self, names: Sequence[str], reach_m: float, source: str) -> tuple[list[Station], Projection]:
        """The stations for a book that has these names, and starts at the first.

        A mark farther from there than `reach_m`, or positioned by the book itself (`source`), is left out.
        """

    def benchmarks(self, names: Collection[str], unit: Unit) -> list[Benchmark]:
        """The benchmarks for a level book that has these names."""

    def book_unit(self) -> Unit:
        """The unit of a field book. A CRS must have been named."""


def control_of(
    snapshot: Snapshot | None, view: View, table: str | bytes | Path | None, reading: TableOptions
) -> Control:
    if table is not None:
        return TableControl(
            table_of(snapshot, view, table, "the control table", reading), view, office_of(snapshot)
        )
    if snapshot is None:
        raise InputError("With no registry there are no marks. Give a table of control.")
    from registry.service.calculations.marks import MarkControl

    return MarkControl(snapshot, view)


def table_of(
    snapshot: Snapshot | None,
    view: View,
    table: str | bytes | Path,
    name: str,
    reading: TableOptions,
    *,
    ground: bool = False,
) -> ControlTable:
    """A table's values are used as they stand, so a view must not seem to have converted them."""
    source = Source.of(table, name, reading.encoding)
    if view.epoch or view.model or view.geoid:
        raise InputError(
            f"--epoch, --geoid and --model do not apply to {source.name}. Convert the file first."
        )
    return ControlTable(source, reading, view, office_of(snapshot), ground=ground)


def cautioned(result: Outcome, warnings: Sequence[str]) -> Outcome:
    """A result with the warnings of the files that it came from."""
    return replace(result, cautions=(*result.cautions, *warnings))


def office_of(snapshot: Snapshot | None) -> Office:
    return snapshot.office if snapshot else Office()


def table_projection(points: ControlTable, view: View, office: Office) -> Projection | None:
    """The CRS asked for; else the one that the table's own columns name; else the office's."""
    if view.crs is None and (zone := points.only("zone")):
        view = View(crs=zone, unit=view.unit or points.only("unit"), datum=view.datum)
    return asked_projection(view, office, points.only("datum"))


def with_office_geoid(stations: Sequence[Station], office: Office) -> list[Station]:
    """The office's geoid height serves a table that gives none."""
    if office.geoid_height_m is None or any(station.separation_m is not None for station in stations):
        return list(stations)
    note = f"Elevation factors use the office's geoid height, {office.geoid_height_m:g} m."
    return [replace(s, geoid_height_m=office.geoid_height_m, notes=(*s.notes, note)) for s in stations]


class TableControl:
    def __init__(self, points: ControlTable, view: View, office: Office) -> None:
        self._points, self.view, self.office = points, view, office

    @property
    def warnings(self) -> Sequence[str]:
        return self._points.warnings

    @cached_property
    def _projection(self) -> Projection:
        if projection := table_projection(self._points, self.view, self.office):
            return projection
        raise no_crs()

    @cached_property
    def _stations(self) -> dict[str, Station]:
        stations = self._points.stations(self._projection, self._projection.unit)
        return self._points.by_name(with_office_geoid(stations, self.office))

    def named(self, names: Sequence[str]) -> tuple[list[Station], Projection]:
        for name in names:
            if name not in self._stations:
                raise NotFoundError(
                    f"{self._points.name} has no position for {name}.{like(name, self._stations)}", name
                )
        return [self._stations[name] for name in names], self._projection

    def offered(self, names: Sequence[str], reach_m: float, source: str) -> tuple[list[Station], Projection]:
        return list(self._stations.values()), self._projection

    def benchmarks(self, names: Collection[str], unit: Unit) -> list[Benchmark]:
        return list(self._points.by_name(self._points.benchmarks(unit)).values())

    def book_unit(self) -> Unit:
        return self._projection.unit
