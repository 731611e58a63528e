"""Cells that stand for more than they show: ditto marks, and both coordinates of a point in one cell."""

import re
from dataclasses import replace

from registry.formats.tables.features import GEOMETRY, GEOMETRY_CRS
from registry.formats.tables.headings import field_kinds
from registry.formats.tables.table import Table

_DITTO = re.compile(r"""["“”″〃]( +["“”″〃])*|''|ditto|do\.|same( as above)?""", re.I)
_NUMBER = r"(-?\d+(?:\.\d+)?)"
_WELL_KNOWN_TEXT = re.compile(
    rf"(?:SRID=(\d+);)?POINT ?Z? ?\( ?{_NUMBER} +{_NUMBER}(?: +{_NUMBER})? ?\)", re.I
)
# Only a north latitude before a west longitude shows its own order.
_LATITUDE_FIRST = re.compile(r"\(?(\d\d?\.\d+)°?, ?(-\d{2,3}\.\d+)°?\)?")


def repeat_dittos(table: Table) -> None:
    """A ditto mark in a column of words or dates stands for the cell above it."""
    columns = [
        at
        for at, heading in enumerate(table.headings)
        if field_kinds().get(heading.field or "") in ("text", "date")
        and heading.field not in ("id", "name", "alias")
        and any(map(_DITTO.fullmatch, set(table.cells(at))))
    ]
    above: dict[int, str] = {}
    for index, row in enumerate(table.rows if columns else ()):
        cells = list(row.cells)
        for at in () if row.fault else columns:
            if above.get(at) and _DITTO.fullmatch(cells[at]):
                cells[at] = above[at]
        above = {} if row.fault else {at: cells[at] for at in columns}
        table.rows[index] = row._replace(cells=tuple(cells))


def with_geometry(table: Table) -> Table:
    """A table with no coordinates but cells like `POINT (-84.61 39.13)`, as the layer that it was saved from."""
    fields = {heading.field for heading in table.headings}
    if not table.headed or fields & {"latitude", "northing"} or GEOMETRY[0] in table.header:
        return table
    holding = [at for at in range(len(table.header)) if holds_points(table.cells(at))]
    if len(holding) != 1:
        return table
    rows = [
        row if row.fault else row._replace(cells=row.cells + _point(row.cells[holding[0]]))
        for row in table.rows
    ]
    return replace(table, header=(*table.header, *GEOMETRY, GEOMETRY_CRS), rows=rows)


def holds_points(cells: list[str]) -> bool:
    return bool(cells) and all(_point(cell)[0] for cell in cells)


def _point(cell: str) -> tuple[str, str, str, str]:
    """x, y, z and the CRS."""
    if match := _WELL_KNOWN_TEXT.fullmatch(cell):
        return match[2], match[3], match[4] or "", f"EPSG:{match[1]}" if match[1] else ""
    match = _LATITUDE_FIRST.fullmatch(cell)
    return (match[2], match[1], "", "") if match else ("", "", "", "")
