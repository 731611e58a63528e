"""The line between two stations: its distances and azimuths on the grid, the ellipsoid and the ground."""

import math
from dataclasses import dataclass, replace

from registry.errors import ComputationError
from registry.geodesy.angles import format_bearing
from registry.geodesy.cartesian import to_ecef
from registry.geodesy.projections import Projection
from registry.survey.methods import RIGOROUS, LatLon, Method, line_elevation_factor
from registry.survey.results import Result
from registry.survey.stations import Frame, Station, cautions_of, common_frame, grid_of, in_unit, notes_of

_SHORTEST_M = 1e-4
_LONGEST_GROUND_M = 100_000


@dataclass(frozen=True, kw_only=True)
class End:
    """A station as a worksheet lists it. `factor_height` is the height in its elevation factor."""

    id: str
    latitude: float
    longitude: float
    northing: float
    easting: float
    height: float | None
    vertical_datum: str | None
    factor_height: float | None
    scale_factor: float
    convergence: float


@dataclass(frozen=True, kw_only=True)
class Inverse(Result):
    """Angles are degrees, but those named `_seconds`. A back azimuth is the one at `end`, towards `start`.

    Geodetic azimuth = grid azimuth + convergence − (t − T). `ground_distance` is horizontal, at the mean height.
    What needs a height is None where a station has none. `rough_places` is set if a position is rough; the
    distances and azimuths are then rounded to suit it.
    """

    frame: Frame
    start: End
    end: End
    grid_distance: float
    ellipsoid_distance: float
    ground_distance: float | None
    slope_distance: float | None
    grid_azimuth: float
    grid_back_azimuth: float
    geodetic_azimuth: float
    geodetic_back_azimuth: float
    grid_bearing: str
    grid_back_bearing: str
    geodetic_bearing: str
    geodetic_back_bearing: str
    convergence: float
    arc_to_chord_seconds: float
    back_arc_to_chord_seconds: float
    laplace_seconds: float | None
    astronomic_azimuth: float | None
    line_scale_factor: float
    elevation_factor: float | None
    combined_factor: float | None
    height_difference: float | None
    ellipsoid_height_difference: float | None
    rough_places: int | None


def inverse(start: Station, end: Station, projection: Projection, method: Method = RIGOROUS) -> Inverse:
    """Distances, azimuths and factors from one station to another."""
    frame, unit, method = (
        common_frame(projection, (start, end)),
        projection.unit,
        method.suited_to(projection),
    )
    geodesic = projection.ellipsoid.inverse(*start.point, *end.point)
    if geodesic.distance < _SHORTEST_M:
        raise ComputationError(f"{start.id} and {end.id} are at the same place. Give two different marks.")
    rough = min((s.rough_places for s in (start, end) if s.rough_places is not None), default=None)
    first, last = (end_of(station, projection, method) for station in (start, end))
    distance, azimuth = polar(projection.to_grid(*start.point), projection.to_grid(*end.point))
    on_ellipsoid = unit.from_metres(geodesic.distance)
    elevation = _elevation_factor(start, end, projection, method)
    line = Inverse(
        frame=frame,
        start=first,
        end=last,
        grid_distance=distance,
        ellipsoid_distance=on_ellipsoid,
        # Only the sea-level enlargement of Michigan's 1927 zones keeps this from being s (R + h) / R.
        ground_distance=elevation and on_ellipsoid * projection.elevation_factor(0.0, 0.0) / elevation,
        slope_distance=in_unit(_slope_distance(start, end, projection, method), unit),
        grid_azimuth=azimuth,
        grid_back_azimuth=(azimuth + 180) % 360,
        geodetic_azimuth=geodesic.azimuth,
        geodetic_back_azimuth=geodesic.back_azimuth,
        grid_bearing=format_bearing(azimuth),
        grid_back_bearing=format_bearing(azimuth + 180),
        geodetic_bearing=format_bearing(geodesic.azimuth),
        geodetic_back_bearing=format_bearing(geodesic.back_azimuth),
        convergence=first.convergence,
        arc_to_chord_seconds=arc_to_chord(projection, start.point, end.point) * 3600,
        back_arc_to_chord_seconds=arc_to_chord(projection, end.point, start.point) * 3600,
        laplace_seconds=start.laplace,
        astronomic_azimuth=None
        if start.laplace is None
        else astronomic_azimuth(geodesic.azimuth, start.laplace),
        line_scale_factor=(scale := distance / on_ellipsoid / projection.elevation_factor(0.0, 0.0)),
        elevation_factor=elevation,
        combined_factor=elevation and scale * elevation,
        height_difference=_rise(first.height, last.height) if _one_vertical_datum(start, end) else None,
        ellipsoid_height_difference=in_unit(_rise(start.ellipsoid_height_m, end.ellipsoid_height_m), unit),
        rough_places=rough,
        cautions=(*cautions_of(projection, (start, end)), *_gaps(start, end, method, geodesic.distance)),
        notes=tuple(notes_of((start, end))),
    )
    return line if rough is None else _rounded(line, rough)


