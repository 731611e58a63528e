"""Which marks are wanted, and what they are to be shown in."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from registry.errors import InputError


@dataclass(frozen=True)
class Box:
    """West, south, east and north, in degrees. A west edge east of the east edge crosses 180°."""

    west: float
    south: float
    east: float
    north: float

    def __post_init__(self) -> None:
        if not (-90 <= self.south <= self.north <= 90 and abs(self.west) <= 180 and abs(self.east) <= 180):
            raise InputError(
                f"{self.west:g},{self.south:g},{self.east:g},{self.north:g} is not a box. "
                "Give west,south,east,north in degrees, like -84.6,39.0,-84.4,39.2."
            )

    def spans(self) -> list[tuple[float, float]]:
        """West and east; of two parts, if it crosses 180°."""
        return [(self.west, self.east)] if self.west <= self.east else [(self.west, 180), (-180, self.east)]


@dataclass(frozen=True)
class Query:
    """Filters on marks; a mark must pass all that are given.

    `text` finds marks that have a word starting with each of its words; several words of one or two
    characters, like `K 12`, are taken whole. `Street` also finds `St`, and `496C` finds `496-C`. `near` is a
    mark's name, a crossing or an address in the office's streets, text with a latitude and a longitude, or the
    two as numbers, and puts the nearest marks first. `radius` is meters, or text such as `2km`.
    `within` is a GeoJSON polygon in degrees. `control` is "horizontal",
    "vertical" or "both". `accuracy_m` keeps positions stated to be at least that good. `usable` leaves out
    marks whose condition is bad, such as poor, not found or destroyed.
    """

    text: str | None = None
    _: KW_ONLY
    near: str | tuple[float, float] | None = None
    radius: float | str | None = None
    bbox: Box | tuple[float, float, float, float] | str | None = None
    within: dict[str, Any] | None = None
    conditions: tuple[str, ...] = ()
    network: str | None = None
    state: str | None = None
    county: str | None = None
    control: str | None = None
    accuracy_m: float | None = None
    names: tuple[str, ...] = ()
    limit: int | None = None
    offset: int = 0
    usable: bool = False


@dataclass(frozen=True, kw_only=True)
class View:
    """What values are wanted in. Whatever is left out comes from the office's settings, else the source.

    `crs` is anything that `find_projection` reads, or one of the office's own. `unit` applies to grid
    coordinates and heights alike. `vertical_datum` may also be one of the office's own, or "ellipsoid".
    `epoch` is a decimal year; reaching it takes the position's own velocity, or `velocity`, which is "zero"
    (in NAD 83) or like "4.6,2.3,-2.6 mm/yr NAD83". `geoid` names a geoid model, and `model` one fitted shift
    or several with commas between them.
    """

    crs: str | None = None
    unit: str | None = None
    datum: str | None = None
    epoch: float | None = None
    velocity: str | None = None
    vertical_datum: str | None = None
    geoid: str | None = None
    model: str | None = None
