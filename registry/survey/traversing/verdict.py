"""What must be said about an adjusted traverse: where it fails, what is unchecked, and where to look."""

from collections.abc import Iterator, Mapping, Sequence

from registry.geodesy.angles import format_angle
from registry.survey.lines import turn
from registry.survey.traversing import blunders
from registry.survey.traversing.adjustment import Solution
from registry.survey.traversing.book import Observation
from registry.survey.traversing.directions import Line
from registry.survey.traversing.results import AngularMisclosure, Misclosure, Traverse
from registry.survey.traversing.route import Setup

_CHECK_SHOT_M = 0.02  # what centring alone can cost a short shot


def within(missed: Misclosure, tolerance: int) -> bool:
    return missed.ratio is None or missed.ratio >= tolerance


def angles_within(missed: AngularMisclosure) -> bool:
    return abs(missed.seconds) <= missed.allowed_seconds


def failures(result: Traverse) -> Iterator[str]:
    unit = result.frame.unit
    for missed in result.sections:
        if not within(missed, result.tolerance):
            yield (
                f"From {missed.start} to {missed.end} the traverse misses by {missed.linear:,.3f} {unit}, or "
                f"1:{missed.ratio:,}. The tolerance is 1:{result.tolerance:,}. Do not use its coordinates."
            )
    for angles in result.angular_misclosures:
        if not angles_within(angles):
            yield (
                f"Line {angles.line}: the angles miss the azimuth from {angles.start} to {angles.end} by "
                f'{format_angle(angles.seconds / 3600, signed=True)}; {angles.allowed_seconds:.1f}" is allowed.'
            )
    for check in result.checks:
        if unit.to_metres(check.linear) > _CHECK_SHOT_M and not within(check, result.tolerance):
            yield f"The check shot from {check.start} misses {check.end} by {check.linear:,.3f} {unit}."


def unchecked(result: Traverse, route: Sequence[Setup], solution: Solution) -> Iterator[str]:
    if result.kind == "open":
        last = result.sections[-1].end if result.sections else route[0].station
        yield f"The traverse is open: nothing checks or adjusts the points beyond {last}."
    for row in (row for setup in route for row in setup.rows):
        if row.distance is None and row.elevation is not None and row.end not in solution.places:
            yield f"Line {row.line}: {row.end} has an elevation but no distance, so it gets no coordinates."
    if solution.directions.unchecked and solution.directions.closings:
        lines = ", ".join(str(row.line) for row in solution.directions.unchecked)
        plural = "s" * (len(solution.directions.unchecked) > 1)
        yield f"No known azimuth checks the angle{plural} on line{plural} {lines}. The others are adjusted."
    elif solution.directions.unchecked:
        sights = [row for row in route[-1].rows if row.distance is None and row.angle]
        unknown = (
            f" Line {sights[-1].line}: {sights[-1].end} is not a known mark, and has no azimuth."
            if sights
            else ""
        )
        yield f"The angles close on no known azimuth, so they are not adjusted.{unknown}"


def sights_against_control(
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


def notes(result: Traverse, without_elevation: Sequence[str], located: Sequence[str]) -> Iterator[str]:
    if without_elevation:
        yield (
            f"The book gives no elevation for {', '.join(without_elevation)}. Their factors use heights from the "
            "stations beside them; each 6 m (20 ft) of error in those is 1 ppm of distance."
        )
    if located:
        yield f"Not held, since only a rough position is known: {', '.join(located)}."
    if len(result.sections) > 1:
        between = ", ".join(missed.end for missed in result.sections[:-1])
        yield f"Control on the way is held: {between}. To treat such a point as new, name it with --free."
    elif result.kind == "loop":
        yield "A loop on one mark closes just as well with a wrong unit, scale or starting azimuth. Check those."


def hints(result: Traverse, solution: Solution, convergence: float) -> list[str]:
    closings = list(zip(solution.directions.closings, result.angular_misclosures, strict=True))
    legs = [leg for _, section in solution.sections for leg in section]
    for closing, missed in closings:
        if legs and not angles_within(missed) and len(closing.angles) > 1:
            span = solution.places[legs[-1].end] - solution.places[legs[0].start]
            return blunders.angle_hints(legs, span, missed, [row.line for row in closing.angles])
    closed = {row.line for closing, _ in closings for row in closing.angles}
    return [
        hint
        for section, legs in solution.sections
        if not within(section, result.tolerance)
        for hint in blunders.length_hints(
            legs,
            section,
            result.tolerance,
            result.frame.unit,
            convergence,
            closed=all(leg.line in closed for leg in legs),
        )
    ]
