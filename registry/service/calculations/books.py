"""Traverses and levels from their books."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from registry import survey
from registry.errors import AmbiguousError, InputError, RegistryError
from registry.formats.batch import TableOptions
from registry.formats.observations.field_book import read_field_book
from registry.formats.observations.level_book import read_level_book
from registry.formats.source import Source
from registry.records.query import View
from registry.service.calculations.control import Control, cautioned, control_of
from registry.service.calculations.crs import asked_projection, asked_unit
from registry.service.snapshot import Snapshot
from registry.survey.books import BookError, in_book
from registry.survey.traversing.results import CONTROL

_FARTHEST_SIGHT_M = 50_000


def book_control(
    snapshot: Snapshot | None,
    view: View,
    table: str | bytes | Path | None,
    reading: TableOptions,
    book_fields: Collection[str],
) -> Control:
    """What --map says of the book's own fields is about the book, and the rest is about the control."""
    columns = {name: column for name, column in reading.columns.items() if name.casefold() not in book_fields}
    if columns and table is None:
        raise InputError(
            f"--map: a book has no field {next(iter(columns))!r}. Use: {', '.join(book_fields)}."
        )
    return control_of(snapshot, view, table, replace(reading, columns=columns))


def traverse(
    control: Control, source: Source, reading: TableOptions, options: survey.TraverseOptions | None
) -> tuple[survey.Traverse, list[survey.Station]]:
    """The traverse, and the stations that it holds."""
    options = options or survey.TraverseOptions()
    options = replace(options, ratio=options.ratio or control.office.traverse_ratio)
    unit = control.book_unit()
    as_packed = replace(reading, angles="packed")
    with in_book(source.name):
        book, warnings = read_field_book(source, unit, as_packed if options.packed_angles else reading)
        if not book:
            raise BookError(1, "there are no rows under the headings. Give a row for each leg.")
        names = [name for row in book for name in (row.start, row.target) if name not in options.free]
        reach = _FARTHEST_SIGHT_M + unit.to_metres(sum(row.distance or 0 for row in book))
        with _at_first_mention(book):
            stations, projection = control.offered(names or [""], reach, credit(source.name, book[0].start))
        result = survey.traverse(book, stations, projection, options, name=source.name)
    if not result.accepted and not (options.packed_angles or reading.angles):
        with suppress(RegistryError):
            packed, _ = read_field_book(source, unit, as_packed)
            if survey.traverse(packed, stations, projection, options).accepted:
                hint = "Read as DDD.MMSS, the angles close the traverse. If that is how they are written, add --dms."
                result = replace(result, hints=(hint,))
    fixed = {point.id for point in result.stations if point.kind == CONTROL}
    held = [station for station in stations if station.id in fixed]
    return cautioned(result, (*warnings, *control.warnings)), held


def credit(book: str, start: str) -> str:
    """How the source of a saved station begins."""
    return f"traverse {book}, from {start} to "


def level(
    control: Control,
    source: Source,
    reading: TableOptions,
    tolerance_mm: float | None,
    free: Sequence[str],
    may_be_open: bool,
) -> survey.Levels:
    view, office = control.view, control.office
    projection = asked_projection(view, office)
    unit = projection.unit if projection and view.crs else asked_unit(view, office, projection)
    with in_book(source.name):
        book, unit, warnings = read_level_book(source, unit, reading)
        with _at_first_mention(book):
            benchmarks = control.benchmarks(
                [n for row in book for n in (row.start, row.target) if n not in free], unit
            )
        result = survey.level(
            book,
            [benchmark for benchmark in benchmarks if benchmark.id not in free],
            unit,
            tolerance_mm=office.level_tolerance_mm if tolerance_mm is None else tolerance_mm,
            may_be_open=may_be_open,
            name=source.name,
        )
    return cautioned(result, (*warnings, *control.warnings))


@contextmanager
def _at_first_mention(book: Sequence[survey.Observation | survey.LevelRun]) -> Iterator[None]:
    """Gives the line of a name that fits marks of several networks."""
    try:
        yield
    except AmbiguousError as error:
        for row in book:
            if error.name and error.name in (row.start, row.target):
                raise row.fault(str(error)) from None
        raise
