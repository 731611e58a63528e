"""Reads a table's rows as marks, and checks them against each other and against what is known."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from registry.formats.batch import Batch, ColumnUse, ImportOptions, Surroundings
from registry.formats.marks.details import details
from registry.formats.marks.rejects import rejected_rows
from registry.formats.tables import Table, recognize
from registry.formats.tables.affixes import likely_field
from registry.formats.tables.angles import quoted
from registry.formats.tables.cells import Cells, Findings
from registry.formats.tables.columns import Columns, arrange_columns
from registry.formats.tables.datum_words import plain_words
from registry.formats.tables.fields import MAPPED
from registry.formats.tables.frames import OFFICE, Frames
from registry.formats.tables.located import Located, zone_name
from registry.formats.tables.needs import Needs
from registry.formats.tables.points import PointReader, PointRow
from registry.records.codes import is_usable
from registry.records.dates import parse_iso_date
from registry.records.merge.values import conflicts
from registry.records.monument import Monument
from registry.records.values import Position

_HEIGHT_AGREEMENT = 0.02
_LATER = re.compile(r"\b(new|rev|revised|updated|corrected|(re)?adj(usted)?|final|(19|20)\d\d)\b")


class _Read(NamedTuple):
    cells: Cells
    mark: Monument | None


def read_marks(kind: str, table: Table, options: ImportOptions, surroundings: Surroundings) -> Batch:
    """`kind` names the file's format."""
    if not table.rows:
        return Batch(format=kind, marks=[], warnings=table.warnings)
    reader = PointReader(arrange_columns(table, options, Needs()), options, surroundings.office)
    columns, findings = reader.columns, reader.findings
    kept, date = columns.kept(), parse_iso_date(options.date) if options.date else None
    points = [point for point in reader.rows() if not point.broken]
    rows = [_Read(point.cells, _mark(point, reader.frames, options, kept, date)) for point in points]
    stored = surroundings.stored([read.mark for read in rows if read.mark])
    reader.check(zip(points, (_stored_place(read, stored) for read in rows), strict=True))
    if not options.as_is:
        _check_height_unit(rows, stored, findings)
    _check_repeats(rows)
    _note_what_is_lacking(columns, findings)
    _name_likely_columns(columns, findings)
    _name_later_values(columns, findings)
    problems = findings.in_order()
    return Batch(
        format="the registry's own export" if columns.restated else kind,
        marks=[read.mark for read in rows if read.mark and read.cells.sound],
        warnings=findings.warnings(),
        problems=problems,
        columns=_uses(columns, findings),
        kept=tuple(table.header[at] for at in kept),
        chosen={table.header[at]: columns.chosen[at] for at in kept if at in columns.chosen},
        rejected_rows=rejected_rows(table, problems),
        restated=columns.restated,
    )


def _mark(
    point: PointRow, frames: Frames, options: ImportOptions, kept: list[int], date: str | None
) -> Monument | None:
    cells, header = point.cells, point.cells.columns.table.header
    network = str(options.network or cells.text("network") or frames.office.network)
    fields = details(cells, frames, options, network)
    fields |= {"positions": _one_for_each_datum(point.located), "heights": tuple(point.heights)}
    extra = {header[at]: str(cells.row.cells[at]) for at in kept if cells.row.cells[at]} | cells.extra
    fields |= {"zone": _zone(point.located), "extra": extra, "source_date": date}
    return cells.attempt("id", Monument, network=network, id=point.id, **fields) if point.id else None


def _stored_place(read: _Read, stored: Mapping[str, Monument]) -> tuple[float, float] | None:
    known = stored.get(read.mark.full_name) if read.mark else None
    return known.position.geographic() if known and known.position else None


def _one_for_each_datum(located: Sequence[Located]) -> tuple[Position, ...]:
    positions: dict[tuple[str, float | None], Position] = {}
    by_epoch = any(one.pair[0].heading.epoch for one in located)
    for one in located:
        if not (position := one.position):
            continue
        if (
            positions.setdefault((position.datum, position.epoch if by_epoch else None), position)
            is not position
        ):
            one.cells.keep(one.pair[0])
            one.cells.keep(one.pair[1])
    return tuple(positions.values())


def _zone(located: Sequence[Located]) -> str | None:
    """The office's own CRS is not a zone that the source gave, unless the coordinates are in it."""
    given = (one for one in located if one.position and (one.grid or one.giver != OFFICE))
    names = (zone_name(one.projection) if one.projection else one.zone for one in given)
    return next(filter(None, names), None)


def _check_height_unit(rows: list[_Read], stored: Mapping[str, Monument], findings: Findings) -> None:
    """Heights that are all 3.28 times, or 0.3048 of, what the registry has for the same marks."""
    pairs = [
        (read.mark.height.metres, known.height.metres)
        for read in rows
        if read.mark and read.mark.height and (known := stored.get(read.mark.full_name)) and known.height
    ]
    ratios = [new / old for new, old in pairs if abs(old) > 10]
    for ratio, unit in ((1 / 0.3048, "feet"), (0.3048, "meters")):
        if sum(abs(found / ratio - 1) < _HEIGHT_AGREEMENT for found in ratios) * 2 > len(ratios):
            findings.ask(
                None,
                rows[0].cells.columns.heights[0][0],
                f"The heights are {ratio:.4f} times those that the registry has, so they seem to be in {unit}. "
                "Correct --height-unit or the heading. If they are right as they are, give --as-is.",
            )


