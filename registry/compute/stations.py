"""A mark's computed row as a station or a benchmark."""

from collections.abc import Iterator
from contextlib import suppress

from registry.cautions import Kind
from registry.errors import ComputationError, InputError
from registry.geodesy.crs import find_projection
from registry.records import fitness
from registry.records.entry import Entry
from registry.survey import Benchmark, Station

# A published geoid height farther than this from what the elevation factor implies belongs to another datum.
_SAME_SEPARATION_M = 1.0


def _meters(entry: Entry, column: str) -> float | None:
    value, unit = getattr(entry.computed, column), entry.computed.height_unit
    return None if value is None or unit is None else unit.to_metres(float(value))


def _geoid_height(entry: Entry) -> float | None:
    """What must be added to the mark's height to give the one in its elevation factor."""
    height, published = _meters(entry, "height"), _meters(entry, "geoid_height")
    if height is None or entry.projection is None:
        return published
    if entry.factor_height_m is None:
        return None
    implied = entry.factor_height_m - height
    rough = entry.height is not None and entry.height.rough
    return (
        published
        if published is not None and (rough or abs(published - implied) < _SAME_SEPARATION_M)
        else implied
    )


def _cautions(name: str, entry: Entry) -> Iterator[str]:
    row = entry.computed
    yield from fitness.condition_cautions(name, row.condition, row.last_recovered)
    about = row.height_method, row.height_status, row.vertical_datum, row.height_accuracy_m
    yield from fitness.height_cautions(
        name, *about, in_motion=entry.mark.in_motion and row.height is not None
    )


def _azimuths(entry: Entry) -> dict[str, float]:
    """Published azimuths, all as geodetic ones. A grid azimuth is in the zone that the mark's source gave."""
    assert entry.position
    sights = [s for s in entry.mark.sights if s.azimuth is not None and not s.approximate]
    convergence = {"geodetic": 0.0}
    own = entry.mark.zone or (entry.mark.position and entry.mark.position.crs)
    if own and any(sight.azimuth_kind == "grid" for sight in sights):
        with suppress(InputError, ComputationError):
            zone = find_projection(own, datum=entry.mark.position.tag if entry.mark.position else None)
            convergence["grid"] = zone.project(*entry.position.geographic()).convergence
    return {
        target: ((sight.azimuth or 0.0) + convergence[sight.azimuth_kind]) % 360
        for sight in sights
        if sight.azimuth_kind in convergence
        for target in (sight.name, sight.target, (sight.target or "").partition(":")[2])
        if target
    }


def station_of(name: str, entry: Entry) -> Station:
    row = entry.computed
    assert entry.position
    latitude, longitude = entry.position.geographic()  # the row rounds a rough position's degrees
    about_position = fitness.position_cautions(
        name, row.position_method, row.position_status, row.datum, row.position_accuracy_m
    )
    return Station(
        id=name,
        latitude=latitude,
        longitude=longitude,
        height_m=_meters(entry, "height"),
        geoid_height_m=_geoid_height(entry),
        ellipsoid_height_m=_meters(entry, "ellipsoid_height"),
        datum=row.datum,
        epoch=row.epoch,
        vertical_datum=row.vertical_datum,
        laplace=None if entry.mark.laplace is None else float(entry.mark.laplace),
        azimuths=_azimuths(entry),
        rough_places=entry.position.places,
        cautions=(*about_position, *_cautions(name, entry)),
        notes=(
            *(f"{name}: {step}" for step in entry.steps),
            *(note for note in entry.notes if note.kind in (Kind.FACTOR_HEIGHT, Kind.OTHER_REALIZATION)),
        ),
    )


def benchmark_of(name: str, entry: Entry) -> Benchmark:
    height = _meters(entry, "height")
    assert height is not None
    return Benchmark(
        id=name,
        height_m=height,
        vertical_datum=entry.computed.vertical_datum,
        gravity=None if entry.mark.gravity is None else float(entry.mark.gravity),
        cautions=(*_cautions(name, entry), *fitness.benchmark_cautions(name, entry.computed.height_method)),
        notes=tuple(f"{name}: {step}" for step in entry.steps),
    )
