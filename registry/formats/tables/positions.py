"""A row's positions: one for each datum that its columns carry, or else its geometry."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from registry.errors import ComputationError, InputError
from registry.formats.batch import ImportOptions
from registry.formats.tables import coordinates, heading_key
from registry.formats.tables.cells import Cells, UnsettledError
from registry.formats.tables.columns import Columns, Coordinates
from registry.formats.tables.crs_names import Frame, find_frame
from registry.formats.tables.digits import most_places, usual_step
from registry.formats.tables.features import DEGREES
from registry.formats.tables.fields import MAPPED
from registry.formats.tables.frames import LAYER, OFFICE, Frames
from registry.formats.tables.ground import GroundCheck
from registry.formats.tables.located import Located, Point, zone_name
from registry.formats.tables.misreadings import METERS_IN_A_DEGREE
from registry.formats.tables.position_details import APPROXIMATE, PositionDetails
from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Pair
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import UNKNOWN, parse_datum
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.values import Position

_SURVEY_GRADE_M = 0.002


class PositionReader:
    def __init__(self, columns: Columns, frames: Frames, options: ImportOptions) -> None:
        self._frames = frames
        self._options = options
        self._columns = columns
        self._details = PositionDetails(columns, frames, options)
        self.ground = GroundCheck(columns, frames)
        self._grid_comes_first = [_grid_comes_first(columns, both) for both in columns.coordinates]

    def read(self, cells: Cells) -> list[Located]:
        found = [
            cells.attempt(both.columns[0], self._from_columns, cells, both, finer)
            for both, finer in zip(self._columns.coordinates, self._grid_comes_first, strict=True)
        ]
        located = [one for one in found if one]
        if geometry := self._columns.geometry:
            drawn = cells.attempt(geometry[0], self._from_geometry, cells, geometry, located)
            located += [drawn] if drawn else []
        self._details.complete(cells, located)
        return located

    def _from_columns(self, cells: Cells, both: Coordinates, grid_first: bool) -> Located | None:
        degrees = coordinates.from_axes(cells, both.earth_centered) or (
            both.geographic and coordinates.degrees(cells, both.geographic, self._options)
        )
        grid = both.grid and coordinates.lengths(cells, both.grid)
        if not degrees and not grid:
            return None
        datum, words, epoch = self._frames.stated_datum(cells, both.datum)
        epoch = next(filter(None, (column.heading.epoch for column in both.columns)), epoch)
        frame, giver = self._frame(cells, datum, needed=not degrees, other_datum=bool(both.datum))
        projection = frame.projection if frame else None
        if grid and both.grid and not self.ground.allows(cells, both.grid, projection, needed=not degrees):
            if not degrees:
                return None
            grid = None
        if grid and not degrees and frame and frame.map and not frame.is_geographic:
            degrees, grid = coordinates.from_map(frame.map, grid), None
        on_grid = bool(grid) and (not degrees or (grid_first and projection is not None))
        pair = both.grid if on_grid and both.grid else (both.columns[0], both.columns[1])
        located = Located(cells, pair, None, projection, giver, grid and (float(grid[0]), float(grid[1])))
        located.degrees = (degrees["latitude"], degrees["longitude"]) if degrees else None
        if on_grid and projection is None:
            return replace(located, lacks_crs=True)
        said = (datum, "") if datum else None
        said = said or cells.attempt(
            pair[0], self._datum, cells, *self._datum_frame(cells, frame, giver, on_grid)
        )
        if said is None:
            return located
        datum, sayer = said
        located.datum_stated = not sayer
        if sayer == OFFICE:
            self._frames.check_usual_datum(cells, epoch)
        if both.earth_centered:
            coordinates.require_earth_centered(datum)
        tag: dict[str, Any] = {"datum": datum, "datum_text": words, "epoch": epoch}
        if on_grid:
            assert grid
            printed = {name: degrees[f"{name}_text"] for name in ("latitude", "longitude")} if degrees else {}
            located.position = Position(**tag, **self._on_grid(located, datum, grid), printed=printed)
        else:
            assert degrees
            printed = self._printed_grid(located, grid) if grid else {}
            located.position = Position(**tag, **degrees, printed=printed)
        cells.findings.describe(pair[0], datum + f" from {sayer}" * bool(sayer))
        if both.grid and both.geographic:
            cells.findings.describe((both.geographic if on_grid else both.grid)[0], "kept to be audited")
        return located

    def _frame(
        self, cells: Cells, datum: str | None, *, needed: bool, other_datum: bool
    ) -> tuple[Frame | None, str]:
        text, giver = self._frames.crs_text(cells)
        try:
            frame = find_frame(text, datum or self._frames.office.datum) if text else None
            zone = frame.projection.zone if frame and frame.projection else None
            if zone and datum and other_datum and parse_datum(datum).family != zone.family:
                frame = find_frame(zone.abbreviation, datum)  # NAD 27 columns beside the CRS's NAD 83 ones
        except InputError as error:
            if needed:
                raise InputError(f"{error} Correct {giver}, or set it aside with --map zone=.") from None
            cells.keep("zone")
            return None, giver
        return frame, giver

    def _datum_frame(
        self, cells: Cells, frame: Frame | None, giver: str, on_grid: bool
    ) -> tuple[Frame | None, str, bool]:
        """Latitudes in a layer's attributes are on the layer's datum, unless anything else speaks for them."""
        geometry = self._columns.geometry
        if on_grid or (frame and frame.says and giver != OFFICE) or not geometry:
            return frame, giver, on_grid
        in_degrees = all(abs(float(cells.number(column) or 0)) <= 360 for column in geometry)
        layer, layer_giver = self._layer_frame(cells, None, in_degrees=in_degrees)
        if layer is None or (self._frames.office.datum and layer.says and layer.says.family == "WGS84"):
            return frame, giver, False
        return layer, layer_giver, not in_degrees

    def _datum(self, cells: Cells, frame: Frame | None, giver: str, on_grid: bool) -> tuple[str, str]:
        projection = frame.projection if frame else None
        if (
            on_grid
            and frame
            and projection
            and projection.zone
            and not (frame.says or self._frames.office.datum)
        ):
            # The zones of 1927 have other origins, so their coordinates would be refused as outside this one.
            cells.findings.warn(
                None,
                f"no datum is stated, so the zone's own was used: {projection.datum}. Name it with --datum.",
            )
            return str(projection.datum), "the zone"
        return self._frames.unstated_datum(cells, frame, giver)

    def _on_grid(
        self, located: Located, datum: str, grid: tuple[Decimal, Decimal, str | None]
    ) -> dict[str, Any]:
        cells, projection = located.cells, located.projection
        assert projection
        family = parse_datum(datum, keep_unknown=True).known_family
        if family and projection.datum.known_family not in (None, family):
            error = InputError if cells.text("datum") or cells.text("zone") else UnsettledError
            raise error(
                f"{projection.name} is on {projection.datum}, not on {datum}. Correct --crs or the datum."
            )
        located.projection = projection = self._in_unit(located, grid[2])
        cells.findings.describe(located.pair[0], f"{projection.name} from {located.giver}")
        cells.findings.describe(located.pair[0], str(projection.unit))
        return {
            "northing": grid[0],
            "easting": grid[1],
            "unit": projection.unit,
            "crs": projection.definition,
        }

    def _in_unit(self, located: Located, stated: str | None) -> Projection:
        cells, projection, office = located.cells, located.projection, self._frames.office
        assert projection
        drawn = located.pair[0].heading.field == "geometry"  # a layer's unit column is about its attributes
        stated = (
            None
            if drawn
            else stated or cells.value("unit") or self._frames.noted_unit(cells, Topic.UNIT, "--unit")
        )
        unit = self._frames.unit(cells, stated, "--unit", projection)
        usual = {OFFICE: office.unit, "--crs": self._frames.usual_unit}.get(located.giver)
        noted = cells.row.context.firm(Topic.ZONE)
        if noted and noted.remark.where == located.giver and not noted.value.startswith(("EPSG", "UTM")):
            usual = self._frames.usual_unit or office.unit  # a zone's name says no unit
        unit = unit or usual or projection.unit
        return projection if unit is projection.unit else _projection_in(projection, unit)

    def _printed_grid(self, located: Located, grid: tuple[Decimal, Decimal, str | None]) -> dict[str, str]:
        printed = {"northing": str(grid[0]), "easting": str(grid[1])}
        if located.projection:
            located.projection = self._in_unit(located, grid[2])
            return printed | {"unit": str(located.projection.unit)}
        try:
            unit = self._frames.unit(located.cells, grid[2] or located.cells.value("unit"), "--unit", None)
        except UnsettledError:
            return printed | {"unit": "ft"}
        return printed | ({"unit": str(unit)} if unit else {})

    def _from_geometry(self, cells: Cells, pair: Pair, others: list[Located]) -> Located | None:
        """The geometry gives the position only where the attributes give none. Otherwise it checks theirs."""
        if not (point := coordinates.lengths(cells, pair)):
            return None
        y, x = float(point[0]), float(point[1])
        datum = self._frames.stated_datum(cells, None)[0]
        frame, giver = self._layer_frame(cells, datum, in_degrees=abs(x) <= 360 and abs(y) <= 360)
        located = Located(cells, pair, None, frame.projection if frame else None, giver, (y, x))
        if frame is None:
            located.degrees = next((other.degrees for other in others if other.degrees), None)
            return replace(located, lacks_crs=True)
        if others or not cells.sound:
            for other in others:
                other.on_map = self._on_map(located, frame)
            return None
        if frame.projection and not self.ground.allows(cells, pair, frame.projection, needed=True):
            return None
        if datum and not self._frames.datum and giver == LAYER and _is_reprojected(frame, datum):
            datum = self._as_map_position(located, datum)
        datum = datum or self._datum(cells, frame, giver, frame.projection is not None)[0]
        cells.findings.describe(pair[0], datum)
        if (
            frame.says
            and giver == LAYER
            and cells.text("geometry_crs")
            and not datum.startswith(str(frame.says))
        ):
            cells.findings.warn(None, f"the layer says {frame.says}. It was taken as {datum}, with no shift.")
        if frame.projection:
            located.position = Position(datum=datum, **self._on_grid(located, datum, point))
            return located
        located.grid, located.degrees = None, (y, x) if frame.is_geographic else self._on_map(located, frame)
        if located.degrees is None or abs(located.degrees[0]) > 90:
            raise InputError(f"{x}, {y} is not a possible position. A point has its longitude first.")
        latitude, longitude = (
            located.degrees[0],
            (located.degrees[1] + 180) % 360 - 180 if x > 180 else located.degrees[1],
        )
        is_rough = located.is_map_position or not frame.is_geographic  # a web map's grid is no survey grid
        method = APPROXIMATE.name if is_rough else None
        located.position = Position(datum=datum, latitude=latitude, longitude=longitude, method=method)
        return located

    def _as_map_position(self, located: Located, datum: str) -> str:
        """The row's datum and method are those of survey coordinates that the layer does not have."""
        cells, located.is_map_position = located.cells, True
        for name in (
            "datum",
            "realization",
            "epoch",
            "position_method",
            "position_order",
            "position_accuracy_m",
        ):
            cells.keep(name)
        if cells.value("zone") and (zone := self._frame(cells, None, needed=False, other_datum=False)[0]):
            located.zone = zone_name(zone.projection) if zone.projection else None
        cells.findings.warn(
            None,
            f"the rows say {datum}, but the geometry is in WGS 84, and was taken as a map position. "
            "If it was never shifted from that datum, give --datum.",
        )
        return "WGS84"

    def _layer_frame(self, cells: Cells, datum: str | None, *, in_degrees: bool) -> tuple[Frame | None, str]:
        """The first CRS whose kind suits the numbers. GeoJSON in feet often calls itself WGS 84."""
        frames, layer = self._frames, cells.text("geometry_crs")
        choices = [(frames.crs, "--crs"), (layer, LAYER)]
        if any(both.grid for both in self._columns.coordinates):
            choices.reverse()  # --crs then speaks of the attributes
        for text, giver in [*choices, (DEGREES, LAYER), frames.crs_text(cells)]:
            if text and (frame := find_frame(text, datum)).is_geographic == in_degrees:
                return frame, giver
        return None, ""

    def _on_map(self, located: Located, frame: Frame) -> Point | None:
        assert located.grid
        y, x = located.grid
        try:
            if frame.projection:
                own = located.giver == LAYER
                return (frame.projection if own else self._in_unit(located, None)).to_geographic(y, x)
            assert frame.map
            longitude, latitude = (x, y) if frame.is_geographic else frame.map.to_degrees(x, y)
        except ComputationError:
            return None
        return latitude, longitude


