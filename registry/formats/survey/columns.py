"""Finds a survey table's columns, and reads their cells in the unit that each is in."""

import re
from collections.abc import Mapping, Sequence

from registry.errors import InputError
from registry.formats.source import Source
from registry.formats.tables import Row, Table, heading_key, read_table
from registry.geodesy.units import Unit, convert_length, parse_unit

_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_UNIT_OR_FORM = re.compile(
    r"[\s_,]+(?:in[\s_])?(?:m|met(?:er|re)s?|(?:us[\s_]?|i|s)?(?:ft|feet)|km|mi|miles|mgal|deg(?:rees)?|dms)$",
    re.I,
)
_LONGEST_BOOK = 3000
_LONG_UNITS = ((r"km|kilomet(?:er|re)s?", 1000.0), (r"mi|miles?", 1609.344))


def sound_table(source: Source, names: Sequence[str] = ()) -> Table:
    table = read_table(source, names=names)
    table.require_sound()
    return table


def book_table(source: Source, spellings: Mapping[str, str]) -> tuple[Table, dict[str, int | None]]:
    """A book, and the column of each thing that it may hold."""
    table = sound_table(source, " ".join(spellings.values()).split())
    if len(table.rows) > _LONGEST_BOOK:
        raise InputError(f"{table.name} has over {_LONGEST_BOOK:,} rows. Split it at control marks.")
    return table, {name: find_column(table, spelled) for name, spelled in spellings.items()}


def find_column(table: Table, spellings: str) -> int | None:
    """The one column headed by any of the space-separated spellings, with or without a unit after it."""
    keys = [heading_key(_UNIT_OR_FORM.sub("", _REMARK.sub("", text).strip())) for text in table.header]
    for spelling in spellings.split():
        found = [index for index, key in enumerate(keys) if key == spelling or key == f"{spelling}2"]
        if len(found) > 1:
            first, second = (table.header[index] for index in found[:2])
            raise InputError(f"{table.name} has two columns for one thing, {first} and {second}. Keep one.")
        if found:
            return found[0]
    return None


def missing_columns(table: Table, wanted: str) -> InputError:
    found = (
        f"Its columns are: {', '.join(table.header)[:200]}" if table.headed else "It has no row of headings"
    )
    return InputError(f"{table.name} needs the columns {wanted}. {found}.")


def text_of(row: Row, column: int | None) -> str | None:
    """A cell as text, without the apostrophe that keeps a spreadsheet from running it."""
    return None if column is None else " ".join(row.cells[column].removeprefix("'").split()) or None


def number_of(table: Table, row: Row, column: int | None) -> float | None:
    number = table.number(row, column)
    return None if number is None else float(number)


def unit_of(
    table: Table, row: Row, column: int | None, unit_column: int | None, usual: Unit | None
) -> Unit | None:
    """The unit that the column's heading names, else that of the row's own unit cell, else the usual one."""
    written = (None if column is None else table.headings[column].unit) or text_of(row, unit_column)
    try:
        return parse_unit(written, usual) if written else usual
    except InputError as error:
        raise InputError(f"{table.place(row, column)}: {error}") from None


def length_of(
    table: Table, row: Row, column: int | None, unit: Unit, unit_column: int | None = None
) -> float | None:
    """A cell as a length in `unit`."""
    number = number_of(table, row, column)
    if number is None or column is None:
        return None
    for spelling, metres in _LONG_UNITS:
        if re.search(rf"(?<![a-z])(?:{spelling})(?![a-z])", table.header[column], re.I):
            return unit.from_metres(number * metres)
    return convert_length(number, unit_of(table, row, column, unit_column, unit) or unit, unit)