def _check_repeats(rows: list[_Read]) -> None:
    """Rows of one mark may add to each other, but neither can be believed if they disagree."""
    by_name: dict[str, list[_Read]] = defaultdict(list)
    for read in rows:
        if read.mark:
            by_name[read.mark.full_name].append(read)
    for first, *others in (group for same_name in by_name.values() for group in _by_pid(same_name)):
        assert first.mark
        if others:
            _check_visits([first, *others])
        word = first.cells.columns.table.row_word
        if rival := next((o for o in others if _disagrees(o, [first, *others[:50]])), None):
            for read in (first, *others):
                line = (rival if read is first else first).cells.row.line
                read.cells.fail(
                    "id",
                    f"{first.mark.id} is also on {word} {line}, with other values. Remove or rename one of them.",
                )
        for other in [] if rival else others:
            other.cells.warn("the mark is on an earlier row too. The rows were joined.")


def _by_pid(rows: list[_Read]) -> Iterable[list[_Read]]:
    """Rows of one name are different marks if each has a PID, and those differ."""
    groups: dict[frozenset[str], list[_Read]] = defaultdict(list)
    for read in rows:
        groups[read.mark.pids if read.mark else frozenset()].append(read)
    return groups.values() if all(groups) else [rows]


def _check_visits(rows: list[_Read]) -> None:
    """Without dates, nothing says whether a mark was found again or has since been lost."""
    last = [read.mark.recoveries[-1] for read in rows if read.mark and read.mark.recoveries]
    undated = [visit for visit in last if visit.condition and not visit.date]
    if undated and len({is_usable(visit.condition) for visit in last if visit.condition}) > 1:
        for read in rows:
            read.cells.fail(
                "condition",
                "The mark's rows give different conditions, and no date says which is the later. "
                "Name the column of dates with --map last_recovered=COLUMN, or keep one row.",
            )


def _disagrees(read: _Read, others: list[_Read]) -> bool:
    return any(read.mark and other.mark and conflicts(read.mark, other.mark) for other in others)


def _note_what_is_lacking(columns: Columns, findings: Findings) -> None:
    table, unread = columns.table, set(columns.kept()) - columns.chosen.keys()
    if not columns.coordinates and not columns.geometry:
        values = columns.heights or {"description", "condition", "last_recovered", "alias"} & set(
            columns.single
        )
        cause = (
            "no columns of coordinates were recognized. If it has any, name them with --map latitude=COLUMN."
        )
        if not values:
            findings.ask(
                None,
                None,
                f"No heights or descriptions, and {cause} Its columns are: {', '.join(table.header)}.",
            )
        elif unread:
            findings.warn(None, cause)
    elif unread and not columns.heights and not columns.restated:
        findings.warn(
            None, "no column of heights was recognized. If it has one, name it with --map height=COLUMN."
        )


def _name_likely_columns(columns: Columns, findings: Findings) -> None:
    filled = {column.heading.field for column in columns.used()}
    filled |= {"latitude", "longitude", "northing", "easting"} if columns.coordinates else set()
    likely = [
        f"--map {field}={quoted(columns.table.header[at])}"
        for at in columns.kept()
        if (field := likely_field(columns.table.header[at]))
        and field not in filled
        and at not in columns.chosen
        and columns.table.cells(at)
    ]
    if likely and not columns.restated:
        findings.warn(
            None, f"some columns that were kept as text may be fields. If so, give {' '.join(likely)}."
        )


def _name_later_values(columns: Columns, findings: Findings) -> None:
    """A column such as `New Elev` or `Adj Northing` may replace the one that was read."""
    headings = (column.heading for column in reversed(columns.used()))
    used = {h.field: h for h in headings if h.field in ("height", "northing", "latitude")}
    for at in sorted(set(columns.kept()) - columns.chosen.keys()):
        text = columns.table.header[at]
        words, is_later = _LATER.subn("", plain_words(text))
        field = recognize(words.strip()).field if is_later else None
        if field in used and used[field].rank != MAPPED and columns.table.cells(at):
            findings.warn(None, f"{used[field].text} was used. If {text} replaces it, name that with --map.")


def _uses(columns: Columns, findings: Findings) -> tuple[ColumnUse, ...]:
    def detail(at: int) -> str | None:
        said = list(findings.details.get(at, ()))
        return ", ".join(said[:6] + ["…"] * (len(said) > 6)) or None

    uses = (
        ColumnUse(column=columns.table.header[at], field=column.heading.field or "", detail=detail(at))
        for column in columns.used()
        for at in column.cells
    )
    return tuple(use for use in uses if use.column != "geometry_crs")
