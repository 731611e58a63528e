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
    """`source` is the stored position that `position` is, or was transformed from.

    `ellipsoid_height` is one from a geoid model, for a position that has none of its own.
    """

    mark: Monument
    position: Position | None = None
    point: tuple[float, float] | None = None
    projection: Projection | None = None
    source: Position | None = None
    height: Height | None = None
    geoid_height: Height | None = None
    ellipsoid_height: Height | None = None
    height_sigma_m: float | None = None
    factor_height_m: float | None = None
    grid: GridValues | None = None
    notes: list[str] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)

    def show(self, position: Position, source: Position | None = None) -> None:
        self.position, self.point, self.source = position, position.geographic(), source or position

    def refuse(self, reason: str) -> None:
        self.notes.append(reason)
        self.refusals.append(reason)
