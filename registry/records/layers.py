"""The office's own map layers: its streets and its districts. They are for finding marks, never for measuring."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

LAYER = "layer"  # the kind of definition that holds a `MapLayer`
STREETS, DISTRICTS = KINDS = ("streets", "districts")


class AddressRange(NamedTuple):
    """The house numbers on one side of a street, from the start of its line to the end.

    Where a layer has both the numbers in use and all that the block could have, the first have the lower `rank`.
    """

    first: int
    last: int
    rank: int = 0

    def share(self, number: int) -> float | None:
        """How far along the line a number lies, from 0 to 1. None if it is not on this side of this block."""
        one_parity = self.first % 2 == self.last % 2
        if not min(self.first, self.last) <= number <= max(self.first, self.last):
            return None
        if one_parity and number % 2 != self.first % 2:
            return None
        return 0.5 if self.first == self.last else (number - self.first) / (self.last - self.first)


class LayerFeature(NamedTuple):
    """A piece of a street, or a district. `shape` is in degrees, longitude first."""

    name: str | None
    shape: Any  # a Shapely geometry
    ranges: tuple[AddressRange, ...] = ()


@dataclass(frozen=True, kw_only=True)
class MapLayer:
    """`kind` is streets or districts, and `fields` says which of the file's fields served as what.

    `features` counts them all, `named` those with a name, and `addressed` those with house numbers.
    `accuracy_m` is how far a line may be from its true place. The features are stored under `checksum`.
    """

    name: str
    kind: str
    source: str
    fields: Mapping[str, str]
    features: int
    named: int
    addressed: int
    accuracy_m: float
    checksum: str


@dataclass(frozen=True, kw_only=True)
class LayerReport:
    """`changeset` is None if the registry already held just this layer."""

    layer: MapLayer
    changeset: int | None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Location:
    """Where a mark is among the streets, computed from its locator.

    `distance_m` is to where `cross_street` meets `street`, or without one to `street` itself.
    """

    text: str
    street: str
    cross_street: str | None
    distance_m: float
