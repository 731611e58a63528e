"""Ranks the SPCS2022 zones by their distortion at an office's marks, and finds what its coordinates are in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from registry.cautions import Kind
from registry.compute.context import Context
from registry.compute.draft import Draft
from registry.compute.factor_heights import FactorHeights
from registry.errors import ComputationError
from registry.geodesy.crs import candidate_zones, find_projection
from registry.geodesy.crs_facts import customary_foot
from registry.geodesy.factors import distortion_ppm
from registry.geodesy.projections import Projection
from registry.geodesy.spcs2022 import Covering, zones_covering
from registry.geodesy.transformations.regions import find_state
from registry.geodesy.units import Unit
from registry.records.office import Office, amended_zones
from registry.records.report2022 import Feet, GridPlace, ZoneRanking, ZoneTrial
from registry.survey.low_distortion.area import Area, Distortion
from registry.survey.low_distortion.design import DEFAULT_TARGET_PPM

Place = tuple[float, float]


class Choice(NamedTuple):
    """Today's zone, or those that may be, and the new one with the least distortion."""

    today: Sequence[Projection]
    new: Projection | None


def place(draft: Draft) -> Place:
    assert draft.locator
    return draft.locator.latitude, draft.locator.longitude


def ranking(
    drafts: Sequence[Draft], middle: Place, up_m: float, context: Context
) -> tuple[ZoneRanking, Choice]:
    """`up_m` is what the new frame adds to ellipsoid heights."""
    found = find_state(_usual([draft.mark.state for draft in drafts], 0.5) or context.office.state or "")
    state = found.code if found else None
    coverings, old = _coverings(drafts, middle, state, context.office), _zones_today(drafts, middle, state)
    projections = [*old, *(covering.projection for covering in coverings)]
    if not projections:
        return ZoneRanking(trials=(), marks=0), Choice((), None)
    area, caution = _area(drafts, projections[0], context)
    raised = replace(area, height=area.height + up_m)
    tried = [(zone, _trial(zone, area, today=True, certain=len(old) == 1)) for zone in old]
    tried += [(c.projection, _trial(c.projection, raised, today=False, certain=c.certain)) for c in coverings]
    ranked = sorted(((zone, trial) for zone, trial in tried if trial), key=lambda pair: pair[1].rms)
    best = next((zone for zone, trial in ranked if not trial.today), None)
    return (
        ZoneRanking(trials=tuple(trial for _, trial in ranked), marks=len(area.height), caution=caution),
        Choice(old, best),
    )


def feet(drafts: Sequence[Draft], middle: Place, zones: Choice, office: Office) -> Feet:
    positions = sum(any(p.unit is Unit.US_FOOT for p in draft.mark.positions) for draft in drafts)
    heights = [height for draft in drafts if (height := draft.mark.height)]
    stored = Unit.US_FOOT if positions else None
    units = (
        office.unit,
        *(zone.unit for zone in zones.today),
        stored,
        office.foot,
        *map(customary_foot, zones.today),
    )
    in_meters = office.unit is Unit.METRE and not positions  # whatever foot its state is used to
    return Feet(
        foot=None if in_meters else next((unit for unit in units if unit not in (None, Unit.METRE)), None),
        today=tuple(_on_grid(zone, middle) for zone in zones.today),
        new=_on_grid(zones.new, middle) if zones.new else None,
        positions=positions,
        heights=sum(height.unit is Unit.US_FOOT for height in heights),
        highest_m=max((abs(height.metres) for height in heights), default=None),
    )


def _on_grid(zone: Projection, point: Place) -> GridPlace:
    northing, easting = (round(zone.unit.to_metres(length), 1) for length in zone.to_grid(*point))
    return GridPlace(crs=_crs(zone), northing_m=northing, easting_m=easting)


def _crs(zone: Projection) -> str:
    return zone.zone2022.key if zone.zone2022 else zone.name


def _zones_today(drafts: Sequence[Draft], middle: Place, state: str | None) -> list[Projection]:
    """The NAD 83 zone that most marks are shown in. Failing that, those that may be the city's."""
    shown = Counter(draft.projection for draft in drafts if draft.projection)
    for zone, _ in shown.most_common():
        if zone.datum.family == "NAD83" and zone.covers(*middle):
            return [zone]
    zones = candidate_zones(*middle, "NAD83", state)
    return [find_projection(zone.abbreviation, datum="NAD83") for zone in zones]


def _coverings(drafts: Sequence[Draft], middle: Place, state: str | None, office: Office) -> list[Covering]:
    """The zones at the middle of the marks. Only a county that nearly all of them share makes its zone certain."""
    county = _usual([draft.mark.county for draft in drafts], 0.9)
    return zones_covering(*middle, state, county, amended_zones(office))


def _usual(words: Sequence[str | None], share: float) -> str | None:
    word, count = Counter(words).most_common(1)[0]
    return word if count >= share * len(words) else None


def _area(drafts: Sequence[Draft], zone: Projection, context: Context) -> tuple[Area, str | None]:
    """The marks with ellipsoid heights, or what comes nearest to those, with a caution."""
    copies = [
        replace(draft, projection=zone, notes=[], factor_height_m=None) for draft in drafts if draft.position
    ]
    FactorHeights(context).apply(copies)
    rows = [(*place(draft), draft.factor_height_m) for draft in copies if draft.factor_height_m is not None]
    leveled = [(*place(draft), draft.height.metres) for draft in drafts if draft.height]
    caution = None
    if len(rows) < len(leveled) / 10:
        why = Counter(n for draft in copies if draft.height for n in draft.notes if n.kind is Kind.NO_FACTOR)
        rows, caution = (
            leveled,
            (
                "Elevations stand in for ellipsoid heights here, which shifts every figure by 1.6 ppm for each 10 m "
                f"between the two: about 5 ppm in the conterminous states. {''.join(n for n, _ in why.most_common(1))} "
                "Name the vertical datum on import, and set geoid_height_m in the settings or install a geoid model."
            ),
        )
    if not rows:
        rows, caution = (
            [(*place(draft), 0.0) for draft in drafts],
            (
                "No mark has a height, so these figures are for the ellipsoid. Each 100 m of height takes 16 ppm off "
                "them, and may change their order. Import the marks' heights before you choose a zone."
            ),
        )
    return Area(*np.array(rows).T), caution


def _trial(zone: Projection, area: Area, *, today: bool, certain: bool) -> ZoneTrial | None:
    """None for a zone that cannot reach all the marks."""
    try:
        ppm = distortion_ppm(area.combined_factors(zone))
    except ComputationError:
        return None
    # One mark has no spread, and a standard deviation needs two.
    found = Distortion.of(zone.name, np.resize(ppm, max(len(ppm), 2)), DEFAULT_TARGET_PPM)
    named = zone.zone2022 or zone.zone
    return ZoneTrial(
        crs=_crs(zone),
        name=named.name if named else zone.name,
        today=today,
        certain=certain,
        mean=round(found.mean, 2),
        rms=round(found.rms, 2),
        minimum=round(found.minimum, 2),
        maximum=round(found.maximum, 2),
        within=round(found.within, 4),
    )
