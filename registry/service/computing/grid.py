"""Chooses the position and the projection for each mark, and projects them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from registry.errors import ComputationError, InputError
from registry.geodesy.crs import candidate_zones, crs_definition, find_projection
from registry.geodesy.datums import UNKNOWN, Datum
from registry.geodesy.factors import combined_factor
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, parse_unit
from registry.records.codes import Status, position_method
from registry.records.office import Office
from registry.records.preference import best_position
from registry.records.query import View
from registry.records.values import Position
from registry.service.computing.draft import Draft, GridValues

# Degrees beyond EPSG's box at which a mark counts as outside its zone. Zones are used a little way over.
_MARGIN = 0.5
OUTSIDE = "The mark lies outside"


class GridChooser:
    """The CRS asked for; else the office's, for marks that lie in it; else the zone that the source gave.

    `loose` points are no registry's marks: they keep their own unit, and need not have a zone.
    """

    def __init__(self, view: View, office: Office, *, loose: bool = False) -> None:
        self._loose = loose
        self._asked = view.crs is not None
        name = view.crs or office.crs
        self._crs = name and definition_of(name, office)
        # This also refuses an unknown CRS before any mark is read.
        self._usual = find_projection(self._crs) if self._crs else None
        foot = self._usual.unit if self._usual and self._usual.unit is not Unit.METRE else office.foot
        self.height_unit = parse_unit(view.unit, foot) if view.unit else office.unit
        # The office's unit goes with its own CRS. A CRS that is asked for brings its own.
        self._unit = self.height_unit if view.unit or not self._asked else None

    def allows(self, datum: Datum) -> bool:
        """Whether the CRS that was asked for, if any, can show a datum."""
        return not (self._asked and self._crs) or _find(self._crs, datum, None).datum.family == datum.family

    @property
    def state(self) -> str | None:
        """The state of the CRS, if that is a State Plane zone."""
        return self._usual.zone.state if self._usual and self._usual.zone else None

    def choose_position(self, draft: Draft) -> None:
        position = draft.mark.position
        if position is None:
            draft.notes.append("The mark has no position.")
            return
        if self._asked and self._usual and not self._fits(position):
            position = best_position(filter(self._fits, draft.mark.positions)) or position
        draft.show(position)

    def choose_projection(self, draft: Draft) -> None:
        position = draft.position
        if position is None or draft.point is None:
            return
        if position.status is not Status.CURRENT:
            draft.notes.append(f"The {position.datum} position is superseded.")
        if position.rough:
            method = position_method(position.method)
            draft.notes.append(
                f"The position is {method.name} (±{position.stated_accuracy_m:g} m): only for finding the mark."
            )
        try:
            draft.projection = self._projection(draft, position, draft.point)
        except (InputError, ComputationError) as error:
            draft.notes.append(f"No grid values. {error}")

    def _fits(self, position: Position) -> bool:
        assert self._crs
        try:
            return _on_same_datum(position, find_projection(self._crs, datum=position.tag))
        except InputError:
            return False

    def _projection(self, draft: Draft, position: Position, point: tuple[float, float]) -> Projection | None:
        assert draft.source
        datum, own = position.tag, draft.source.crs or draft.mark.zone
        if self._crs and self._asked:
            projection = _find(self._crs, datum, self._unit)
        elif self._crs and (not own or self._suits(position, point)):
            projection = _in_own_zones(self._crs, position, self._unit)
        elif own:
            unit = self._unit or (self._loose and draft.source.unit) or Unit.METRE
            projection = _in_own_zones(own, position, unit)
        elif self._loose:
            return None
        else:
            raise ComputationError(
                f"The source gave no zone.{_choices(draft, datum, point)} Choose one with --crs."
            )
        if not _on_same_datum(position, projection):
            raise ComputationError(
                f"{projection.name} is on {projection.datum}, and the position is on {datum}. "
                f"Ask for a CRS on the position's datum, or for another datum.{_choices(draft, datum, point)}"
            )
        if projection.datum.realization and projection.datum != datum and position is draft.source:
            draft.notes.append(
                f"The CRS is defined on {projection.datum}, but the coordinates are on {datum}: no shift was applied."
            )
        if not projection.covers(*point, _MARGIN):
            draft.notes.append(f"{OUTSIDE} {projection.name}.")
        return projection

    def _suits(self, position: Position, point: tuple[float, float]) -> bool:
        assert self._crs and self._usual
        if not self._usual.covers(*point, _MARGIN):
            return False
        return _on_same_datum(position, _in_own_zones(self._crs, position, None))


def definition_of(name: str, office: Office) -> str:
    """A view names no files, since it may come from the web. The command line reads a `.prj` beforehand."""
    return name if name.lower().endswith((".prj", ".wkt")) else crs_definition(name, office.custom_crs)


def _find(crs: str, datum: Datum, unit: Unit | None) -> Projection:
    try:
        projection = find_projection(crs, datum=datum)
    except InputError:  # the zone may exist, but on another datum; the caller then says so
        projection = find_projection(crs)
    return (
        find_projection(crs, datum=projection.datum, unit=unit)
        if unit not in (None, projection.unit)
        else projection
    )


def _in_own_zones(crs: str, position: Position, unit: Unit | None) -> Projection:
    """A CRS that nobody asked for. On another datum than its own, the zone of the same name takes its place."""
    projection = _find(crs, position.tag, unit)
    if _on_same_datum(position, projection) or not (projection.zone or projection.crs.utm_zone):
        return projection
    return _find(projection.name, position.tag, unit or projection.unit)


def _on_same_datum(position: Position, projection: Projection) -> bool:
    datum, family = position.tag, position.tag.known_family
    if datum.family == projection.datum.family or position.crs == projection.definition:
        return True
    if family is None:
        return datum.family == UNKNOWN
    target = projection.datum.known_family
    if target is None:  # a custom CRS that names only its ellipsoid
        return abs(family.ellipsoid.semiminor_axis - projection.ellipsoid.semiminor_axis) < 0.001
    # WGS 84 and NAD 83 lie up to 2 m apart, which only a rough position can ignore.
    return position.rough and family.geocentric and target.geocentric


def _choices(draft: Draft, datum: Datum, point: tuple[float, float]) -> str:
    zones = candidate_zones(*point, datum.family, draft.mark.state)
    return f" The zone may be {' or '.join(zone.abbreviation for zone in zones)}." if zones else ""


def project(drafts: Sequence[Draft]) -> None:
    """Fill in `grid`, for all the marks of one projection at once."""
    groups: dict[Projection, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if draft.projection:
            groups[draft.projection].append(draft)
    for projection, group in groups.items():
        _project_group(projection, group)


def _project_group(projection: Projection, drafts: list[Draft]) -> None:
    latitude, longitude = np.array([draft.point for draft in drafts]).T
    try:
        grid = projection.project(latitude, longitude)
    except ComputationError as error:
        if len(drafts) == 1:
            drafts[0].projection = None
            drafts[0].notes.append(f"No grid values. {error}")
            return
        for half in (drafts[: len(drafts) // 2], drafts[len(drafts) // 2 :]):  # to find the ones at fault
            _project_group(projection, half)
        return
    elevation = projection.elevation_factor(
        latitude, np.array([draft.factor_height_m or 0 for draft in drafts])
    )
    columns = (grid.northing, grid.easting, grid.scale_factor, grid.convergence)
    factors = (elevation, combined_factor(grid.scale_factor, elevation))
    for draft, row in zip(drafts, np.column_stack(columns + factors).tolist(), strict=True):
        assert draft.position
        if draft.position.rough:
            row = [
                round(value, places) for value, places in zip(row, rough_places(draft.position), strict=True)
            ]
        draft.grid = (
            GridValues(*row)
            if draft.factor_height_m is not None
            else GridValues(row[0], row[1], row[2], row[3], None, None)
        )


def rough_places(position: Position) -> tuple[int, ...]:
    """The decimals worth keeping in each of a rough position's `GridValues`.

    Across a zone, 180 m moves the scale factor by up to 7e-7 and the convergence by 0.002°.
    """
    metres = position_method(position.method).places or 0
    factor, angle = (6, 3) if metres < 0 else (7, 4)
    return metres, metres, factor, angle, factor, factor
