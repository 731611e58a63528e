"""A field book as plain observations, which a least-squares adjustment could take as they are."""

import math
from dataclasses import dataclass

from registry.survey.books import BookError


@dataclass(frozen=True)
class Observation:
    """One row, from the occupied station `start` to `end`. `line` is its place in the book.

    `azimuth` is on the grid and `angle` is to the right from the backsight, both in degrees. `distance` is
    horizontal, on the ground; a row without one is a sight. `elevation` is that of `end`. A row whose `end`
    is None only gives the elevation of `start`. Lengths are in the projection's unit.
    """

    start: str
    end: str | None
    azimuth: float | None = None
    angle: float | None = None
    distance: float | None = None
    elevation: float | None = None
    line: int = 0

    def __post_init__(self) -> None:
        if self.start == self.end:
            raise self.fault(f"it runs from {self.start} to itself. Correct one of the names.")
        for name, value in (("azimuth", self.azimuth), ("angle", self.angle)):
            if value is not None and not 0 <= value <= 360:
                raise self.fault(f"the {name} {value:g}° is not between 0° and 360°. Correct it.")
        if self.distance is not None and not (0 < self.distance < math.inf):
            raise self.fault(
                f"the distance {self.distance:g} is not above zero. For a sight, leave it blank."
            )
        if self.end is None and (self.azimuth, self.angle, self.distance) != (None, None, None):
            raise self.fault("it has a measurement but no point in the to column. Name the point.")

    @property
    def target(self) -> str:
        return self.end or self.start

    def fault(self, cause: str) -> BookError:
        return BookError(self.line, cause)
