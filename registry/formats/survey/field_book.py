"""A traverse's field book: from, to, azimuth or angle, distance, elevation."""

import re

from registry.errors import InputError
from registry.formats.source import Source
from registry.formats.survey.columns import book_table, length_of, missing_columns, text_of
from registry.formats.tables import Row, Table, is_blank
from registry.geodesy.angles import parse_angle
from registry.geodesy.units import Unit
from registry.survey.traversing.book import Observation

_SPELLINGS = {
    "from": "from occ occupied at fromstation frompoint instrument",
    "to": "to obs observed tostation topoint foresight target",
    "azimuth": "azimuth gridazimuth az bearing gridbearing",
    "angle": "angle angleright rightangle horizontalangle ang",
    "distance": "distance dist horizontaldistance grounddistance horizontalgrounddistance grounddistancehorizontal hd",
    "elevation": "elevation elev height",
}
_BEARING = re.compile(r"([NS])\.?\s*(\d.*?)\s*([EW])\.?", re.I)
_PACKED = re.compile(r"(\d{1,3})(?:[.,](\d*))?")


def read_field_book(
    source: Source, unit: Unit, *, packed: bool = False
) -> tuple[list[Observation], list[str]]:
    """The observations, with lengths in `unit`, and the reader's warnings. A blank `from` repeats the last."""
    table, columns = book_table(source, _SPELLINGS)
    directions = columns["azimuth"], columns["angle"]
    if None in (columns["from"], columns["to"], columns["distance"]) or directions == (None, None):
        raise missing_columns(table, "from, to, azimuth or angle, and distance (horizontal, on the ground)")
    book: list[Observation] = []
    for row in table.rows:
        start = text_of(row, columns["from"]) or (book[-1].start if book else None)
        if start is None:
            raise InputError(f"{table.place(row, columns['from'])}: it is blank. Name the occupied station.")
        azimuth, angle = (_direction(table, row, column, packed) for column in directions)
        lengths = (length_of(table, row, columns[name], unit) for name in ("distance", "elevation"))
        distance, elevation = lengths
        book.append(
            Observation(start, text_of(row, columns["to"]), azimuth, angle, distance, elevation, row.line)
        )
    return book, table.warnings


def _direction(table: Table, row: Row, column: int | None, packed: bool) -> float | None:
    if column is None or is_blank(text := row.cells[column]):
        return None
    packed = packed or bool(re.search(r"mm\.?ss", table.header[column], re.I))
    try:
        if bearing := _BEARING.fullmatch(text):
            return _from_bearing(bearing[1].upper(), _degrees(bearing[2], packed), bearing[3].upper(), text)
        return _degrees(text, packed)
    except InputError as error:
        raise InputError(f"{table.place(row, column)}: {error}") from None


def _degrees(text: str, packed: bool) -> float:
    if packed and (digits := _PACKED.fullmatch(text)):
        decimals = (digits[2] or "").ljust(4, "0")
        text = f"{digits[1]} {decimals[:2]} {decimals[2:4]}.{decimals[4:]}"
    return parse_angle(text)


def _from_bearing(start: str, degrees: float, towards: str, text: str) -> float:
    if degrees > 90:
        raise InputError(f"The bearing {text!r} is over 90°. Correct it, or give an azimuth.")
    clockwise = degrees if (start, towards) in (("N", "E"), ("S", "W")) else -degrees
    return (clockwise + (180 if start == "S" else 0)) % 360
