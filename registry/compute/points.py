"""Converts points that are in no registry. They pass through the same computing as marks do."""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from registry.cautions import Kind, Note
from registry.compute.compound import with_epoch_and_heights
from registry.compute.context import Context
from registry.compute.draft import Draft
from registry.compute.engine import Engine
from registry.errors import InputError
from registry.geodesy.crs import find_projection, parse_datum_or_code
from registry.geodesy.datums import UNKNOWN, Datum, checked_epoch, parse_vertical_datum, split_epoch
from registry.geodesy.projections import Projection
from registry.geodesy.transformations.regions import parse_state
from registry.geodesy.transformations.vertical import ELLIPSOID, Leveler
from registry.geodesy.units import Unit, parse_unit
from registry.records.codes import Origin, Status
from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.office import office_crs
from registry.records.point import Point
from registry.records.published import Published
from registry.records.query import View
from registry.records.values import Height, Position

_NETWORK = "points"
HIGHEST_M = 100_000
_FAR_OUTSIDE = 3.0  # degrees beyond a CRS's box, where its coordinates can only come from a mistake
_GLOBAL = ("ITRF", "IGS", "IGb", "WGS", "NATRF", "PATRF", "CATRF", "MATRF")


def convert_points(points: Iterable[Point], view: View, context: Context | None = None) -> list[Entry]:
    """Points in the datums, CRS and unit of a view. It needs no database, and opens no file that its text names.

    A point that cannot be converted has empty values and its `refusals`. One that makes no sense is an error.
    """
    converter = Converter(view, context or Context())
    rows = [converter.of_point(point) for point in points]
    # An entry has promised a mark, so each is given one that holds what was converted.
    marks = [
        Monument(network=_NETWORK, id=row.id, state=row.state, positions=row.positions, heights=row.heights)
        for row in rows
    ]
    return converter.engine.table(rows).entries(marks)


class Converter:
    def __init__(self, view: View, context: Context) -> None:
        self._office, self._view = context.office, view
        self.engine = Engine(context, view, loose=True)
        self._leveler = Leveler(context.grids, context.office.local_vertical_datums)

    def published(self, position: Position | None, height: Height | None, **words: Any) -> Published:
        """A height whose datum is the ellipsoid goes into the position."""
        if height and height.datum:
            height = replace(height, datum=self._leveler.name(height.datum))
        if height and height.datum == ELLIPSOID:
            above: dict[str, Any] = {"ellipsoid_height": height.value, "ellipsoid_height_unit": height.unit}
            position, height = position and replace(position, **above), None
        return Published(
            positions=(position,) if position else (), heights=(height,) if height else (), **words
        )

    def drafts(self, rows: Sequence[Published], *, copied: Container[int] = ()) -> list[Draft]:
        """A table's rows, each with what it left open. Those at `copied` have a height that is only passed on."""
        drafts = [self._on_the_grid(draft) for draft in self.engine.table(rows).drafts]
        for index, draft in enumerate(drafts):
            _note_assumptions(draft, copied=index in copied)
        return drafts

    def _on_the_grid(self, draft: Draft) -> Draft:
        """Where grid coordinates are what was asked for, a point that gets none is refused."""
        if self._view.crs is None or draft.point is None or draft.refusals:
            return draft
        if draft.projection is None:
            return refused(draft.mark, next(note for note in draft.notes if note.kind is Kind.NO_GRID))
        if not draft.projection.covers(*draft.point, _FAR_OUTSIDE):
            return refused(
                draft.mark,
                f"The point lies far outside {draft.projection.name}. "
                "Check --to-crs, and the order and signs of the coordinates (west is negative).",
            )
        return draft

    def of_point(self, point: Point) -> Published:
        for name, value in vars(point).items():
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(
                    f"The {name.replace('_', ' ')} is not a finite number. Correct it, or leave it out."
                )
        point = with_epoch_and_heights(point, self._office)
        datum, epoch = _datum_and_epoch(point)
        projection = self._projection(point, datum)
        unit = self._height_unit(point, projection)
        return self.published(
            _position(point, _settled(datum, projection), epoch, projection, unit),
            _height(point, point.height, unit) if point.height is not None and unit else None,
            id=point.id,
            network=_NETWORK,
            state=parse_state(point.state).code if point.state else None,
        )

    def _projection(self, point: Point, datum: Datum | None) -> Projection | None:
        if point.northing is None and point.easting is None:
            return None
        if point.crs is None:
            raise InputError("A northing and an easting need their CRS. Name it with --from-crs.")
        return find_projection(office_crs(point.crs, self._office), datum=datum, unit=point.unit)

    def _height_unit(self, point: Point, projection: Projection | None) -> Unit | None:
        heights = [abs(height) for height in (point.height, point.ellipsoid_height) if height is not None]
        if not heights:
            return None
        if point.height_unit is None:
            raise InputError("The height has no unit. Give --height-unit m, usft or ift.")
        in_feet = projection is not None and projection.unit is not Unit.METRE
        unit = parse_unit(point.height_unit, projection.unit if projection and in_feet else self._office.foot)
        if unit.to_metres(max(heights)) > HIGHEST_M:
            raise InputError(
                f"{max(heights):g} {unit} is not a possible height. Check the order of the values."
            )
        return unit


