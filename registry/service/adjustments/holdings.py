"""An adjustment's control: what is held, from a table, the registry or the files, and where the rest starts."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from registry.cautions import Kind as Doubt, Note
from registry.errors import ComputationError, InputError, NotFoundError
from registry.formats.observations.control import ControlTable
from registry.geodesy.crs import find_projection
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.adjustments import AdjustmentSetup, Transformed
from registry.records.monument import Monument
from registry.records.office import Office
from registry.records.query import View
from registry.records.surveys import Survey
from registry.service.calculations.control import with_office_geoid
from registry.service.calculations.marks import MarkControl
from registry.service.snapshot import Snapshot
from registry.survey import Benchmark, Station
from registry.survey.books import like
from registry.survey.network.control import HELD, Control, holds_height, holds_position, is_held
from registry.survey.network.observations import Kind, North
from registry.survey.uncertainty import confidence_scalar
from registry.wording import listed

_PARTS = ("position", "height", "ellipsoid")
_SIGMAS = ("sigma_north_m", "sigma_east_m", "sigma_up_m")
_POSITION = ("latitude", "longitude", "northing", "easting"), _SIGMAS[:2]
_HEIGHT = ("height_m", "ellipsoid_height_m"), _SIGMAS[2:]
_HELD: dict[str, Any] = dict.fromkeys(_SIGMAS, HELD)
_LOOSE: dict[str, Any] = dict.fromkeys(_SIGMAS)
_SIGMAS_IN_95, _SIGMAS_IN_95_CIRCLE = confidence_scalar(95, 1), confidence_scalar(95, 2)


def loosened(mark: Control) -> Control:
    """As a starting value."""
    return replace(mark, **_LOOSE, cautions=())


def in_unit(marks: Sequence[Control], given: Unit, wanted: Unit) -> list[Control]:
    """With their northings and eastings in another unit."""

    def converted(length: float | None) -> float | None:
        return length if length is None or given is wanted else wanted.from_metres(given.to_metres(length))

    return [replace(m, northing=converted(m.northing), easting=converted(m.easting)) for m in marks]


def transformed_among(control: Sequence[Control]) -> Transformed:
    def doubted(kind: Doubt, holds: Callable[[Control], bool]) -> bool:
        notes = (note for mark in control if holds(mark) for note in mark.cautions)
        return any(isinstance(note, Note) and note.kind is kind for note in notes)

    return Transformed(
        doubted(Doubt.TRANSFORMED_POSITION, holds_position), doubted(Doubt.TRANSFORMED_HEIGHT, holds_height)
    )


@dataclass
class Holdings:
    """Gathers one `Control` for each station. What comes later takes the place of what came before."""

    surveys: Sequence[Survey]
    projection: Projection | None
    unit: Unit
    levels_only: bool
    marks: dict[str, Control] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._stations = {name: None for survey in self.surveys for name in survey.stations}
        self._aliases = {other: name for survey in self.surveys for other, name in survey.aliases.items()}

    def take_files(self, *, hold: bool) -> None:
        """Without `hold`, the files' coordinates are only starting values."""
        released = []
        for survey in self.surveys:
            for mark in self._on_this_grid(survey, survey.control, hold):
                if not hold and is_held(mark):
                    released.append(mark.id)
                    mark = replace(mark, **_LOOSE)
                self._put(_with_held_parts(mark, self.marks.get(mark.id, mark)))
        if released:
            self.cautions.append(
                f"The files hold {listed(released)}, but only the control that was given is held."
            )

    def take_table(self, table: ControlTable, office: Office, *, hold: bool) -> None:
        marks = self._respelled(self._of_table(table, office), table.name)
        if hold and not any(self._station(mark.id) for mark in marks):
            first = next(iter(self._stations), "")
            raise NotFoundError(
                f"{table.name} has none of the stations, such as {first}.{like(first, [m.id for m in marks])} "
                "Give control that was observed, under the same names."
            )
        self.take(marks if hold else [loosened(mark) for mark in marks])
        self.cautions += table.warnings

    def take(self, marks: Sequence[Control]) -> None:
        for mark in marks:
            self._put(replace(mark, id=self._station(mark.id) or mark.id))

    def hold(self, snapshot: Snapshot | None, view: View, setup: AdjustmentSetup) -> None:
        """A name is a mark of the registry, or else a point that a file has coordinates for."""
        parts: dict[str, set[str]] = {}
        found: dict[str, Monument] = {}
        for text in setup.hold:
            name, _, part = (
                text.rpartition("=") if text.lower().endswith(_PARTS) and "=" in text else (text, "", "")
            )
            station, mark = self._named(snapshot, name.strip())
            if part.lower() not in ("", *_PARTS):
                raise InputError(f"--hold {text}: a part of a mark is one of {', '.join(_PARTS)}.")
            parts.setdefault(station, set()).update([part.lower()] if part else _PARTS)
            found |= {station: mark} if mark else {}
        known = (
            self._of_marks(MarkControl(snapshot, view), found, setup.weighted) if snapshot and found else {}
        )
        for station, wanted in parts.items():
            held = _part_of(known[station] if station in found else self._of_file(station), wanted)
            if not (holds_height(held) if self.levels_only else is_held(held)):
                raise ComputationError(
                    f"{station} has no such value that is good enough to hold. Hold another mark."
                )
            self._put(held)

    def control(self, free: Sequence[str], sigma: float | None) -> list[Control]:
        """With nothing held, the network is fitted to its starting values."""
        for name in free:
            if (station := self._station(name)) is None:
                raise NotFoundError(f"--free {name}: there is no such station.{like(name, self._stations)}")
            if station in self.marks:
                self.marks[station] = replace(self.marks[station], **_LOOSE)
        marks = list(self.marks.values())
        if sigma is not None:
            marks = [_weighted(mark, sigma) for mark in marks]
        if any(is_held(mark) for mark in marks if mark.id in self._stations):
            return marks
        return [replace(mark, defines_datum=True) for mark in marks]

    def _put(self, mark: Control) -> None:
        """A height alone keeps the position that is known, and a position alone the height, as starting values."""
        known = self.marks.get(mark.id, mark)
        for names, sigmas in (_POSITION, _HEIGHT, (("geoid_height_m",), ()), (("gravity",), ())):
            if all(getattr(mark, name) is None for name in names):
                kept: dict[str, Any] = {name: getattr(known, name) for name in names} | dict.fromkeys(sigmas)
                mark = replace(mark, **kept)
        self.marks[mark.id] = mark

    def _respelled(self, marks: list[Control], source: str) -> list[Control]:
        """A mark that nothing names is the station that differs from it only in capitals, if that has no mark."""
        listed_ids = {mark.id for mark in marks}
        others = {name.casefold(): name for name in self._stations if name not in listed_ids}
        spellings = {
            mark.id: others.pop(mark.id.casefold())
            for mark in marks
            if not self._station(mark.id) and mark.id.casefold() in others
        }
        self.cautions += [
            f"{station} is taken to be {name} of {source}." for name, station in spellings.items()
        ]
        return [replace(mark, id=spellings[mark.id]) if mark.id in spellings else mark for mark in marks]

    def _station(self, name: str) -> str | None:
        return name if name in self._stations else self._aliases.get(name)

    def _named(self, snapshot: Snapshot | None, name: str) -> tuple[str, Monument | None]:
        mark, station = None, self._station(name)
        others = [
            other for other, named in self._aliases.items() if named == station and not other.isdecimal()
        ]
        for candidate in (name, *others):
            with suppress(NotFoundError):
                mark = mark or (snapshot.mark(candidate) if snapshot else None)
        names = (mark.full_name, mark.id, *mark.aliases, mark.name or "") if mark else ()
        if station := station or next(filter(None, map(self._station, names)), None):
            return station, mark
        raise NotFoundError(
            f"No observation names {name}, so it cannot be held.{like(name, self._stations)}", name
        )

    def _of_file(self, station: str) -> Control:
        for survey in self.surveys:
            own = [mark for mark in (*survey.control, *survey.points) if mark.id == station]
            for mark in self._on_this_grid(survey, [replace(one, **_HELD) for one in own], True):
                self.cautions.append(
                    f"{station} is no mark of the registry, and is held where {survey.name} has it."
                )
                return mark
        raise NotFoundError(
            f"There is no mark {station!r} to hold. Import it, or give a table with --control.", station
        )

    def _on_this_grid(self, survey: Survey, marks: Sequence[Control], hold: bool) -> list[Control]:
        """A survey that was stored for another grid lends no coordinates, and its azimuths would be wrong."""
        if (
            not self.levels_only
            and survey.crs
            and not _same_grid(find_projection(survey.crs), self.projection)
        ):
            on_grid = [mark for mark in marks if mark.northing is not None]
            azimuths = any(
                o.kind is Kind.AZIMUTH and o.north is North.GRID and not o.rejected
                for o in survey.observations
            )
            if azimuths or (hold and any(map(holds_position, on_grid))):
                what, remedy = (
                    ("azimuths", "reject those") if azimuths else ("control", "give --hold or --control")
                )
                own = find_projection(survey.crs).name
                raise ComputationError(
                    f"{survey.name} gives its {what} in {own}. Adjust it there, or {remedy}."
                )
            marks = [mark for mark in marks if mark not in on_grid]
        return in_unit(marks, Unit.METRE, self.unit)

    def _of_table(self, table: ControlTable, office: Office) -> list[Control]:
        if not (self.levels_only or self.projection):
            return table.plane_control(self.unit)
        marks, placing = {}, self.levels_only and table.has_grid and self._lack_lengths()
        if table.has_heights or (self.levels_only and not placing):
            marks = {
                name: _of_benchmark(one) for name, one in table.by_name(table.benchmarks(self.unit)).items()
            }
        for point in table.plane_control(self.unit) if placing else ():
            mark = marks.get(point.id, Control(id=point.id))
            marks[point.id] = replace(mark, northing=point.northing, easting=point.easting)
        if not self.levels_only and table.has_positions:
            stations = table.by_name(with_office_geoid(table.stations(self.projection, self.unit), office))
            marks |= {name: _of_station(station) for name, station in stations.items()}
        return list(marks.values())

    def _lack_lengths(self) -> bool:
        """Whether some level can be weighted only by the line between its ends."""
        rows = (row for survey in self.surveys for row in survey.observations)
        return any(row.length is None and row.sigma is None for row in rows)

    def _of_marks(
        self, registry: MarkControl, found: dict[str, Monument], weighted: bool
    ) -> dict[str, Control]:
        placed = {} if self.levels_only else {name: mark for name, mark in found.items() if mark.position}
        if placed and self.projection is None:
            raise InputError(
                "The registry's marks are not on a plane. Give --crs, or a table with --control."
            )
        stations = registry.stations(list(placed.values()), list(placed))[0] if placed else []
        marks = {name: Control(id=name) for name in found} | {one.id: _of_station(one) for one in stations}
        others = {mark.full_name: name for name, mark in found.items() if name not in placed}
        for benchmark in registry.benchmarks(others, self.unit) if others else ():
            marks[others[benchmark.id]] = replace(_of_benchmark(benchmark), id=others[benchmark.id])
        for name, mark in found.items():
            if mark.height and mark.height.rough:  # read from a map: good for a reduction, but not to hold
                exact = marks[name].ellipsoid_height_m is not None
                marks[name] = (
                    replace(marks[name], height_m=None) if exact else replace(marks[name], sigma_up_m=None)
                )
        return {name: _as_published(mark, found[name]) if weighted else mark for name, mark in marks.items()}


