"""The locator sketch on a datasheet."""

from registry.records.entry import Entry
from registry.records.sheet import Sheet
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
_SPARE = 20.0
_SHOWN = 5  # the scale suits this many neighbours
_GAPS = (4.5, 11, 19, 28, 38, 50)


def locator_sketch(sheet: Sheet, ground: Ground | None = None) -> Drawing | None:
    """The mark at the centre, among its neighbours, with its sight lines. None with no position."""
    entry = sheet.entry
    if entry.locator is None:
        return None
    reach = max([100, 1.3 * entry.locator.accuracy_m, *(n.distance_m for n in sheet.neighbours[:_SHOWN])])
    frame = Frame(
        entry.locator.latitude, entry.locator.longitude, reach / (_HEIGHT / 2 - _SPARE), _WIDTH, _HEIGHT
    )
    centre = _WIDTH / 2, _HEIGHT / 2
    shapes: list[Shape] = [rectangle(0, 0, _WIDTH, _HEIGHT, LAND), *(ground(frame) if ground else ())]
    if (doubt := entry.locator.accuracy_m / frame.scale) > 8:
        shapes.append(Circle(*centre, doubt, None, RULE, 0.6))
    targets = [s.target for s in sheet.sightings if s.target and s.target.locator]
    shapes += [Line((centre, _within(frame, _point(frame, t))), ACCENT, 0.6, (3, 2)) for t in targets]
    others = {other.mark.key: other for other in (*targets, *(n.entry for n in sheet.neighbours))}
    shapes += _marks(frame, entry, [o for o in others.values() if frame.holds(_point(frame, o), 5)])
    shapes += [*north_arrow(_WIDTH - 11, 4), *scale_bar(frame, 7, _HEIGHT - 13, 62)]
    shapes += [
        rectangle(0.3, 0.3, _WIDTH - 0.6, _HEIGHT - 0.6, None, MUTED),
        *legend(4, _HEIGHT + 8.5, 6.2, 72),
    ]
    return Drawing(_WIDTH, _HEIGHT + _LEGEND, tuple(shapes), f"Sketch of the marks around {entry.mark.id}")


def _marks(frame: Frame, entry: Entry, others: list[Entry]) -> list[Shape]:
    labels, centre = Labeller(_WIDTH, _HEIGHT), _point(frame, entry)
    labels.reserve(Room(_WIDTH - 19, 0, _WIDTH, 32))
    labels.reserve(Room(0, _HEIGHT - 24, 80, _HEIGHT))
    labels.reserve_point(centre, 5.5)
    shapes: list[Shape] = []
    for other in others:
        labels.reserve_point(point := _point(frame, other))
        shapes += symbol(kind_of(other), point)
    shapes += [Circle(*centre, 7, None, INK, 0.9), *symbol(kind_of(entry), centre, 4)]
    shapes += labels.place(centre, entry.mark.id, 8.5, tuple(gap + 5 for gap in _GAPS), bold=True)
    for other in others:
        colour = INK if other.mark.usable else ALERT
        shapes += labels.place(_point(frame, other), called(other, entry), 6.8, _GAPS, colour)
    return shapes


def called(other: Entry, entry: Entry) -> str:
    """What one mark's datasheet calls another mark."""
    return other.mark.id if other.mark.network == entry.mark.network else other.mark.full_name


def _point(frame: Frame, entry: Entry) -> Point:
    assert entry.locator
    return frame.point(entry.locator.latitude, entry.locator.longitude)


def _within(frame: Frame, point: Point) -> Point:
    """Where a line from the centre to a point leaves the frame, if it does."""
    across, down = point[0] - frame.width / 2, point[1] - frame.height / 2
    beyond = max(1, abs(across) / (frame.width / 2), abs(down) / (frame.height / 2))
    return frame.width / 2 + across / beyond, frame.height / 2 + down / beyond
