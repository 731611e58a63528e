"""Warns where a row's two forms of its position, or its geometry, disagree.

Such rows are imported, since both forms are what the source published. The audit says more about each.
"""

from collections.abc import Sequence

import numpy as np

from registry.formats.tables.advice import with_reading
from registry.formats.tables.located import Located
from registry.formats.tables.misreadings import Reading, meters_apart, other_grids, slips
from registry.geodesy.arrays import Array

_SAME_MARK_M = 0.3
_OWN_EXPORT_M = 0.002  # its two forms agree, even after a spreadsheet has rounded the degrees
_ROUNDED_M = 30.0  # latitudes given to the second
_ON_A_MAP_M = 200.0


def compare_copies(rows: Sequence[Located], places: Array) -> None:
    """`rows` share their columns and their CRS, and `places` is where their positions put them."""
    on_map = np.array([row.on_map or (np.nan, np.nan) for row in rows])
    for row, apart in zip(rows, meters_apart(places, on_map), strict=True):
        if apart > _ON_A_MAP_M:
            row.cells.warn(
                f"the geometry lies over {_ON_A_MAP_M:.0f} m from the attributes, which were used."
            )
    both = [row for row in rows if row.grid and row.degrees and row.position and not row.position.rough]
    if not both or not both[0].cells.sound:
        return
    grid, degrees = np.array([row.grid for row in both]), np.array([row.degrees for row in both])
    if both[0].projection:
        _compare(both, grid, degrees)
    elif both[0].cells.columns.needs.to_store and not both[0].cells.columns.restated:
        best, miss = _closest(
            [one for one in other_grids(None, degrees[0]) if not one.swapped], grid, degrees
        )
        both[0].cells.findings.warn(
            None,
            "the northings and eastings name no zone, so the latitudes and longitudes were used. "
            f"To have both audited, give {best.crs_options if miss < _ROUNDED_M else '--crs'}.",
        )


def _compare(rows: Sequence[Located], grid: Array, degrees: Array) -> None:
    first = rows[0]
    apart = meters_apart(Reading(first.projection).places(grid), degrees)
    allowed = _ROUNDED_M if first.position and first.position.northing is not None else _SAME_MARK_M
    advice = ""
    if first.cells.columns.restated:
        allowed, advice = _OWN_EXPORT_M, " To change a northing or an easting, use monuments edit."
    elif not np.median(apart) < allowed:
        best, miss = _closest([*slips(first.projection), *other_grids(None, degrees[0])], grid, degrees)
        advice = f" {with_reading(best, first.projection)}, they agree." if miss < _SAME_MARK_M else ""
    for row, distance in zip(rows, apart, strict=True):
        if not distance < allowed:
            row.cells.warn(
                "latitude and longitude disagree with northing and easting. "
                f"{first.pair[0].heading.text} was used.{advice}"
            )


def _closest(readings: Sequence[Reading], grid: Array, degrees: Array) -> tuple[Reading, float]:
    misses = [
        np.median(np.nan_to_num(meters_apart(one.places(grid), degrees), nan=np.inf)) for one in readings
    ]
    return readings[int(np.argmin(misses))], float(min(misses))
