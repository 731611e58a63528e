"""Finds the marks inside a box of some other CRS. On a map in degrees, its sides are curves."""

from dataclasses import replace

import numpy as np

from registry.errors import ComputationError, InputError
from registry.geodesy.maps import MapCrs
from registry.records.query import Box
from registry.service.snapshot import Snapshot
from registry.store import search

_WORLD = Box(-180, -90, 180, 90)
_SAMPLES = 17  # along each side of the box
_LARGEST_SAMPLED_M = 3e6  # a larger box may reach round the earth, where samples say nothing


def inside(
    snapshot: Snapshot, wanted: search.Filter, corners: tuple[float, float, float, float], crs: MapCrs
) -> search.Filter:
    """The filter, narrowed to the marks that would be drawn within two corners, given in the CRS's axis order."""
    left, bottom, right, top = (corners[1], corners[0], corners[3], corners[2]) if crs.y_first else corners
    if crs.is_geographic:
        return replace(wanted, boxes=(*wanted.boxes, in_degrees((left, bottom, right, top))))
    if not (left <= right and bottom <= top):
        raise InputError("The box's second corner is not beyond its first. Give the lower corner first.")
    around = _around(crs, left, bottom, right, top)
    points = search.points(snapshot.connection, replace(wanted, boxes=(*wanted.boxes, around)))
    keys, latitude, longitude = np.array(points).reshape(-1, 3).T
    x, y = crs.from_degrees(longitude, latitude, strict=False)
    within = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    return replace(wanted, keys=tuple(keys[within].astype(int).tolist()))


def in_degrees(corners: tuple[float, float, float, float]) -> Box:
    """West, south, east and north as a `Box`. A map that is zoomed far out asks for more than the earth."""
    west, south, east, north = corners
    if west <= -180 and east >= 180 and east - west <= 1080:
        return Box(-180, max(south, -90), 180, min(north, 90))
    return Box(*corners)


def _around(crs: MapCrs, left: float, bottom: float, right: float, top: float) -> Box:
    """A box in degrees that holds all of a projected box, and some more."""
    if max(right - left, top - bottom) * crs.metres_per_unit > _LARGEST_SAMPLED_M:
        return _WORLD
    x, y = np.meshgrid(np.linspace(left, right, _SAMPLES), np.linspace(bottom, top, _SAMPLES))
    try:
        longitude, latitude = crs.to_degrees(x, y)
    except ComputationError:
        return _WORLD
    # Between two samples, a side strays by less than the step from one to the next.
    across, up = (max(np.abs(np.diff(a, axis=axis)).max() for axis in (0, 1)) for a in (longitude, latitude))
    across, up = across + 1e-6, up + 1e-6
    south, north = max(latitude.min() - up, -90), min(latitude.max() + up, 90)
    west, east = longitude.min() - across, longitude.max() + across
    if west < -180 or east > 180:
        west, east = -180, 180
    return Box(float(west), float(south), float(east), float(north))