def _with_held_parts(mark: Control, known: Control) -> Control:
    """One file may hold a mark's position and another its height, but two must agree on what both hold."""
    for holds, (names, sigmas) in ((holds_position, _POSITION), (holds_height, _HEIGHT)):
        if holds(known):
            joined = replace(mark, **{name: getattr(known, name) for name in (*names, *sigmas)})
            if holds(mark) and joined != mark:
                raise InputError(f"The files hold {mark.id} at different values. Give --control or --hold.")
            mark = joined
    return mark


def _of_station(station: Station) -> Control:
    """A station, held. A rough position is only a start."""
    sigma = HELD if station.rough_places is None else None
    return Control.held(
        station.id,
        latitude=station.latitude,
        longitude=station.longitude,
        height_m=station.height_m,
        ellipsoid_height_m=station.ellipsoid_height_m,
        geoid_height_m=station.geoid_height_m,
        sigma_north_m=sigma,
        sigma_east_m=sigma,
        datum=station.datum,
        epoch=station.epoch,
        vertical_datum=station.vertical_datum,
        cautions=station.cautions,
        notes=station.notes,
    )


def _of_benchmark(benchmark: Benchmark) -> Control:
    return Control(**vars(benchmark), sigma_up_m=HELD)


def _weighted(mark: Control, sigma: float) -> Control:
    north, east, up = (sigma if own == HELD else own for own in mark.sigmas)
    return replace(mark, sigma_north_m=north, sigma_east_m=east, sigma_up_m=up)