def _is_reprojected(frame: Frame, datum: str) -> bool:
    return (
        frame.says is not None
        and frame.says.family == "WGS84"
        and not datum.startswith(("WGS84", UNKNOWN))
        and not frame.projection
    )


def _projection_in(projection: Projection, unit: Unit) -> Projection:
    name = (
        projection.name
        if projection.zone and projection.epsg == projection.zone.epsg
        else projection.definition
    )
    family = projection.datum if projection.datum.family != UNKNOWN else None
    return find_projection(name, datum=family, unit=unit)


def _grid_comes_first(columns: Columns, both: Coordinates) -> bool:
    """Whether northings come before latitudes: if they are asked for, or the latitudes are only copies."""
    if not both.geographic or not both.grid:
        return False
    if not columns.needs.to_store and MAPPED in (
        ranks := (both.geographic[0].heading.rank, both.grid[0].heading.rank)
    ):
        return ranks[0] != MAPPED
    if columns.needs.grid_first or columns.restated:
        return columns.needs.grid_first
    latitude, table = both.geographic[0], columns.table
    if latitude.heading.rank != MAPPED and heading_key(latitude.heading.text) in ("y", "pointy"):
        return True  # a GIS adds where its map draws each point
    coarse = usual_step(table, latitude) * METERS_IN_A_DEGREE
    places = most_places(table, both.grid[0])
    return bool(coarse > max(_SURVEY_GRADE_M, 3 * 10.0**-places))
