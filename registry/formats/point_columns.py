"""Finds the columns of a table of points that is to be converted."""

from collections.abc import Mapping
from dataclasses import fields, replace

from registry.errors import InputError
from registry.formats.tables import Heading, Table, heading_key
from registry.geodesy.datums import parse_datum
from registry.records.point import Point

ANGLE_PARTS = tuple(
    f"{angle}_{part}" for angle in ("latitude", "longitude") for part in ("minutes", "seconds", "hemisphere")
)
_FIELDS = (
    *(field.name for field in fields(Point) if field.name != "crs"),
    "zone",
    "realization",
    *ANGLE_PARTS,
)
_COORDINATES = ("latitude", "longitude", "northing", "easting")
_LAYOUT = {"P": "id", "N": "northing", "E": "easting", "Z": "height", "D": "description"}


def laid_out(table: Table, layout: str | None) -> Table:
    """A table whose columns are named by letters, such as PNEZD, in place of any headings."""
    if layout is None:
        return table
    letters = layout.strip().upper()
    if not set(letters) <= set(_LAYOUT) or len(set(letters)) < len(letters) or not {"N", "E"} <= set(letters):
        raise InputError(
            f"{layout!r} is not a layout. Write the columns' letters in order, like PNEZD or PENZD."
        )
    names = [_LAYOUT[letter] for letter in letters]
    return replace(table, header=(*names, *table.header[len(names) :])[: len(table.header)], headed=True)


def find_columns(table: Table, given: Point, mapped: Mapping[str, str]) -> dict[str, int]:
    """The column of each field. Of several for one field, the one whose heading names the `given` datum."""
    chosen = {name: _mapped(table, name, column) for name, column in mapped.items()}
    for name in _FIELDS:
        fitting = [
            index
            for index, heading in enumerate(table.headings)
            if heading.field == name and not heading.ground and index not in chosen.values()
        ]
        if fitting and name not in chosen:
            chosen[name] = fitting[0]
            if fitting[1:] and (name not in _COORDINATES or _is_wanted(name, table, given, mapped)):
                chosen[name] = _one_of(table, name, fitting, given)
    return _with_one_position(table, chosen, given, mapped)


def _is_wanted(name: str, table: Table, given: Point, mapped: Mapping[str, str]) -> bool:
    """Whether a coordinate belongs to the pair that is read: the grid's if its CRS is given, else the angles."""
    present = {heading.field for heading in table.headings if not heading.ground} | set(mapped)
    grid, angles = {"northing", "easting"} <= present, {"latitude", "longitude"} <= present
    on_grid = grid and (
        not angles or "northing" in mapped or (given.crs is not None and "latitude" not in mapped)
    )
    return on_grid == (name in ("northing", "easting"))


def _with_one_position(
    table: Table, chosen: dict[str, int], given: Point, mapped: Mapping[str, str]
) -> dict[str, int]:
    on_grid = _is_wanted("northing", table, given, mapped)
    unread = ("latitude", "longitude", *ANGLE_PARTS) if on_grid else ("northing", "easting", "zone")
    chosen = {name: index for name, index in chosen.items() if name not in unread}
    only_heights = "height" in chosen and not {heading.field for heading in table.headings} & set(
        _COORDINATES
    )
    if on_grid or {"latitude", "longitude"} <= set(chosen) or only_heights:
        return chosen
    if not table.headed:
        raise InputError(f"{table.name} has no headings. Add them, or name its columns like --layout PNEZD.")
    raise InputError(
        f"{table.name} needs latitude and longitude, or grid northing and easting. Its columns are: "
        f"{', '.join(table.header)[:200]}. Name them like --map latitude=COLUMN."
    )


def _mapped(table: Table, name: str, column: str) -> int:
    if name not in _FIELDS:
        raise InputError(f"--map {name}: there is no such field. Use one of: {', '.join(_FIELDS)}.")
    keys = [heading_key(text) for text in table.header]
    if column in table.header or heading_key(column) in keys:
        return table.header.index(column) if column in table.header else keys.index(heading_key(column))
    if column.isdecimal() and 1 <= int(column) <= len(keys):
        return int(column) - 1
    raise InputError(
        f"{table.name} has no column {column!r}. Its columns are: {', '.join(table.header)[:200]}."
    )


def _one_of(table: Table, name: str, fitting: list[int], given: Point) -> int:
    named = [index for index in fitting if _names_given_datum(table.headings[index], given)]
    fitting = named or fitting
    best = min(table.headings[index].rank for index in fitting)
    datums = {(table.headings[index].datum, table.headings[index].vertical_datum) for index in fitting}
    likeliest = [index for index in fitting if table.headings[index].rank == best]
    if len(datums) == 1 and (len(likeliest) == 1 or name == "id"):
        return likeliest[0]
    first, second = (table.header[index] for index in fitting[:2])
    raise InputError(
        f"{table.name}: both {first} and {second} could be the {name}. Choose like --map {name}={first}."
    )


def _names_given_datum(heading: Heading, given: Point) -> bool:
    if heading.vertical_datum:
        return heading_key(heading.vertical_datum) == heading_key(given.vertical_datum or "")
    if not (heading.datum and given.datum):
        return False
    said, meant = parse_datum(heading.datum), parse_datum(given.datum, keep_unknown=True)
    return said.family == meant.family and said.realization in (None, meant.realization)
