"""What an adjustment gives. Lengths are in the frame's unit, and small angles are seconds.

North and east are the grid's. A residual is the adjusted value less the measured one.
"""

from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any

from registry.survey.network.observations import Kind
from registry.survey.results import Result
from registry.survey.stations import Frame
from registry.survey.uncertainty import ErrorEllipse


@dataclass(frozen=True, kw_only=True, slots=True)
class AdjustedStation:
    """A coordinate that the observations do not bear on is None.

    `held` says that some coordinate is held, and `held_in` and `weighted_in` which of north, east and up. Sigmas are
    standard; the ellipse and the accuracies are at 95%. A network accuracy is relative to the control, and a local
    one is the mean of those relative to the stations that were measured to. `drawn_at` places it on a plot.
    It is `checked` if its position and its height each have a redundant observation.
    """

    id: str
    northing: float | None
    easting: float | None
    height: float | None
    latitude: float | None
    longitude: float | None
    ellipsoid_height: float | None
    geoid_height: float | None
    held: bool
    held_in: tuple[str, ...]
    weighted_in: tuple[str, ...]
    checked: bool
    sigma_north: float | None
    sigma_east: float | None
    sigma_up: float | None
    correlation: float | None
    ellipse: ErrorEllipse[float] | None
    network_accuracy: float | None
    network_accuracy_up: float | None
    local_accuracy: float | None
    local_accuracy_up: float | None
    drawn_at: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Residual:
    """One observation, or one `component` (north, east, up) of a vector or a weighted mark.

    `index` is its place among the observations given; None for a mark. `value` is degrees or a length.
    `standardized` is the residual over its own sigma (Baarda's w), and None where nothing checks it.
    `redundancy` is the share of an error that shows in the residual.
    """

    index: int | None
    file: str
    line: int
    kind: Kind
    stations: tuple[str, ...]
    component: str | None
    value: float | None
    sigma: float | None
    residual: float | None
    standardized: float | None
    redundancy: float
    rejected: bool


@dataclass(frozen=True, kw_only=True, slots=True)
class Suspect(Residual):
    """A likely blunder. `size` is how much too large the value is, by the other observations.

    Where a whole vector is off, `offset` is its error north, east and up, and `size` the length of that.
    `significance` is in sigmas, once the likelier suspects are allowed for. `rivals` would explain it about as well;
    they are listed too, last, each saying what it would be `instead_of`.
    """

    size: float
    offset: tuple[float, ...] | None
    significance: float
    rivals: tuple[str, ...]
    instead_of: str | None


@dataclass(frozen=True, kw_only=True, slots=True)
class ControlCheck:
    """Where the observations and the other control put a mark, less where it is published.

    A component is None if it is not control, or if nothing checks it. `significance` is in sigmas.
    """

    id: str
    north: float | None
    east: float | None
    up: float | None
    significance: float
    disagrees: bool
    rivals: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class ChiSquare:
    """The two-sided test at 5%. `factor` is the standard error of unit weight, and should lie within the bounds.

    `passed` is false only above the upper one. With no degrees of freedom there is no factor.
    """

    degrees_of_freedom: int
    sum_of_squares: float
    factor: float | None
    lower: float | None
    upper: float | None
    passed: bool


@dataclass(frozen=True, kw_only=True, slots=True)
class KindFactor:
    """`factor` is what the sigmas of one kind would have to be multiplied by to fit its residuals."""

    kind: Kind
    count: int
    redundancy: float
    sum_of_squares: float | None
    factor: float | None


@dataclass(frozen=True, kw_only=True, slots=True)
class RelativeAccuracy:
    """Two stations relative to each other, at 95%. ALTA/NSPS allows a semi-major axis of `allowed`."""

    start: str
    end: str
    distance: float | None
    ellipse: ErrorEllipse[float] | None
    up: float | None
    allowed: float | None
    passed: bool | None


@dataclass(frozen=True, kw_only=True)
class Adjustment(Result):
    """An adjusted network, or if `planned` the precision of one that is yet to be measured.

    `test` is that of the constrained run, whose values these are; `free_test` is that of the minimally constrained
    one, and None in a plan. `lines` are the pairs that were measured between, and `pairs` those asked for.
    Every sigma and accuracy of a station or a pair has been multiplied by `sigma_scale`.
    """

    name: str
    frame: Frame
    vertical_datum: str | None
    dimensions: int
    planned: bool
    iterations: int
    unknowns: int
    degrees_of_freedom: int
    sum_of_squares: float
    passed: bool
    test: ChiSquare
    free_test: ChiSquare | None
    sigmas_scaled: bool
    sigma_scale: float
    factors: tuple[KindFactor, ...]
    suspects: tuple[Suspect, ...]
    control: tuple[ControlCheck, ...]
    stations: tuple[AdjustedStation, ...]
    observations: tuple[Residual, ...]
    lines: tuple[RelativeAccuracy, ...]
    pairs: tuple[RelativeAccuracy, ...]
    hints: tuple[str, ...] = ()
    changeset: int | None = None

    def as_dict(self) -> dict[str, Any]:
        # `asdict` copies every number, which on a large network takes longer than the adjustment.
        plain: dict[str, Any] = _plain(self)
        return plain


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if not (names := _field_names(value.__class__)):
        return value
    items = ((name, getattr(value, name)) for name in names)
    return {name: item if isinstance(item, _SIMPLE) else _plain(item) for name, item in items}


_SIMPLE = (float, str, int, type(None))


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()
