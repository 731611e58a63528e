"""The books of `traverse` and `level`, as observations for an adjustment."""

from dataclasses import replace

from registry.formats.observations.book import Book
from registry.formats.observations.field_book import FIELD_BOOK, read_field_book
from registry.formats.observations.job import Job
from registry.formats.observations.level_book import read_level_book
from registry.survey.books import BookError, in_book
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind
from registry.survey.traversing.book import Observation
from registry.survey.traversing.route import paired_rows


def read_traverse(job: Job) -> None:
    """An angle is turned from the station that the last leg came from, or from a sight that has no angle.

    A sight with a known azimuth may be to a point with no position, so its angle is kept as an azimuth.
    """
    with job.reading(job.source):
        unit = job.length_unit()
    with in_book(job.source.name):
        book, warnings = read_field_book(job.source, unit, job.options)
    job.warnings += warnings
    job.doubt_packed(_written_angles(Book(job.source, job.options, FIELD_BOOK)))
    for row in book:
        if row.elevation is not None:
            job.control[row.target] = Control(id=row.target, height_m=unit.to_metres(row.elevation))
    backsights: dict[str, Observation] = {}
    for row in paired_rows([row for row in book if row.end]):
        job.line = row.line
        if row.angle is not None:
            _add_angle(job, row, backsights.get(row.start))
        if row.distance is not None:
            if row.azimuth is not None:
                job.add(Kind.AZIMUTH, row.start, row.target, value=row.azimuth)
            job.add(Kind.DISTANCE, row.start, row.target, value=unit.to_metres(row.distance))
            if row.start not in backsights or backsights[row.start].end != row.end:
                backsights[row.target] = Observation(row.target, row.start)
        elif row.angle is None:
            turned = None if row.azimuth is None else (row.azimuth + 180) % 360
            backsights.setdefault(row.start, row)
            backsights.setdefault(row.target, replace(row, start=row.target, end=row.start, azimuth=turned))
    _add_sights(job, book)


def _written_angles(book: Book) -> list[str]:
    columns = (book.columns.single.get(name) for name in ("azimuth", "angle"))
    return [text for one in columns if one and not one.heading.packed for text in book.table.cells(one.at)]


def _add_sights(job: Job, book: list[Observation]) -> None:
    """An azimuth between two stations of the book is a measurement, unless an angle is turned with it."""
    stations = {name for row in job.observations for name in row.stations}
    stations -= {row.start for row in book if row.angle is not None}
    orienting = []
    for row in (row for row in book if row.azimuth is not None and row.distance is None):
        if {row.start, row.target} <= stations:
            job.add(Kind.AZIMUTH, row.start, row.target, value=row.azimuth, line=row.line)
        else:
            orienting.append(str(row.line))
    if orienting:
        lines = ", ".join(orienting[:8])
        job.notes.append(
            f"{job.source.name}: a sight's azimuth (line {lines}) only orients the angles turned with it."
        )


def _add_angle(job: Job, row: Observation, back: Observation | None) -> None:
    assert row.angle is not None
    if back is None:
        cause = f"the angle at {row.start} has no backsight. Put a sight to the backsight on the row before."
        raise BookError(row.line, cause, job.source.name)
    if back.azimuth is not None:
        job.add(Kind.AZIMUTH, row.start, row.target, value=(back.azimuth + row.angle) % 360)
    elif row.azimuth is not None and row.distance is None:
        job.add(Kind.AZIMUTH, row.start, back.target, value=(row.azimuth - row.angle) % 360)
    else:
        job.add(Kind.ANGLE, back.target, row.target, at=row.start, value=row.angle)


def read_levels(job: Job) -> None:
    with in_book(job.source.name):
        book, unit, warnings = read_level_book(job.source, job.assumed.unit, job.options)
    job.unit = None if job.assumed.unit else unit
    job.warnings += warnings
    for run in book:
        job.line = run.line
        if run.gravity is not None:
            job.control[run.target] = Control(id=run.target, gravity=run.gravity)
        if run.end is not None:
            length = run.distance and unit.to_metres(run.distance)
            job.add(Kind.LEVEL, run.start, run.end, value=unit.to_metres(run.difference), length=length)
