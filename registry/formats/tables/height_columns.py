"""Chooses among a table's columns of heights, and says which it passed over."""

import re
from collections.abc import Sequence

from registry.formats.tables.datum_words import plain_words
from registry.formats.tables.digits import most_places
from registry.formats.tables.fields import MAPPED
from registry.formats.tables.headings import heading_key
from registry.formats.tables.numbers import is_number, parse_number
from registry.formats.tables.table import Column, Table

_MUCH_FINER = 3.1  # a millimeter is not much finer than a hundredth of a foot
_FOOT_M = 0.3048
_BEYOND_DATUMS = 5  # feet or meters: more than NGVD 29 and NAVD 88 differ by in most places
_ORTHOMETRIC = re.compile(r"el|ortho|n[ag]vd")


def height_groups(table: Table, found: Sequence[Column]) -> list[list[Column]]:
    """For each vertical datum, its column and then any that repeats it in another unit."""
    named = [c for c in found if len(heading_key(c.heading.text)) > 1 or c.heading.rank == MAPPED]
    groups: dict[str | None, list[Column]] = {}
    for column in named or found:
        if _is_not_the_elevation(table, column, named):
            continue
        group = groups.setdefault(column.heading.vertical_datum, [])
        unit = column.heading.unit
        if not group or (unit and len(group) == 1 and _is_meters(unit) != _is_meters(group[0].heading.unit)):
            group.append(column)
        elif group[0].heading.rank != MAPPED and _differ(table, column, group[0], by=0.001):
            _passed_over(table, column, group[0], "If it is the right one", "height")
    ordered = [sorted(group, key=lambda c: (c.heading.rank != MAPPED, c.at)) for group in groups.values()]
    return [group[::-1] if is_finer(table, group[-1], group[0]) else group for group in ordered]


def says_only_height(column: Column) -> bool:
    """GNSS software writes Height for what is above the ellipsoid, and Elevation for what is above the geoid."""
    heading, words = column.heading, plain_words(column.heading.text)
    is_settled = heading.rank == MAPPED or heading.vertical_datum or re.search(r"\bel|ortho", words)
    return not is_settled and bool(re.search(r"\b(height|hgt|ht)\b", words))


def _is_not_the_elevation(table: Table, column: Column, named: Sequence[Column]) -> bool:
    if not says_only_height(column) or "height_status" in table.header:  # the registry's own `height` is one
        return False
    for other in named:
        if _ORTHOMETRIC.search(heading_key(other.heading.text)) and _differ(
            table, column, other, by=_BEYOND_DATUMS
        ):
            _passed_over(table, column, other, "If it is above the ellipsoid", "ellipsoid_height")
            return True
    return False


def _differ(table: Table, column: Column, other: Column, *, by: float) -> bool:
    """Whether two columns disagree in most rows, even as feet and meters."""
    cells = ((row.cells[column.at], row.cells[other.at]) for row in table.rows[:200] if not row.fault)
    pairs = [[float(parse_number(text, ".")) for text in both] for both in cells if all(map(_is_plain, both))]
    apart = (all(abs(one * scale - two) > by for scale in (1, _FOOT_M, 1 / _FOOT_M)) for one, two in pairs)
    return sum(apart) * 2 > len(pairs)


def _is_plain(text: str) -> bool:
    """A number that could be a height, and is not a 0 for none."""
    return bool(re.fullmatch(r"-?[\d,]{1,6}(\.\d{1,15})?", text) and is_number(text) and text.strip("0.,"))


def _passed_over(table: Table, column: Column, used: Column, condition: str, field: str) -> None:
    text = column.heading.text
    table.warnings.append(
        f"{table.name}: {used.heading.text} was taken for the elevation, and {text} has other values. "
        f'{condition}, give --map "{field}={text}".'
    )


def is_finer(table: Table, column: Column, first: Column) -> bool:
    """Whether the first column of lengths is only a rounded copy of this one, in another unit."""

    def step_m(of: Column) -> float:
        return 10.0 ** -most_places(table, of) * (1 if _is_meters(of.heading.unit) else _FOOT_M)

    units = column.heading.unit, first.heading.unit
    if first.heading.rank == MAPPED or not all(units) or _is_meters(units[0]) == _is_meters(units[1]):
        return False
    is_as_full = len(table.cells(column.at)) >= len(table.cells(first.at))
    return is_as_full and step_m(column) * _MUCH_FINER < step_m(first)


def _is_meters(unit: str | None) -> bool:
    return (unit or "").startswith("m")
