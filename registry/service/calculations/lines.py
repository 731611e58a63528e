"""Computations on one line."""

from collections.abc import Sequence

from registry import survey
from registry.errors import InputError
from registry.formats.tables.numbers import parse_length, split_unit
from registry.geodesy.units import Unit
from registry.service.calculations.control import Control
from registry.survey.methods import RIGOROUS


def inverse(control: Control, start: str, end: str, method: survey.Method | None) -> survey.Inverse:
    (first, last), projection = control.named([start, end])
    return survey.inverse(first, last, projection, method or RIGOROUS)


def reduce(
    control: Control,
    start: str,
    end: str,
    distance: float | str,
    method: survey.Method | None,
    from_grid: bool,
) -> survey.Reduced:
    (first, last), projection = control.named([start, end])
    length = parse_length(distance, projection.unit, control.office.foot)
    tolerance = control.office.traverse_ratio
    return survey.reduce(
        first, last, length, projection, method or RIGOROUS, from_grid=from_grid, tolerance=tolerance
    )


def vector(control: Control, start: str, components: Sequence[float | str]) -> survey.Vector:
    if len(components) != 3:
        raise InputError("A GNSS vector has three parts. Give ΔX, ΔY and ΔZ.")
    (base,), projection = control.named([start])
    stated = control.view.unit or all(isinstance(part, str) and split_unit(part)[1] for part in components)
    if projection.unit is not Unit.METRE and not stated:
        raise InputError(
            f"Coordinates here are in {projection.unit}, but vectors usually come in meters. "
            "Write each part with its unit, like 402.729m, or give --unit."
        )
    dx, dy, dz = (parse_length(part, projection.unit, control.office.foot) for part in components)
    return survey.apply_vector(base, dx, dy, dz, projection)
