"""A table of control or other points, as the stations and benchmarks of a survey computation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from registry.errors import InputError
from registry.formats.batch import TableOptions, with_tags
from registry.formats.observations.book import find_column, length_of
from registry.formats.point_files import points_table
from registry.formats.source import Source
from registry.formats.tables.cells import Cells, Findings
from registry.formats.tables.columns import Columns, arrange_columns
from registry.formats.tables.needs import GEOID_M, GROUND, HEIGHT, POSITION, Needs
from registry.formats.tables.points import PointReader, PointRow
from registry.formats.tables.qualities import read_condition
from registry.formats.tables.table import Column
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.projections import Projection
from registry.geodesy.transformations.regions import possible_geoid_heights
from registry.geodesy.units import Unit
from registry.records import fitness
from registry.records.codes import HeightKind
from registry.records.office import Office, office_crs
from registry.records.query import View
from registry.records.values import standing
from registry.survey.gravity import check_gravity
from registry.survey.leveling.values import Benchmark
from registry.survey.methods import check_factor
from registry.survey.network.control import Control
from registry.survey.projects import Project
from registry.survey.stations import PLANE, Station

Point = TypeVar("Point", Station, Benchmark)

_OPTIONS = {"--height-unit": "--unit"}
_OF_A_BENCHMARK = HEIGHT | {"id", "condition"}
_OF_A_STATION = _OF_A_BENCHMARK | POSITION
_OF_A_STATION |= {"geoid_height", "ellipsoid_height", "combined_factor", "description"}
_SCALING = ("projectfactor", "originnorthing", "origineasting")
_SAME_ORIGIN = 0.0006


class ControlTable:
    """Lengths are in the unit that the table names, and otherwise in the CRS's.

    Its values are used as they stand, so they must be on any datum that the view names. With `ground`, they may
    be a project's ground coordinates. `warnings` gather as it is read.
    """

    def __init__(
        self,
        source: Source,
        reading: TableOptions | None,
        view: View,
        office: Office,
        *,
        ground: bool = False,
    ) -> None:
        self._options = with_tags(reading, datum=view.datum, vertical_datum=view.vertical_datum)
        self._office = office
        self._crs = (
            None if (view.crs or PLANE).strip().lower() == PLANE else office_crs(view.crs or "", office)
        )
        self._fields = _OF_A_STATION | {GROUND} if ground else _OF_A_STATION
        self.table = points_table(source, self._options)
        self.table.require_sound()
        self.name = self.table.name
        self.warnings: list[str] = []

    @cached_property
    def _columns(self) -> Columns:
        needs = Needs(fields=self._fields, grid_first=True, options=_OPTIONS)
        return arrange_columns(self.table, replace(self._options, crs=self._crs), needs)

    @property
    def on_the_ground(self) -> bool:
        """Whether the coordinates are a project's ground coordinates."""
        return any(both.grid and both.grid[0].heading.ground for both in self._columns.coordinates)

    @property
    def has_positions(self) -> bool:
        return bool(self._columns.coordinates or self._columns.geometry)

    @property
    def has_grid(self) -> bool:
        return any(both.grid for both in self._columns.coordinates)

    @property
    def has_heights(self) -> bool:
        return bool(self._columns.heights)

    @property
    def gives_no_unit(self) -> bool:
        """Whether nothing in it shows the unit of its heights, not even grid coordinates beside them."""
        return not (self.has_grid or self._columns.states_height_unit())

    def lines(self) -> dict[str, list[int]]:
        """Each point's name, with the lines that it stands on."""
        columns = arrange_columns(self.table, self._options, Needs(fields=frozenset(["id"])))
        lines: dict[str, list[int]] = {}
        for row in PointReader(columns, self._options, self._office).rows():
            if row.id:
                lines.setdefault(row.id, []).append(row.cells.row.line)
        return lines

    def only(self, field: str) -> str | None:
        """The value that all rows share in a column, such as their zone."""
        at = (
            self._columns.single[field].at
            if field in self._columns.single
            else find_column(self.table, field)
        )
        values = set() if at is None else set(self.table.cells(at))
        return str(values.pop()) if len(values) == 1 else None

    def stations(
        self, projection: Projection | None, unit: Unit | None, project: Project | None = None
    ) -> list[Station]:
        """The rows that have a position. Ground coordinates are read with their `project`."""
        if not self.has_positions:
            raise self.table.lacking("northing and easting, or latitude and longitude")
        options = replace(self._options, crs=projection.definition if projection else None)
        reader = PointReader(self._columns, options, self._office, unit)
        scaled = project if self.on_the_ground else None
        stations = [
            row.cells.attempt(None, _station, row, projection, scaled)
            for row in reader.checked_rows()
            if row.position and row.cells.sound
        ]
        return self._finished(reader, stations)

    def benchmarks(self, unit: Unit) -> list[Benchmark]:
        needs = Needs(fields=_OF_A_BENCHMARK, zero_heights=True, options=_OPTIONS)
        columns = arrange_columns(self.table, self._options, needs)
        if not columns.heights:
            raise self.table.lacking("id and height")
        if (at := find_column(self.table, "gravity")) is not None:
            columns.single["gravity"] = Column(at, self.table.headings[at])
        reader = PointReader(columns, self._options, self._office, unit)
        return self._finished(reader, [_benchmark(row) for row in reader.checked_rows()])

    def plane_control(self, unit: Unit) -> list[Control]:
        """Assumed coordinates, which belong to no CRS. Each value that a row gives is held."""
        columns = arrange_columns(
            self.table, self._options, Needs(fields=self._fields | {GROUND}, grid_first=True)
        )
        grid = next((both.grid for both in columns.coordinates if both.grid), None)
        if grid is None or "id" not in columns.single:
            raise self.table.lacking("id, northing and easting")
        columns.single |= {"northing": grid[0], "easting": grid[1]}
        if columns.heights:
            columns.single["height"] = columns.heights[0][0]
        findings = Findings(self.table, columns.needs)
        marks: dict[str, Control] = {}
        for cells in (Cells(row, columns, findings) for row in self.table.rows):
            northing, easting, height = (
                length_of(cells, name, unit) for name in ("northing", "easting", "height")
            )
            name, height = cells.name("id") or "", height and unit.to_metres(height)
            mark = cells.attempt(
                None, Control.held, name, northing=northing, easting=easting, height_m=height
            )
            if mark and marks.setdefault(name, mark) != mark:
                cells.fail("id", f"{name} has other values above. Keep one row.")
        findings.refuse()
        self.warnings = findings.warnings()
        return list(marks.values())

    def by_name(self, points: Sequence[Point]) -> dict[str, Point]:
        """Check shots may repeat a mark, but control may not, unless its rows agree."""
        named: dict[str, Point] = {}
        for point in points:
            if named.setdefault(point.id, point) != point:
                lines = " and ".join(map(str, self.lines()[point.id]))
                raise InputError(
                    f"{self.name}, lines {lines}: {point.id} has different values. Keep one row."
                )
        return named

    def scaling(self) -> tuple[float, ...] | None:
        """The project factor, origin northing and origin easting that ground coordinates carry."""
        columns = [at for name in _SCALING if (at := find_column(self.table, name)) is not None]
        found = [{float(self.table.read_number(text, at)) for text in self.table.cells(at)} for at in columns]
        if any(len(values) > 1 for values in found):
            raise InputError(
                f"{self.name} holds points of more than one project. Split it by factor and origin."
            )
        scaling = tuple(value for values in found for value in values)
        return scaling if len(scaling) == len(_SCALING) else None

    def require_scaling_of(self, project: Project) -> None:
        if not (carried := self.scaling()):
            return
        moved = max(abs(carried[1] - project.origin_northing), abs(carried[2] - project.origin_easting))
        if abs(carried[0] - project.factor) > 1e-10 or moved > _SAME_ORIGIN:
            raise InputError(
                f"{self.name} carries the factor {carried[0]:.10g} about {carried[1]:,.3f}, {carried[2]:,.3f}, which "
                "is not this project's. Leave out --project to use the file's own."
            )

    def _finished(self, reader: PointReader, points: Sequence[Point | None]) -> list[Point]:
        reader.findings.refuse()
        self.warnings = reader.findings.warnings()
        return [point for point in points if point]


