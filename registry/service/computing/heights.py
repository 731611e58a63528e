"""Chooses each mark's heights, and the height that its elevation factor rests on."""

from registry.geodesy.datums import UNKNOWN
from registry.records.office import Office
from registry.service.computing.draft import Draft

# Hybrid geoid models lead to these datums. Local mean sea level is what NGS itself adds them to.
_ON_THE_GEOID = {"NAVD88", "PRVD02", "VIVD09", "GUVD04", "NMVD03", "ASVD02", "LMSL", "NAPGD2022"}
_NEAR_THE_GEOID = {"NGVD29", "IGLD85"}


def choose_heights(draft: Draft, office: Office) -> None:
    draft.height, draft.geoid_height = draft.mark.height, draft.mark.geoid_height
    if draft.height and draft.height.rough:
        draft.notes.append("The height is SCALED from a map.")
    if draft.position and draft.projection:
        draft.factor_height_m = _factor_height(draft, office)


def _factor_height(draft: Draft, office: Office) -> float | None:
    """The ellipsoid height, else H + N. On NAD 27 and its kin the ellipsoid stands for sea level, so H."""
    assert draft.position and draft.projection
    family = draft.position.tag.known_family or draft.projection.datum.known_family
    at_sea_level = family is not None and not family.geocentric
    if not at_sea_level and (ellipsoid_height := draft.position.ellipsoid_height_m) is not None:
        return ellipsoid_height
    height = _above_sea_level(draft)
    if height is None or at_sea_level:
        return height
    if draft.geoid_height:
        return height + draft.geoid_height.metres
    if office.geoid_height_m is not None:
        draft.notes.append(
            f"The elevation factor uses the office's geoid height, {office.geoid_height_m:g} m."
        )
        return height + office.geoid_height_m
    draft.notes.append("No elevation factor: the mark has no ellipsoid height and no geoid height.")
    return None


def _above_sea_level(draft: Draft) -> float | None:
    height = draft.height
    if height is None:
        draft.notes.append("No elevation factor: the mark has no height.")
        return None
    if height.datum in _ON_THE_GEOID:
        return height.metres
    # A source that prints a geoid height beside a height means the two to be added.
    if height.datum in _NEAR_THE_GEOID or (height.datum == UNKNOWN and draft.geoid_height):
        draft.notes.append(
            f"The elevation factor takes the height (datum {height.datum}) as above sea level."
        )
        return height.metres
    draft.notes.append(f"No elevation factor: the height's datum ({height.datum}) is not tied to sea level.")
    return None
