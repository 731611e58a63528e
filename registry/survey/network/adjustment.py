"""Adjusts a network by least squares, or foretells its precision."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from registry.geodesy.projections import Projection
from registry.survey.network.batches import NORTH, UP, axes_of
from registry.survey.network.control import HELD, Control, holds_height, holds_position
from registry.survey.network.covariance import Covariance
from registry.survey.network.faults import divergence, require_determined
from registry.survey.network.graph import Network
from registry.survey.network.known import Known
from registry.survey.network.model import Model
from registry.survey.network.observations import Kind, Measurement
from registry.survey.network.options import AdjustmentOptions, GeoidModel, Scaling
from registry.survey.network.precision import Precision, pair_numbers
from registry.survey.network.reliability import checked_stations, chi_square, kind_factors, reliabilities
from registry.survey.network.residuals import Blame, in_given_order, residuals_by_row
from registry.survey.network.results import Adjustment, ChiSquare
from registry.survey.network.runs import Run, constrained_run, free_run
from registry.survey.network.snooping import Snooping
from registry.survey.network.starts.sketch import similarity
from registry.survey.network.verdict import cautions_about, hints_about, scaling_note
from registry.survey.network.wording import named
from registry.survey.reduction import wrong_unit_hint
from registry.wording import counted, listed

_USUAL = AdjustmentOptions()
_BLURRED = (
    "So large an error bends the whole network, and may hide smaller ones. Correct it, and adjust again."
)


def adjust(
    observations: Sequence[Measurement],
    control: Sequence[Control],
    projection: Projection | None = None,
    options: AdjustmentOptions = _USUAL,
) -> Adjustment:
    """The observations decide whether it is in one, two or three dimensions. With no projection it is on a plane.

    A network that fails its test is still returned. One that cannot be solved is refused with the stations at fault.
    """
    return adjust_or_plan(observations, control, projection, options, None, planned=False)


def adjust_or_plan(
    observations: Sequence[Measurement],
    control: Sequence[Control],
    projection: Projection | None,
    options: AdjustmentOptions,
    geoid: GeoidModel | None,
    *,
    planned: bool,
) -> Adjustment:
    """A plan gives the precision and redundancy that a network would have. Its new stations need rough places."""
    idle = _fixed_between_held(observations, control)
    network = Network(observations, idle)
    # The blocks are small, and on a busy machine BLAS's threads spend many times the work in waiting.
    with threadpool_limits(1, "blas"):
        model = Model(network, Known(network, control, projection, options), options, geoid, planned=planned)
        result = _result(model)
    notes = [
        f"With both ends held, {named(observations[index])} is not fixed as well." for index in sorted(idle)
    ]
    strained = not result.passed or any(mark.disagrees for mark in result.control)
    return replace(
        result,
        cautions=tuple(dict.fromkeys((*cautions_about(result), *model.known.cautions()))),
        hints=(*result.hints, *hints_about(result), *model.site.hints(strained=strained)),
        notes=tuple(
            dict.fromkeys((scaling_note(result), *_method_notes(model), *notes, *model.known.notes()))
        ),
    )


def _result(model: Model) -> Adjustment:
    network, known, options = model.network, model.known, model.options
    frame, vertical_datum, pairs = known.frame(), known.vertical_datum(), pair_numbers(network, options.pairs)
    run = constrained_run(model, model.site.start)
    require_determined(model, run.normals)
    covariance = Covariance(model, run)
    require_determined(model, run.normals, covariance)
    if not run.converged:
        raise divergence(model, run)

    test = _test(model, run)
    checks = reliabilities(model, run.normals, covariance)
    scaled = options.scaling is Scaling.ALWAYS or (options.scaling is Scaling.IF_FAILED and not test.passed)
    scale = test.factor if scaled else None
    precision = Precision(model, run.place, covariance, 1.0 if scale is None else scale)
    stations, lines, chosen = (
        precision.stations(checked_stations(model, checks)),
        precision.lines(),
        precision.pairs(*pairs),
    )
    del precision, covariance  # as large as the factor, of which the free run makes another

    free_test, hints = _free_test(model, run, test)
    rows = residuals_by_row(model, run, checks)
    strained = not model.planned and (
        free_test is None or free_test.degrees_of_freedom < test.degrees_of_freedom
    )
    snooping = Snooping(model, run, checks, test, marks=strained)
    blame = Blame(model, rows, snooping)
    return Adjustment(
        name=options.name,
        frame=frame,
        vertical_datum=vertical_datum,
        dimensions=network.dimensions,
        planned=model.planned,
        iterations=run.iterations,
        unknowns=run.normals.rows - test.degrees_of_freedom,
        degrees_of_freedom=test.degrees_of_freedom,
        sum_of_squares=test.sum_of_squares,
        passed=test.passed,
        test=test,
        free_test=free_test,
        sigmas_scaled=scale is not None,
        sigma_scale=1.0 if scale is None else scale,
        factors=kind_factors(model, run.normals, checks),
        suspects=blame.suspects(),
        control=blame.control(),
        stations=stations,
        observations=in_given_order(model, run, rows),
        lines=lines,
        pairs=chosen,
        hints=(*hints, *[_BLURRED] * snooping.blurred),
    )


def _test(model: Model, run: Run) -> ChiSquare:
    test = chi_square(run.degrees_of_freedom(), run.normals.sum_of_squares)
    return replace(test, factor=None) if model.planned else test


def _free_test(model: Model, run: Run, test: ChiSquare) -> tuple[ChiSquare | None, tuple[str, ...]]:
    """The minimally constrained run, and what it says about the control."""
    if model.planned:
        return None, ()
    if model.datum.minimal and not model.marks:
        return test, ()
    free = free_run(model, run.place)
    if not free.converged or free.normals.factor.undetermined:
        return None, ("The minimally constrained run does not settle, so there is probably a gross blunder.",)
    free_test = _test(model, free)
    return free_test, tuple(_scale_hints(model, free)) if free_test.passed and not test.passed else ()


def _scale_hints(model: Model, free: Run) -> Iterator[str]:
    """Whether the measured figure is the control's at another scale, as with the wrong unit, or grid for ground."""
    measured = np.zeros(model.known.count, bool)
    measured[np.concatenate(model.network.lines((Kind.DISTANCE, Kind.SLOPE, Kind.VECTOR)))] = True
    marks = measured & model.known.constrained[:, :UP].all(axis=1)
    found, given = ((place[marks, :UP] @ (1, 1j)).tolist() for place in (free.place, model.site.given))
    if fit := similarity(list(zip(given, found, strict=True))):
        quotient, reach = abs(fit[1]), max(abs(point - given[0]) for point in given)
        if hint := wrong_unit_hint(quotient, model.known.unit):
            yield hint
        elif fit[2] < 0.1 * abs(quotient - 1) * reach and len(given) > 2:
            yield (
                f"The measurements fit the control's shape, but at a scale {(quotient - 1) * 1e6:+,.0f} ppm from it. "
                "Check that the distances are on the ground, and that the control is on this grid."
            )


