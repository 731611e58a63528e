"""How much of an area has control within reach, and where it lacks it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True, kw_only=True)
class Gap:
    """One connected area with no usable mark in reach. The latitude and longitude lie inside it."""

    number: int
    area_km2: float
    share: float
    latitude: float
    longitude: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    """A place for a new mark: the area it would add, and the share covered with it and those before it."""

    number: int
    latitude: float
    longitude: float
    gain_km2: float
    share_after: float


@dataclass(frozen=True, kw_only=True)
class CoverageShapes:
    """Shapely geometries in degrees. `gaps` are in the coverage's order, and `marks` are those it counted."""

    boundary: Any
    gaps: tuple[Any, ...]
    marks: Any


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """`share` runs from 0 to 1. `marks` counts the usable marks in reach of the boundary, inside it or not.

    `rough_marks` are those of them whose place is uncertain by over a tenth of the radius.
    Gaps run from the largest, and sites from the most useful.
    """

    radius_m: float
    area_km2: float
    covered_km2: float
    share: float
    marks: int
    rough_marks: int
    gaps: tuple[Gap, ...]
    sites: tuple[Site, ...]
    shapes: CoverageShapes = field(repr=False, compare=False)
