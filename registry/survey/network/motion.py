"""Whether a benchmark has moved: a weighted straight line through the heights of repeated surveys."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from registry.errors import ComputationError, InputError
from registry.geodesy.units import Unit
from registry.survey.results import Result

_SIGNIFICANCE = 0.01  # an office tests hundreds of marks, so one false alarm in twenty would be too many
_SHORTEST_SPAN = 1 / 12


@dataclass(frozen=True)
class SurveyedHeight:
    """`epoch` is a decimal year. All the heights of a mark must be on one datum, from the same stable control."""

    epoch: float
    height_m: float
    sigma_m: float
    source: str = ""

    def __post_init__(self) -> None:
        if not (math.isfinite(self.epoch + self.height_m) and 0 < self.sigma_m < math.inf):
            raise InputError("A surveyed height needs a date, a value and a sigma above zero.")


@dataclass(frozen=True, kw_only=True)
class MotionPoint:
    """In the result's unit. `trend` is the line's height at the epoch."""

    epoch: float
    height: float
    sigma: float
    trend: float
    source: str


@dataclass(frozen=True, kw_only=True)
class Motion(Result):
    """Rates are millimeters a year, and up is positive. `significance` is the rate over its sigma.

    `steady` is false where the heights do not lie on a line. The rate's sigma is then enlarged to match.
    """

    mark: str
    unit: Unit
    points: tuple[MotionPoint, ...]
    rate_mm: float
    sigma_rate_mm: float
    significance: float
    moved: bool
    steady: bool
    statement: str


def gives_a_rate(heights: Sequence[SurveyedHeight]) -> bool:
    epochs = [one.epoch for one in heights]
    return bool(epochs) and max(epochs) - min(epochs) >= _SHORTEST_SPAN


def motion(mark: str, heights: Sequence[SurveyedHeight], unit: Unit = Unit.METRE) -> Motion:
    """The mark has `moved` if, at 99%, it has a rate or its heights scatter by more than their sigmas allow."""
    from scipy.special import chdtrc

    series = sorted(heights, key=lambda one: one.epoch)
    if not gives_a_rate(series):
        raise ComputationError(
            f"A rate for {mark} needs two surveys at least a month apart. Level to it again."
        )
    total = sum(one.sigma_m**-2 for one in series)
    middle = sum(one.epoch / one.sigma_m**2 for one in series) / total
    level = sum(one.height_m / one.sigma_m**2 for one in series) / total
    leverage = sum(((one.epoch - middle) / one.sigma_m) ** 2 for one in series)
    rate = sum((one.epoch - middle) * (one.height_m - level) / one.sigma_m**2 for one in series) / leverage
    trends = [level + rate * (one.epoch - middle) for one in series]

    squares = sum(
        ((one.height_m - trend) / one.sigma_m) ** 2 for one, trend in zip(series, trends, strict=True)
    )
    freedom = len(series) - 2
    steady = not freedom or bool(chdtrc(freedom, squares) >= _SIGNIFICANCE)
    sigma = math.sqrt((1 if steady else squares / freedom) / leverage)
    trending = bool(chdtrc(1, (rate / sigma) ** 2) < _SIGNIFICANCE)

    span = f"from {series[0].epoch:.1f} to {series[-1].epoch:.1f}, by {len(series)} surveys"
    amount = f"{abs(rate) * 1000:.1f} ± {sigma * 1000:.1f} mm a year"
    if trending:
        statement = f"{mark} has {'risen' if rate > 0 else 'sunk'} {amount} {span}."
    elif steady:
        statement = (
            f"{mark} shows no motion {span}: its rate is {rate * 1000:+z.1f} ± {sigma * 1000:.1f} mm a year."
        )
    else:
        spread = unit.from_metres(max(one.height_m for one in series) - min(one.height_m for one in series))
        statement = f"The height of {mark} has varied by {spread:,.3f} {unit} {span}, with no clear trend."
    uneven = "The heights do not lie on a line. The mark may have been disturbed, or one survey may be wrong."
    return Motion(
        mark=mark,
        unit=unit,
        points=tuple(
            MotionPoint(
                epoch=one.epoch,
                height=unit.from_metres(one.height_m),
                sigma=unit.from_metres(one.sigma_m),
                trend=unit.from_metres(trend),
                source=one.source,
            )
            for one, trend in zip(series, trends, strict=True)
        ),
        rate_mm=rate * 1000,
        sigma_rate_mm=sigma * 1000,
        significance=abs(rate) / sigma,
        moved=trending or not steady,
        steady=steady,
        statement=statement,
        cautions=(statement,) * (trending or not steady) + (uneven,) * (not steady),
        notes=(
            "The rate is relative to the marks that were held, and ± is one sigma. Motion is tested at 99%.",
        ),
    )
