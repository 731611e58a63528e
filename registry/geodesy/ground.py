"""Ground systems: a grid times one factor, so that its distances are about those on the ground."""

import math
import re
from collections.abc import Iterator
from functools import cache

from pyproj import CRS

from registry.errors import InputError
from registry.geodesy import scaling
from registry.geodesy.crs_datums import enlarged_from, own_ellipsoid
from registry.geodesy.datums import Datum
from registry.geodesy.definitions import LARGEST_SCALING, MICHIGAN_SCALE
from registry.geodesy.projections import Ground, Projection, in_zone
from registry.geodesy.zones import Zone, state_plane_zones

LEAST_SCALING = 3e-6  # less is a rounded constant, or the other foot
_REACH_M = 50_000
_SAME_ORIGIN_M = 0.01


def ground_name(name: str) -> str:
    """A name that cannot be taken for a grid's."""
    return name if re.search(r"(?i)(?<![a-z])ground(?![a-z])", name) else f"{name} (ground)"


def ground_system(name: str, ground: Ground) -> Projection:
    """The projection whose coordinates `ground` describes, in the unit of its grid.

    Its `crs` is an ordinary projection, for GIS programs. Its `definition` keeps the grid and the factor apart.
    """
    if ground.factor == 1 or not abs(ground.factor - 1) < LARGEST_SCALING:
        raise InputError(
            f"{ground.factor:.12g} is not a factor from grid to ground. Such a factor is near 1, like 1.00013."
        )
    if ground.grid.ground:
        raise InputError(f"{ground.grid.name} is a ground system already. Scale its grid.")
    name, unit = ground_name(name), ground.grid.unit
    crs = scaling.scaled(ground.grid.crs, name, unit, ground.factor, ground.north_m, ground.east_m)
    return Projection(crs, ground=ground, definition=_derived_wkt(name, ground))


def require_origin(grid: Projection, factor: float, northing: float, easting: float) -> None:
    """A grid is scaled about 0, 0 or about a place in its zone. Any other point shifts every coordinate by feet."""
    if (northing, easting) == (0, 0) or in_zone(grid, northing, easting):
        return
    likely = (
        "With northing and easting swapped it lies inside; the northing comes first."
        if in_zone(grid, easting, northing)
        else "Check its order and its unit."
    )
    north, east = (f"{each * (1 - factor):z.4f}" for each in (northing, easting))
    raise InputError(
        f"The origin N {northing:,.12g}, E {easting:,.12g} {grid.unit} is outside {grid.name}. {likely} "
        f"If it is right as it is, define a ground system about 0, 0 plus {north}, {east}."
    )


def serves(system: Projection, datum: Datum, latitude: float, longitude: float) -> bool:
    """Whether a ground system is meant for a place: in its zone, and near the point that it is scaled about."""
    assert system.ground
    if datum.family != system.datum.family or not system.covers(latitude, longitude):
        return False
    if (origin := system.ground.origin) is None:
        return True
    return (
        system.ellipsoid.inverse(*system.ground.grid.to_geographic(*origin), latitude, longitude).distance
        < _REACH_M
    )


def scaled_zone(projection: Projection) -> tuple[Zone, float, float, float] | None:
    """The State Plane zone that a CRS is a scaled copy of, with the factor, and the shift north and east."""
    for zone, factor, north_m, east_m in _zones_copied(projection):
        same_shape = not enlarged_from(projection.crs) or _keeps_shape(projection)
        # Authorities differ on whether Michigan's 1927 zones are enlarged. Either way they are grids.
        michigan = zone.state == "MI" and abs(max(factor, 1 / factor) - MICHIGAN_SCALE) < 1e-8
        if same_shape and not michigan and LEAST_SCALING < abs(factor - 1) < LARGEST_SCALING:
            return zone, factor, north_m, east_m
    return None


def is_plain_grid(projection: Projection) -> bool:
    """Whether a CRS, under whatever name, has the constants of UTM or of a State Plane zone of 1983 or 1927."""
    if projection.ground or projection.zone2022:
        return False
    return bool(projection.zone or projection.crs.utm_zone) or any(
        abs(factor - 1) <= LEAST_SCALING and math.hypot(north_m, east_m) < _SAME_ORIGIN_M
        for _, factor, north_m, east_m in _zones_copied(projection)
    )


def _zones_copied(projection: Projection) -> Iterator[tuple[Zone, float, float, float]]:
    own = scaling.with_one_scale(projection.crs)
    if own is None:
        return
    method, values = own
    *angles, scale, easting, northing = scaling.METHODS[method][1]
    enlargement = own_ellipsoid(projection.crs).semimajor_axis / projection.ellipsoid.semimajor_axis
    for zone, zone_method, official in _zone_constants(projection.datum.family):
        if zone_method == method and all(abs(values[code] - official[code]) < 1e-7 for code in angles):
            factor = enlargement * values[scale] / official[scale]
            north_m, east_m = (values[code] - factor * official[code] for code in (northing, easting))
            yield zone, factor, north_m, east_m


def _keeps_shape(projection: Projection) -> bool:
    return abs(own_ellipsoid(projection.crs).flattening - projection.ellipsoid.flattening) < 1e-9


@cache
def _zone_constants(family: str) -> list[tuple[Zone, int, scaling.Values]]:
    zones = (zone for zone in state_plane_zones() if zone.family == family)
    return [(zone, *found) for zone in zones if (found := scaling.with_one_scale(CRS.from_epsg(zone.epsg)))]


def _derived_wkt(name: str, ground: Ground) -> str:
    """ISO 19162's derived projected CRS, with EPSG's affine method."""
    unit = ground.grid.unit
    rows = (
        ("A0", 8623, unit.from_metres(ground.east_m)),
        ("A1", 8624, ground.factor),
        ("A2", 8625, 0),
        ("B0", 8639, unit.from_metres(ground.north_m)),
        ("B1", 8640, 0),
        ("B2", 8641, ground.factor),
    )
    length = scaling.unit_json(unit)
    parameters = [
        scaling.named(title, code) | {"value": value, "unit": length if title[1] == "0" else "unity"}
        for title, code, value in rows
    ]
    method = scaling.named("Affine parametric transformation", 9624)
    return CRS.from_json_dict(
        {
            "type": "DerivedProjectedCRS",
            "name": name,
            "base_crs": ground.grid.crs.to_json_dict(),
            "conversion": {"name": "Grid to ground", "method": method, "parameters": parameters},
            "coordinate_system": scaling.axes_json(unit),
        }
    ).to_wkt()
