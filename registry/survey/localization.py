"""Project ground coordinates in NCDOT's manner: the grid, scaled about one station by one combined factor."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from registry.errors import ComputationError, InputError, NotFoundError
from registry.geodesy.angles import format_bearing
from registry.geodesy.ground import require_origin
from registry.geodesy.projections import Projection
from registry.survey.books import like
from registry.survey.lines import polar
from registry.survey.methods import (
    MEAN,
    SIMPSON,
    Method,
    line_elevation_factor,
    parse_rule,
)
from registry.survey.projects import LineCheck, Localized, LocalPoint, Project, ProjectOptions
from registry.survey.results import precision_ratio, printed_ratio
from registry.survey.stations import Station, cautions_of, common_frame, grid_of, in_unit, notes_of

_SHORT_PROJECT_M = 5000
_FACTOR_PLACES = 8  # the factor is rounded first, so that the printed one gives the printed coordinates


def design_project(
    stations: Sequence[Station], projection: Projection, options: ProjectOptions | None = None
) -> Project:
    """Choose a project's factor, and if need be its reference station."""
    options = options or ProjectOptions()
    reference, rule, through, method = options.reference, options.rule, options.through, options.method
    if not stations:
        raise InputError("A project needs at least one station. Give a file of control, or choose marks.")
    if reference and options.origin:
        raise InputError(
            "A project is scaled about a station or about coordinates. Give only one of the two."
        )
    if projection.ground:
        raise InputError(
            f"{projection.name} is scaled already. Localize its grid, {projection.ground.grid.name}."
        )
    method, by_name = method.suited_to(projection), {station.id: station for station in stations}
    ordered, along = _along_the_axis(stations, projection)
    origin = _named(reference, by_name) if reference else _middle(ordered, along)
    if method.factor is not None:
        factor, basis = method.factor, "given"
    else:
        if through and len(through) != 3:
            raise InputError(
                "The factor is taken through three stations: beginning, middle and end. Name three."
            )
        three = [_named(n, by_name) for n in through] or _three(stations, origin, projection, method)
        short = projection.unit.to_metres(along[-1]) <= _SHORT_PROJECT_M
        factor, basis = _factor(
            three, stations, projection, parse_rule(rule or (MEAN if short else SIMPSON)), method
        )
    if options.origin:
        require_origin(projection, 1 / factor, *options.origin)
    northing, easting = options.origin or (round(each, 3) for each in grid_of(projection, origin))
    return Project(
        frame=common_frame(projection, stations),
        definition=projection.definition,
        reference=None if options.origin else origin.id,
        origin_northing=northing,
        origin_easting=easting,
        factor=factor,
        basis=basis,
        vertical_datum=origin.vertical_datum,
    )


def localize(
    stations: Sequence[Station],
    project: Project,
    projection: Projection,
    options: ProjectOptions | None = None,
) -> Localized:
    """The stations' ground coordinates, with the check on them and the datum description for the plan sheet."""
    options = options or ProjectOptions()
    method, tie, tolerance = options.method, options.tie, options.tolerance
    frame, method = common_frame(projection, stations), method.suited_to(projection)
    if frame.unit is not project.frame.unit:
        raise InputError(f"The project is in {project.frame.unit}, not {frame.unit}. Ask for that unit.")
    if any(station.datum for station in stations) and _differ(frame.datum, project.frame.datum):
        raise ComputationError(
            f"The points are on {frame.datum}, and the project is on {project.frame.datum}. Convert them first."
        )
    points = tuple(_local_points(stations, project, projection, method))
    checked = [point for point in points if point.combined_factor]
    worst = min((point for point in checked if point.ratio), key=lambda point: point.ratio or 0, default=None)
    accepted = worst is None or (worst.ratio or 0) >= tolerance
    cautions = cautions_of(projection, stations)
    if worst and not accepted:
        cautions.insert(0, _too_distorted(worst, tolerance))
    notes = notes_of(stations)
    if unchecked := len(points) - len(checked):
        notes.append(
            f"{unchecked:,} of {len(points):,} points have no ellipsoid height, and are not checked."
        )
    others = (point for point in points if point.id != project.reference)
    tied = points[stations.index(_named(tie, {s.id: s for s in stations}))] if tie else next(others, None)
    return Localized(
        project=project,
        points=points,
        lines=tuple(_lines(checked, project)),
        ratio=worst.ratio if worst else None,
        tolerance=tolerance,
        within_tolerance=accepted,
        datum_description=datum_description(project, tied),
        cautions=tuple(cautions),
        notes=tuple(notes),
    )


def datum_description(project: Project, tie: LocalPoint | None = None) -> str:
    """All that a later surveyor needs to get from the plans back to the grid."""
    frame, unit = project.frame, project.frame.unit
    epoch = f" epoch {frame.epoch:.2f}" if frame.epoch else ""
    origin = f"monument {project.reference}" if project.reference else "the origin"
    lines = [
        f"Coordinates on {f'project {project.name}' if project.name else 'this project'} are localized ground "
        f"coordinates, not grid coordinates. They are scaled about {origin}, whose "
        f"{frame.datum}{epoch} grid coordinates in {frame.crs} are northing {project.origin_northing:,.3f} {unit} "
        f"and easting {project.origin_easting:,.3f} {unit}.",
        _factor_sentence(project.factor),
    ]
    if tie:
        distance, azimuth = polar(
            (project.origin_northing, project.origin_easting), (tie.northing, tie.easting)
        )
        lines.append(
            f"From {origin} to {tie.id} the grid bearing is {format_bearing(azimuth)} and the "
            f"localized horizontal distance is {distance / project.factor:,.3f} {unit}."
        )
    lines.append("Bearings are grid bearings. All linear dimensions are localized horizontal distances.")
    if project.vertical_datum not in (None, "unknown"):
        lines.append(f"The vertical datum is {project.vertical_datum}.")
    return "\n".join(lines)