def _station(row: PointRow, projection: Projection | None, project: Project | None) -> Station:
    located, position, name = row.located[0], row.position, row.id
    assert position and name
    family = position.tag.known_family
    if projection and family and projection.datum.known_family not in (None, family):
        raise InputError(
            f"The point is on {position.datum}, and {projection.name} is on {projection.datum}. "
            "Give a CRS on the point's datum, or convert the file."
        )
    point, grid = position.geographic(), located.projection
    if project and grid and located.grid:
        if grid.unit is not project.frame.unit:
            raise InputError(
                f"It is in {grid.unit}, and the project in {project.frame.unit}. Correct --unit."
            )
        point = grid.to_geographic(*project.to_grid(*located.grid))
    height, geoid = row.height(), row.height(HeightKind.GEOID)
    datum = position.datum if located.datum_stated else None
    station = Station(
        id=name,
        latitude=point[0],
        longitude=point[1],
        height_m=height.metres if height else None,
        geoid_height_m=geoid.metres if geoid else None,
        ellipsoid_height_m=position.ellipsoid_height_m,
        datum=datum,
        epoch=position.epoch,
        vertical_datum=_vertical_datum(row),
        rough_places=position.places,
        description=row.cells.text("description"),
    )
    about_position = fitness.position_cautions(
        name, position.method, standing(position), datum, position.stated_accuracy_m
    )
    station = replace(station, cautions=(*about_position, *_cautions(row), *_geoid_cautions(station)))
    return (grid and row.cells.attempt("combined_factor", _with_factor, station, row.cells, grid)) or station


