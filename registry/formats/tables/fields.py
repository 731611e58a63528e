"""Decides what each column holds, from its heading, its cells and the user's --map."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from registry.errors import AmbiguousError, InputError
from registry.formats.tables import Heading, Table, heading_key, recognize
from registry.formats.tables.affixes import own_words, without_affixes
from registry.formats.tables.datum_words import (
    HORIZONTAL,
    VERTICAL,
    plain_words,
    take_vertical_datum,
    with_family,
)
from registry.formats.tables.features import GEOMETRY
from registry.formats.tables.headings import field_kinds
from registry.formats.tables.needs import EARTH_CENTERED
from registry.formats.tables.numbers import is_number, parse_number, split_unit
from registry.geodesy.datums import parse_datum
from registry.geodesy.units import parse_unit
from registry.records.codes import known_condition, lettered_condition, unfit_condition_in

MAPPED = -1  # the rank of a column that the user named
STANDINGS = ("published", "current", "superseded", "withdrawn", "computed", "transformed")
NGS_PID = re.compile(r"[A-Za-z]{2}\d{4}")

IN_USE = re.compile(r"active|existing|exists|current|in use|in place|published|valid", re.I)

_SAMPLE = 200
_VISIT = re.compile(
    r"time|timestamp|datetime|(date)?(of)?(visit|report|condition|status|check)(ed)?(date|on)?"
)
_VISIT_OR_DATE = re.compile(f"{_VISIT.pattern}|date|year|when")
_SURE_VALUES = ("latitude", "longitude", "northing", "easting", "height", "ellipsoid_height")
_OTHER_UNIT = re.compile(r"[\W_](cm|mm|km|inches)\W*$")
_OF_HEIGHTS = r"(?:elev\w*|vert\w*|v|z|alt\w*|height|ortho\w*)"
_HEIGHTS_DATUM = re.compile(rf"{_OF_HEIGHTS} (?:d|da|dat|datu|datum(?: (?:name|code|desc|type))?)")
_HEIGHTS_UNIT = re.compile(rf"{_OF_HEIGHTS} (?:u|un|uni|uom|units?(?: of measure| name| code)?)")
_GEOGRAPHIC = {"northing": "latitude", "easting": "longitude"}
_EARTH_RADII_M = (6.35e6, 6.39e6)


def choose_headings(table: Table, mapped: Mapping[str, str], as_text: Collection[int] = ()) -> list[Heading]:
    """Each column's heading, with `field` set only where the cells bear it out or the user has said so.

    The columns `as_text` fill no field.
    """
    samples = [table.cells(index)[:_SAMPLE] for index in range(len(table.header))]
    for index, heading in enumerate(table.headings):
        if heading.field == "condition":
            samples[index] += set(table.cells(index)).difference(samples[index])
    offered = [Heading("") if at in as_text else heading for at, heading in enumerate(table.headings)]
    headings = [_borne_out(heading, cells) for heading, cells in zip(offered, samples, strict=True)]
    headings = [_borne_out(*pair) for pair in zip(without_affixes(headings), samples, strict=True)]
    _find_tags_of_heights(headings, samples)
    _read_letters(headings, samples, has_geometry=GEOMETRY[0] in table.header)
    if GEOMETRY[0] not in table.header:
        _read_bare_datum(headings, samples)
    for target, column in mapped.items():
        _apply(table, headings, target, column.strip())
    _choose_identifier(headings, samples)
    if "last_recovered" not in mapped:
        _find_visits(table, headings, samples)
    return [replace(heading, text=text) for heading, text in zip(headings, table.header, strict=True)]


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    def passes(cell: str) -> bool:
        try:
            return bool(test(cell))
        except InputError as error:
            return isinstance(error, AmbiguousError)

    return sum(map(passes, cells)) * 2 >= len(cells)


def _borne_out(heading: Heading, cells: list[str]) -> Heading:
    """A usual word may head something else: a `Status` of "Active", a `Scale` of "1:2400", a `PID` of 340."""
    field, key = heading.field, heading_key(heading.text)
    if field is None or not cells:
        return heading
    if field == "datum" and _mostly(cells, _names_vertical_datum) and not _mostly(cells, parse_datum):
        return replace(heading, field="vertical_datum", rank=99)
    if key == "status" and _mostly(cells, lambda cell: cell.lower() in STANDINGS):
        return replace(heading, field="position_status")
    if field == "geoid_height" and _mostly(cells, lambda cell: cell.upper().startswith("GEOID")):
        return replace(heading, field="geoid_model")
    if key == "pid":
        fits = _mostly(cells, NGS_PID.fullmatch)
    elif field == "condition":  # one destroyed mark among the active ones is what the column is for
        fits = "cond" in key and _mostly(cells, lambda cell: len(cell) == 1)
        fits = fits or key == "condition" or _holds_conditions(cells)
    elif field == "unit":
        fits = _mostly(cells, parse_unit)
    elif field_kinds()[field] == "date":
        fits = _mostly(cells, lambda cell: re.search(r"\d\d", cell))
    elif (
        field_kinds()[field] == "number" and not (field in _SURE_VALUES and len(key) > 1) and key != "height"
    ):
        fits = _mostly(cells, lambda cell: is_number(split_unit(take_vertical_datum(cell)[0])[0]))
    else:
        fits = True
    return heading if fits else replace(heading, field=None)


def _holds_conditions(cells: list[str]) -> bool:
    """Among letters, only a G, a D or an X shows that an N is "not found" and a P is not "proposed"."""
    lettered = {lettered_condition(cell) for cell in cells}
    return (
        _mostly(cells, known_condition)
        or any(map(unfit_condition_in, set(cells)))
        or bool(lettered & {"good", "disturbed", "destroyed"})
    )


def _find_tags_of_heights(headings: list[Heading], samples: list[list[str]]) -> None:
    """A column of the heights' datums or units under a database's own heading, such as `ELEV_DATUM_CD`."""
    for at, (heading, cells) in enumerate(zip(headings, samples, strict=True)):
        words = " ".join(own_words(heading.text))
        if heading.field or not cells:
            continue
        if _HEIGHTS_DATUM.fullmatch(words):
            field, fits = "vertical_datum", "datum" in words or _mostly(cells, _names_vertical_datum)
        elif re.fullmatch(r"datum ?\d", words):
            field, fits = "vertical_datum", _mostly(cells, _names_vertical_datum)
        else:
            field, fits = "height_unit", bool(_HEIGHTS_UNIT.fullmatch(words)) and _mostly(cells, parse_unit)
        if fits and all(other.field != field for other in headings):
            headings[at] = replace(heading, field=field, rank=99)


def _read_bare_datum(headings: list[Heading], samples: list[list[str]]) -> None:
    """In a list of heights alone, a `Datum` that names no horizontal one is theirs, whatever it is called."""
    fields = {heading.field for heading in headings}
    if "height" in fields and not fields & {"latitude", "northing", "vertical_datum"}:
        for at, heading in enumerate(headings):
            is_bare = heading_key(heading.text) == "datum" and heading.field == "datum"
            if is_bare and not _mostly(samples[at], lambda cell: parse_datum(with_family(cell))):
                headings[at] = replace(heading, field="vertical_datum")


def _names_vertical_datum(cell: str) -> bool:
    words = plain_words(cell)
    return bool(
        VERTICAL.search(words) or re.search(r"\b(city|local tidal)\b|^(19)?(88|29)$", words)
    ) and not HORIZONTAL.search(words)


def _find_visits(table: Table, headings: list[Heading], samples: list[list[str]]) -> None:
    """Beside a condition, a `Time` is that of the visit. A bare `Date` is so only if marks come more than once."""
    fields = [heading.field for heading in headings]
    if "condition" not in fields or "last_recovered" in fields or "id" not in fields:
        return
    names = table.cells(fields.index("id"))
    visit = _VISIT_OR_DATE if len(set(names)) < len(names) else _VISIT
    for index, heading in enumerate(headings):
        if heading.field is None and visit.fullmatch(heading_key(heading.text)):
            headings[index] = _borne_out(replace(heading, field="last_recovered"), samples[index])
            return


def _read_letters(headings: list[Heading], samples: list[list[str]], *, has_geometry: bool) -> None:
    """X, Y, Z, N, H and h each stand for more than one thing."""
    at = {re.sub("^point", "", heading_key(h.text)): index for index, h in enumerate(headings) if h.field}
    exact = {re.split(r"[\W_]", h.text)[0]: index for index, h in enumerate(headings) if h.field}
    if "h" in exact and "H" in exact:
        headings[exact["h"]] = replace(headings[exact["h"]], field="ellipsoid_height")
    if "N" in exact and ("h" in exact or "H" in exact) and "E" not in exact:
        headings[exact["N"]] = replace(headings[exact["N"]], field="geoid_height")
    if "x" not in at or "y" not in at:
        return
    sizes = {axis: _size(samples[at[axis]]) for axis in "xyz" if axis in at}
    geocentric = (
        sizes.get("z", 0) > 1e5 and _EARTH_RADII_M[0] < math.hypot(*sizes.values()) < _EARTH_RADII_M[1]
    )
    in_degrees = 0 < max(sizes["x"], sizes["y"]) <= 360
    for axis in "xyz" if geocentric else "xy":
        heading = headings[at[axis]]
        if geocentric and not has_geometry:
            headings[at[axis]] = replace(heading, field=EARTH_CENTERED, rank="xyz".index(axis))
        elif geocentric or has_geometry:
            headings[at[axis]] = replace(heading, field=None)
        elif in_degrees:
            headings[at[axis]] = replace(heading, field=_GEOGRAPHIC[heading.field or ""], rank=99)


def _size(cells: list[str]) -> float:
    sizes = sorted(
        abs(float(parse_number(cell, "."))) for cell in cells if is_number(cell) and len(cell) < 25
    )
    return sizes[len(sizes) // 2] if sizes else 0


def _apply(table: Table, headings: list[Heading], target: str, column: str) -> None:
    """`target` is read like a heading, so that `height NGVD29 usft` can say a datum and a unit too."""
    wanted = recognize(target)
    if wanted.field is None:
        raise InputError(f"--map: {target!r} is not a field. Use one of: {', '.join(field_kinds())}.")
    index = table.mapped(column) if column else None
    own = table.headings[index] if index is not None else wanted
    said = {name: getattr(wanted, name) or getattr(own, name) for name in ("unit", "datum", "vertical_datum")}
    if wanted.field in _SURE_VALUES and not said["unit"] and (other_unit := _OTHER_UNIT.search(own.text)):
        raise InputError(f"--map: {own.text} is in {other_unit[1]}. Convert the column to meters or feet.")
    for other, heading in enumerate(headings):
        rival = (heading.datum, heading.vertical_datum) == (said["datum"], said["vertical_datum"])
        if heading.field == wanted.field and heading.rank != MAPPED and (rival or not column):
            headings[other] = replace(heading, field=None)
    if index is not None:
        headings[index] = replace(own, field=wanted.field, rank=MAPPED, **said)


def _choose_identifier(headings: list[Heading], samples: list[list[str]]) -> None:
    """The surest identifier column; else the names, NGS's PIDs, or a layer's own numbers."""

    def merit(index: int) -> tuple[bool, int, int]:
        heading, cells = headings[index], samples[index]
        # A "Monument" column that says "brass disk" on every row is a kind of mark, not its name.
        repeats = heading.rank > 0 and len(cells) > 4 and len(set(cells)) * 3 <= len(cells)
        counts_rows = heading_key(heading.text) in ("no", "number") and cells[:3] == ["1", "2", "3"]
        kind = ["id", "name", "alias", None].index(heading.field)
        return heading.rank != MAPPED and (not cells or repeats or counts_rows), kind, heading.rank

    candidates = [
        index
        for index, h in enumerate(headings)
        if h.field == "id" or (h.field in ("name", "alias", None) and h.rank != MAPPED and _may_identify(h))
    ]
    chosen = min(candidates, key=merit, default=None)
    for index in candidates:
        if index == chosen or headings[index].field == "id":
            headings[index] = replace(headings[index], field="id" if index == chosen else None)


def _may_identify(heading: Heading) -> bool:
    return heading.field == "name" or heading_key(heading.text) in ("pid", "ngspid", "featureid")
