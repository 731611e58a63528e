"""One mark's values while they are being worked out."""

from dataclasses import dataclass, field

from registry.geodesy.projections import Projection
from registry.records.monument import Monument
from registry.records.values import Height, Position


@dataclass(frozen=True, slots=True)
class GridValues:
    """A point in a projection, rounded to suit its position. The last two need a height."""

    northing: float
    easting: float
    scale_factor: float
    convergence: float
    elevation_factor: float | None
    combined_factor: float | None


@dataclass(slots=True)
class Draft:
    mark: Monument
    position: Position | None = None
    point: tuple[float, float] | None = None
    projection: Projection | None = None
    height: Height | None = None
    geoid_height: Height | None = None
    factor_height_m: float | None = None
    grid: GridValues | None = None
    notes: list[str] = field(default_factory=list)
