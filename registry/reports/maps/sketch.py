"""The locator sketch on a datasheet."""

import math

from registry.records.entry import Entry
from registry.records.sheet import Sheet, Sighting
from registry.reports.drawing import (
    ACCENT,
    ALERT,
    INK,
    MUTED,
    RULE,
    Circle,
    Drawing,
    Line,
    Point,
    Shape,
    rectangle,
)
from registry.reports.maps.frame import Frame, Ground
from registry.reports.maps.furniture import LAND, kind_of, legend, north_arrow, scale_bar, symbol
from registry.reports.maps.labels import Labeller, Room

_WIDTH, _HEIGHT, _LEGEND = 204.0, 158.0, 11.0
_CENTRE = _WIDTH / 2, _HEIGHT / 2
_SPARE = 20.0
_LEAST_M = 60.0
_SHOWN = 5  # the scale suits this many neighbours
_GAPS = (4.5, 11, 19, 28, 38, 50)


def locator_sketch(sheet: Sheet, ground: Ground | None = None) -> Drawing | None:
    """The mark at the centre, among its neighbours, with its sight lines. None with no position."""
    entry, at = sheet.entry, sheet.entry.locator
    if at is None:
        return None
    reach = max([_LEAST_M, 1.3 * at.accuracy_m, *(near.distance_m for near in sheet.neighbours[:_SHOWN])])
    frame = Frame(at.latitude, at.longitude, reach / (_HEIGHT / 2 - _SPARE), _WIDTH, _HEIGHT)
    doubt = at.accuracy_m / frame.scale
    shapes = (
        rectangle(0, 0, _WIDTH, _HEIGHT, LAND),
        *(ground(frame) if ground else ()),
        *([Circle(*_CENTRE, doubt, None, RULE, 0.6)] if doubt > 8 else ()),
        *_marks(frame, sheet),
        *north_arrow(_WIDTH - 11, 4),
        *scale_bar(frame, 7, _HEIGHT - 13, 62),
        rectangle(0.3, 0.3, _WIDTH - 0.6, _HEIGHT - 0.6, None, MUTED),
        *legend(4, _HEIGHT + 8.5, 6.2, 72),
    )
    return Drawing(_WIDTH, _HEIGHT + _LEGEND, shapes, f"Sketch of the marks around {entry.mark.id}")


def _marks(frame: Frame, sheet: Sheet) -> list[Shape]:
    entry, labels = sheet.entry, Labeller(_WIDTH, _HEIGHT)
    labels.reserve(Room(_WIDTH - 19, 0, _WIDTH, 32))
    labels.reserve(Room(0, _HEIGHT - 24, 80, _HEIGHT))
    labels.reserve_point(_CENTRE, 5.5)
    around = (*(s.target for s in sheet.sightings if s.target), *(near.entry for near in sheet.neighbours))
    others = {o.mark.key: o for o in around if o.locator and frame.holds(_point(frame, o), 5)}
    rays = [(sighting, end) for sighting in sheet.sightings if (end := _ray_end(frame, sighting))]
    shapes: list[Shape] = [Line((_CENTRE, end), ACCENT, 0.6, (3, 2)) for _, end in rays]
    for other in others.values():
        labels.reserve_point(point := _point(frame, other))
        shapes += symbol(kind_of(other), point)
    shapes += [Circle(*_CENTRE, 7, LAND, INK, 0.9), *symbol(kind_of(entry), _CENTRE, 4)]
    shapes += labels.place(_CENTRE, entry.mark.id, 8.5, tuple(gap + 5 for gap in _GAPS), bold=True)
    for other in others.values():
        colour = INK if other.mark.usable else ALERT
        shapes += labels.place(_point(frame, other), called(other, entry), 6.8, _GAPS, colour)
    for sighting, end in rays:
        if sighting.target is None or sighting.target.mark.key not in others:
            shapes += labels.place(
                end, sighting.sight.target or sighting.sight.name or "", 6.2, _GAPS[:2], ACCENT
            )
    return shapes


def _ray_end(frame: Frame, sighting: Sighting) -> Point | None:
    """Where a sight line ends, or leaves the sketch. None if it has no direction, or is too short to show."""
    sight, target = sighting.sight, sighting.target
    if target and target.locator:
        x, y = _point(frame, target)
        across, down = x - _CENTRE[0], y - _CENTRE[1]
    elif sight.azimuth is not None:
        known = (
            sight.distance and sight.distance_unit and sight.distance_unit.to_metres(float(sight.distance))
        )
        length, angle = float(known) / frame.scale if known else _WIDTH, math.radians(sight.azimuth)
        across, down = length * math.sin(angle), -length * math.cos(angle)
    else:
        return None
    beyond = max(1, abs(across) / (_CENTRE[0] - 4), abs(down) / (_CENTRE[1] - 4))
    return (
        (_CENTRE[0] + across / beyond, _CENTRE[1] + down / beyond) if math.hypot(across, down) > 8 else None
    )


def called(other: Entry, entry: Entry) -> str:
    """What one mark's datasheet calls another mark."""
    return other.mark.id if other.mark.network == entry.mark.network else other.mark.full_name


def _point(frame: Frame, entry: Entry) -> Point:
    assert entry.locator
    return frame.point(entry.locator.latitude, entry.locator.longitude)
