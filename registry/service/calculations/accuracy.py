"""How good a mark is, and how good a survey is on the marks that it checked."""

from dataclasses import replace
from pathlib import Path

from registry import survey
from registry.errors import AmbiguousError, ComputationError, NotFoundError
from registry.formats.batch import TableOptions
from registry.formats.observations.control import ControlTable
from registry.formats.point_files import points_table
from registry.formats.source import Source
from registry.geodesy.units import Unit, parse_unit
from registry.records import fitness
from registry.records.monument import Monument
from registry.records.query import View
from registry.records.values import standing
from registry.service.calculations.control import cautioned, control_of
from registry.service.snapshot import Snapshot


def of_mark(mark: Monument, view: View, confidence: float) -> survey.Accuracy:
    """In centimeters, as NGS prints it, unless the view names a unit."""
    position = mark.position
    if position is None or position.sigma_north_m is None or position.sigma_east_m is None:
        stated = position and position.stated_accuracy_m
        raise ComputationError(
            f"{mark.full_name} has no published standard deviations"
            f"{f'; its position is stated to ±{stated:g} m' if stated else ''}. Give your own with --sigma."
        )
    unit = parse_unit(view.unit, Unit.INTERNATIONAL_FOOT) if view.unit else None
    meters = unit.metres if unit else 0.01

    def scaled(length: float | None) -> float | None:
        return None if length is None else round(length / meters, 10)

    result = survey.accuracy(
        round(position.sigma_north_m / meters, 10),
        round(position.sigma_east_m / meters, 10),
        scaled(position.sigma_up_m),
        position.correlation or 0.0,
        confidence=confidence,
        unit=unit or "cm",
    )
    return replace(
        result,
        mark=mark.full_name,
        published_horizontal=scaled(position.accuracy_m),
        published_vertical=scaled(position.ellipsoid_accuracy_m),
        cautions=(
            *fitness.position_cautions(mark.id, position.method, standing(position), position.datum),
            *fitness.condition_cautions(mark.id, mark.condition, mark.last_recovered),
        ),
    )


def check_shots(
    snapshot: Snapshot | None,
    shots: str | bytes | Path,
    view: View,
    marks: str | bytes | Path | None,
    reading: TableOptions,
) -> survey.CheckShots:
    control = control_of(snapshot, view, marks, _beside_shots(reading, marks))
    control.book_unit()  # refuses shots whose CRS is not known
    table = ControlTable(
        Source.of(shots, "the check shots", reading.encoding), reading, View(), control.office
    )
    names = table.lines()
    if not names:
        raise ComputationError(f"{table.name} has no rows under its headings. Give a row for each shot.")
    try:
        known, projection = control.named(list(names))
    except NotFoundError as error:
        raise NotFoundError(f"{table.name}, line {names.get(error.name or '', [0])[0]}: {error}") from None
    by_name = dict(zip(names, known, strict=True))
    pairs = [(shot, by_name[shot.id]) for shot in table.stations(projection, projection.unit)]
    return cautioned(survey.nssda(pairs, projection), (*table.warnings, *control.warnings))


def _beside_shots(reading: TableOptions, control: str | bytes | Path | None) -> TableOptions:
    """The options for the control: --layout only if it has no headings, and --map only for those that it has."""
    if control is None:
        return reading
    headed = replace(reading, layout=None, columns={})
    try:
        header = points_table(Source.of(control, "the control table", reading.encoding), headed).header
    except AmbiguousError:
        return reading
    return replace(headed, columns={name: one for name, one in reading.columns.items() if one in header})
