"""Streets and boundaries beneath the marks."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import shapely

from registry.reports.drawing import Line, Shape
from registry.reports.maps.frame import Frame, Ground

Geometry: TypeAlias = Any  # Shapely's, in degrees, longitude first

_TOLERANCE = 0.25  # points by which a drawn line may stray: finer than a printer shows


class Pen(NamedTuple):
    stroke: str
    width: float
    dash: tuple[float, ...] = ()


STREET = Pen("#c9cfd4", 0.5)
BOUNDARY = Pen("#8a96a1", 1.0, (6, 2, 1.5, 2))
DIVISION = Pen("#7fa3c4", 0.9)


class Linework:
    """The lines and outlines of a layer, indexed so that each of a thousand sketches finds its own quickly."""

    def __init__(self, geometries: Iterable[Geometry | None], pen: Pen) -> None:
        self._pen = pen
        self._index = shapely.STRtree(list(_lines(geometries)))

    def __call__(self, frame: Frame) -> list[Shape]:
        west, south, east, north = frame.bounds
        down, across = frame.points_per_degree
        shapes: list[Shape] = []
        for turn in (0, *([360] * (west < -180)), *([-360] * (east > 180))):
            box = west + turn, south, east + turn, north
            inside = shapely.clip_by_rect(self._index.geometries[self._index.query(shapely.box(*box))], *box)
            parts = shapely.get_parts(inside)
            drawn = shapely.transform(parts, lambda xy, box=box: (xy - (box[0], box[3])) * (across, -down))
            for line in shapely.simplify(drawn, _TOLERANCE):
                shapes.append(Line(tuple(map(tuple, shapely.get_coordinates(line).tolist())), *self._pen))
        return shapes


def layered(*layers: Ground | None) -> Ground:
    """One ground of several, the first lowest."""
    return lambda frame: [shape for layer in layers if layer for shape in layer(frame)]


def _lines(geometries: Iterable[Geometry | None]) -> Iterator[Geometry]:
    for part in shapely.get_parts(shapely.get_parts([g for g in geometries if g is not None])):
        if part.geom_type == "Polygon":
            yield from (shapely.LineString(ring.coords) for ring in shapely.get_rings(part))
        elif part.geom_type == "LineString" and not part.is_empty:
            yield part