def _part_of(mark: Control, parts: set[str]) -> Control:
    if "position" not in parts:
        mark = replace(mark, sigma_north_m=None, sigma_east_m=None)
    if not parts & {"height", "ellipsoid"}:
        return replace(mark, sigma_up_m=None)
    return replace(
        mark,
        height_m=mark.height_m if "height" in parts else None,
        ellipsoid_height_m=mark.ellipsoid_height_m if "ellipsoid" in parts else None,
    )


def _as_published(held: Control, mark: Monument) -> Control:
    """Weighted by the mark's sigmas, or else by its accuracies at 95%."""
    sigmas: dict[str, Any] = {}
    position, height = mark.position, mark.height
    if position and holds_position(held):
        circle = position.accuracy_m and position.accuracy_m / _SIGMAS_IN_95_CIRCLE
        sigmas = {
            "sigma_north_m": position.sigma_north_m or circle,
            "sigma_east_m": position.sigma_east_m or circle,
        }
    if holds_height(held):
        ellipsoidal = position if held.ellipsoid_height_m is not None else None
        accuracy = ellipsoidal.ellipsoid_accuracy_m if ellipsoidal else height and height.accuracy_m
        sigmas["sigma_up_m"] = (ellipsoidal and ellipsoidal.sigma_up_m) or (
            accuracy and accuracy / _SIGMAS_IN_95
        )
    if not all(sigmas.values()):
        raise ComputationError(
            f"{mark.full_name} has no published accuracy. Weight the control with --sigma control=10mm."
        )
    return replace(held, **sigmas, correlation=(position and position.correlation) or 0.0)


def _same_grid(stored: Projection, asked: Projection | None) -> bool:
    """Whether they differ in no more than their unit and realization."""
    if asked is None or stored.datum.family != asked.datum.family:
        return False
    if stored.zone and asked.zone:
        return stored.zone.number == asked.zone.number
    custom = stored.name == stored.crs.name  # any two definitions may bear one name
    return stored.name == asked.name and (not custom or stored.crs == asked.crs)
