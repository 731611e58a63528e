"""The tables: current marks, marks known only in older datums, and azimuth marks and towers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from registry.geodesy.datums import UNKNOWN
from registry.records.codes import HeightKind, Status
from registry.records.entry import Entry
from registry.records.fitness import height_warnings
from registry.records.monument import Monument
from registry.records.office import Office
from registry.records.sheet import Edition, Sheet
from registry.records.values import Height, Position, standing
from registry.reports.datasheet import anchor_of
from registry.reports.datasheet_control import grid_name, has_factors
from registry.reports.datasheet_surroundings import (
    computed_line,
    published_azimuth,
    published_distance,
    sighted_name,
    working_unit,
)
from registry.reports.document import Document, Paragraph, Section, Table, section, table
from registry.reports.figures import condition, converted, geographic, grid_figures, height_value, joined
from registry.reports.manual.benchmarks import names_of
from registry.reports.manual.places import Place
from registry.reports.manual.statement import UNIT_NAMES

_OLDER_VERTICAL = "NGVD29"
# NGS numbers the markers of its landmarks, such as "53 = ELEVATED TANK"; disks and rods have letters.
_LANDMARK = re.compile(r"^\d\d =|\b(azimuth|tower|tank|spire|steeple|stack|mast|cupola|beacon)\b", re.I)
_AZIMUTH_NAME = re.compile(r"\bAZ(IMUTH)? ?(MK|MARK)\b", re.I)
_FLAGS = {
    "*": "* marks an approximate value: a position that only finds the mark, or a height scaled from a map.",
    "†": "† marks a height that NGS warns of, as its datasheet tells.",
    "\u00a0T": "T marks a transformed value.",
    "\u00a0S": "S marks a superseded value.",
}
_SIGHT_HEADINGS = (
    "From",
    "To",
    "Kind",
    "Published azimuth",
    "Published distance",
    "Computed grid azimuth",
    "Computed grid distance",
    "Page",
)


@dataclass(frozen=True)
class References:
    """Page numbers by anchor; index maps and streets by a mark's full name."""

    pages: Mapping[str, int]
    maps: Mapping[str, str]
    places: Mapping[str, Place]

    def of(self, mark: Monument) -> tuple[str | None, int | None]:
        return self.maps.get(mark.full_name), self.pages.get(anchor_of(mark.full_name))


def mark_tables(edition: Edition, references: References) -> Iterator[Document]:
    entries = [sheet.entry for sheet in edition.sheets]
    older = [entry for entry in entries if only_older(entry.mark, edition.office)]
    current = [entry for entry in entries if not only_older(entry.mark, edition.office)]
    landmarks = [entry for entry in entries if _is_landmark(entry.mark)]
    rule = "Every surveyed value of these marks is superseded, or on NAD27, NGVD29 or a datum of that age."
    letters = iter("ABC")
    for name, note, sections in (
        ("Current marks", "", _by_grid(current, references)),
        ("Marks known only in older datums", rule, _by_grid(older, references)),
        (
            "Azimuth marks and towers",
            "",
            [_sight_lines(edition.sheets, references), *_by_grid(landmarks, references, markers=True)],
        ),
    ):
        if tables := [block for part in sections for block in part.blocks if isinstance(block, Table)]:
            opening = section(None, Paragraph(joined(note, *_key(tables), separator=" ")))
            yield Document(title=f"Table {next(letters)}", name=name, sections=(opening, *sections))


def _key(tables: Sequence[Table]) -> Iterator[str]:
    """Only the flags that are used."""
    cells = {cell for listed in tables for row in (listed.headings, *listed.rows) for cell in row}
    yield from (meaning for flag, meaning in _FLAGS.items() if any(flag in cell[-2:] for cell in cells))
    if any(listed.alarming for listed in tables):
        yield "Rows in red are marks that cannot be held."


def only_older(mark: Monument, office: Office) -> bool:
    """A scaled position or height counts only if the mark has nothing better. The office's datum is never old."""
    heights = [height for height in mark.heights if height.kind is HeightKind.ORTHOMETRIC]
    values: list[Position | Height] = [*mark.positions, *heights]
    values = [value for value in values if value.status is not Status.WITHDRAWN]
    values = [value for value in values if not value.rough] or values
    return bool(values) and all(_is_older(value, office) for value in values)


def _is_older(value: Position | Height, office: Office) -> bool:
    if value.status is Status.SUPERSEDED:
        return True
    if isinstance(value, Height):
        return value.datum == _OLDER_VERTICAL != office.vertical_datum
    family = value.tag.known_family
    return family is not None and not family.geocentric and value.datum != office.datum


