"""A traverse from its field book to its verdict."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from registry.geodesy.angles import format_angle
from registry.geodesy.projections import Projection
from registry.survey.lines import turn
from registry.survey.methods import MEAN, Method
from registry.survey.reduction import DEFAULT_RATIO
from registry.survey.stations import Station, cautions_of, common_frame, in_unit, notes_of
from registry.survey.traversing import blunders
from registry.survey.traversing.adjustment import Adjustment, Solution
from registry.survey.traversing.book import Observation
from registry.survey.traversing.directions import Closing, Line
from registry.survey.traversing.heights import Heights, find_heights
from registry.survey.traversing.results import (
    CONTROL,
    SIDE_SHOT,
    STATION,
    AngularMisclosure,
    Misclosure,
    Traverse,
    TraverseOptions,
    TraversePoint,
)
from registry.survey.traversing.route import Setup, find_route

_SECONDS_IN_A_RADIAN = math.degrees(1) * 3600
_LONGEST_LEG_M = 200_000
_CHECK_SHOT_M = 0.02  # what centring alone can cost a short shot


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
    book = _checked(book, projection)
    offered = {station.id: station for station in control if station.id not in options.free}
    route = find_route(book, offered, may_be_open=options.open)
    held = {point: offered[point] for row in book for point in (row.start, row.target) if point in offered}
    frame, method = common_frame(projection, held.values()), options.method.suited_to(projection)
    heights = find_heights(book, route, held, projection.unit, method)
    adjustment = Adjustment(
        route, held, heights.for_factors, projection, _meaned(method, route, held, projection)
    )
    solution = adjustment.solve()
    tolerance = options.ratio or DEFAULT_RATIO
    per_angle = options.angle_seconds or _SECONDS_IN_A_RADIAN / tolerance
    sections = tuple(missed for missed, _ in solution.sections)
    angular = tuple(_angular(closing, per_angle) for closing in solution.directions.closings)
    kind = (
        "open" if route[-1].station not in held else "loop" if route[-1].station == route[0].station else ""
    )
    angles_pass = options.angle_seconds is None or all(map(_angles_within, angular))
    vertical_datums = {station.vertical_datum for station in held.values() if station.height_m is not None}
    result = Traverse(
        name=name,
        frame=frame,
        definition=projection.definition,
        vertical_datum=vertical_datums.pop() if len(vertical_datums) == 1 else None,
        kind=kind or "connecting",
        method=method.describe(projection.unit),
        stations=tuple(_points(route, held, heights, solution, projection)),
        courses=tuple(sorted(solution.courses.values(), key=lambda course: course.line)),
        misclosure=max(sections, key=lambda missed: missed.linear / missed.length, default=None),
        sections=sections,
        angular_misclosures=angular,
        checks=tuple(solution.checks),
        tolerance=tolerance,
        within_tolerance=(passed := angles_pass and all(_within(missed, tolerance) for missed in sections)),
        accepted=passed and kind != "open",
        notes=(*notes_of(held.values()), *_notes(heights, sections)),
    )
    cautions = (
        *_failures(result),
        *cautions_of(projection, held.values()),
        *heights.cautions,
        *_unchecked(route, held, solution),
        *_sights_against_control(book, adjustment.known, per_angle),
    )
    convergence = projection.project(*held[route[0].station].point).convergence
    return replace(result, cautions=cautions, hints=tuple(_hints(result, solution, convergence)))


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


def _within(missed: Misclosure, tolerance: int) -> bool:
    return missed.ratio is None or missed.ratio >= tolerance


def _angles_within(missed: AngularMisclosure) -> bool:
    return abs(missed.seconds) <= missed.allowed_seconds


def _failures(result: Traverse) -> Iterator[str]:
    unit = result.frame.unit
    for missed in result.sections:
        if not _within(missed, result.tolerance):
            yield (
                f"From {missed.start} to {missed.end} the traverse misses by {missed.linear:,.3f} {unit}, or "
                f"1:{missed.ratio:,}. The tolerance is 1:{result.tolerance:,}. Do not use its coordinates."
            )
    for angles in result.angular_misclosures:
        if not _angles_within(angles):
            yield (
                f"Line {angles.line}: the angles miss the azimuth from {angles.start} to {angles.end} by "
                f'{format_angle(angles.seconds / 3600, signed=True)}; {angles.allowed_seconds:.1f}" is allowed.'
            )
    for check in result.checks:
        if unit.to_metres(check.linear) > _CHECK_SHOT_M and not _within(check, result.tolerance):
            yield f"The check shot from {check.start} misses {check.end} by {check.linear:,.3f} {unit}."


def _unchecked(route: Sequence[Setup], held: Mapping[str, Station], solution: Solution) -> Iterator[str]:
    if route[-1].station not in held:
        last = next(setup.station for setup in reversed(route) if setup.station in held)
        yield f"The traverse is open: nothing checks or adjusts the points beyond {last}."
    if solution.directions.unchecked:
        sights = [row for row in route[-1].rows if row.distance is None and row.angle]
        unknown = (
            f" Line {sights[-1].line}: {sights[-1].end} is not a known mark, and has no azimuth."
            if sights
            else ""
        )
        yield f"The angles close on no known azimuth, so they are not adjusted.{unknown}"


def _sights_against_control(
    book: Sequence[Observation], known: Mapping[Line, float], per_angle: float
) -> Iterator[str]:
    for row in book:
        if row.azimuth is not None and row.distance is None and (row.start, row.target) in known:
            difference = turn(row.azimuth - known[row.start, row.target])
            if abs(difference) * 3600 > 2 * per_angle:
                yield (
                    f"Line {row.line}: the azimuth to {row.end} differs from the control's by "
                    f"{format_angle(difference, signed=True)}. The book's is used."
                )


def _notes(heights: Heights, sections: Sequence[Misclosure]) -> Iterator[str]:
    if heights.assumed:
        yield (
            f"The book gives no elevation for {', '.join(heights.assumed)}. Their factors use heights from the "
            "stations beside them; each 6 m (20 ft) of error in those is 1 ppm of distance."
        )
    if len(sections) > 1:
        between = ", ".join(missed.end for missed in sections[:-1])
        yield f"Control on the way is held: {between}. To treat such a point as new, name it with --free."


def _hints(result: Traverse, solution: Solution, convergence: float) -> list[str]:
    closings = list(zip(solution.directions.closings, result.angular_misclosures, strict=True))
    legs = [leg for _, section in solution.sections for leg in section]
    for closing, missed in closings:
        if legs and not _angles_within(missed) and len(closing.angles) > 1:
            span = solution.places[legs[-1].end] - solution.places[legs[0].start]
            return blunders.angle_hints(legs, span, missed, [row.line for row in closing.angles])
    closed = {row.line for closing, _ in closings for row in closing.angles}
    return [
        hint
        for section, legs in solution.sections
        if not _within(section, result.tolerance)
        for hint in blunders.length_hints(
            legs,
            section,
            result.tolerance,
            result.frame.unit,
            convergence,
            closed=all(leg.line in closed for leg in legs),
        )
    ]
