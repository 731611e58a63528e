"""What field books and level books share: a table whose headings are the book's own words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from registry.errors import InputError
from registry.formats.batch import TableOptions
from registry.formats.source import Source
from registry.formats.tables import Table, heading_key, read_table
from registry.formats.tables.angle_parts import with_parts
from registry.formats.tables.cells import Cells, Findings
from registry.formats.tables.columns import Columns
from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Column
from registry.geodesy.units import LONG_UNITS, Unit, length_in

_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_UNIT_OR_FORM = re.compile(
    r"[\s_,]+(?:in[\s_])?(?:m|met(?:er|re)s?|(?:us[\s_]?|i|s)?(?:ft|feet)|km|mi|miles|mgal|deg(?:rees)?|dms)$",
    re.I,
)
_LONG_UNIT = re.compile(rf"(?<![a-z])(?:{'|'.join(LONG_UNITS)})(?![a-z])", re.I)
_ANGLES = ("azimuth", "angle")
_HEIGHTS = ("elevation", "height", "difference", "backsight", "foresight")
_LONGEST_BOOK = 3000


class Book:
    """`spellings` gives the headings of each field, with spaces between them and the likeliest first."""

    def __init__(
        self,
        source: Source,
        options: TableOptions,
        spellings: Mapping[str, str],
        longest: int = _LONGEST_BOOK,
    ) -> None:
        mapped = {name.casefold(): column.strip() for name, column in options.columns.items()}
        names = [*" ".join(spellings.values()).split(), *mapped.values()]
        self.table = table = read_table(source, names=names, sheet=options.sheet)
        table.require_sound()
        table.settle(options)
        if len(table.rows) > longest:
            raise InputError(f"{table.name} has over {longest:,} rows. Split it at control marks.")
        named = {name: table.mapped(mapped[name]) for name in spellings if mapped.get(name)}
        found = {name: find_column(table, spellings[name]) for name in spellings if name not in mapped}
        fields = {at: name for name, at in (found | named).items() if at is not None}
        headings = [replace(heading, field=fields.get(at)) for at, heading in enumerate(table.headings)]
        columns = [Column(at, headings[at]) for at in fields]
        angles = with_parts(table, [c for c in columns if c.heading.field in _ANGLES], headings)
        self.columns = Columns(table, single={fields[column.at]: column for column in (*columns, *angles)})
        self.findings = Findings(table, self.columns.needs)

    def has(self, *names: str) -> bool:
        return all(name in self.columns.single for name in names)

    def rows(self) -> Iterator[Cells]:
        """After the last row, the faults of all are raised together."""
        yield from (Cells(row, self.columns, self.findings) for row in self.table.rows)
        self.findings.refuse()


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


def length_of(cells: Cells, name: str, unit: Unit) -> float | None:
    """A cell in `unit`. It may have another by its own word, its heading's, or the row's unit column."""
    column, (number, written) = cells.column(name), cells.length(name)
    if column is None or number is None:
        return None
    long = _LONG_UNIT.search(column.heading.text)
    written = written or (long[0] if long else unit_of_row(cells, name))
    return cells.attempt(column, length_in, unit, float(number), written)


def unit_of_row(cells: Cells, name: str) -> str | None:
    """What its unit column says, or else a title or a note, such as "All distances in meters"."""
    claim = cells.row.context.firm(Topic.HEIGHT_UNIT if name in _HEIGHTS else Topic.DISTANCE_UNIT)
    return cells.value("unit") or (claim.value if claim else None)


def float_of(cells: Cells, name: str) -> float | None:
    return None if (number := cells.number(name)) is None else float(number)
