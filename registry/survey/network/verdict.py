"""What a surveyor must know about an adjustment, in sentences, most important first."""

import math
from collections.abc import Iterator

from registry.cautions import Kind as NoteKind, Note
from registry.geodesy.angles import format_angle
from registry.geodesy.units import Unit
from registry.survey.network.results import Adjustment, ControlCheck, Suspect
from registry.survey.network.wording import described, named, where
from registry.wording import counted, listed

_MOST_TOLD = 3
_ROUNDING = 0.01  # in the sum of the redundancy numbers, which should be the degrees of freedom
_FAILED_CHECK = 10  # sigmas of the check alone, which leaves room for the station's own error
_WORST_KIND = 1.5  # times the others' factor


def cautions_about(result: Adjustment) -> Iterator[str]:
    test, free, unit = result.test, result.free_test, result.frame.unit
    if test.degrees_of_freedom == 0:
        yield "Nothing is checked: there are no more observations than unknowns, so a blunder would not show."
    elif not test.passed:
        failure = (
            f"The residuals are too large for the sigmas: the standard error of unit weight is {test.factor:,.2f}, "
            f"and the test allows {test.upper:.2f}."
        )
        if free and free.passed and free.factor is not None and free != test:
            failure += (
                f" The observations agree among themselves ({free.factor:.2f}), and not with the control."
            )
        yield failure
    redundancy = sum(kind.redundancy for kind in result.factors)
    if not math.isclose(redundancy, test.degrees_of_freedom, rel_tol=1e-6, abs_tol=_ROUNDING):
        yield (
            "The network is so long and thin that rounding spoils its standardized residuals and suspects. "
            "Hold marks along the way, or adjust it in parts."
        )
    marks = [(mark.significance, _disagreement(mark, unit)) for mark in result.control if mark.disagrees]
    suspects = [
        (one.significance, _suspicion(one, unit)) for one in result.suspects if one.instead_of is None
    ]
    told = [sentence for _, sentence in sorted(marks + suspects, key=lambda item: -item[0])]
    yield from told[:_MOST_TOLD]
    if len(told) > _MOST_TOLD:
        yield f"The worksheet lists {len(told) - _MOST_TOLD} more. Nothing has been left out of the adjustment."
    yield from _failed_checks(result)
    if test.factor is not None and test.lower is not None and test.factor < test.lower:
        yield (
            f"The residuals are smaller than the sigmas lead one to expect: the standard error of unit weight is "
            f"{test.factor:.2f}, and the test expects at least {test.lower:.2f}. The sigmas may be too large."
        )
    if failed := [f"{pair.start} to {pair.end}" for pair in result.pairs if pair.passed is False]:
        yield f"The ALTA/NSPS relative positional precision is not met for {_some(failed)}."


def _failed_checks(result: Adjustment) -> Iterator[str]:
    """Where nothing else checks a station, a rejected observation that misses it may be the one that is right."""
    unchecked = {station.id for station in result.stations if not station.checked}
    misses = [
        (abs(one.residual) / one.sigma, one)
        for one in result.observations
        if one.rejected and one.residual and one.sigma and unchecked.intersection(one.stations)
    ]
    if misses and (worst := max(misses, key=lambda miss: miss[0]))[0] > _FAILED_CHECK:
        sigmas, one = worst
        names = sorted(
            unchecked.intersection(n for size, row in misses if size > _FAILED_CHECK for n in row.stations)
        )
        yield (
            f"Nothing in the adjustment checks {listed(names)}, and {named(one)}, which has no weight, misses by "
            f"{sigmas:,.0f} times its sigma. Make sure which is right."
        )


def hints_about(result: Adjustment) -> Iterator[str]:
    kinds = sorted(
        (kind.factor, kind.kind) for kind in result.factors if kind.factor and kind.redundancy >= 3
    )
    blamed = result.suspects or any(mark.disagrees for mark in result.control)
    if not result.passed and not blamed and len(kinds) > 1 and kinds[-1][0] > _WORST_KIND * kinds[-2][0]:
        yield f"The {kinds[-1][1]}s fit worst: their sigmas would have to be {kinds[-1][0]:.1f} times as large."
    unchecked = [station.id for station in result.stations if not station.checked]
    if unchecked and result.degrees_of_freedom:
        yield f"No redundant observation checks {listed(unchecked)}: a blunder there would not show."


def scaling_note(result: Adjustment) -> str:
    if result.sigmas_scaled:
        return (
            f"Sigmas and ellipses are scaled by the standard error of unit weight, {result.sigma_scale:.3f}."
        )
    return "Sigmas and ellipses are not scaled: they follow from the sigmas of the observations."


def size_of(suspect: Suspect, unit: Unit) -> str:
    """With its sign, unless it is the length of a vector's error."""
    if suspect.offset:
        return f"{suspect.size:,.3f} {unit} ({_components(suspect.offset)})"
    if not suspect.kind.angular:
        return f"{suspect.size:+,.3f} {unit}" + f" {suspect.component}" * bool(suspect.component)
    if abs(suspect.size) < 300:
        return f'{suspect.size:+.1f}"'
    return "-+"[suspect.size > 0] + format_angle(abs(suspect.size) / 3600, 0)


def _suspicion(suspect: Suspect, unit: Unit) -> Note:
    text = (
        f"Likely blunder at {where(suspect.file, suspect.line)}: the {described(suspect.kind, suspect.stations)} is "
        f"off by {size_of(suspect, unit)} ({suspect.significance:,.1f} sigma).{_rivals(suspect.rivals)}"
    )
    return Note(text, NoteKind.BLUNDER, suspect.line)


def _disagreement(mark: ControlCheck, unit: Unit) -> Note:
    text = (
        f"Control mark {mark.id} disagrees with the measurements, which put it "
        f"{_components((mark.north, mark.east, mark.up))} {unit} from its given place "
        f"({mark.significance:,.1f} sigma).{_rivals(mark.rivals) or ' Check its values, or free it.'}"
    )
    return Note(text, NoteKind.BLUNDER)


def _components(values: tuple[float | None, ...]) -> str:
    return ", ".join(
        f"{axis} {value:+z,.3f}" for axis, value in zip("NEU", values, strict=True) if value is not None
    )


def _rivals(rivals: tuple[str, ...]) -> str:
    return f" The network cannot tell this from an error in {' or '.join(rivals)}." if rivals else ""


def _some(pairs: list[str]) -> str:
    return ", ".join(pairs) if len(pairs) <= _MOST_TOLD else counted(len(pairs), "pair")
