"""Worksheets that say how good coordinates are, and what they refer to."""

from collections.abc import Mapping

from registry.geodesy.angles import format_angle
from registry.reports.document import Document, Figure, Paragraph, Section, facts, section, table
from registry.reports.plots.errors import ellipse_plot, residual_plot
from registry.reports.worksheets.wording import frame_words, length, signed
from registry.survey import Accuracy, Basis, CheckShots, ErrorEllipse
from registry.survey.basis import Grid


def accuracy_sheet(result: Accuracy) -> Document:
    places = 2 if result.unit in ("cm", "mm") else 4

    def size(value: float | None) -> str:
        return length(value, result.unit, places)

    def ellipse(axes: ErrorEllipse[float]) -> str:
        return f"{size(axes.major)} by {size(axes.minor)}, major axis at azimuth {axes.azimuth:.1f}°"

    given = facts(
        ("North", size(result.sigma_north)),
        ("East", size(result.sigma_east)),
        ("Height", size(result.sigma_up)),
        ("Correlation", f"{result.correlation:+.8g}"),
        ("Standard ellipse", ellipse(result.standard_ellipse)),
    )
    found = facts(
        ("Horizontal", size(result.horizontal)),
        ("Height", size(result.vertical)),
        ("Error ellipse", ellipse(result.ellipse)),
        ("Circular error, CEP", size(result.cep)),
        ("Spherical error, SEP", size(result.sep)),
    )
    published = facts(
        ("Horizontal", size(result.published_horizontal)), ("Height", size(result.published_vertical))
    )
    return Document(
        title=f"Accuracy{f' of {result.mark}' if result.mark else ''}",
        sections=(
            section("Standard deviations", given),
            section(f"At {result.confidence:g}% confidence", found, Figure(ellipse_plot(result))),
            section("As published, at 95%", published),
        ),
    )


def check_sheet(result: CheckShots) -> Document:
    unit, numeric = result.frame.unit, ("Northing", "Easting", "Radial", "Height")
    rows: list[tuple[object, ...]] = [
        (r.id, signed(r.northing), signed(r.easting), length(r.radial), signed(r.height))
        for r in result.residuals
    ]
    rmse = (result.rmse_northing, result.rmse_easting, result.rmse_radial, result.rmse_height)
    rows += [
        ("Mean", signed(result.mean_northing), signed(result.mean_easting), None, signed(result.mean_height)),
        ("RMSE", *map(length, rmse)),
    ]
    figures = facts(
        ("Horizontal, 95%", length(result.horizontal, unit)),
        ("1.7308 × radial RMSE", length(result.horizontal_if_round, unit)),
        ("Vertical, 95%", length(result.vertical, unit)),
    )
    return Document(
        title="Accuracy by the National Standard for Spatial Data Accuracy",
        subtitle=frame_words(result.frame),
        sections=(
            section("Statement", Paragraph(result.statement), figures),
            section(
                "Check shot less control",
                table(("Mark", *numeric), rows, *numeric),
                Figure(residual_plot(result)),
            ),
        ),
    )


def basis_sheet(basis: Basis) -> Document:
    def counted(values: Mapping[str, int]) -> str:
        return "\n".join(name if n == basis.marks else f"{name} ({n:,})" for name, n in values.items())

    references = facts(
        ("Marks", f"{basis.marks:,}"),
        ("Networks", counted(basis.networks)),
        ("Geodetic datum", counted(basis.datums)),
        ("Vertical datum", counted(basis.vertical_datums)),
        ("Unit of heights", counted(basis.height_units)),
        ("Geoid model", counted(basis.geoid_models)),
    )
    return Document(
        title="Basis of bearings and coordinates",
        sections=(
            section("Statement", Paragraph(basis.statement)),
            section("Datums", references),
            *map(_grid, basis.grids),
        ),
    )


def _grid(grid: Grid) -> Section:
    factors = (f"{value:.8f}" for value in grid.combined_factors or ())
    convergences = (format_angle(value, 0, signed=True) for value in grid.convergences or ())
    return section(
        grid.title,
        facts(
            ("Marks", f"{grid.marks:,}"),
            ("Linear unit", grid.unit),
            ("Projection", grid.method),
            *grid.parameters,
            ("Combined factor", " to ".join(dict.fromkeys(factors))),
            ("Convergence", " to ".join(dict.fromkeys(convergences))),
        ),
    )
