"""A table's columns, grouped into the positions and heights that one row may carry."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from registry.errors import InputError
from registry.formats.batch import Extra, ImportOptions
from registry.formats.tables import Heading, Table, heading_key, statements
from registry.formats.tables.angle_parts import with_parts
from registry.formats.tables.digits import usual_step
from registry.formats.tables.features import GEOMETRY, GEOMETRY_CRS, is_own_export
from registry.formats.tables.fields import MAPPED, choose_headings
from registry.formats.tables.headings import field_kinds
from registry.formats.tables.height_columns import height_groups, is_finer
from registry.formats.tables.needs import EARTH_CENTERED, GROUND, Needs
from registry.formats.tables.numbers import is_number, split_unit
from registry.formats.tables.shorthand import holds_points
from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Column, Pair
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import Datum, parse_datum, parse_vertical_datum, split_epoch
from registry.geodesy.definitions import vertical_half
from registry.records.computed import COLUMNS

PROBLEM_COLUMN = "import_problem"

_LOCATION = "computed_location"
_PAIRS = (("latitude", "longitude"), ("northing", "easting"))
_SCALING = re.compile(r"projectfactor|origin(north|east)ing|surface(adj\w*|scale)?factor|saf")


@dataclass
class Coordinates:
    """The columns of one position: latitude and longitude, northing and easting, or both; or else X, Y and Z."""

    datum: str | None = None
    geographic: Pair | None = None
    grid: Pair | None = None
    earth_centered: tuple[Column, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        return *(self.geographic or ()), *(self.grid or ()), *self.earth_centered


@dataclass
class Columns:
    """`heights` holds, for each vertical datum, its column and then any that repeat it in another unit.

    `geometry` is y and x. `restated` says that the table is the registry's own export. `scaling` is a heading
    that only ground coordinates have beside them. `chosen` are the columns that the user keeps from any field.
    """

    table: Table
    needs: Needs = field(default_factory=Needs)
    single: dict[str, Column] = field(default_factory=dict)
    coordinates: list[Coordinates] = field(default_factory=list)
    heights: list[list[Column]] = field(default_factory=list)
    geometry: Pair | None = None
    restated: bool = False
    scaling: str | None = None
    chosen: dict[int, Extra] = field(default_factory=dict)

    def used(self) -> list[Column]:
        positions = (both.columns for both in self.coordinates)
        groups = [self.single.values(), *self.heights, *positions, self.geometry or ()]
        return sorted((column for group in groups for column in group), key=lambda column: column.at)

    def kept(self) -> list[int]:
        """The columns that fill no field, and are not skipped."""
        spent = {at for column in self.used() for at in column.cells}
        spent |= {at for at, choice in self.chosen.items() if choice is Extra.SKIPPED}
        silent = {*GEOMETRY, GEOMETRY_CRS, PROBLEM_COLUMN, *((*COLUMNS, _LOCATION) if self.restated else ())}
        return [at for at, name in enumerate(self.table.header) if at not in spent and name not in silent]

    def states_height_unit(self) -> bool:
        """Whether each column of heights has a unit in its heading, in its cells, in a column or in a title."""
        if self.table.rows and self.table.rows[0].context.claims(Topic.HEIGHT_UNIT):
            return True
        others = (self.single.get(name) for name in ("ellipsoid_height", "geoid_height"))
        heights = [*(group[0] for group in self.heights), *filter(None, others)]
        own = ("height_unit",) if any(both.grid for both in self.coordinates) else ("height_unit", "unit")
        return any(self.table.cells(self.single[name].at) for name in own if name in self.single) or all(
            column.heading.unit or any(split_unit(cell)[1] for cell in self.table.cells(column.at)[:1])
            for column in heights
        )


def arrange_columns(table: Table, options: ImportOptions, needs: Needs) -> Columns:
    table.settle(options)
    chosen = {table.mapped(column): _extra(choice) for column, choice in options.extra.items()}
    found = _found(table, choose_headings(table, options.columns, chosen), needs)
    # What `convert` writes has the same columns, but its points are in no network.
    restated = is_own_export(table.header) and bool(table.cells(table.header.index("network")))
    columns = Columns(table, needs, restated=restated, chosen=chosen)
    grouped = {"height", EARTH_CENTERED, *(name for pair in _PAIRS for name in pair)}
    for column in reversed(found):
        if (name := column.heading.field) and name not in grouped:
            columns.single[name] = column
    _add_location(columns, found)
    if "id" not in columns.single and needs.names:
        raise InputError(
            f"{table.name} has no column of identifiers among: {', '.join(table.header)}. "
            "Name one with --map id=COLUMN."
        )
    columns.coordinates = _coordinates(table, _without_ground(columns, found))
    if not columns.coordinates and (axes := tuple(c for c in found if c.heading.field == EARTH_CENTERED)):
        columns.coordinates = [Coordinates(axes[0].heading.datum, earth_centered=axes)]
    columns.heights = height_groups(table, [column for column in found if column.heading.field == "height"])
    offered = {text for at, text in enumerate(table.header) if at not in chosen}
    if set(GEOMETRY[:2]) <= offered and not restated and needs.reads("latitude"):
        _add_geometry(columns, with_height="height" not in options.columns and GEOMETRY[2] in offered)
    if not columns.coordinates and not columns.geometry and "position_method" in columns.single:
        columns.single.setdefault("height_method", columns.single.pop("position_method"))
    if not needs.to_store:
        _keep_one_of_each(columns, options)
    return columns


def _extra(choice: str) -> Extra:
    try:
        return Extra(choice)
    except ValueError:
        raise InputError(f"A column cannot be {choice[:40]!r}. Choose one of: {', '.join(Extra)}.") from None


def _found(table: Table, headings: list[Heading], needs: Needs) -> list[Column]:
    """The columns that the command reads, the surest first."""
    found = [Column(*pair) for pair in enumerate(headings) if pair[1].field and needs.reads(pair[1].field)]
    angles = [column for column in found if field_kinds().get(column.heading.field or "") == "angle"]
    whole = with_parts(table, angles, headings)
    spent = {at for column in whole for at in column.cells}
    others = (
        c for c in found if c.at not in spent and not re.match("(lat|long)itude_", c.heading.field or "")
    )
    return sorted(
        (*whole, *others), key=lambda c: (not table.cells(c.at), c.heading.rank, c.heading.utm, c.at)
    )


def _keep_one_of_each(columns: Columns, options: ImportOptions) -> None:
    """The position and the height that the user mapped, else those on the datums named, else the first."""
    datum = options.datum and parse_datum(split_epoch(options.datum)[0], keep_unknown=True)
    wanted = datum or _datum_of(options.crs)
    vertical = options.vertical_datum and parse_vertical_datum(options.vertical_datum, keep_unknown=True)

    def position_merit(both: Coordinates) -> tuple[bool, bool]:
        own = parse_datum(both.datum) if both.datum else None
        fits = (
            wanted and own and own.family == wanted.family and own.realization in (None, wanted.realization)
        )
        return any(column.heading.rank == MAPPED for column in both.columns), bool(fits)

    def is_at_epoch(both: Coordinates) -> bool:
        return options.epoch is not None and both.columns[0].heading.epoch == options.epoch

    def height_merit(group: list[Column]) -> tuple[bool, bool]:
        return group[0].heading.rank == MAPPED, bool(vertical) and group[0].heading.vertical_datum == vertical

    if len(columns.coordinates) > 1:
        best = max(columns.coordinates, key=lambda both: (position_merit(both), is_at_epoch(both)))
        columns.coordinates = [best]
        _note_choice(columns.table, best.columns[0], settled=any(position_merit(best)) or is_at_epoch(best))
    if len(columns.heights) > 1:
        group = max(columns.heights, key=height_merit)
        columns.heights = [group]
        _note_choice(columns.table, group[0], settled=any(height_merit(group)))
    columns.heights = [group[:1] for group in columns.heights]
    # Whoever names both a column and its datum overrules its heading.
    for both in columns.coordinates:
        if datum and both.datum and position_merit(both) == (True, False):
            _note_overruled(columns.table, both.columns[0], str(datum))
            both.datum = None
    for group in columns.heights:
        if vertical and group[0].heading.vertical_datum and height_merit(group) == (True, False):
            _note_overruled(columns.table, group[0], vertical)
            group[0] = _headed(group[0], vertical_datum=None)


def _datum_of(crs: str | None) -> Datum | None:
    try:
        return find_projection(crs).datum if crs else None
    except InputError:  # it is refused with the other options, or is the office's own
        return None


def _note_overruled(table: Table, column: Column, datum: str) -> None:
    table.warnings.append(
        f"{table.name}: {column.heading.text} is read as {datum}, though its heading says otherwise."
    )


def _note_choice(table: Table, column: Column, *, settled: bool) -> None:
    if not settled:
        table.warnings.append(
            f"{table.name} has values on several datums, and {column.heading.text} was used. "
            f"Choose another with --map {column.heading.field}=COLUMN."
        )


def _without_ground(columns: Columns, found: list[Column]) -> list[Column]:
    """Columns of ground coordinates give way to any others that give the position, unless they are mapped."""
    table, grid = columns.table, [c for c in found if c.heading.field in _PAIRS[1]]
    ground = [c for c in grid if c.heading.ground]
    others = [c for c in found if c not in ground]
    if any(c.heading.rank == MAPPED for c in ground):
        return found
    if ground and {c.heading.field for c in others} & {"northing", "latitude"}:
        return [_headed(c, grid=True) if c in grid else c for c in others]
    columns.scaling = next((text for text in table.header if _SCALING.fullmatch(heading_key(text))), None)
    claims = (context.firm(Topic.BASIS) for context in {row.context for row in table.rows})
    if columns.needs.reads(GROUND) and all(claim and claim.value == statements.GROUND for claim in claims):
        return [_headed(c, ground=not c.heading.grid) if c in grid else c for c in found]
    return found


def _headed(column: Column, **said: Any) -> Column:
    return column._replace(heading=replace(column.heading, **said))


def _coordinates(table: Table, found: list[Column]) -> list[Coordinates]:
    sets: dict[tuple[str | None, float | None], Coordinates] = {}
    for first, second in _pairs(table, found):
        datum = first.heading.datum or second.heading.datum
        both = sets.setdefault((datum, first.heading.epoch), Coordinates(datum))
        if first.heading.field == "northing":
            if not both.grid or (not first.heading.utm and is_finer(table, first, both.grid[0])):
                both.grid = first, second
        elif not both.geographic or usual_step(table, first) < usual_step(table, both.geographic[0]) / 2:
            both.geographic = first, second
    if len(sets) == 2 and (bare := sets.get((None, None))):
        named = next(both for both in sets.values() if both is not bare)
        halves = not (bare.grid and named.grid) and not (bare.geographic and named.geographic)
        if halves and named.datum != "WGS84":
            return [Coordinates(named.datum, bare.geographic or named.geographic, bare.grid or named.grid)]
    return sorted(sets.values(), key=lambda both: both.datum is not None)


def _pairs(table: Table, found: list[Column]) -> Iterator[Pair]:
    for names in _PAIRS:
        firsts, seconds = ([c for c in found if c.heading.field == name] for name in names)
        for first in firsts:
            if seconds:
                second = max(seconds, key=lambda second: _likeness(table, first, second))
                seconds.remove(second)
                yield first, second
        alone = (
            (firsts + seconds)[:1] if bool(firsts) != any(c.heading.field == names[1] for c in found) else []
        )
        for column in alone:
            if len(heading_key(column.heading.text)) > 1 and table.cells(column.at):
                other = names[column.heading.field == names[0]]
                raise InputError(
                    f"{table.name} has {column.heading.text}, but no {other} column. Name it with --map "
                    f"{other}=COLUMN, or do without both: --map {column.heading.field}=."
                )


def _likeness(table: Table, first: Column, second: Column) -> tuple[bool, ...]:
    one, other = first.heading, second.heading
    numeric = [all(map(is_number, table.cells(column.at)[:3])) for column in (first, second)]
    tags = [(heading.datum, heading.epoch) for heading in (one, other)]
    return tags[0] == tags[1], one.utm == other.utm, one.unit == other.unit, numeric[0] == numeric[1]


def _add_location(columns: Columns, found: list[Column]) -> None:
    """A `Location` beside a `Description` says where the mark is, unless it only repeats its coordinates."""
    for column in found:
        is_spare = column.heading.field == "description" and column != columns.single["description"]
        if (
            is_spare
            and heading_key(column.heading.text).startswith("loc")
            and not holds_points(columns.table.cells(column.at))
        ):
            columns.single.setdefault("to_reach", _headed(column, field="to_reach"))


def _add_geometry(columns: Columns, *, with_height: bool) -> None:
    table = columns.table

    def column(name: str, meaning: str) -> Column:
        at = table.header.index(name)
        return Column(at, replace(table.headings[at], field=meaning))

    columns.geometry = column(GEOMETRY[1], "geometry"), column(GEOMETRY[0], "geometry")
    if GEOMETRY_CRS in table.header:
        columns.single[GEOMETRY_CRS] = column(GEOMETRY_CRS, "geometry")
    if with_height and not columns.heights:
        z = column(GEOMETRY[2], "height")
        if any(cell.strip("-0.") for cell in table.cells(z.at)):
            if _is_three_dimensional(table):
                columns.single.setdefault("ellipsoid_height", column(GEOMETRY[2], "ellipsoid_height"))
            else:
                columns.heights = [[z]]


def _is_three_dimensional(table: Table) -> bool:
    """Whether the layer's CRS says that Z is above the ellipsoid."""
    crs = table.cells(table.header.index(GEOMETRY_CRS))[:1] if GEOMETRY_CRS in table.header else []
    return bool(crs and (vertical := vertical_half(crs[0])) and vertical.datum is None)
