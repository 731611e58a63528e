"""Coordinates, scale factor and convergence of a million points, beside pyproj's transform and get_factors.

python -m benchmarks.projection
"""

import timeit

import numpy as np
from pyproj import Proj, Transformer

from registry.geodesy import find_projection

POINTS = 1_000_000
ZONES = {"OH S": "Lambert", "AZ C": "transverse Mercator", "AK 1": "oblique Mercator"}


def compare(zone: str) -> str:
    projection = find_projection(zone)
    assert projection.bounds
    west, south, east, north = projection.bounds
    draw = np.random.default_rng(1)
    latitude, longitude = draw.uniform(south, north, POINTS), draw.uniform(west, east, POINTS)
    transformer = Transformer.from_crs(projection.crs.geodetic_crs, projection.crs, always_xy=True)
    proj = Proj(projection.crs)

    def peer() -> tuple[np.ndarray, ...]:
        easting, northing = transformer.transform(longitude, latitude)
        factors = proj.get_factors(longitude, latitude)
        return (
            northing,
            easting,
            np.asarray(factors.meridional_scale),
            np.asarray(factors.meridian_convergence),
        )

    def ours() -> tuple[np.ndarray, ...]:
        point = projection.project(latitude, longitude)
        return point.northing, point.easting, point.scale_factor, point.convergence

    theirs, own = (min(timeit.repeat(work, number=1, repeat=3)) for work in (peer, ours))
    northing, easting, scale, convergence = (np.abs(a - b).max() for a, b in zip(peer(), ours(), strict=True))
    return (
        f"{zone} ({ZONES[zone]}): pyproj {theirs:.2f} s, registry {own:.2f} s, ratio {own / theirs:.2f}; "
        f'apart by {max(northing, easting):.0e} m, {scale:.0e} and {convergence * 3600:.0e}"'
    )


if __name__ == "__main__":
    for name in ZONES:
        print(compare(name))
