"""A traverse's worksheet, in the order of the manuals: directions, factors, closure, coordinates."""

from registry.geodesy.angles import format_bearing
from registry.reports.document import Block, Document, Facts, Figure, Paragraph, Table, facts, section, table
from registry.reports.plots.traverse import traverse_plot
from registry.reports.worksheets.wording import azimuth, factor, frame_words, length, ratio, seconds, signed
from registry.survey import Traverse
from registry.survey.traversing.results import CONTROL, LEG, SIDE_SHOT, Course


def traverse_sheet(result: Traverse) -> Document:
    measured = [course for course in result.courses if course.ground_distance]
    return Document(
        title=f"{result.kind.capitalize()} traverse: {result.name}",
        subtitle=frame_words(result.frame),
        sections=(
            section("Closure", _verdict(result), _sections(result), _angular(result), _checks(result)),
            section("Coordinates", _coordinates(result), Figure(traverse_plot(result))),
            section("Directions", _directions(result)),
            section("Reduction to the grid", Paragraph(result.method), _factors(measured)),
            section("Compass rule", *_compass(result, measured)),
        ),
    )


def _name(course: Course) -> str:
    return f"{course.start} to {course.end}"


def _verdict(result: Traverse) -> Facts:
    unit, missed = result.frame.unit, result.misclosure
    verdict = "Accepted" if result.accepted else "NOT CHECKED" if result.kind == "open" else "NOT ACCEPTED"
    if missed is None:
        return facts(("Result", verdict))
    return facts(
        ("Result", verdict),
        ("Precision", f"{ratio(missed.ratio)}; the tolerance is 1:{result.tolerance:,}"),
        ("Misclosure", f"{length(missed.linear, unit)} in {length(missed.length, unit)}, at {missed.end}"),
        ("Computed less known", f"northing {signed(missed.northing)}, easting {signed(missed.easting)}"),
    )


def _sections(result: Traverse) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            f"{m.start} to {m.end}",
            length(m.length),
            signed(m.northing),
            signed(m.easting),
            length(m.linear),
            ratio(m.ratio),
        )
        for m in result.sections
        if len(result.sections) > 1
    ]
    numeric = ("Length", "Northing", "Easting", "Misclosure", "Precision")
    return table(("Section", *numeric), rows, *numeric)


def _angular(result: Traverse) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            f"{m.start} to {m.end}",
            azimuth(m.known_azimuth),
            seconds(m.seconds, 1),
            m.angles,
            f'{m.allowed_seconds:.1f}"',
        )
        for m in result.angular_misclosures
    ]
    numeric = ("Known azimuth", "Misclosure", "Angles", "Allowed")
    return table(("Angles close on", *numeric), rows, *numeric)


def _checks(result: Traverse) -> Table:
    rows: list[tuple[object, ...]] = [
        (f"{m.start} to {m.end}", signed(m.northing), signed(m.easting), length(m.linear))
        for m in result.checks
    ]
    numeric = ("Northing", "Easting", "Miss")
    return table(("Check shot", *numeric), rows, *numeric)


def _coordinates(result: Traverse) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            p.id,
            "held" if p.kind == CONTROL else p.kind,
            length(p.northing),
            length(p.easting),
            length(p.elevation),
        )
        for p in result.stations
    ]
    numeric = ("Northing", "Easting", "Elevation")
    return table(("Point", "Kind", *numeric), rows, *numeric)


def _directions(result: Traverse) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            course.line,
            _name(course),
            azimuth(course.angle),
            seconds(course.arc_to_chord_seconds),
            seconds(course.correction_seconds),
            azimuth(course.azimuth),
            format_bearing(course.azimuth),
        )
        for course in result.courses
    ]
    numeric = ("Angle right", "t − T", "Closure", "Grid azimuth", "Bearing")
    return table(("Line", "Course", *numeric), rows, *numeric)


def _factors(measured: list[Course]) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            _name(course),
            length(course.ground_distance),
            length(course.mean_height, places=1),
            factor(course.scale_factor),
            factor(course.elevation_factor),
            factor(course.combined_factor),
            length(course.grid_distance),
        )
        for course in measured
    ]
    numeric = ("Ground", "Mean h", "Scale", "Elevation", "Combined", "Grid")
    return table(("Course", *numeric), rows, *numeric)


def _compass(result: Traverse, measured: list[Course]) -> list[Block]:
    points = {point.id: point for point in result.stations}
    closures = iter(result.sections)
    legs: list[tuple[object, ...]] = []
    for leg in (course for course in measured if course.kind == LEG):
        point = points[leg.end]
        north, east = point.northing_correction, point.easting_correction
        if point.kind == CONTROL:
            missed = next(closures)
            north, east = -missed.northing, -missed.easting
        unadjusted = length(point.northing - north), length(point.easting - east)
        legs.append(
            (
                _name(leg),
                signed(leg.delta_northing),
                signed(leg.delta_easting),
                *unadjusted,
                signed(north),
                signed(east),
            )
        )
    shots: list[tuple[object, ...]] = [
        (_name(shot), signed(shot.delta_northing), signed(shot.delta_easting))
        for shot in measured
        if shot.kind == SIDE_SHOT
    ]
    numeric = ("Latitude", "Departure", "Unadjusted N", "Unadjusted E", "Corr. N", "Corr. E")
    return [table(("Leg", *numeric), legs, *numeric), table(("Side shot", *numeric[:2]), shots, *numeric)]
