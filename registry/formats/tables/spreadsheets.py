"""Spreadsheets, and the point files of data collectors, whose columns a layout such as PNEZD names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from registry.errors import AmbiguousError, InputError
from registry.formats.batch import TableOptions
from registry.formats.source import Source
from registry.formats.tables import Heading, Row, Table
from registry.formats.tables.features import is_own_export
from registry.formats.tables.header import heading_counter
from registry.formats.tables.joining import table_of_points
from registry.formats.tables.legends import spell_out_codes
from registry.formats.tables.numbers import is_number
from registry.formats.tables.reading import sheets_of
from registry.formats.tables.shorthand import repeat_dittos, with_geometry
from registry.formats.tables.workbook import is_workbook

_LETTERS = {"P": "id", "N": "northing", "E": "easting", "Z": "height", "D": "description"}


def read(source: Source, options: TableOptions) -> tuple[str, Table] | None:
    if source.text is None and not is_workbook(source):
        return None
    names, table = list(options.columns.values()), read_sheet(source, options)
    if options.layout:
        return f"a {options.layout.upper()} point file", table
    numbers = sum(sum(map(is_number, row.cells)) > 1 for row in table.rows[:50])
    if table.headed or options.columns:
        is_prose = len(table.header) < 2 or (not numbers and not heading_counter(names)(table.header))
        return None if is_prose else ("a workbook" if is_workbook(source) else "a table", table)
    if numbers * 2 <= len(table.rows[:50]):
        return None
    raise AmbiguousError(
        f"{source.name} has no headings, so its northings cannot be told from its eastings. Give --layout PNEZD "
        "or --layout PENZD, or number its columns: --map id=1 --map latitude=2 --map longitude=3.",
        ("PNEZD", "PENZD"),
    )


def read_sheet(source: Source, options: TableOptions, more: Sequence[str] = ()) -> Table:
    """The points of all the sheets, or of the one named. `more` are headings to look for beside the usual ones."""
    names = [*(column for column in options.columns.values() if not column.isdecimal()), *more]
    known, wanted = heading_counter(names), source.sheet or options.sheet
    table = table_of_points(source, sheets_of(source, known), wanted, known, names)
    if options.layout:
        return _laid_out(table, options.layout.strip().upper())
    if not is_own_export(table.header):
        repeat_dittos(table)
        spell_out_codes(table)
    return table if {"latitude", "northing"} & set(options.columns) else with_geometry(table)


def _laid_out(table: Table, layout: str) -> Table:
    if not re.fullmatch("[PNEZD]+", layout) or len(set(layout)) < len(layout):
        raise InputError(
            f"--layout {layout} is not a layout. Spell the columns in their order, like PNEZD or PENZ: "
            "P point, N northing, E easting, Z elevation, D description."
        )
    width = len(layout)
    if table.headed:
        headings = (*table.headings, *[Heading("")] * width)
        header = [
            _named(_LETTERS[letter], heading) for letter, heading in zip(layout, headings, strict=False)
        ]
        header += table.header[width:]
    else:
        header = [
            *(_LETTERS[letter] for letter in layout),
            *(() if layout[-1] == "D" else table.header[width:]),
        ]
    joint = " " if (table.separator or " ").isspace() else f"{table.separator} "
    rows = [row if row.fault else _fitted(row, len(header), joint) for row in table.rows]
    return replace(table, header=tuple(header), rows=rows, layout=layout)


def _named(field: str, own: Heading) -> str:
    """A heading still says its unit and datum, and that it is of ground coordinates or of ellipsoid heights."""
    if field == "height" and own.field in ("height", "ellipsoid_height"):
        return own.text
    said = own.unit, own.datum, own.vertical_datum, "ground" * own.ground, "grid" * own.grid
    return " ".join(filter(None, (field, *said)))


def _fitted(row: Row, width: int, joint: str) -> Row:
    """A description runs to the end of its line, whatever separators it holds."""
    cells = row.cells + ("",) * width
    last = joint.join(filter(None, cells[width - 1 :])) if any(cells[width:]) else cells[width - 1]
    return row._replace(cells=(*cells[: width - 1], last))
