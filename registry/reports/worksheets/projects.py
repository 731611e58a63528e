"""The worksheet of a project's ground coordinates."""

from collections.abc import Sequence

from registry.reports.document import Document, Paragraph, Table, facts, section, table
from registry.reports.worksheets.wording import factor, frame_words, length, ratio
from registry.survey import Localized, Project


def project_sheet(result: Localized) -> Document:
    project, unit = result.project, result.project.frame.unit
    checked = any(point.combined_factor for point in result.points)
    verdict = f"{ratio(result.ratio)} at the worst point; 1:{result.tolerance:,} is needed"
    summary = facts(
        ("Reference station", project.reference),
        (
            "Origin",
            f"northing {length(project.origin_northing, unit)}, easting {length(project.origin_easting, unit)}",
        ),
        (
            "Project factor",
            f"{project.factor:.10g} (ground to grid); {1 / project.factor:.10f} (grid to ground)",
        ),
        ("Found as", project.basis),
        ("Formula", "local = origin + (grid − origin) ÷ factor"),
        ("Check", f"{'Passed' if result.within_tolerance else 'FAILED'}: {verdict}" if checked else None),
    )
    return Document(
        title=f"Project coordinates{f': {project.name}' if project.name else ''}",
        subtitle=frame_words(project.frame),
        sections=(
            section("Project", summary),
            section("Datum description", Paragraph(result.datum_description)),
            section("Points", _points(result)),
            section("Local distances against the ground", _lines(result)),
        ),
    )


def project_list(projects: Sequence[Project]) -> Table:
    rows: list[tuple[object, ...]] = [
        (project.name, frame_words(project.frame), project.reference, f"{project.factor:.10g}")
        for project in projects
    ]
    return table(("Project", "Grid", "Reference station", "Factor"), rows)


def _points(result: Localized) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            point.id,
            *map(length, (point.northing, point.easting, point.local_northing, point.local_easting)),
            factor(point.combined_factor, 8),
        )
        for point in result.points
    ]
    numeric = ("Grid north", "Grid east", "Local north", "Local east", "Combined")
    return table(("Point", *numeric), rows, *numeric)


def _lines(result: Localized) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            f"{line.start} to {line.end}",
            line.bearing,
            *map(length, (line.grid_distance, line.local_distance, line.ground_distance)),
            ratio(line.ratio),
        )
        for line in result.lines
    ]
    numeric = ("Bearing", "Grid", "Local", "Ground", "Agreement")
    return table(("Line", *numeric), rows, *numeric)