def _fixed_between_held(observations: Sequence[Measurement], control: Sequence[Control]) -> set[int]:
    """A fixed observation between held marks could only contradict them, by the rounding of their digits."""
    marks = {mark.id: mark for mark in control}

    def held(name: str, axis: int) -> bool:
        mark = marks.get(name)
        return (
            mark is not None
            and mark.sigmas[axis] == HELD
            and (holds_height if axis == UP else holds_position)(mark)
        )

    return {
        index
        for index, one in enumerate(observations)
        if one.sigma == 0 and not one.rejected and one.kind not in (Kind.DIRECTION, Kind.VECTOR)
        if all(held(name, axis) for name in one.stations for axis in axes_of(one.kind))
    }


def _method_notes(model: Model) -> Iterator[str]:
    network, options, site = model.network, model.options, model.site
    curved = site.projection or options.plane_radius_m
    if network.active[:, NORTH].any() and not site.projection:
        yield f"Coordinates are on a plane, with no projection{'' if curved else ' or curvature'}."
    if Kind.ZENITH in network.kinds and curved:
        yield f"Zenith angles are corrected for curvature, and for refraction with k = {options.refraction:g}."
    yield from (*site.notes, *site.rotations.notes, *model.notes)
    if model.datum.floating:
        marks = [network.names[station] for station in np.flatnonzero(model.known.defines_datum.any(axis=1))]
        yield f"This is a free network, fitted without strain to {listed(marks)}. Its sigmas are relative to that fit."
    if rejected := sum(one.rejected for one in network.observations):
        yield f"Rejected, and given no weight: {counted(rejected, 'observation')}."
