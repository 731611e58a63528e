"""What is known of a station before the adjustment, and how firmly."""

import math
from dataclasses import dataclass
from typing import Any

from registry.errors import InputError

HELD = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class Control:
    """A position is `latitude` and `longitude`, or `northing` and `easting` in the unit of the result.

    Each sigma is `HELD` (0), a weight, or None for a value that is only a start. A sigma without its value is
    ignored. `sigma_up_m` holds `height_m`, `ellipsoid_height_m`, or both: their difference is then the geoid
    height at the mark. `correlation` is between north and east.

    Where held marks leave the network free to move, it is fitted to the marks that have `defines_datum`,
    without being strained. `deflection` is ξ (north) and η (east) in seconds, and `gravity` is mGal.
    """

    id: str
    latitude: float | None = None
    longitude: float | None = None
    northing: float | None = None
    easting: float | None = None
    height_m: float | None = None
    ellipsoid_height_m: float | None = None
    geoid_height_m: float | None = None
    sigma_north_m: float | None = None
    sigma_east_m: float | None = None
    sigma_up_m: float | None = None
    correlation: float = 0.0
    defines_datum: bool = False
    deflection: tuple[float, float] | None = None
    gravity: float | None = None
    datum: str | None = None
    epoch: float | None = None
    vertical_datum: str | None = None
    cautions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        pairs = (self.latitude, self.longitude), (self.northing, self.easting)
        if any(pair.count(None) == 1 for pair in pairs):
            raise InputError(f"{self.id} has only half of a position. Give both coordinates, or neither.")
        values = (*pairs[0], *pairs[1], self.height_m, self.ellipsoid_height_m, self.geoid_height_m)
        if not all(math.isfinite(value or 0) for value in values):
            raise InputError(f"{self.id} has a coordinate that is not a number. Correct it.")
        if not all(0 <= (sigma or 0) < math.inf for sigma in self.sigmas) or not abs(self.correlation) < 1:
            raise InputError(f"{self.id} has a negative sigma, or a correlation beyond ±1. Correct it.")

    @property
    def sigmas(self) -> tuple[float | None, float | None, float | None]:
        return self.sigma_north_m, self.sigma_east_m, self.sigma_up_m

    @classmethod
    def held(cls, id: str, **values: Any) -> "Control":
        """A mark with every value that it is given held."""
        return cls(id=id, **{"sigma_north_m": HELD, "sigma_east_m": HELD, "sigma_up_m": HELD, **values})


def is_held(mark: Control) -> bool:
    """Whether some value of it is held or weighted."""
    return holds_position(mark) or holds_height(mark)


def holds_position(mark: Control) -> bool:
    return mark.sigmas[:2] != (None, None) and (mark.latitude, mark.northing) != (None, None)


def holds_height(mark: Control) -> bool:
    return mark.sigma_up_m is not None and (mark.height_m, mark.ellipsoid_height_m) != (None, None)
