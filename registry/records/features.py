"""Marks as map features: a point to draw, with the registry's columns as its properties."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from registry.records.query import Box


class Feature(NamedTuple):
    """`point` is the locator: longitude and latitude, or map-grade in the axis order of a CRS asked for."""

    key: int
    point: tuple[float, float] | None
    properties: dict[str, Any]

    def as_dict(self) -> dict[str, Any]:
        """The feature as GeoJSON."""
        geometry = self.point and {"type": "Point", "coordinates": self.point}
        return {"type": "Feature", "id": self.key, "geometry": geometry, "properties": self.properties}


@dataclass(frozen=True)
class FeaturePage:
    """`next_after` asks for the next page, and is None on the last. Only the first page has `matched`."""

    features: list[Feature]
    matched: int | None
    next_after: int | None


@dataclass(frozen=True)
class FeatureLayer:
    """The box that holds every locator, if there is any, and the EPSG codes that features can be drawn in."""

    extent: Box | None
    epsg_codes: tuple[int, ...]
