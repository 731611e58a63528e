"""Worksheets for one line: an inverse, a reduced distance, a GNSS vector."""

from collections.abc import Sequence

from registry.geodesy.angles import format_angle, format_latitude, format_longitude
from registry.reports.document import Document, Paragraph, Section, facts, section, table
from registry.reports.worksheets.wording import (
    azimuth,
    direction,
    factor,
    frame_words,
    length,
    ratio,
    seconds,
    signed,
)
from registry.survey import Inverse, Reduced, Vector
from registry.survey.lines import End


def inverse_sheet(line: Inverse) -> Document:
    unit, exact = line.frame.unit, line.rough_places is None
    places, angle = (3, 1) if line.rough_places is None else (line.rough_places, 0)
    distances = facts(
        ("Grid", length(line.grid_distance, unit, places)),
        ("Ellipsoid", length(line.ellipsoid_distance, unit, places)),
        ("Ground, horizontal", length(line.ground_distance, unit, places)),
        ("Slope, mark to mark", length(line.slope_distance, unit, places)),
        ("Line scale factor", factor(line.line_scale_factor, 9 if exact else 6)),
        ("Elevation factor", factor(line.elevation_factor, 9 if exact else 6)),
        ("Combined factor", factor(line.combined_factor, 9 if exact else 6)),
        ("Height difference", signed(line.height_difference, unit)),
        ("Ellipsoid ht difference", signed(line.ellipsoid_height_difference, unit)),
    )
    rows: list[tuple[object, ...]] = [
        ("Grid azimuth, t", azimuth(line.grid_azimuth, angle), azimuth(line.grid_back_azimuth, angle)),
        (
            "+ convergence",
            *(format_angle(end.convergence, angle, signed=True) for end in (line.start, line.end)),
        ),
        (
            "− arc-to-chord, t − T",
            seconds(line.arc_to_chord_seconds),
            seconds(line.back_arc_to_chord_seconds),
        ),
        (
            "= geodetic azimuth",
            azimuth(line.geodetic_azimuth, angle),
            azimuth(line.geodetic_back_azimuth, angle),
        ),
        ("Grid bearing", line.grid_bearing, line.grid_back_bearing),
        ("Geodetic bearing", line.geodetic_bearing, line.geodetic_back_bearing),
    ]
    if line.astronomic_azimuth is not None:
        rows[4:4] = [
            ("− Laplace correction", seconds(line.laplace_seconds), None),
            ("= astronomic azimuth", azimuth(line.astronomic_azimuth), None),
        ]
    return Document(
        title=f"Inverse from {line.start.id} to {line.end.id}",
        subtitle=frame_words(line.frame),
        sections=(
            _ends((line.start, line.end), places),
            section("Distances", distances),
            section("Directions", table(("Direction", "Forward", "Back"), rows, "Forward", "Back")),
        ),
    )


def reduction_sheet(reduced: Reduced) -> Document:
    unit = reduced.unit
    ground = ("Ground distance", length(reduced.ground_distance, unit))
    grid = ("Grid distance", length(reduced.grid_distance, unit))
    given, found, sign = (ground, grid, "×") if reduced.given == "ground" else (grid, ground, "÷")
    steps = facts(
        ("Mean height, h", length(reduced.mean_height, unit)),
        ("Elevation factor", factor(reduced.elevation_factor)),
        ("Scale factor", factor(reduced.scale_factor)),
        given,
        (f"{sign} combined factor", factor(reduced.combined_factor)),
        (f"= {found[0].lower()}", found[1]),
        ("On the ellipsoid", length(reduced.ellipsoid_distance, unit)),
    )
    check = facts(
        ("Inversed grid distance", length(reduced.inversed_distance, unit)),
        ("Difference", signed(reduced.difference, unit)),
        ("Precision", reduced.inversed_distance and ratio(reduced.ratio)),
    )
    between = " to ".join(end.id for end in reduced.ends)
    return Document(
        title=f"Distance reduction{f' from {between}' if between else ''}",
        subtitle=frame_words(reduced.frame) if reduced.frame else None,
        sections=(
            _ends(reduced.ends, 3),
            section("Reduction", Paragraph(reduced.method), steps),
            section("Check against the control", check),
        ),
    )


def vector_sheet(vector: Vector) -> Document:
    unit = vector.frame.unit
    return Document(
        title=f"GNSS vector from {vector.start}",
        subtitle=frame_words(vector.frame),
        sections=(
            section(
                "Vector",
                facts(
                    (f"ΔX, ΔY, ΔZ ({unit})", "   ".join(map(signed, (vector.dx, vector.dy, vector.dz)))),
                    (
                        f"North, east, up ({unit})",
                        "   ".join(map(signed, (vector.north, vector.east, vector.up))),
                    ),
                    ("Slope distance", length(vector.slope_distance, unit)),
                    ("Ellipsoid ht difference", signed(vector.ellipsoid_height_difference, unit)),
                    ("Ground distance", length(vector.ground_distance, unit)),
                    ("Ellipsoid distance", length(vector.ellipsoid_distance, unit)),
                    ("Grid distance", length(vector.grid_distance, unit)),
                    ("Geodetic azimuth", direction(vector.geodetic_azimuth)),
                    ("Grid azimuth", direction(vector.grid_azimuth)),
                ),
            ),
            section(
                "New point",
                facts(
                    ("Latitude", format_latitude(vector.latitude)),
                    ("Longitude", format_longitude(vector.longitude)),
                    ("Ellipsoid height", length(vector.ellipsoid_height, unit)),
                    ("Northing", length(vector.northing, unit)),
                    ("Easting", length(vector.easting, unit)),
                ),
            ),
        ),
    )


def _ends(ends: Sequence[End], places: int) -> Section:
    fine = places == 3
    rows: list[tuple[object, ...]] = [
        ("Mark", *(end.id for end in ends)),
        ("Latitude", *(format_latitude(end.latitude, 5 if fine else 1) for end in ends)),
        ("Longitude", *(format_longitude(end.longitude, 5 if fine else 1) for end in ends)),
        ("Northing", *(length(end.northing, places=places) for end in ends)),
        ("Easting", *(length(end.easting, places=places) for end in ends)),
        ("Height", *(length(end.height) for end in ends)),
        ("Vertical datum", *(end.vertical_datum for end in ends)),
        ("Height in the factor, h", *(length(end.factor_height) for end in ends)),
        ("Scale factor", *(factor(end.scale_factor, 9 if fine else 6) for end in ends)),
    ]
    filled = [row for row in rows if any(row[1:])]
    return section("Marks", table(("Value", "From", "To"), filled, "From", "To"))
