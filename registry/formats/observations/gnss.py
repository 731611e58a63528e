"""What the readers of GNSS vectors share."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from registry.errors import InputError
from registry.geodesy.cartesian import from_local_horizon

Point = tuple[float, float]

NOT_FIXED = "the solution is not fixed, so its vector may be off by decimeters."

_UPPER = np.triu_indices(3)


def decimal_year(day: str) -> float:
    """The middle of a day that is written like 2024-05-14."""
    try:
        when = date.fromisoformat(day)
    except ValueError:
        raise InputError(f"{day[:40]!r} is not a date. Write it like 2024-05-14.") from None
    days = date(when.year, 12, 31).timetuple().tm_yday
    return round(when.year + (when.timetuple().tm_yday - 0.5) / days, 4)


def check_covariance(matrix: Sequence[Sequence[float]]) -> None:
    try:
        np.linalg.cholesky(np.array(matrix))
    except np.linalg.LinAlgError:
        raise InputError(
            "the sigmas and correlations cannot belong together (they are not positive definite). "
            "Export the vectors again, with more digits."
        ) from None


def covariance_of(sigmas: Sequence[float], correlations: Sequence[float]) -> tuple[float, ...]:
    """xx, xy, xz, yy, yz, zz from the sigmas of x, y, z and the correlations xy, xz, yz."""
    (x, y, z), (xy, xz, yz) = sigmas, correlations
    return x * x, xy * x * y, xz * x * z, y * y, yz * y * z, z * z


def covariance_at(point: Point, horizontal: float, vertical: float) -> tuple[float, ...]:
    """From a receiver's precisions. The horizontal one is radial, and is shared equally by north and east."""
    up = np.array(_up(point))
    level = horizontal**2 / 2
    return tuple((level * np.eye(3) + (vertical**2 - level) * np.outer(up, up))[_UPPER].tolist())


def between_marks(
    vector: Sequence[float], base: Point, base_height: float, rover: Point, rover_height: float
) -> tuple[float, ...]:
    """A vector between two antennas, brought down to the marks beneath them."""
    ends = zip(vector, _up(base), _up(rover), strict=True)
    return tuple(part + base_height * start - rover_height * end for part, start, end in ends)


def _up(point: Point) -> tuple[float, ...]:
    return tuple(map(float, from_local_horizon(0.0, 0.0, 1.0, *point)))
