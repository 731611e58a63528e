"""A traverse from its field book to its verdict."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from registry.geodesy.projections import Projection
from registry.survey.methods import MEAN, Method
from registry.survey.reduction import DEFAULT_RATIO
from registry.survey.stations import Station, cautions_of, common_frame, in_unit, notes_of
from registry.survey.traversing import verdict
from registry.survey.traversing.adjustment import Adjustment, Solution
from registry.survey.traversing.book import Observation
from registry.survey.traversing.directions import Closing
from registry.survey.traversing.heights import Heights, find_heights
from registry.survey.traversing.results import (
    CONTROL,
    SIDE_SHOT,
    STATION,
    AngularMisclosure,
    Traverse,
    TraverseOptions,
    TraversePoint,
)
from registry.survey.traversing.route import Setup, find_route

_SECONDS_IN_A_RADIAN = math.degrees(1) * 3600
_LONGEST_LEG_M = 200_000


def traverse(
    book: Sequence[Observation],
    control: Iterable[Station],
    projection: Projection,
    options: TraverseOptions | None = None,
    *,
    name: str = "the field book",
) -> Traverse:
    """Adjust a connecting or loop traverse by the compass rule, holding the control that the book names."""
    options = options or TraverseOptions()
    book, method = _checked(book, projection), options.method.suited_to(projection)
    offered = {station.id: station for station in control if station.id not in options.free}
    route, held, located = _route_and_control(book, offered, options.open)
    frame = common_frame(projection, held.values())
    heights = find_heights(book, route, held, projection.unit, method)
    adjustment = Adjustment(
        route, held, heights.for_factors, projection, _meaned(method, route, held, projection)
    )
    solution = adjustment.solve()
    tolerance = options.ratio or DEFAULT_RATIO
    per_angle = options.angle_seconds or _SECONDS_IN_A_RADIAN / tolerance
    sections = tuple(missed for missed, _ in solution.sections)
    angular = tuple(_angular(closing, per_angle) for closing in solution.directions.closings)
    passed = all(verdict.within(missed, tolerance) for missed in sections) and (
        options.angle_seconds is None or all(map(verdict.angles_within, angular))
    )
    first, last = route[0].station, route[-1].station
    vertical_datums = {station.vertical_datum for station in held.values() if station.height_m is not None}
    result = Traverse(
        name=name,
        frame=frame,
        definition=projection.definition,
        vertical_datum=vertical_datums.pop() if len(vertical_datums) == 1 else None,
        kind="open" if last not in held or not sections else "loop" if last == first else "connecting",
        method=method.describe(projection.unit),
        stations=tuple(_points(route, held, heights, solution, projection)),
        courses=tuple(sorted(solution.courses.values(), key=lambda course: course.line)),
        misclosure=max(sections, key=lambda missed: missed.linear / missed.length, default=None),
        sections=sections,
        angular_misclosures=angular,
        checks=tuple(solution.checks),
        tolerance=tolerance,
        within_tolerance=passed,
        accepted=passed and last in held and bool(sections),
    )
    return replace(
        result,
        cautions=(
            *verdict.failures(result),
            *cautions_of(projection, held.values()),
            *heights.cautions,
            *verdict.unchecked(result, route, solution),
            *verdict.sights_against_control(book, adjustment.known, per_angle),
        ),
        notes=(*notes_of(held.values()), *verdict.notes(result, heights.assumed, located)),
        hints=tuple(verdict.hints(result, solution, projection.project(*held[first].point).convergence)),
    )


def _route_and_control(
    book: Sequence[Observation], offered: Mapping[str, Station], may_be_open: bool
) -> tuple[list[Setup], dict[str, Station], list[str]]:
    """Also names the marks with rough positions that are measured to on the way: they are located, not held."""
    route = find_route(book, offered, may_be_open=may_be_open)
    ends = route[0].station, route[-1].station
    reached = dict.fromkeys(row.target for row in book if row.distance and row.target not in ends)
    located = [name for name in reached if name in offered and offered[name].rough_places is not None]
    named = dict.fromkeys(point for row in book for point in (row.start, row.target))
    return (
        route,
        {point: offered[point] for point in named if point in offered and point not in located},
        located,
    )


def _checked(book: Sequence[Observation], projection: Projection) -> list[Observation]:
    """The rows, each with a line number of its own."""
    numbered = [row if row.line else replace(row, line=number) for number, row in enumerate(book, 1)]
    for row in numbered:
        if projection.unit.to_metres(row.distance or 0.0) > _LONGEST_LEG_M:
            raise row.fault(
                f"the distance {row.distance:,.0f} is too long to measure. Check its decimal point."
            )
    return numbered


def _meaned(
    method: Method, route: Sequence[Setup], held: Mapping[str, Station], projection: Projection
) -> Method:
    """By the mean rule one scale factor serves every leg: the mean of those at the control on the route."""
    if method.rule != MEAN or method.scale_factor:
        return method
    points = {held[setup.station].point for setup in route if setup.station in held}
    return replace(method, scale_factor=fmean(projection.project(*point).scale_factor for point in points))


def _points(
    route: Sequence[Setup],
    held: Mapping[str, Station],
    heights: Heights,
    solution: Solution,
    projection: Projection,
) -> Iterator[TraversePoint]:
    on_route = dict.fromkeys(setup.station for setup in route)
    for name in on_route | dict.fromkeys(solution.places):
        place, correction = solution.places[name], solution.corrections.get(name, 0j)
        latitude, longitude = projection.to_geographic(place.real, place.imag)
        elevation = in_unit(heights.elevations.get(name), projection.unit)
        yield TraversePoint(
            id=name,
            kind=CONTROL if name in held else STATION if name in on_route else SIDE_SHOT,
            northing=place.real,
            easting=place.imag,
            latitude=latitude,
            longitude=longitude,
            elevation=elevation and round(elevation, 6),
            geoid_height=in_unit(heights.geoid_heights.get(name), projection.unit),
            northing_correction=correction.real,
            easting_correction=correction.imag,
        )


def _angular(closing: Closing, per_angle: float) -> AngularMisclosure:
    return AngularMisclosure(
        line=closing.row.line,
        start=closing.row.start,
        end=closing.row.target,
        known_azimuth=closing.known,
        seconds=closing.misclosure * 3600,
        angles=closing.count,
        allowed_seconds=per_angle * math.sqrt(closing.count),
    )
