"""The point by which a mark is searched for and mapped. It is never printed as a coordinate."""

from dataclasses import dataclass

from registry.records.monument import Monument
from registry.records.preference import best_position
from registry.records.values import Position

# With no datum known, allow for the largest shift between an old U.S. datum and WGS 84.
_UNKNOWN_DATUM_M = 700.0


@dataclass(frozen=True, slots=True)
class Locator:
    """A point for WGS 84 maps, within `accuracy_m` of the mark."""

    latitude: float
    longitude: float
    accuracy_m: float


def locate(mark: Monument) -> Locator | None:
    """The preferred position, unless that is on an old datum and the mark has a better one for a map."""
    position = mark.position
    if position is None:
        return None
    if not _geocentric(position):
        modern = best_position(filter(_geocentric, mark.positions))
        if modern and _accuracy(modern) < _accuracy(position):
            position = modern
    return Locator(*position.geographic(), _accuracy(position))


def _geocentric(position: Position) -> bool:
    family = position.tag.known_family
    return family is not None and family.geocentric


def _accuracy(position: Position) -> float:
    family = position.tag.known_family
    datum = family.locator_accuracy_m if family else _UNKNOWN_DATUM_M
    return round(datum + (position.stated_accuracy_m or 0), 1)