def end_of(station: Station, projection: Projection, method: Method) -> End:
    point, (northing, easting) = projection.project(*station.point), grid_of(projection, station)
    if station.rough_places is not None:
        northing, easting = round(northing, station.rough_places), round(easting, station.rough_places)
    return End(
        id=station.id,
        latitude=station.latitude,
        longitude=station.longitude,
        northing=northing,
        easting=easting,
        height=in_unit(station.height_m, projection.unit),
        vertical_datum=station.vertical_datum,
        factor_height=in_unit(method.height_of(station), projection.unit),
        scale_factor=point.scale_factor,
        convergence=point.convergence,
    )


def polar(start: tuple[float, float], end: tuple[float, float]) -> tuple[float, float]:
    """Distance and azimuth between two points given as northing and easting."""
    north, east = end[0] - start[0], end[1] - start[1]
    return math.hypot(north, east), math.degrees(math.atan2(east, north)) % 360


def turn(angle: float) -> float:
    """An angle brought into -180° to 180°."""
    return (angle + 180) % 360 - 180


def arc_to_chord(projection: Projection, start: LatLon, end: LatLon) -> float:
    """t − T in degrees: the chord's grid azimuth less that of the projected geodesic, at `start`."""
    geodesic = projection.ellipsoid.inverse(*start, *end)
    if geodesic.distance < 1:  # under 0.001", and lost in the rounding of the coordinates
        return 0.0
    _, chord = polar(projection.to_grid(*start), projection.to_grid(*end))
    return turn(chord + projection.project(*start).convergence - geodesic.azimuth)


def astronomic_azimuth(geodetic_azimuth: float, laplace_seconds: float) -> float:
    """NGS's Laplace correction is what is added to an astronomic azimuth to give the geodetic one."""
    return (geodetic_azimuth - laplace_seconds / 3600) % 360


def _elevation_factor(start: Station, end: Station, projection: Projection, method: Method) -> float | None:
    first, last = method.height_of(start), method.height_of(end)
    if first is None or last is None:
        return None
    return line_elevation_factor(projection, (start.latitude + end.latitude) / 2, (first + last) / 2, method)


def _slope_distance(start: Station, end: Station, projection: Projection, method: Method) -> float | None:
    first, last = method.height_of(start), method.height_of(end)
    if first is None or last is None:
        return None
    ellipsoid = projection.ellipsoid
    return math.dist(to_ecef(*start.point, first, ellipsoid), to_ecef(*end.point, last, ellipsoid))


def _rise(first: float | None, last: float | None) -> float | None:
    return None if first is None or last is None else last - first


def _one_vertical_datum(start: Station, end: Station) -> bool:
    return start.vertical_datum == end.vertical_datum


def _gaps(start: Station, end: Station, method: Method, length_m: float) -> list[str]:
    gaps = [
        f"No ground distance: {station.id} has no {'height' if station.height_m is None else 'geoid height'}."
        for station in (start, end)
        if method.height_of(station) is None
    ]
    if length_m > _LONGEST_GROUND_M and not gaps:
        gaps.append("The line is over 100 km long. Its ground distance takes no account of the land between.")
    if None not in (start.height_m, end.height_m) and not _one_vertical_datum(start, end):
        gaps.append(
            f"No height difference: {start.id} is on {start.vertical_datum} and {end.id} on "
            f"{end.vertical_datum}. Ask for one of them with --vertical-datum."
        )
    return gaps


def _rounded(line: Inverse, places: int) -> Inverse:
    """A rough position is tens of times worse than its last digit, so azimuths keep whole minutes at most."""

    def length(value: float | None) -> float | None:
        return value and round(value, places)

    def angle(value: float) -> float:
        return round(value * 60) / 60 % 360

    grid, geodetic, back = map(angle, (line.grid_azimuth, line.geodetic_azimuth, line.geodetic_back_azimuth))
    return replace(
        line,
        grid_distance=round(line.grid_distance, places),
        ellipsoid_distance=round(line.ellipsoid_distance, places),
        ground_distance=length(line.ground_distance),
        slope_distance=length(line.slope_distance),
        grid_azimuth=grid,
        grid_back_azimuth=(grid + 180) % 360,
        geodetic_azimuth=geodetic,
        geodetic_back_azimuth=back,
        grid_bearing=format_bearing(grid, 0),
        grid_back_bearing=format_bearing(grid + 180, 0),
        geodetic_bearing=format_bearing(geodetic, 0),
        geodetic_back_bearing=format_bearing(back, 0),
        astronomic_azimuth=None,
    )
