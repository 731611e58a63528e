"""Latitudes, longitudes and other angles in a table's cells."""

import re
import unicodedata

from registry.errors import InputError
from registry.formats.batch import ImportOptions
from registry.formats.marks.cells import Cells, UnsettledError
from registry.formats.marks.columns import Column, Columns, Pair
from registry.formats.tables import heading_key
from registry.formats.tables.numbers import is_number, parse_number
from registry.geodesy.angles import parse_angle, parse_latitude, parse_longitude

_WEST = re.compile(r"\b(w|west)\b|^w(est)?lon|(?<=[gen])w(est)?$")
_DECIMAL = re.compile(r"dec|\bdd\b|dd$")
_PACKED = re.compile(r"(-?\d{1,3})\.([0-5]\d)([0-5]\d)(\d*)")
_RUN_TOGETHER = re.compile(r"(-?\d{1,3})(\d\d)(\d\d(?:\.\d*)?)")

# A decimal degree reads as minutes and seconds 6 times in 10, so 8 unrelated ones all do so under 2 times in 100.
PACKED_BEYOND_CHANCE = 8


def spelled_out(cells: Cells, column: Column, options: ImportOptions) -> str | None:
    """A cell as text that `parse_angle` reads: unpacked, or joined to its columns of minutes and seconds."""
    if not (text := cells.value(column)):
        return None
    text = text if text.isascii() or not is_number(text) else unicodedata.normalize("NFKC", text)
    name = column.heading.field
    letter = cells.value(f"{name}_hemisphere") or ""
    if not is_number(text):
        return f"{text} {letter}".strip()
    number = str(parse_number(text, "," if "," in text else "."))
    if (minutes := cells.value(f"{name}_minutes")) and "." not in number.rstrip("0").rstrip("."):
        parts = number.partition(".")[0], minutes, cells.value(f"{name}_seconds"), letter
        return " ".join(filter(None, parts))
    if options.angles == "packed" or (column.heading.packed and options.angles is None):
        number = unpacked(number) if abs(float(number)) <= 360 else number
    if (match := _RUN_TOGETHER.fullmatch(number)) and abs(float(number)) >= 100_000:
        number = " ".join(match.groups())
    return f"{number} {letter}".strip()


def unpacked(number: str) -> str:
    """DD.MMSSsss as degrees, minutes and seconds."""
    whole, _, decimals = number.partition(".")
    if not (match := _PACKED.fullmatch(f"{whole}.{decimals:0<4}")):
        raise InputError(
            f"{number} is not DD.MMSS: it has 60 minutes or seconds. Correct it, or give --angles decimal."
        )
    return f"{match[1]} {match[2]} {match[3]}.{match[4]}".rstrip(".")


def read_coordinate(cells: Cells, column: Column, options: ImportOptions) -> tuple[float, str] | None:
    """A latitude or longitude, and its text."""
    if (text := spelled_out(cells, column, options)) is None:
        return None
    if column.heading.field == "latitude":
        return parse_latitude(text), text
    is_west = options.west or _WEST.search(re.sub(r"[\W_]+", " ", column.heading.text.lower()).strip())
    if is_west and not re.search(r"(?i)^[-−–]|^[ew]|[ew]\W*$|east|west", text) and parse_angle(text) <= 180:
        text += " W"
    return parse_longitude(text), text


def require_order(columns: Columns, pair: Pair) -> None:
    """Refuse, once, a file whose latitudes are all longitudes."""
    latitudes = columns.table.cells(pair[0].at)[:200]
    beyond = sum(bool(re.search(r"(?i)^\W*0?(9[1-9]|1[0-8]\d)\b|^\W*w|w\W*$", text)) for text in latitudes)
    if beyond > max(1, len(latitudes) / 2):
        raise UnsettledError(
            f"{latitudes[0]!r} is no latitude: latitude and longitude seem swapped. Try {swap_options(pair)}."
        )


def swap_options(pair: Pair) -> str:
    fields = [column.heading.field for column in pair]
    names = [quoted(column.heading.text) for column in reversed(pair)]
    return " ".join(f"--map {field}={name}" for field, name in zip(fields, names, strict=True))


def quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w.:-]+", word) else f'"{word}"'


def packed_evidence(columns: Columns, pair: Pair) -> int:
    """How many unrelated values read as DD.MMSS, if all do. Marks a few paces apart count as one."""
    if any(_DECIMAL.search(re.sub(r"[\W_]+", " ", c.heading.text.lower())) or c.heading.packed for c in pair):
        return 0
    count = 0
    for column in pair:
        cells = [cell.replace(",", ".") for cell in columns.table.cells(column.at) if cell.strip("0.")]
        matches = [_PACKED.fullmatch(cell + "000" * ("." in cell)) for cell in cells]
        telling = [match for match in matches if match and (match[3] + match[4]).strip("0")]
        if None in matches:
            return 0
        count += min(len({(m[1], m[2], m[3][0]) for m in telling}), len({m[3] for m in telling}))
    # The registry's own column names promise decimal degrees, so any others get less benefit of the doubt.
    return count + 2 * (heading_key(pair[0].heading.text) != "latitude" and count > 0)
