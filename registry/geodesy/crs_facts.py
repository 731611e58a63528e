"""The foot that a projection's state works in."""

from functools import cache

from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.resources import seed_table


def customary_foot(projection: Projection) -> Unit | None:
    """The foot of a State Plane zone. None for other projections, and in states that use only meters."""
    zone = projection.zone
    if zone is None:
        return projection.foot if projection.on_spcs2022 else None
    return _state_feet().get(zone.state) if zone.family == "NAD83" else Unit.US_FOOT


@cache
def _state_feet() -> dict[str, Unit]:
    return {row["state"]: Unit(row["foot"]) for row in seed_table("state_feet.csv")}
