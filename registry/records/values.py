"""Positions and heights, kept as they were published. `Decimal` keeps the digits that a source printed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from registry.errors import InputError
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import Datum, parse_datum
from registry.geodesy.units import Unit
from registry.records.codes import SCALED_RANK, HeightKind, Origin, Status, height_method, position_method
from registry.records.dates import PartialDate


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    """Either latitude and longitude, or northing and easting in a CRS: whichever the source published.

    `datum` is the registry's spelling and `datum_text` the source's. `crs` is an EPSG code or WKT, so
    that no later setting can move the position. Accuracies are meters at 95%, sigmas meters, and
    velocities meters a year in the position's own datum. `printed` holds what the source derived from
    the position, under the registry's column names; it is only ever audited. `preferred` is staff's
    override of the rule in `preference.py`.
    """

    datum: str
    datum_text: str | None = None
    epoch: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    latitude_text: str | None = None
    longitude_text: str | None = None
    northing: Decimal | None = None
    easting: Decimal | None = None
    unit: Unit | None = None
    crs: str | None = None
    ellipsoid_height: Decimal | None = None
    ellipsoid_height_unit: Unit | None = None
    velocity_north: float | None = None
    velocity_east: float | None = None
    velocity_up: float | None = None
    method: str | None = None
    order: str | None = None
    accuracy_m: float | None = None
    ellipsoid_accuracy_m: float | None = None
    sigma_north_m: float | None = None
    sigma_east_m: float | None = None
    sigma_up_m: float | None = None
    correlation: float | None = None
    date: PartialDate | None = None
    status: Status = Status.CURRENT
    origin: Origin = Origin.PUBLISHED
    preferred: bool = False
    source: str | None = None
    note: str | None = None
    printed: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.latitude is not None and self.longitude is not None:
            whole = self.northing is None and self.easting is None
            if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
                raise InputError(
                    f"Latitude {self.latitude}, longitude {self.longitude} is not a possible position. "
                    "Give degrees, latitude first."
                )
        else:
            grid = (self.northing, self.easting, self.unit, self.crs)
            whole = None not in grid and self.latitude is None and self.longitude is None
        if not whole:
            raise InputError(
                "A position needs latitude and longitude, or northing and easting with a CRS and a unit. "
                "Give one of the two, whole."
            )
        if (self.ellipsoid_height is None) != (self.ellipsoid_height_unit is None):
            raise InputError("An ellipsoid height and its unit go together. Give both or neither.")

    @property
    def tag(self) -> Datum:
        return parse_datum(self.datum, keep_unknown=True)

    @property
    def rank(self) -> int:
        return position_method(self.method).rank

    @property
    def rough(self) -> bool:
        """Whether the position only serves to find the mark: scaled, hand-held or digitized."""
        return position_method(self.method).places is not None

    @property
    def places(self) -> int | None:
        """The decimals of a meter worth keeping in what is derived from a rough position; -1 rounds to 10 m."""
        usual = position_method(self.method).places
        if usual is None or not self.accuracy_m:
            return usual
        return min(usual, 1 - math.floor(math.log10(self.accuracy_m)))

    @property
    def stated_accuracy_m(self) -> float | None:
        """The published accuracy, else that of a rough method. None means that none is stated."""
        return position_method(self.method).accuracy_m if self.accuracy_m is None else self.accuracy_m

    @property
    def ellipsoid_height_m(self) -> float | None:
        if self.ellipsoid_height is None or self.ellipsoid_height_unit is None:
            return None
        return self.ellipsoid_height_unit.to_metres(float(self.ellipsoid_height))

    def geographic(self) -> tuple[float, float]:
        """Latitude and longitude in the position's own datum, computed if the source gave a grid position."""
        if self.latitude is not None and self.longitude is not None:
            return self.latitude, self.longitude
        assert self.crs and self.northing is not None and self.easting is not None
        projection = find_projection(self.crs, unit=self.unit)
        return projection.to_geographic(float(self.northing), float(self.easting))


@dataclass(frozen=True, slots=True, kw_only=True)
class Height:
    """A height in its own unit. A geoid height has a `model` and no `datum`.

    The fields that it shares with `Position` mean the same there.
    """

    kind: HeightKind = HeightKind.ORTHOMETRIC
    value: Decimal
    unit: Unit
    datum: str | None = None
    model: str | None = None
    epoch: float | None = None
    method: str | None = None
    order: str | None = None
    accuracy_m: float | None = None
    date: PartialDate | None = None
    status: Status = Status.CURRENT
    origin: Origin = Origin.PUBLISHED
    preferred: bool = False
    source: str | None = None
    note: str | None = None
    printed: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.value.is_finite():
            raise InputError(f"{self.value} is not a height. Give a number, or leave the height out.")
        if self.datum is None and self.kind is not HeightKind.GEOID:
            raise InputError(f"The height {self.value} has no datum. Name one, or say 'unknown'.")

    @property
    def metres(self) -> float:
        return self.unit.to_metres(float(self.value))

    @property
    def rank(self) -> int:
        return height_method(self.method).rank

    @property
    def rough(self) -> bool:
        """Whether the height was only read from a map."""
        return self.rank >= SCALED_RANK


def standing(value: Position | Height) -> str:
    """The one word that tables print for a value: published, superseded, computed or transformed."""
    return str(value.origin if value.status is Status.CURRENT else value.status)


def printed_places(number: Decimal) -> int:
    """How many decimals a number was written with."""
    return max(0, -int(number.as_tuple().exponent))
