"""The registry's columns for a batch of rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from registry.cautions import Kind
from registry.compute.draft import Draft
from registry.compute.grid import project, rough_places
from registry.compute.provenance import degrees
from registry.geodesy.arrays import Array
from registry.geodesy.factors import combined_factor, distortion_ppm
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, convert_length
from registry.records.columns import plain_rows
from registry.records.computed import COLUMNS, Computed
from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.published import Published
from registry.records.values import standing

Columns: TypeAlias = dict[str, list[Any]]

_REPEATED = ("id", "network", "name", "state", "county", "condition", "last_recovered", "description")
_ON_THE_GRID = ("northing", "easting", "scale_factor", "convergence", "elevation_factor", "combined_factor")


class ComputedTable:
    """`columns` has a list for each of the registry's columns, with None for no value, in the order of `drafts`."""

    def __init__(self, drafts: Sequence[Draft], height_unit: Unit | None = None) -> None:
        self.drafts = drafts
        self.columns: Columns = {
            **{name: [getattr(draft.mark, name) for draft in drafts] for name in _REPEATED},
            **_position_columns(drafts),
            **_grid_columns(drafts),
            **_height_columns(drafts, height_unit),
            "locator_accuracy_m": [draft.locator and draft.locator.accuracy_m for draft in drafts],
            "computed_location": [draft.location and draft.location.text for draft in drafts],
            "note": [" ".join((*draft.notes, *draft.steps)) or None for draft in drafts],
        }

    def plain_rows(self) -> list[tuple[Any, ...]]:
        """As files and layers hold them."""
        return plain_rows([self.columns[name] for name in COLUMNS])

    def entries(self, marks: Sequence[Monument]) -> list[Entry]:
        """Each row beside the whole mark that it came from."""
        return [
            Entry(
                mark=mark,
                computed=Computed(**dict(zip(self.columns, row, strict=True))),
                position=draft.position,
                height=draft.height,
                projection=draft.projection,
                factor_height_m=draft.factor_height_m,
                locator=draft.locator,
                location=draft.location,
                notes=tuple(draft.notes),
                steps=tuple(draft.steps),
                refusals=draft.refusals,
                height_sigma_m=draft.height_sigma_m,
            )
            for mark, draft, *row in zip(marks, self.drafts, *self.columns.values(), strict=True)
        ]


def in_projection(entry: Entry, projection: Projection) -> Computed:
    """An entry's row with its grid values in another projection or unit, on the same datum."""
    assert entry.position
    draft = Draft(Published(id=entry.mark.id), projection=projection, factor_height_m=entry.factor_height_m)
    draft.show(entry.position)
    return replace(entry.computed, **{name: value for name, (value,) in _grid_columns([draft]).items()})


def _position_columns(drafts: Sequence[Draft]) -> Columns:
    positions = [draft.position for draft in drafts]
    points = [_shown_point(draft) for draft in drafts]
    return {
        "latitude": [point and point[0] for point in points],
        "longitude": [point and point[1] for point in points],
        "datum": [position and position.datum for position in positions],
        "epoch": [position and position.epoch for position in positions],
        "position_method": [position and position.method for position in positions],
        "position_status": [position and standing(position) for position in positions],
        "position_accuracy_m": [position and position.stated_accuracy_m for position in positions],
    }


def _shown_point(draft: Draft) -> tuple[float, float] | None:
    """Degrees that were published keep their digits."""
    position, point = draft.position, draft.point
    return degrees(*point, position) if point and position and position.crs else point


def _grid_columns(drafts: Sequence[Draft]) -> Columns:
    """A row that its projection refuses loses the projection, and says why."""
    groups: dict[Projection, list[int]] = defaultdict(list)
    for index, draft in enumerate(drafts):
        if draft.projection:
            groups[draft.projection].append(index)
    values = np.full((len(drafts), len(_ON_THE_GRID)), np.nan)
    for projection, rows in groups.items():
        values[rows] = _grid_values(projection, [drafts[row] for row in rows])
    return {
        **dict(zip(_ON_THE_GRID, map(_listed, values.T), strict=True)),
        "distortion_ppm": _listed(distortion_ppm(values[:, -1]).round(4)),
        "zone": [draft.projection and draft.projection.name for draft in drafts],
        "unit": [draft.projection and draft.projection.unit for draft in drafts],
    }


def _grid_values(projection: Projection, drafts: Sequence[Draft]) -> Array:
    points = np.array([draft.point for draft in drafts])
    grid, refusals = project(projection, points)
    for index, refusal in refusals.items():
        drafts[index].projection = None
        drafts[index].note(Kind.NO_GRID, f"No grid values. {refusal}")

    heights = np.array([draft.factor_height_m for draft in drafts], dtype=float)
    known = ~np.isnan(heights + grid[:, 2])
    factors = np.full((len(drafts), 2), np.nan)
    elevation = projection.elevation_factor(points[known, 0], heights[known])
    factors[known] = np.column_stack((elevation, combined_factor(grid[known, 2], elevation)))

    values = np.hstack((grid, factors))
    rough: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, draft in enumerate(drafts):
        if draft.position and draft.position.rough:
            rough[rough_places(draft.position)].append(index)
    for places, rows in rough.items():
        for column, decimals in enumerate(places):
            values[rows, column] = values[rows, column].round(decimals)
    return values


def _height_columns(drafts: Sequence[Draft], asked: Unit | None) -> Columns:
    """The three heights in one unit: the one asked for, else that of the first that the row has."""
    heights, geoids = [draft.height for draft in drafts], [draft.geoid_height for draft in drafts]
    lengths: Columns = {
        "height": [height and (height.value, height.unit) for height in heights],
        "ellipsoid_height": [_ellipsoid_height(draft) for draft in drafts],
        "geoid_height": [geoid and (geoid.value, geoid.unit) for geoid in geoids],
    }
    firsts = (height or above or geoid for height, above, geoid in zip(*lengths.values(), strict=True))
    units = [first and (asked or first[1]) for first in firsts]
    return {
        name: [
            length and convert_length(float(length[0]), length[1], unit)
            for length, unit in zip(column, units, strict=True)
        ]
        for name, column in lengths.items()
    } | {
        "height_unit": units,
        "vertical_datum": [height and height.datum for height in heights],
        "height_status": [height and standing(height) for height in heights],
        "height_accuracy_m": [height and height.accuracy_m for height in heights],
        "height_method": [height and height.method for height in heights],
        "geoid_model": [geoid and geoid.model for geoid in geoids],
        "ellipsoid_height_status": [d.ellipsoid_height and standing(d.ellipsoid_height) for d in drafts],
    }


def _ellipsoid_height(draft: Draft) -> tuple[Any, Unit | None] | None:
    if draft.position and draft.position.ellipsoid_height is not None:
        return draft.position.ellipsoid_height, draft.position.ellipsoid_height_unit
    return (draft.ellipsoid_height.value, draft.ellipsoid_height.unit) if draft.ellipsoid_height else None


def _listed(values: Array) -> list[float | None]:
    listed: list[float | None] = np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
    return listed
