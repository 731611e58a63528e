"""Saves an accepted traverse's stations as marks, with the traverse as their source."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from registry.errors import ComputationError, ConflictError
from registry.formats.batch import Batch
from registry.formats.source import Source
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.ellipsoids import GRS80
from registry.records.codes import HeightKind, Origin
from registry.records.monument import Monument
from registry.records.values import Height, Position
from registry.service.calculations.books import credit
from registry.service.calculations.marks import positioned_by
from registry.service.change import Change
from registry.service.imports.importer import Importer
from registry.survey import Station, Traverse, TraverseOptions
from registry.survey.traversing.results import SIDE_SHOT, STATION, TraversePoint

_SAME_MARK_M = 5.0


def save_traverse(
    change: Change,
    book: Source,
    result: Traverse,
    held: Sequence[Station],
    network: str | None,
    side_shots: bool,
    options: TraverseOptions | None,
) -> Traverse:
    if not result.accepted:
        return replace(
            result, cautions=(*result.cautions, "Nothing was saved: the traverse is not accepted.")
        )
    if rough := [station.id for station in held if station.rough_places is not None]:
        raise ComputationError(f"The traverse rests on the rough position of {rough[0]}. Nothing was saved.")
    origin = credit(book.name, result.stations[0].id)
    points = [p for p in result.stations if p.kind == STATION or (side_shots and p.kind == SIDE_SHOT)]
    marks = [_mark(point, result, network or change.office.network, origin) for point in points]
    stored = change.stored(marks)
    for mark, point in zip(marks, points, strict=True):
        known = stored.get(mark.full_name)
        if known and not positioned_by(known, origin):
            _require_same_mark(known, point, freed=options is not None and point.id in options.free)
    change.sources.append(book.identity)
    importer = Importer(change)
    importer.take(book.name, Batch(format="traverse", marks=marks))
    report = importer.report(change.number)
    note = f"Saved as marks: {report.added} added, {report.updated} updated, {report.unchanged} unchanged."
    return replace(
        result,
        changeset=change.number,
        notes=(*result.notes, note),
        cautions=(*result.cautions, *report.warnings),
    )


def _require_same_mark(known: Monument, point: TraversePoint, *, freed: bool) -> None:
    remedy = "Rename the station, or save into another network with --network. Nothing was saved."
    if not freed:
        raise ConflictError(
            f"There is already a mark {known.full_name}. If the station is that mark, say so with --free. {remedy}"
        )
    if known.position:
        apart = GRS80.inverse(*known.position.geographic(), point.latitude, point.longitude).distance
        if apart > _SAME_MARK_M + (known.position.stated_accuracy_m or 0):
            raise ConflictError(f"The mark {known.full_name} lies {apart:,.0f} m from that station. {remedy}")


def _mark(point: TraversePoint, result: Traverse, network: str, origin: str) -> Monument:
    frame, closure = result.frame, result.misclosure
    assert closure is not None
    source = origin + result.sections[-1].end
    how = "Side shot, unchecked, from a" if point.kind == SIDE_SHOT else "Station of a"
    closing = f"to 1:{closure.ratio:,}" if closure.ratio else "exactly"
    position = Position(
        datum=frame.datum,
        epoch=frame.epoch,
        northing=_digits(point.northing),
        easting=_digits(point.easting),
        unit=frame.unit,
        crs=result.definition,
        method="TRAVERSE",
        date=date.today().isoformat(),
        origin=Origin.COMPUTED,
        source=source,
        note=" ".join((f"{how} compass-rule traverse that closed {closing}.", *result.cautions)),
    )
    return Monument(
        network=network, id=point.id, positions=(position,), heights=tuple(_heights(point, result, source))
    )


def _heights(point: TraversePoint, result: Traverse, source: str) -> Iterator[Height]:
    unit = result.frame.unit
    if point.elevation is None:
        return
    yield Height(
        value=_digits(point.elevation),
        unit=unit,
        datum=result.vertical_datum or UNKNOWN,
        method="TRAVERSE",
        origin=Origin.COMPUTED,
        source=source,
        note="As the field book gives it; not adjusted.",
    )
    if point.geoid_height is not None:
        yield Height(
            kind=HeightKind.GEOID,
            value=_digits(point.geoid_height),
            unit=unit,
            origin=Origin.COMPUTED,
            source=source,
            note="Interpolated between the control; only for elevation factors.",
        )


def _digits(value: float) -> Decimal:
    return Decimal(f"{value:.3f}")
