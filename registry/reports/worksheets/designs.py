"""The worksheet of a low-distortion projection, under the six steps of its design."""

from collections.abc import Sequence

from registry.geodesy.angles import format_latitude, format_longitude
from registry.geodesy.custom import LAMBERT, TRANSVERSE, Parameters
from registry.reports.document import Document, Figure, Paragraph, Table, facts, section, table
from registry.reports.plots.distortion import distortion_maps
from registry.reports.worksheets.wording import length, signed
from registry.survey import Design
from registry.survey.low_distortion.area import Distortion


def design_sheet(design: Design) -> Document:
    unit, (lowest, highest) = design.unit, design.height_range
    chosen = next(c.distortion.name for c in design.candidates if c.parameters.kind == design.parameters.kind)
    area = facts(
        ("Points", f"{len(design.points):,}"),
        (
            "Extent",
            f"{design.north_south_km:,.1f} km north to south, {design.east_west_km:,.1f} km east to west",
        ),
        ("Mean ellipsoid height", length(design.mean_height, unit, 0)),
        ("Range", f"{length(lowest, places=0)} to {length(highest, unit, 0)}"),
    )
    axes: list[tuple[object, ...]] = [(c.distortion.name, _axis(c.parameters)) for c in design.candidates]
    scales: list[tuple[object, ...]] = [
        (c.distortion.name, f"{c.parameters.scale:.7g}") for c in design.candidates
    ]
    scaling = (
        f"At the mean height, 1 + h / R is {design.initial_scale:.6f}. Each axis has the scale that suits it."
    )
    compared = (design.distortion, *design.comparisons)
    return Document(
        title=design.name,
        subtitle=f"{chosen} on {design.parameters.datum}, {unit}; RMS distortion {design.distortion.rms:.1f} ppm",
        sections=(
            section(
                "Distortion, in ppm",
                _statistics(compared, design.target_ppm),
                Figure(distortion_maps(design)),
            ),
            section("1. Representative height", area),
            section("2. Kind and axis", table(("Projection", "Best axis"), axes)),
            section("3. Scale on the axis", Paragraph(scaling), table(("Projection", "Scale"), scales)),
            section(
                "4. Distortion of each kind",
                _statistics([c.distortion for c in design.candidates], design.target_ppm),
            ),
            section(
                "5. Clean parameters", facts(("Projection", design.grid.method), *design.grid.parameters)
            ),
            section(
                "6. Unit and datum",
                facts(
                    ("Unit", design.grid.unit),
                    (
                        "Datum",
                        f"{design.parameters.datum}. The realization belongs to the coordinates, not to the grid.",
                    ),
                ),
            ),
        ),
    )


def _axis(parameters: Parameters) -> str:
    latitude, longitude = format_latitude(parameters.latitude, 0), format_longitude(parameters.longitude, 0)
    if parameters.kind in (LAMBERT, TRANSVERSE):
        return f"the parallel {latitude}" if parameters.kind == LAMBERT else f"the meridian {longitude}"
    return f"azimuth {parameters.azimuth:g}° through {latitude}, {longitude}"


def _statistics(distortions: Sequence[Distortion], target_ppm: float) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            d.name,
            length(d.rms, places=1),
            signed(d.mean, places=1),
            length(d.standard_deviation, places=1),
            signed(d.minimum, places=1),
            signed(d.maximum, places=1),
            f"{d.within:.0%}",
        )
        for d in distortions
    ]
    numeric = ("RMS", "Mean", "Std dev", "Least", "Most", f"Within ±{target_ppm:g}")
    return table(("Grid", *numeric), rows, *numeric)