def refused(row: Published, reason: str) -> Draft:
    """A row with nothing but its name and the reason."""
    return Draft(replace(row, positions=(), heights=()), notes=[Note(reason, Kind.REFUSAL)])


def _note_assumptions(draft: Draft, *, copied: bool) -> None:
    source, result = draft.mark.position, draft.position
    if draft.refusals or not (source and result):
        return
    if copied:
        draft.forget(Kind.NO_FACTOR)
        draft.note(
            Kind.ASSUMPTION, "The height has no unit, so it is copied as it is. --height-unit names one."
        )
    loose = copied or any(height.datum == UNKNOWN for height in draft.mark.heights)
    in_space = any(position.tag.family.startswith(_GLOBAL) for position in (source, result))
    if loose and in_space and source.datum != result.datum and source.ellipsoid_height is None:
        draft.note(
            Kind.ASSUMPTION,
            "The height is not shifted. If it is above the ellipsoid, give --from-vertical ellipsoid.",
        )
    if draft.projection and source.tag.family == UNKNOWN and source.crs is None:
        draft.note(
            Kind.ASSUMPTION, "The datum is not stated, so it is taken to be that of the CRS. --from names it."
        )


def _datum_and_epoch(point: Point) -> tuple[Datum | None, float | None]:
    tag, epoch = split_epoch(point.datum or "", point.epoch)
    checked_epoch(epoch)
    return parse_datum_or_code(tag, keep_unknown=True) if tag.strip() else None, epoch


def _settled(datum: Datum | None, projection: Projection | None) -> Datum:
    if projection is None or projection.datum.known_family is None:
        return datum or Datum(UNKNOWN)
    if datum and datum.known_family and datum.family != projection.datum.family:
        raise InputError(
            f"{projection.name} is on {projection.datum}, not on {datum}. Name a CRS on {datum.family}."
        )
    return datum or projection.datum


def _position(
    point: Point,
    datum: Datum,
    epoch: float | None,
    projection: Projection | None,
    unit: Unit | None,
) -> Position | None:
    if projection is None and point.latitude is None and point.longitude is None:
        return None
    status, origin = _standing(point.position_status)
    position = Position(
        datum=str(datum),
        epoch=epoch,
        latitude=point.latitude,
        longitude=point.longitude,
        northing=_decimal(point.northing),
        easting=_decimal(point.easting),
        crs=projection.definition if projection else None,
        unit=projection.unit if projection else None,
        ellipsoid_height=_decimal(point.ellipsoid_height),
        ellipsoid_height_unit=None if point.ellipsoid_height is None else unit,
        velocity_north=point.velocity_north,
        velocity_east=point.velocity_east,
        velocity_up=point.velocity_up,
        method=point.position_method,
        accuracy_m=point.position_accuracy_m,
        status=status,
        origin=origin,
    )
    if projection and not projection.covers(*position.geographic(), margin=1.0):
        raise InputError(
            f"Northing {point.northing:,}, easting {point.easting:,} {projection.unit} lies outside {projection.name}. "
            "Check the CRS, the unit and the order of the two."
        )
    return position


def _height(point: Point, value: float, unit: Unit) -> Height:
    status, origin = _standing(point.height_status)
    return Height(
        value=Decimal(repr(float(value))),
        unit=unit,
        datum=parse_vertical_datum(point.vertical_datum or UNKNOWN, keep_unknown=True),
        method=point.height_method,
        accuracy_m=point.height_accuracy_m,
        status=status,
        origin=origin,
    )


def _standing(word: str | None) -> tuple[Status, Origin]:
    word = (word or Origin.PUBLISHED).strip().lower()
    if word == Status.SUPERSEDED:
        return Status.SUPERSEDED, Origin.PUBLISHED
    if word not in set(Origin):
        raise InputError(f"{word!r} is not a status. Use published, superseded, computed or transformed.")
    return Status.CURRENT, Origin(word)


def _decimal(number: float | None) -> Decimal | None:
    return None if number is None else Decimal(repr(float(number)))
