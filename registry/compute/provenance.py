"""What a transformed value keeps of the value that it started from."""

import math
from decimal import Decimal

from registry.cautions import Kind, Note
from registry.geodesy.units import Unit
from registry.records.codes import Origin, Status
from registry.records.values import Height, Position

_DEGREE_PLACES = 5  # a meter is about 0.00001°


def length(meters: float, unit: Unit, *, rough: bool = False) -> Decimal:
    """To a tenth of a millimeter, unless the value came from a map."""
    return Decimal(f"{unit.from_metres(meters):z.{1 if rough else 4}f}")


def degrees(latitude: float, longitude: float, start: Position) -> tuple[float, float]:
    """What is computed from a rough position gets no more digits than that is good for."""
    if start.places is None:
        return latitude, longitude
    return round(latitude, start.places + _DEGREE_PLACES), round(longitude, start.places + _DEGREE_PLACES)


def together(start_m: float | None, steps_m: float) -> float | None:
    """Independent 95% figures add in squares. Exact steps say nothing of a start whose accuracy is not stated."""
    if start_m is None and not steps_m:
        return None
    total = math.hypot(start_m or 0, steps_m)
    return round(total, 4 if total < 10 else 1)


def origin_note(start: Position | Height, noun: str, start_m: float | None) -> Note:
    """Says what a transformed value started from, and whether its accuracy includes that value's."""
    standing = "superseded " if start.status is Status.SUPERSEDED else ""
    if start.origin is Origin.TRANSFORMED:
        standing += "already transformed "
    accuracy = (
        "whose own accuracy is not stated, and so not included"
        if start_m is None
        else f"itself ±{start_m:g} m"
    )
    return Note(f"Transformed from the {standing}{start.datum} {noun}, {accuracy}.", Kind.ORIGIN)
