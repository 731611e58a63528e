"""Converts a table of points from one file to another. It needs no database."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from registry.cautions import Kind
from registry.compute.compound import with_epoch_and_heights
from registry.compute.context import Context
from registry.compute.draft import Draft
from registry.compute.points import HIGHEST_M, Converter, refused
from registry.compute.rows import Row
from registry.errors import ComputationError, InputError
from registry.formats.batch import ImportOptions, TableOptions, with_tags
from registry.formats.exports.rows import BATCH, Outgoing
from registry.formats.exports.writers import format_of
from registry.formats.point_files import points_table
from registry.formats.source import Source
from registry.formats.tables import Table
from registry.formats.tables.columns import Columns, arrange_columns
from registry.formats.tables.crs_names import find_frame
from registry.formats.tables.frames import row_state
from registry.formats.tables.needs import EARTH_CENTERED, HEIGHT, POSITION, Needs
from registry.formats.tables.points import PointReader, PointRow
from registry.geodesy.crs import find_projection, parse_datum_or_code
from registry.geodesy.datums import UNKNOWN, Datum, parse_datum, split_epoch
from registry.geodesy.transformations.catalog import plate_frames
from registry.progress import Progress, silent
from registry.records.columns import MARK_COLUMNS, Column
from registry.records.computed import COLUMNS
from registry.records.office import Office, office_crs
from registry.records.point import Point
from registry.records.query import View
from registry.records.results import ConversionReport
from registry.wording import counted

_FIELDS = POSITION | HEIGHT | {"ellipsoid_height", "position_accuracy_m", "height_accuracy_m"}
_FIELDS |= {"velocity_north", "velocity_east", "velocity_up", "geoid_model"}
_OPTIONS = {
    "--crs": "--from-crs",
    "--unit": "--from-unit",
    "--datum": "--from",
    "--vertical-datum": "--from-vertical",
    "--epoch": "--from-epoch",
}
_PLAIN_NUMBER = re.compile(r"-?\d{1,9}(\.\d*)?")
_SIGMA = Column("height_sigma_m", float, 4)
# A table's own columns of these names stay true whatever is converted. Others of the registry's names may not.
_UNCHANGED = ("network", "name", "condition", "last_recovered", "description", "county")
_CHANGING = {*COLUMNS, EARTH_CENTERED} - {*_UNCHANGED, "id"}
_NEVER_HARN = ("1986", "FBN", "NSRS2007", "2011")
_UNTOLD = (Kind.NO_FACTOR, Kind.FACTOR_HEIGHT, Kind.ORIGIN, Kind.NO_POSITION, Kind.REFUSAL)

_Faults = dict[tuple[str, int | None], list[str]]  # by sheet and line


def convert_file(
    source: Path,
    target: Path,
    given: Point,
    view: View,
    context: Context | None = None,
    *,
    reading: TableOptions | None = None,
    progress: Progress = silent,
) -> ConversionReport:
    """`given` is what holds for every row. Columns that are not converted are passed on.

    If no point at all can be converted, that is refused and nothing is written.
    """
    context, form = context or Context(), format_of(target)
    if target.exists() and source.exists() and source.samefile(target):
        raise InputError(f"{target.name} is the table to be converted. Write the result to another file.")
    given, view = _with_datums_of_crs(given, view, context)
    tags = ("crs", "unit", "datum", "epoch", "state", "vertical_datum", "height_unit")
    options = with_tags(reading, **{name: getattr(given, name) for name in tags})
    table = points_table(Source.open(source, options.encoding), options)
    report = ConversionReport(path=str(target))
    run = _Run(table, options, view, context, report, any_columns=form.any_columns)
    asked = find_projection(office_crs(view.crs, context.office)) if view.crs else None
    file = Outgoing(
        name=target.name,
        rows=run.rows(progress),
        columns=(*MARK_COLUMNS, *run.added),
        asked=asked,
        crs_named=asked is not None,
        datum=_tag(view.datum),
        layout="PENZD" if target.suffix.lower() == ".penzd" else None,
    )
    form.write(target, file)
    report.warnings += file.warnings
    for crs, datum, option in ((given.crs, given.datum, "--from"), (view.crs, view.datum, "--to")):
        report.warnings += _overruled(crs, _tag(datum), option, context)
    return report


class _Run:
    """Only a format that takes `any_columns` can hold a height with no unit: the others write theirs in a set one."""

    def __init__(
        self,
        table: Table,
        options: ImportOptions,
        view: View,
        context: Context,
        report: ConversionReport,
        *,
        any_columns: bool,
    ) -> None:
        self._table, self._report, self._converter = table, report, Converter(view, context)
        of_heights = bool(view.vertical_datum or view.geoid)
        columns = _columns(table, options, zero_heights=of_heights)
        may_copy = any_columns and not (of_heights or view.unit) and _has_bare_heights(columns, options)
        bare = columns.heights.pop()[0] if may_copy else None
        with columns.needs.wording():
            self._reader = PointReader(columns, options, context.office)
        self._points = self._reader.checked_rows()
        self._bare = [
            None if point.broken or not bare else point.cells.number(bare) for point in self._points
        ]
        self._reader.findings.refuse(only_of_file=True)
        unread = [at for at in _unread(columns, self._points) if not (bare and at == bare.at)]
        self._copied = {name: at for at in unread if (name := table.header[at].casefold()) in _UNCHANGED}
        self._passed = [at for at in unread if at not in self._copied.values()] if any_columns else []
        self.added = (_SIGMA, *_renamed(table, self._passed)) if any_columns else ()

    def rows(self, progress: Progress) -> Iterator[Row]:
        faults: _Faults = defaultdict(list)
        for problem in self._reader.findings.problems:
            faults[problem.file, problem.line].append(str(problem))
        reasons, cautions, report = Counter[str](), Counter[str](), self._report
        for start in range(0, len(self._points), BATCH):
            progress("Converting", start, len(self._points))
            points, bare = self._points[start : start + BATCH], self._bare[start : start + BATCH]
            drafts = self._drafts(points, bare, faults)
            table = self._converter.engine.finish(drafts)
            for index, height in enumerate(bare):
                if height is not None and not drafts[index].refusals:
                    table.columns["height"][index] = float(height)
            for point, draft, values in zip(points, drafts, table.plain_rows(), strict=True):
                report.points += 1
                report.refused += bool(draft.refusals)
                report.steps = report.steps or tuple(draft.steps)
                reasons.update(draft.refusals)
                cautions.update(note for note in draft.notes if note.kind not in _UNTOLD)
                yield Row.of(report.points, (*values, *self._more(point, draft)), draft)
        if report.refused == report.points:
            raise ComputationError(f"{next(iter(reasons))} Nothing was written.")
        report.reasons = _counted(reasons)
        report.warnings = _counted(cautions) + self._reader.findings.warnings()

    def _drafts(self, points: Sequence[PointRow], bare: Sequence[object], faults: _Faults) -> list[Draft]:
        rows = [self._converter.published(p.position, p.height(), **self._words(p)) for p in points]
        copied = {index for index, height in enumerate(bare) if height is not None}
        drafts = self._converter.drafts(rows, copied=copied)
        return [
            draft if point.cells.sound else refused(draft.mark, " ".join(faults[self._place(point)]))
            for point, draft in zip(points, drafts, strict=True)
        ]

    def _place(self, point: PointRow) -> tuple[str, int]:
        return point.cells.row.context.part or self._table.name, point.cells.row.line

    def _words(self, point: PointRow) -> dict[str, Any]:
        if point.broken:
            return {"id": point.id}
        copied = {name: str(point.cells.row.cells[at]) or None for name, at in self._copied.items()}
        return copied | {"id": point.id, "state": row_state(point.cells) or self._reader.frames.state}

    def _more(self, point: PointRow, draft: Draft) -> Iterator[str | float | None]:
        if self.added:
            yield draft.height_sigma_m and round(draft.height_sigma_m, _SIGMA.places)
        for at, column in zip(self._passed, self.added[1:], strict=True):
            text = "" if point.broken else point.cells.row.cells[at]
            yield column.kind(text) if text else None


def _columns(table: Table, options: ImportOptions, *, zero_heights: bool) -> Columns:
    if not table.rows:
        raise InputError(f"{table.name} has no rows under its headings. Check that it is the right file.")
    needs = Needs(
        fields=_FIELDS,
        grid_first=bool(options.crs),
        zero_heights=zero_heights,
        heights_m=(-HIGHEST_M, HIGHEST_M),
        options=_OPTIONS,
    )
    with needs.wording():
        columns = arrange_columns(table, options, needs)
    if not (columns.coordinates or columns.geometry or columns.heights):
        raise table.lacking("latitude and longitude, or northing and easting")
    return columns


def _has_bare_heights(columns: Columns, options: ImportOptions) -> bool:
    """Heights with neither unit nor datum are no obstacle to a conversion that leaves heights alone."""
    if not columns.heights or options.height_unit or options.vertical_datum or columns.states_height_unit():
        return False
    datums = columns.single.get("vertical_datum")
    return not (columns.heights[0][0].heading.vertical_datum or (datums and columns.table.cells(datums.at)))


def _unread(columns: Columns, points: Sequence[PointRow]) -> list[int]:
    """Where a row has its position in two forms, the one that was not converted is among them."""
    converted = {point.located[0].pair for point in points if point.located}
    twins = (pair for both in columns.coordinates for pair in (both.geographic, both.grid) if pair)
    spare = {column for pair in twins if pair not in converted for column in pair}
    spent = {at for column in columns.used() if column not in spare for at in column.cells}
    return [at for at in range(len(columns.table.header)) if at not in spent]


def _renamed(table: Table, passed: Sequence[int]) -> Iterator[Column]:
    """A column that the conversion makes stale is renamed, so that nothing takes it for a result."""
    names = {*COLUMNS, _SIGMA.name}
    for at in passed:
        name, field = table.header[at], table.headings[at].field or ""
        stale = field in _CHANGING or field.partition("_")[0] in ("latitude", "longitude")
        while stale or name.casefold() in names:
            name, stale = f"source_{name}", False
        names.add(name.casefold())
        # As text, a negative number would be guarded against being run as a formula, and so be spoiled.
        yield Column(name, float if _holds_signed_numbers(table, at) else str)


def _overruled(crs: str | None, said: Datum | None, option: str, context: Context) -> list[str]:
    """A warning if a CRS is defined on another realization than its option names. A year may stand for HARN."""
    if not (crs and said and said.realization):
        return []
    named = find_projection(office_crs(crs, context.office), datum=said).datum
    may_be_harn = named.realization == "HARN" and said.realization not in _NEVER_HARN
    if named.realization in (None, said.realization) or may_be_harn:
        return []
    return [
        f"The CRS of {option}-crs is defined on {named}, but {option} says {said}. Only its projection is used."
    ]


def _with_datums_of_crs(given: Point, view: View, context: Context) -> tuple[Point, View]:
    """A CRS that names a datum stands in for --from or --to. One in degrees says nothing more than that."""
    if given.datum and given.datum.upper().startswith("EPSG"):
        given = replace(given, datum=str(parse_datum_or_code(given.datum)))
    view = with_epoch_and_heights(view, context.office)
    if given.crs and (datum := _geographic(given.crs, context.office)):
        given = with_epoch_and_heights(given, context.office)  # the reader will not see this CRS
        given = replace(given, crs=None, datum=_agreed(given.datum, datum))
    if view.crs and (datum := _geographic(view.crs, context.office)):
        said = _tag(given.datum)
        says_nothing = (
            not (view.datum or datum.realization) and said is not None and said.family == datum.family
        )
        view = replace(view, crs=None, datum=None if says_nothing else _agreed(view.datum, datum))
    if view.crs and not view.datum and not view.model:
        said = _tag(given.datum)
        named = find_projection(office_crs(view.crs, context.office), datum=said).datum
        # The way from NAD 83 to a 2022 frame is an approximation, which only --to asks for.
        unasked = str(named) in plate_frames()
        if named.known_family and not unasked and named not in (Datum("NAD83"), said and Datum(said.family)):
            view = replace(view, datum=str(named))
    return given, view


def _geographic(crs: str, office: Office) -> Datum | None:
    frame = find_frame(office_crs(crs, office))
    return frame.says if frame.is_geographic else None


def _agreed(text: str | None, of_crs: Datum) -> str:
    said = _tag(text)
    if text and said and said.family not in (of_crs.family, UNKNOWN):
        raise InputError(f"The CRS is on {of_crs}, not on {said}. Leave out one of the two.")
    return text or str(of_crs)


def _tag(text: str | None) -> Datum | None:
    return parse_datum(split_epoch(text)[0], keep_unknown=True) if text else None


def _holds_signed_numbers(table: Table, index: int) -> bool:
    cells = [row.cells[index] for row in table.rows if not row.fault and row.cells[index]]
    return any(cell.startswith("-") for cell in cells) and all(map(_PLAIN_NUMBER.fullmatch, cells))


def _counted(sentences: Counter[str]) -> list[str]:
    return [f"{counted(count, 'point')}: {sentence}" for sentence, count in sentences.most_common()]
