"""A row's heights: one for each vertical datum that its columns carry, with its geoid and ellipsoid heights."""

import re
from dataclasses import replace
from decimal import Decimal

from registry.errors import ComputationError, InputError
from registry.formats.batch import ImportOptions
from registry.formats.tables.cells import Cells, UnsettledError
from registry.formats.tables.columns import Columns
from registry.formats.tables.crs_names import find_frame
from registry.formats.tables.features import GEOMETRY
from registry.formats.tables.frames import LAYER, OFFICE, Frames
from registry.formats.tables.height_datums import height_datum
from registry.formats.tables.located import Located
from registry.formats.tables.needs import GEOID_M
from registry.formats.tables.numbers import is_number, parse_number
from registry.formats.tables.qualities import qualities, status_fields
from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Column
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.projections import Projection
from registry.geodesy.transformations.regions import possible_geoid_heights
from registry.geodesy.units import Unit
from registry.records.codes import HeightKind, Origin, height_method
from registry.records.values import Height, Position

_NEAR_ZERO = 15
_CONVERTED = re.compile("vertcon|corpscon|ncat|converted|transformed", re.I)
_FROM_GNSS = ("GPS OBS", "h-N COMP", "OPUS", "RTK")


class HeightReader:
    def __init__(self, columns: Columns, frames: Frames, options: ImportOptions) -> None:
        self._frames = frames
        self._options = options
        self._columns = columns
        self._zero_is_none = {group[0].at: zero_is_none(columns, group[0]) for group in columns.heights}
        units = {group[0].heading.unit for group in columns.heights if len(group) == 1} - {None}
        self._other_unit = units.pop() if len(units) == 1 else None

    def read(self, cells: Cells, located: Located | None) -> list[Height]:
        """An ellipsoid height goes into the position of `located`, to which it belongs."""
        read = [(group[0], self._orthometric(cells, group, located)) for group in self._columns.heights]
        headed = {height.datum for column, height in read if height and column.heading.vertical_datum}
        heights: dict[str | None, Height] = {}
        for column, height in read:
            if not height:
                continue
            if height.datum in heights or (height.datum in headed and not column.heading.vertical_datum):
                cells.keep(column)
                cells.warn(
                    f"{column.heading.text} is kept as text, since another column gives {height.datum}."
                )
            else:
                heights[height.datum] = height
        others = self._geoid(cells, located), self._ellipsoid(cells, located)
        return [*heights.values(), *filter(None, others)]

    def _orthometric(self, cells: Cells, group: list[Column], located: Located | None) -> Height | None:
        column, *repeats = [column for column in group if cells.value(column)] or group
        if self._zero_is_none.get(column.at) and not (cells.value(column) or "1").strip("0.,"):
            cells.warn("a height of 0 was taken to mean that the mark has none.")
            return None
        length = self._length(cells, column, located, self._columns.needs.heights_m)
        datum = (
            cells.attempt(column, height_datum, self._frames, cells, column) if cells.value(column) else None
        )
        if not length or not datum:
            return None
        if doubt := _doubt(cells.value(column) or "", length[0]):
            cells.warn(doubt)
        cells.findings.describe(column, f"{datum[0]} from {datum[1]}" if datum[1] else datum[0])
        fields = qualities(cells, "height", self._options.height_method, height_method)
        if _CONVERTED.search(column.heading.unread):
            fields |= {"origin": Origin.TRANSFORMED, "note": f"Its source heads it {column.heading.text}."}
            cells.findings.describe(column, "transformed")
        return Height(
            value=length[0],
            unit=length[1],
            datum=datum[0],
            model=column.heading.geoid_model or _model_behind(cells, fields["method"]),
            printed=dict(filter(None, (self._repeat(cells, other, located) for other in repeats))),
            **fields,
        )

    def _repeat(self, cells: Cells, column: Column, located: Located | None) -> tuple[str, str] | None:
        """The same height in a second unit, which is only ever audited."""
        number, stated = cells.length(column)
        if number is None:
            return None
        cells.findings.describe(column, "kept to be audited")
        try:
            return str(
                self._frames.unit(cells, stated, "--height-unit", self._projection(cells, located))
            ), str(number)
        except UnsettledError:
            return "ft", str(number)

    def _geoid(self, cells: Cells, located: Located | None) -> Height | None:
        column = cells.column("geoid_height")
        if not column or not (length := self._length(cells, column, located, GEOID_M)):
            cells.keep("geoid_model")
            return None
        if located and located.position and not self._options.as_is and not self._columns.restated:
            cells.attempt(column, _refuse_meters_as_feet, *length, located.position)
        model = column.heading.geoid_model or _geoid_model(cells)
        return Height(kind=HeightKind.GEOID, value=length[0], unit=length[1], model=model)

    def _ellipsoid(self, cells: Cells, located: Located | None) -> Height | None:
        column = cells.column("ellipsoid_height")
        if not column or not (length := self._length(cells, column, located, self._columns.needs.heights_m)):
            return None
        position = located.position if located else None
        own = status_fields(cells, "ellipsoid_height_status") if cells.text("ellipsoid_height_status") else {}
        datum = column.heading.datum or (position.datum if position else self._frames.datum) or UNKNOWN
        if located and position and not own and position.datum.startswith(datum):
            located.position = replace(position, ellipsoid_height=length[0], ellipsoid_height_unit=length[1])
            return None
        return Height(kind=HeightKind.ELLIPSOID, value=length[0], unit=length[1], datum=datum, **own)

    def _length(
        self, cells: Cells, column: Column, located: Located | None, bounds: tuple[int, int]
    ) -> tuple[Decimal, Unit] | None:
        number, stated = cells.length(column)
        if number is None or not (unit := cells.attempt(column, self._unit, cells, column, stated, located)):
            return None
        if not bounds[0] <= unit.to_metres(float(number)) <= bounds[1]:
            cause = "Is it in feet? Check" if bounds[0] <= float(number) * 0.3048 <= bounds[1] else "Check"
            name = (column.heading.field or "").replace("_", " ")
            cells.fail(
                column, f"{number:,} {unit} is not a possible {name}. {cause} the value and --height-unit."
            )
            return None
        cells.findings.describe(column, str(unit))
        return number, unit

    def _unit(self, cells: Cells, column: Column, stated: str | None, located: Located | None) -> Unit:
        stated = stated or cells.value("height_unit")
        if not (stated or self._options.height_unit or any(both.grid for both in self._columns.coordinates)):
            stated = cells.value("unit")
        vertical, sayer = self._frames.vertical_half(cells)
        if vertical and column.heading.text == GEOMETRY[2] and sayer == LAYER:
            stated = vertical.unit
        stated = stated or self._frames.noted_unit(cells, Topic.HEIGHT_UNIT, "--height-unit")
        projection = self._projection(cells, located)
        if unit := self._frames.unit(cells, stated, "--height-unit", projection):
            return unit
        usual = self._frames.usual_unit
        if vertical:
            if sayer not in (LAYER, OFFICE):
                return vertical.unit
            unit, giver, usual = vertical.unit, sayer, None
        elif self._other_unit and (
            unit := self._frames.unit(cells, self._other_unit, "--height-unit", projection)
        ):
            giver = "as the other heights are"
        elif located and located.grid and projection and (usual or self._columns.needs.to_store):
            unit, giver = projection.unit, "as the coordinates are"
        elif column.heading.text == GEOMETRY[2] and not (located and located.grid) and not usual:
            raise UnsettledError(
                "The Z of a layer in degrees should be in meters, but is often in feet, or only the ground's. "
                "Give --height-unit, or do without it: --map height=."
            )
        elif not (unit := usual or self._frames.office.unit):
            raise self._frames.lacking(
                cells, "height_unit", "No unit is stated.", "--height-unit m, usft or ift"
            )
        else:
            giver = OFFICE
        if unit is not usual:
            cells.findings.warn(
                None,
                f"{column.heading.text} states no unit, and was read as {unit} ({giver}). "
                "If that is wrong, give --height-unit.",
            )
        return unit

    def _projection(self, cells: Cells, located: Located | None) -> Projection | None:
        if located and located.projection:
            return located.projection
        try:
            text, _ = self._frames.crs_text(cells)
            return find_frame(text).projection if text else None
        except InputError:  # a zone matters here only for its foot
            return None


