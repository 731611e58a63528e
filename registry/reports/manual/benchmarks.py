"""The benchmark book's own chapters: the marks by street, a few lines each, and two indexes."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from registry.geodesy.datums import UNKNOWN
from registry.records.entry import Entry
from registry.reports.datasheet import anchor_of
from registry.reports.document import Document, Index, IndexLine, Paragraph, Table, section, table
from registry.reports.figures import (
    condition,
    converted,
    decimal_degrees,
    height_doubts,
    height_value,
    joined,
)
from registry.reports.manual.places import Place, street_order

_LONGEST_DESCRIPTION = 600
_NO_STREET = "Not placed on a street"
_UNKNOWN_DATUM = (
    "DATUM UNKNOWN. The source did not name the datum of some elevations. Ask the office before use."
)


def is_benchmark(entry: Entry) -> bool:
    """All but horizontal control with no height. A benchmark that has lost its height is still listed."""
    return bool(entry.height or entry.mark.height or not entry.position or entry.position.rough)


def by_street(entries: Sequence[Entry], places: Mapping[str, Place]) -> Document:
    def order(entry: Entry) -> tuple[object, ...]:
        place = places.get(entry.mark.full_name)
        return (0, street_order(place.street), street_order(place.cross_street or "")) if place else (1,)

    entries = sorted(entries, key=order)
    found = [places.get(entry.mark.full_name) for entry in entries]
    streets = [place.street if place else _NO_STREET for place in found]
    datums = {_datum(entry) for entry in entries if entry.height}
    tags = {entry.position.datum for entry in entries if entry.position}
    elevation = joined("Elevation", *datums if len(datums) == 1 else (), separator="\n")
    near = joined("Find near", *tags if len(tags) == 1 else (), separator="\n")
    rows: list[tuple[object, ...]] = [
        (
            joined(name, entry.mark.name, separator="\n"),
            _elevation(entry, len(datums) > 1),
            place and place.cross_street,
            _description(entry),
            _report(entry),
            _near(entry, len(tags) > 1),
        )
        for name, entry, place in zip(names_of(entries), entries, found, strict=True)
    ]
    listed = replace(
        table(("Mark", elevation, "At or near", "Description", "Last report", near), rows, elevation, near),
        alarming=frozenset(index for index, entry in enumerate(entries) if not entry.mark.usable),
        key=frozenset({"Mark", elevation}),
        anchors=tuple(anchor_of(entry.mark.full_name) for entry in entries),
        groups={
            n: street for n, street in enumerate(streets) if any(found) and streets[n - 1 : n] != [street]
        },
    )
    unknown = any(entry.height and entry.height.datum == UNKNOWN for entry in entries)
    return Document(
        title="Benchmarks by street" if any(found) else "Benchmarks",
        alerts=("RESTRICTED. Not for publication.",) * any(entry.mark.restricted for entry in entries),
        cautions=(_UNKNOWN_DATUM,) * unknown,
        sections=(section(None, Paragraph(_key(entries, found)), listed),),
    )


def street_anchors(document: Document) -> Iterator[tuple[str, str]]:
    """Each street of `by_street`, with the anchor of its first mark."""
    for block in document.sections[0].blocks:
        if isinstance(block, Table):
            yield from ((street, block.anchors[row]) for row, street in block.groups.items())


def indexes(
    entries: Sequence[Entry], places: Mapping[str, Place], pages: Mapping[str, int]
) -> Iterator[Document]:
    anchors = [anchor_of(entry.mark.full_name) for entry in entries]
    numbers = (
        IndexLine(name, str(pages.get(anchor, "")), anchor)
        for name, anchor in zip(names_of(entries), anchors, strict=True)
    )
    yield Document(title="Index of marks", sections=(section(None, Index(tuple(numbers), columns=6)),))
    mentions: dict[str, dict[int, str]] = defaultdict(dict)
    for entry, anchor in zip(entries, anchors, strict=True):
        for street in filter(None, places.get(entry.mark.full_name, ())[:2]):
            mentions[street][pages.get(anchor, 0)] = anchor
    lines = tuple(
        IndexLine(street, joined(*sorted(mentions[street])), mentions[street][min(mentions[street])])
        for street in sorted(mentions, key=street_order)
    )
    if lines:
        yield Document(title="Index of streets", sections=(section(None, Index(lines)),))


def names_of(entries: Sequence[Entry]) -> list[str]:
    """With the network only if there are several."""
    mixed = len({entry.mark.network for entry in entries}) > 1
    return [entry.mark.full_name if mixed else entry.mark.id for entry in entries]


def _key(entries: Sequence[Entry], places: Sequence[Place | None]) -> str:
    computed = {place.computed for place in places if place}
    sources = {
        frozenset({True}): "Streets are computed from each mark's position and the office's street map.",
        frozenset({False}): "A mark is listed under the first street that its description names.",
        frozenset({True, False}): "Streets are computed from a mark's position where that is close enough, "
        "and otherwise taken from its description.",
    }
    return joined(
        sources.get(frozenset(computed)),
        "Latitude and longitude only serve to find a mark." * any(entry.position for entry in entries),
        "Marks in red cannot be held." * (not all(entry.mark.usable for entry in entries)),
        "An elevation with words in capitals beneath it is in doubt: read the mark's datasheet first."
        * any(map(height_doubts, entries)),
        separator=" ",
    )


def _datum(entry: Entry) -> str:
    assert entry.height
    return "datum unknown" if entry.height.datum == UNKNOWN else entry.height.datum or ""


def _elevation(entry: Entry, with_datum: bool) -> str:
    if (height := entry.height) is None:
        return f"only on {entry.mark.height.datum}" if entry.mark.height else "none"
    value = converted(height_value(height), height.unit, entry.computed.height_unit)
    method = height.method and height.method.upper() not in height_doubts(entry) and height.method.lower()
    return joined(value, _datum(entry) * with_datum, method or None, *height_doubts(entry), separator="\n")


def _description(entry: Entry) -> str:
    mark = entry.mark
    stamping = mark.stamping and f"stamped {mark.stamping}"
    made = joined(*(part and part.rpartition(" = ")[2] for part in (mark.marker, mark.setting)), stamping)
    said = mark.description and joined(mark.description.text, mark.description.ties, separator=" ")
    words = " ".join(joined(made and f"{made}.", said, separator=" ").split())
    if len(words) > _LONGEST_DESCRIPTION:
        words = textwrap.shorten(words, _LONGEST_DESCRIPTION, placeholder="… (more on its datasheet)")
    return joined(words, entry.location and f"Computed: {entry.location.text}.", separator="\n")


def _report(entry: Entry) -> str:
    mark = entry.mark
    return joined(condition(mark), mark.last_recovered, "RESTRICTED" * mark.restricted, separator="\n")


def _near(entry: Entry, with_tag: bool) -> str | None:
    if (position := entry.position) is None:
        return None
    degrees = (
        f"{float(d):.5f}" if len(d.partition(".")[2]) > 5 else d for d in decimal_degrees(position).split()
    )
    return joined(*degrees, position.datum * with_tag, separator="\n")