def _factor_sentence(factor: float) -> str:
    """Far from the origin, only the one of the two that was chosen gives the coordinates to the last digit."""
    if round(factor, 10) != factor and abs(round(1 / factor, 10) - 1 / factor) < 1e-14:
        return f"The project's surface factor, grid to ground, is {1 / factor:.11g}."
    return f"The project's combined factor, ground to grid, is {factor:.10f}".rstrip("0") + "."


def _differ(first: str, second: str) -> bool:
    """A tag that names no realization, such as NAD83, cannot be shown to differ from one that does."""
    return not (first.startswith(second) or second.startswith(first))


def _too_distorted(worst: LocalPoint, tolerance: int) -> str:
    return (
        f"At {worst.id}, local distances agree with the ground only to 1:{worst.ratio:,}; 1:{tolerance:,} is "
        "needed. Choose another factor, divide the project, or design a projection with ldp."
    )


def _named(name: str, stations: dict[str, Station]) -> Station:
    if name not in stations:
        raise NotFoundError(
            f"{name} is not among the project's points.{like(name, stations)} Name one that is."
        )
    return stations[name]


def _along_the_axis(stations: Sequence[Station], projection: Projection) -> tuple[list[Station], list[float]]:
    """The stations in order along their principal axis, with their distances from the first."""
    places = np.column_stack(projection.to_grid(*np.array([station.point for station in stations]).T))
    places -= places.mean(axis=0)
    axis = np.linalg.eigh(places.T @ places)[1][:, -1]
    along = places @ (axis if axis.sum() > 0 else -axis)
    order = np.argsort(along, kind="stable")
    return [stations[index] for index in order], (along[order] - along.min()).tolist()


def _middle(ordered: Sequence[Station], along: Sequence[float]) -> Station:
    return ordered[int(np.argmin(np.abs(np.array(along) - along[-1] / 2)))]


def _three(
    stations: Sequence[Station], origin: Station, projection: Projection, method: Method
) -> list[Station]:
    """The reference station serves as the middle one if it lies in the middle third."""
    with_height = [station for station in stations if method.height_of(station) is not None]
    ordered, along = _along_the_axis(with_height or stations, projection)
    central = origin in ordered and abs(along[ordered.index(origin)] - along[-1] / 2) <= along[-1] / 6
    return [ordered[0], origin if central else _middle(ordered, along), ordered[-1]]


def _factor(
    three: Sequence[Station], stations: Sequence[Station], projection: Projection, rule: str, method: Method
) -> tuple[float, str]:
    heights = [method.required_height(station) for station in three]
    if rule == SIMPSON:
        a, b, c = (_combined(s, h, projection, method) for s, h in zip(three, heights, strict=True))
        basis = (
            f"1/6 rule on {', '.join(station.id for station in three)}: ({a:.8f} + 4 × {b:.8f} + {c:.8f}) / 6"
        )
        return round((a + 4 * b + c) / 6, _FACTOR_PLACES), basis
    scale = fmean(projection.project(*station.point).scale_factor for station in three)
    height = median(h for station in stations if (h := method.height_of(station)) is not None)
    elevation = line_elevation_factor(projection, three[1].latitude, height, method)
    basis = (
        f"mean scale factor of {', '.join(station.id for station in three)}, {scale:.8f}, times the elevation "
        f"factor {elevation:.8f} at the median height, {projection.unit.from_metres(height):,.2f} {projection.unit}"
    )
    return round(scale * elevation, _FACTOR_PLACES), basis


def _combined(station: Station, height_m: float, projection: Projection, method: Method) -> float:
    scale = projection.project(*station.point).scale_factor
    return scale * line_elevation_factor(projection, station.latitude, height_m, method)


def _local_points(
    stations: Sequence[Station], project: Project, projection: Projection, method: Method
) -> Iterator[LocalPoint]:
    if not stations:
        return
    latitude, longitude = np.array([station.point for station in stations]).T
    heights = [method.height_of(station) for station in stations]
    grid = projection.project(latitude, longitude)
    elevation = line_elevation_factor(projection, latitude, np.array([h or 0.0 for h in heights]), method)
    places = np.column_stack((grid.northing, grid.easting, *project.to_local(grid.northing, grid.easting)))
    rows = zip(stations, heights, places.tolist(), (grid.scale_factor * elevation).tolist(), strict=True)
    for station, height, place, combined in rows:
        decimals = 6 if station.rough_places is None else station.rough_places
        northing, easting, local_northing, local_easting = (round(value, decimals) for value in place)
        yield LocalPoint(
            id=station.id,
            northing=northing,
            easting=easting,
            local_northing=local_northing,
            local_easting=local_easting,
            height=in_unit(station.height_m, projection.unit),
            vertical_datum=station.vertical_datum,
            combined_factor=None if height is None else combined,
            ratio=None if height is None else precision_ratio(1, combined / project.factor - 1),
            description=station.description,
            note=" ".join(station.cautions) or None,
        )


def _lines(points: Sequence[LocalPoint], project: Project) -> Iterator[LineCheck]:
    for start, end in pairwise(points):
        distance, azimuth = polar((start.northing, start.easting), (end.northing, end.easting))
        factor = fmean(point.combined_factor or 0 for point in (start, end))
        yield LineCheck(
            start=start.id,
            end=end.id,
            bearing=format_bearing(azimuth),
            grid_distance=distance,
            local_distance=distance / project.factor,
            combined_factor=factor,
            ground_distance=distance / factor,
            ratio=printed_ratio(distance / factor, distance / project.factor - distance / factor),
        )
