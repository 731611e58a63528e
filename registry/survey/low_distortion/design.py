"""Designs a low-distortion projection by the six steps of Dennis's workbook, and sets it beside other grids."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from registry.errors import ComputationError, InputError
from registry.geodesy.arrays import Array
from registry.geodesy.custom import LAMBERT, OBLIQUE, TRANSVERSE, Parameters, prj_text
from registry.geodesy.factors import distortion_ppm
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.survey.basis import Grid, describe_grid
from registry.survey.low_distortion.area import Area, Distortion, best_scale
from registry.survey.low_distortion.axes import Fit, fit_kind, good_enough, with_false_origin
from registry.survey.methods import RIGOROUS, Method
from registry.survey.results import Result, positive
from registry.survey.stations import Station

KINDS = {LAMBERT: "Lambert conformal conic", TRANSVERSE: "Transverse Mercator", OBLIQUE: "Oblique Mercator"}
DEFAULT_TARGET_PPM = 20.0
_FEWEST_POINTS = 3
_WIDEST_M = 1_000_000


@dataclass(frozen=True)
class Candidate:
    parameters: Parameters
    distortion: Distortion


@dataclass(frozen=True, kw_only=True)
class DesignPoint:
    """A point in the new projection. `ppm` has its distortion there, and then in each of the comparisons."""

    id: str
    latitude: float
    longitude: float
    ellipsoid_height: float
    northing: float
    easting: float
    ppm: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Design(Result):
    """A designed projection. `initial_scale` is 1 + h / R at the mean height, before the axis is moved.

    `candidates` has the best of each kind tried. `changeset` is set once the projection has been stored.
    """

    name: str
    unit: Unit
    target_ppm: float
    mean_height: float
    height_range: tuple[float, float]
    north_south_km: float
    east_west_km: float
    initial_scale: float
    candidates: tuple[Candidate, ...]
    parameters: Parameters
    grid: Grid
    distortion: Distortion
    comparisons: tuple[Distortion, ...]
    wkt: str
    prj: str
    points: tuple[DesignPoint, ...]
    changeset: int | None = None

    def projection(self) -> Projection:
        return self.parameters.projection(self.name)


def design_projection(
    stations: Sequence[Station],
    unit: Unit = Unit.METRE,
    *,
    name: str = "Low-distortion projection",
    kind: str | None = None,
    state_plane: Projection | None = None,
    compare: Sequence[Projection] = (),
    target_ppm: float = DEFAULT_TARGET_PPM,
    method: Method = RIGOROUS,
) -> Design:
    """The clean NAD 83 projection with the least RMS distortion at the stations that have a height.

    An oblique Mercator, which fewer programs read, is chosen only if it gains a tenth. `kind` forces one of
    "lambert", "transverse" and "oblique". `state_plane` is compared as it is and scaled to the ground.
    """
    positive(target_ppm, "a target")
    if kind is not None and kind not in KINDS:
        raise InputError(f"{kind!r} is not a kind of projection. Use lambert, transverse or oblique.")
    used = [station for station in stations if method.height_of(station) is not None]
    area = _area(used, len(stations), method)
    fits = [fit_kind(area, each) for each in ([kind] if kind else KINDS)]
    chosen = _chosen(fits)
    parameters = with_false_origin(area, replace(chosen.parameters, unit=unit))
    projection = parameters.projection(name)
    columns = [
        (name, distortion_ppm(area.combined_factors(projection))),
        *_others(area, state_plane, compare),
    ]
    own, *comparisons = (Distortion.of(title, ppm, target_ppm) for title, ppm in columns)
    north, east = area.offsets
    left_out = len(stations) - len(used)
    return Design(
        name=name,
        unit=unit,
        target_ppm=target_ppm,
        mean_height=unit.from_metres(float(area.height.mean())),
        height_range=(unit.from_metres(float(area.height.min())), unit.from_metres(float(area.height.max()))),
        north_south_km=float(np.ptp(north)) / 1000,
        east_west_km=float(np.ptp(east)) / 1000,
        initial_scale=1 + float(area.height.mean()) / area.radius,
        candidates=tuple(
            Candidate(fit.parameters, Distortion.of(KINDS[fit.parameters.kind], fit.ppm, target_ppm))
            for fit in fits
        ),
        parameters=parameters,
        grid=describe_grid(projection),
        distortion=own,
        comparisons=tuple(comparisons),
        wkt=projection.definition,
        prj=prj_text(projection),
        points=_points(used, area, projection, [ppm for _, ppm in columns]),
        cautions=_cautions(own, target_ppm),
        notes=(f"{left_out:,} points with no ellipsoid height are left out.",) * bool(left_out),
    )


def _area(used: Sequence[Station], offered: int, method: Method) -> Area:
    if len(used) < _FEWEST_POINTS:
        raise ComputationError(
            f"A design needs {_FEWEST_POINTS} points with an ellipsoid height, and only {len(used)} of {offered} "
            "have one. Give ellipsoid_height, or height with geoid_height or --geoid-height."
        )
    area = Area(*np.array([(*station.point, method.height_of(station)) for station in used]).T)
    reach = np.hypot(*area.offsets)
    if reach.max() > _WIDEST_M / 2:
        north, east = area.offsets
        stray = used[int(np.hypot(north - np.median(north), east - np.median(east)).argmax())]
        raise ComputationError(
            f"The points span {reach.max() / 500:,.0f} km, too far for one low-distortion projection. "
            f"The farthest out is {stray.id}. Choose a smaller area."
        )
    return area


def _chosen(fits: Sequence[Fit]) -> Fit:
    best = min(fits, key=lambda fit: fit.rms)
    usual = min(
        (fit for fit in fits if fit.parameters.kind != OBLIQUE), key=lambda fit: fit.rms, default=best
    )
    return usual if good_enough(usual, best, 0.1) else best


def _others(
    area: Area, state_plane: Projection | None, compare: Sequence[Projection]
) -> list[tuple[str, Array]]:
    columns = []
    if state_plane:
        factors = area.combined_factors(state_plane)
        scale = round(best_scale(factors), 8)
        columns += [(state_plane.name, factors), (f"{state_plane.name} × {scale:.8f}", factors * scale)]
    columns += [(projection.name, area.combined_factors(projection)) for projection in compare]
    return [(name, distortion_ppm(factors)) for name, factors in columns]


def _points(
    stations: Sequence[Station], area: Area, projection: Projection, columns: Sequence[Array]
) -> tuple[DesignPoint, ...]:
    grid = np.column_stack(projection.to_grid(area.latitude, area.longitude)).tolist()
    rows = zip(stations, area.height.tolist(), grid, np.column_stack(columns).round(2).tolist(), strict=True)
    return tuple(
        DesignPoint(
            id=station.id,
            latitude=station.latitude,
            longitude=station.longitude,
            ellipsoid_height=round(projection.unit.from_metres(height), 3),
            northing=round(northing, 3 if station.rough_places is None else station.rough_places),
            easting=round(easting, 3 if station.rough_places is None else station.rough_places),
            ppm=tuple(ppm),
        )
        for station, height, (northing, easting), ppm in rows
    )


def _cautions(own: Distortion, target_ppm: float) -> tuple[str, ...]:
    if own.rms <= target_ppm:
        return ()
    return (
        f"The RMS distortion, {own.rms:.1f} ppm, is over the target of {target_ppm:g} ppm. The ground is too "
        "uneven or too wide for one projection; leave out the peaks, or divide the area.",
    )