def _benchmark(row: PointRow) -> Benchmark | None:
    if not (row.id and (height := row.height())):
        return None
    gravity = row.cells.number("gravity")
    return Benchmark(
        id=row.id,
        height_m=height.metres,
        vertical_datum=_vertical_datum(row),
        gravity=row.cells.attempt("gravity", check_gravity, float(gravity)) if gravity else None,
        cautions=(*_cautions(row), *fitness.benchmark_cautions(row.id, height.method)),
    )


def _vertical_datum(row: PointRow) -> str | None:
    return height.datum if (height := row.height()) and height.datum != UNKNOWN else None


def _cautions(row: PointRow) -> Iterator[str]:
    assert row.id
    yield from fitness.condition_cautions(row.id, read_condition(row.cells)[0])
    if height := row.height():
        yield from fitness.height_cautions(row.id, height.method, standing(height), _vertical_datum(row))


def _with_factor(station: Station, cells: Cells, grid: Projection) -> Station:
    """With nothing else to go by, a published combined factor gives the ellipsoid height that it came from."""
    factor = cells.number("combined_factor")
    if factor is None or station.separation_m is not None or station.ellipsoid_height_m is not None:
        return station
    elevation = check_factor(float(factor), "a combined factor") / grid.project(*station.point).scale_factor
    height = grid.ellipsoid.gaussian_radius(station.latitude) * (1 / elevation - 1)
    notes = (f"Elevation factors come from the combined factors in {cells.columns.table.name}.",)
    if station.height_m is None:
        return replace(station, ellipsoid_height_m=height, notes=notes)
    if not GEOID_M[0] <= height - station.height_m <= GEOID_M[1]:
        raise InputError(
            f"{factor:.8f} does not fit the height of {station.id}. Check the two, the unit and the zone."
        )
    return replace(station, geoid_height_m=height - station.height_m, notes=notes)


def _geoid_cautions(station: Station) -> Iterator[str]:
    least, most = possible_geoid_heights(*station.point)
    if station.geoid_height_m is not None and not least <= station.geoid_height_m <= most:
        yield (
            f"The geoid height of {station.id} is {station.geoid_height_m:+.1f} m, but in that region "
            f"it is {least} to {most} m. Check its sign and unit: each 6 m is 1 ppm of distance."
        )
