"""Places labels so that none covers another, or a symbol."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from registry.reports.drawing import INK, MUTED, Label, Line, Point, Shape, likely_width

_CELL = 24.0
_LONGEST = 22
_DIRECTIONS = [(math.cos(a), math.sin(a)) for a in map(math.radians, (0, 180, -40, 40, -140, 140, -90, 90))]


class Room(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Labeller:
    """Tries each side of a point, and then farther off with a leader line."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._taken: dict[tuple[int, int], list[Room]] = defaultdict(list)

    def reserve(self, room: Room) -> None:
        for cell in _cells(room):
            self._taken[cell].append(room)

    def reserve_point(self, point: Point, radius: float = 3) -> None:
        self.reserve(Room(point[0] - radius, point[1] - radius, point[0] + radius, point[1] + radius))

    def place(
        self,
        point: Point,
        text: str,
        size: float,
        gaps: tuple[float, ...] = (4.5, 11),
        colour: str = INK,
        bold: bool = False,
    ) -> list[Shape]:
        """The label at the first of these gaps that has room for it; nothing if none has."""
        if len(text) > _LONGEST:  # identifiers in a series differ at their ends
            text = f"{text[:8]}…{text[9 - _LONGEST :]}"
        width = likely_width(text, size)
        for gap in gaps:
            for across, down in _DIRECTIONS:
                x, y = point[0] + across * gap, point[1] + down * gap
                side = 0 if abs(across) < 0.1 else math.copysign(1, across)
                middle = y + (down * size * 0.45 if side == 0 else down * size * 0.2)
                left = x + (side - 1) * width / 2
                room = Room(left, middle - size * 0.45, left + width, middle + size * 0.45)
                if self._free(room):
                    self.reserve(room)
                    label = Label(x, middle + size * 0.32, text, size, colour, bold)
                    label = label._replace(anchor="middle" if side == 0 else "start" if side > 0 else "end")
                    start = point[0] + across * 2.5, point[1] + down * 2.5
                    return [label] if gap == gaps[0] else [Line((start, (x, y)), MUTED, 0.35), label]
        return []

    def _free(self, room: Room) -> bool:
        if min(room.left, room.top, self._width - room.right, self._height - room.bottom) < 2:
            return False
        return not any(
            room.left < other.right
            and other.left < room.right
            and room.top < other.bottom
            and other.top < room.bottom
            for cell in _cells(room)
            for other in self._taken.get(cell, ())
        )


def _cells(room: Room) -> Iterator[tuple[int, int]]:
    for column in range(int(room.left // _CELL), int(room.right // _CELL) + 1):
        for row in range(int(room.top // _CELL), int(room.bottom // _CELL) + 1):
            yield column, row