def _is_landmark(mark: Monument) -> bool:
    return bool(_LANDMARK.search(mark.marker or "") or _AZIMUTH_NAME.search(mark.name or ""))


def _by_grid(entries: Sequence[Entry], references: References, markers: bool = False) -> list[Section]:
    """A table for each zone and unit, so that no column mixes them."""
    groups = defaultdict(list)
    for entry in entries:
        groups[_grid_title(entry)].append(entry)
    ordered = sorted(groups.items(), key=lambda group: -len(group[1]))
    return [section(title, _marks(members, references, markers)) for title, members in ordered]


def _grid_title(entry: Entry) -> str:
    if (grid := entry.projection) is None:
        return "Marks with no grid coordinates" if entry.position else "Marks with no position"
    return f"{grid_name(grid)} on {grid.datum.family}, in {UNIT_NAMES[grid.unit]}"


def _marks(entries: Sequence[Entry], references: References, markers: bool) -> Table:
    """A datum that a whole column shares stands in its heading, which leaves room for the location."""
    tags = {_tag(entry.position) for entry in entries if entry.position}
    datums = {_tag(entry.height) for entry in entries if entry.height}
    tag, datum = (next(iter(found)) if len(found) == 1 else None for found in (tags, datums))
    axes = ("Northing", "Easting") if entries[0].projection else ("Latitude", "Longitude")
    north, east = (joined(axis, tag, separator="\n") for axis in axes)
    height = joined("Height", "datum unknown" if datum == UNKNOWN else datum, separator="\n")
    computed = any(entry.location for entry in entries)
    headings = (
        *("Mark", "Location (computed)" if computed else "Location", north, east, "Datum"),
        *("Marker" if markers else "Combined factor", height, "Vertical datum", "Condition", "Map", "Page"),
    )
    rows: list[tuple[object, ...]] = []
    for name, entry in zip(names_of(entries), entries, strict=True):
        mark, value = entry.mark, entry.height
        *place, combined = _coordinates(entry)
        rows.append(
            (
                joined(name, mark.name, separator="\n"),
                _location(entry, references.places.get(mark.full_name), computed),
                *place,
                None if tag else entry.position and _tag(entry.position),
                re.sub(r"^\w+ = ", "", mark.marker or "") if markers else combined,
                value
                and converted(height_value(value), value.unit, entry.computed.height_unit)
                + _flags(value, mark),
                None if datum else value and _tag(value),
                condition(mark),
                *references.of(mark),
            )
        )
    return _linked(table(headings, rows, north, east, "Combined factor", height, "Page"), entries)


def _location(entry: Entry, place: Place | None, among_computed: bool) -> str | None:
    if entry.location:
        return re.sub(r"(?<=\d) (?=(m|ft)\b)", "\u00a0", entry.location.text)
    return place and joined(*place[:2], separator=" at ") + " (as described)" * among_computed


def _coordinates(entry: Entry) -> tuple[str, str, str]:
    """On the grid if there is one, and with the combined factor."""
    north = east = combined = ""
    if entry.position and entry.projection:
        north, east, *_, combined = grid_figures(entry.computed, entry.position)
    elif entry.position:
        north, east = geographic(entry.position)
    about = "*" * bool(entry.position and entry.position.rough)
    return north + about, east + about, combined * has_factors(entry)


def _flags(height: Height, mark: Monument) -> str:
    return "*" * height.rough + "†" * bool(height_warnings(height.method, mark.in_motion))


def _tag(value: Position | Height) -> str:
    letter = {"transformed": "T", "superseded": "S"}.get(standing(value))
    return joined(value.datum, letter, separator="\u00a0")


def _sight_lines(sheets: Sequence[Sheet], references: References) -> Section:
    lines = [(sheet, sighting) for sheet in sheets for sighting in sheet.sightings]
    rows: list[tuple[object, ...]] = [
        (
            sheet.entry.mark.id,
            joined(sighting.sight.target, sighted_name(sighting), separator=" "),
            sighting.sight.kind,
            published_azimuth(sighting.sight),
            published_distance(sighting.sight),
            *computed_line(sighting, working_unit(sheet))[:2],
            references.of(sheet.entry.mark)[1],
        )
        for sheet, sighting in lines
    ]
    listed = table(_SIGHT_HEADINGS, rows, *_SIGHT_HEADINGS[3:])
    return section("Sight lines", _linked(listed, [sheet.entry for sheet, _ in lines]))


def _linked(listed: Table, entries: Sequence[Entry]) -> Table:
    return replace(
        listed,
        alarming=frozenset(index for index, entry in enumerate(entries) if not entry.mark.usable),
        links=tuple(anchor_of(entry.mark.full_name) for entry in entries),
    )