def _doubt(text: str, height: Decimal) -> str | None:
    if height < 0 and text.startswith("("):
        return "an elevation in parentheses was read as negative. If it is not, remove them."
    if re.fullmatch(r"9999(\.(0*|9+))?", str(height)):
        return "an elevation of 9999 was stored as it stands. If it means none, empty the cell."
    return None


def _refuse_meters_as_feet(number: Decimal, unit: Unit, position: Position) -> None:
    """NGS gives geoid heights in meters, and they get copied as they are into tables in feet."""
    if unit is Unit.METRE:
        return
    try:
        lowest, highest = possible_geoid_heights(*position.geographic())
    except ComputationError:  # a misplaced mark, which is reported as such
        return
    if lowest <= number <= highest and not lowest <= unit.to_metres(float(number)) <= highest:
        raise InputError(
            f"{number} {unit} is not a possible geoid height there, but {number} m is. If it is in meters, head the "
            "column geoid_height (m). If it is right as it is, give --as-is."
        )


def _geoid_model(cells: Cells) -> str | None:
    model = cells.value("geoid_model")
    return model and str(model).upper().replace("GEOID ", "GEOID")


def _model_behind(cells: Cells, method: str | None) -> str | None:
    """The row's geoid model, if the height came from it. Beside a geoid height, it describes that."""
    from_model = method in _FROM_GNSS if method else cells.column("geoid_height") is None
    return _geoid_model(cells) if from_model and not cells.value("geoid_height") else None


def zero_is_none(columns: Columns, column: Column) -> bool:
    """Point files write 0 for a missing height. It is believed only where other heights come near it.

    A computation also believes a column of nothing but zeros, which puts its points at sea level on purpose.
    """
    if columns.needs.zero_heights or "height_status" in columns.single:
        return False
    sizes = [
        abs(parse_number(text, "."))
        for text in columns.table.cells(column.at)
        if is_number(text) and "e" not in text.lower()
    ]
    return (columns.needs.to_store or any(sizes)) and not any(0 < size < _NEAR_ZERO for size in sizes)
