"""Turns a finished draft into the row that is printed."""

from dataclasses import replace
from typing import Any

from registry.geodesy.factors import distortion_ppm
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, convert_length
from registry.records.computed import Computed
from registry.records.entry import Entry
from registry.records.locator import locate
from registry.records.values import standing
from registry.service.computing.draft import Draft
from registry.service.computing.grid import project


def finish(draft: Draft, height_unit: Unit | None) -> Entry:
    mark, locator = draft.mark, locate(draft.mark)
    computed = Computed(
        id=mark.id,
        network=mark.network,
        name=mark.name,
        condition=mark.condition,
        last_recovered=mark.last_recovered,
        description=mark.description.text if mark.description else None,
        note=" ".join(draft.notes + draft.steps) or None,
        state=mark.state,
        county=mark.county,
        locator_accuracy_m=locator.accuracy_m if locator else None,
        **_position_columns(draft),
        **_grid_columns(draft),
        **_height_columns(draft, height_unit),
    )
    return Entry(
        mark=mark,
        computed=computed,
        position=draft.position,
        height=draft.height,
        projection=draft.projection,
        factor_height_m=draft.factor_height_m,
        locator=locator,
        notes=tuple(draft.notes),
        steps=tuple(draft.steps),
        refusals=tuple(draft.refusals),
        height_sigma_m=draft.height_sigma_m,
    )


def in_projection(entry: Entry, projection: Projection) -> Computed:
    """An entry's row with its grid values in another projection or unit, on the same datum."""
    assert entry.position
    draft = Draft(entry.mark, entry.position, entry.position.geographic(), projection)
    draft.factor_height_m = entry.factor_height_m
    project([draft])
    return replace(entry.computed, **_grid_columns(draft))


def _position_columns(draft: Draft) -> dict[str, Any]:
    position = draft.position
    if position is None or draft.point is None:
        return {}
    return {
        "latitude": draft.point[0],
        "longitude": draft.point[1],
        "datum": position.datum,
        "epoch": position.epoch,
        "position_method": position.method,
        "position_status": standing(position),
        "position_accuracy_m": position.stated_accuracy_m,
    }


def _grid_columns(draft: Draft) -> dict[str, Any]:
    grid, projection = draft.grid, draft.projection
    if grid is None or projection is None:
        return {}
    return {
        "zone": projection.name,
        "unit": projection.unit,
        "northing": grid.northing,
        "easting": grid.easting,
        "scale_factor": grid.scale_factor,
        "convergence": grid.convergence,
        "elevation_factor": grid.elevation_factor,
        "combined_factor": grid.combined_factor,
        "distortion_ppm": None
        if grid.combined_factor is None
        else round(distortion_ppm(grid.combined_factor), 4),
    }


def _height_columns(draft: Draft, unit: Unit | None) -> dict[str, Any]:
    """The three heights in one unit: the one asked for, else that of the published height."""
    height, geoid, position = draft.height, draft.geoid_height, draft.position
    lengths = {}
    if height:
        lengths["height"] = height.value, height.unit
    if position and position.ellipsoid_height is not None and position.ellipsoid_height_unit:
        lengths["ellipsoid_height"] = position.ellipsoid_height, position.ellipsoid_height_unit
    elif draft.ellipsoid_height:
        lengths["ellipsoid_height"] = draft.ellipsoid_height.value, draft.ellipsoid_height.unit
    if geoid:
        lengths["geoid_height"] = geoid.value, geoid.unit
    if not lengths:
        return {}
    unit = unit or next(iter(lengths.values()))[1]
    columns: dict[str, Any] = {
        name: convert_length(float(value), own, unit) for name, (value, own) in lengths.items()
    }
    columns |= {"height_unit": unit, "geoid_model": geoid.model if geoid else None}
    if draft.ellipsoid_height:
        columns["ellipsoid_height_status"] = standing(draft.ellipsoid_height)
    if height:
        columns |= {
            "vertical_datum": height.datum,
            "height_status": standing(height),
            "height_accuracy_m": height.accuracy_m,
            "height_method": height.method,
        }
    return columns
