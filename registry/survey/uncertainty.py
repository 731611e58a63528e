"""Accuracy at a stated confidence: from standard deviations, as NGS gives it, and from check shots, by the NSSDA."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import Generic

import numpy as np

from registry.errors import InputError
from registry.geodesy.arrays import Array, Values, finite, plain
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.survey.results import Result
from registry.survey.stations import Frame, Station, cautions_of, common_frame, notes_of

# Leenhouts (1985): the 95% radius over the major semi-axis, as a cubic in the ratio of the axes.
_LEENHOUTS = (1.960790, 0.004071, 0.114276, 0.371625)
_FEWEST_CHECKS = 20
_LEAST_RMSE_RATIO = 0.6


@dataclass(frozen=True)
class ErrorEllipse(Generic[Values]):
    """Semi-axes in the unit of the sigmas, and the azimuth of the major one, from 0° to 180°."""

    major: Values
    minor: Values
    azimuth: Values


def error_ellipse(sigma_north: Values, sigma_east: Values, correlation: Values) -> ErrorEllipse[Values]:
    """The standard error ellipse, which holds 39.35% of positions."""
    north, east, rho = _sigmas(sigma_north), _sigmas(sigma_east), finite(correlation, "correlation")
    if (np.abs(rho) > 1).any():
        raise InputError("A correlation lies between -1 and 1. Give the coefficient, not the covariance.")
    mean, lean, covariance = (north**2 + east**2) / 2, (north**2 - east**2) / 2, rho * north * east
    spread = np.hypot(lean, covariance)
    azimuth = np.degrees(np.arctan2(covariance, lean)) / 2 % 180
    return ErrorEllipse(
        plain(np.sqrt(mean + spread)), plain(np.sqrt(np.maximum(mean - spread, 0))), plain(azimuth)
    )


def horizontal_accuracy(sigma_north: Values, sigma_east: Values, correlation: Values) -> Values:
    """The radius of the circle that holds 95% of positions, as on NGS's datasheets."""
    ellipse = error_ellipse(sigma_north, sigma_east, correlation)
    major = np.asarray(ellipse.major)
    roundness = ellipse.minor / np.where(major > 0, major, 1)
    radius: Values = plain(major * np.polynomial.polynomial.polyval(roundness, _LEENHOUTS))
    return radius


def confidence_scalar(confidence: float, dimensions: int) -> float:
    """How many sigmas hold this percentage of normal errors in one, two or three dimensions."""
    if not 1 <= confidence < 100:
        raise InputError(f"{confidence:g} is not a confidence level. Give a percentage, like 95.")
    share = confidence / 100
    if dimensions == 1:
        return NormalDist().inv_cdf((1 + share) / 2)
    if dimensions == 2:
        return math.sqrt(-2 * math.log(1 - share))
    from scipy.special import gammaincinv

    return math.sqrt(2 * gammaincinv(dimensions / 2, share))


@dataclass(frozen=True, kw_only=True)
class Accuracy(Result):
    """Lengths are in `unit`, at `confidence` percent; only `standard_ellipse` is at one sigma.

    `published_horizontal` and `published_vertical` are a mark's own 95% figures.
    """

    mark: str | None = None
    unit: str
    confidence: float
    sigma_north: float
    sigma_east: float
    sigma_up: float | None
    correlation: float
    standard_ellipse: ErrorEllipse[float]
    ellipse: ErrorEllipse[float]
    horizontal: float
    vertical: float | None
    cep: float
    sep: float | None
    published_horizontal: float | None = None
    published_vertical: float | None = None


def accuracy(
    sigma_north: float,
    sigma_east: float,
    sigma_up: float | None = None,
    correlation: float = 0.0,
    *,
    confidence: float = 95.0,
    unit: str = "cm",
) -> Accuracy:
    """Every usual measure of a position's accuracy. `unit` only labels the result."""
    ellipse, circular = error_ellipse(sigma_north, sigma_east, correlation), confidence_scalar(confidence, 2)
    vertical = spherical = None
    if sigma_up is not None:
        vertical = confidence_scalar(confidence, 1) * float(_sigmas(sigma_up))
        spherical = confidence_scalar(confidence, 3) * (sigma_north + sigma_east + sigma_up) / 3
    notes = []
    if confidence != 95:
        notes.append("The horizontal accuracy is the 95% radius, scaled as for a circular error.")
    if ellipse.minor < _LEAST_RMSE_RATIO * ellipse.major:
        notes.append(
            "The error ellipse is narrow, so CEP and SEP, which assume a round one, are approximate."
        )
    return Accuracy(
        unit=unit,
        confidence=confidence,
        sigma_north=sigma_north,
        sigma_east=sigma_east,
        sigma_up=sigma_up,
        correlation=correlation,
        standard_ellipse=ellipse,
        ellipse=ErrorEllipse(ellipse.major * circular, ellipse.minor * circular, ellipse.azimuth),
        horizontal=horizontal_accuracy(sigma_north, sigma_east, correlation)
        * circular
        / confidence_scalar(95, 2),
        vertical=vertical,
        cep=circular * (sigma_north + sigma_east) / 2,
        sep=spherical,
        notes=tuple(notes),
    )


@dataclass(frozen=True, kw_only=True)
class Residual:
    """A check shot less the control that it was taken on."""

    id: str
    northing: float
    easting: float
    radial: float
    height: float | None


@dataclass(frozen=True, kw_only=True)
class CheckShots(Result):
    """Accuracy at 95% by FGDC-STD-007.3-1998. `horizontal_if_round` is 1.7308 × `rmse_radial`, its simplest case."""

    frame: Frame
    residuals: tuple[Residual, ...]
    mean_northing: float
    mean_easting: float
    mean_height: float | None
    rmse_northing: float
    rmse_easting: float
    rmse_radial: float
    rmse_height: float | None
    horizontal: float
    horizontal_if_round: float
    vertical: float | None
    statement: str


def nssda(pairs: Sequence[tuple[Station, Station]], projection: Projection) -> CheckShots:
    """The accuracy of a survey, from pairs of a check shot and the control that it was taken on."""
    if len(pairs) < 2:
        raise InputError("An accuracy needs at least two check shots, and the standard asks for twenty.")
    control, unit = [known for _, known in pairs], projection.unit
    frame = common_frame(projection, (station for pair in pairs for station in pair))
    residuals = tuple(_residual(shot, known, projection) for shot, known in pairs)
    north, east = (_rms([getattr(r, axis) for r in residuals]) for axis in ("northing", "easting"))
    heights = [residual.height for residual in residuals if residual.height is not None]
    narrow = min(north, east) < _LEAST_RMSE_RATIO * max(north, east)
    horizontal = horizontal_accuracy(north, east, 0.0) if narrow else 2.4477 * (north + east) / 2
    vertical = 1.96 * _rms(heights) if len(heights) > 1 else None
    how = (
        "The two RMSEs differ by more than the standard provides for, so the 95% radius of their ellipse is given."
        if narrow
        else "Horizontal accuracy is 2.4477 × (RMSE north + RMSE east) / 2; vertical is 1.96 × RMSE height."
    )
    return CheckShots(
        frame=frame,
        residuals=residuals,
        mean_northing=fmean(residual.northing for residual in residuals),
        mean_easting=fmean(residual.easting for residual in residuals),
        mean_height=fmean(heights) if heights else None,
        rmse_northing=north,
        rmse_easting=east,
        rmse_radial=math.hypot(north, east),
        rmse_height=_rms(heights) if heights else None,
        horizontal=horizontal,
        horizontal_if_round=1.7308 * math.hypot(north, east),
        vertical=vertical,
        statement=_statement(horizontal, vertical, unit),
        cautions=(*_doubts(pairs, residuals, unit), *cautions_of(projection, control)),
        notes=(how, *notes_of(control)),
    )


def _residual(shot: Station, known: Station, projection: Projection) -> Residual:
    north, east = np.subtract(projection.to_grid(*shot.point), projection.to_grid(*known.point)).tolist()
    height = None
    if shot.height_m is not None and known.height_m is not None and _comparable(shot, known):
        height = projection.unit.from_metres(shot.height_m - known.height_m)
    return Residual(id=known.id, northing=north, easting=east, radial=math.hypot(north, east), height=height)


def _comparable(shot: Station, known: Station) -> bool:
    return None in (shot.vertical_datum, known.vertical_datum) or shot.vertical_datum == known.vertical_datum


def _doubts(
    pairs: Sequence[tuple[Station, Station]], residuals: Sequence[Residual], unit: Unit
) -> Iterator[str]:
    if (count := len({residual.id for residual in residuals})) < _FEWEST_CHECKS:
        yield f"The standard asks for {_FEWEST_CHECKS} check points, and there are only {count}."
    usual = float(np.median([residual.radial for residual in residuals]))
    for residual in residuals:
        if residual.radial > 5 * usual and unit.to_metres(residual.radial) > 0.02:
            yield f"The shot on {residual.id} is off by {residual.radial:,.3f} {unit}, over five times the median."
    for shot, known in pairs:
        if not _comparable(shot, known):
            yield f"Heights are not compared at {known.id}: {shot.vertical_datum} is not {known.vertical_datum}."
    if (
        len({known.vertical_datum for shot, known in pairs if None not in (shot.height_m, known.height_m)})
        > 1
    ):
        yield "The control's heights are on more than one datum. Ask for one with --vertical-datum."


def _statement(horizontal: float, vertical: float | None, unit: Unit) -> str:
    figures = (("horizontal", horizontal), ("vertical", vertical))
    return " ".join(
        f"Tested {value:,.3f} {unit} {kind} accuracy at 95% confidence level."
        for kind, value in figures
        if value is not None
    )


def _rms(values: Sequence[float]) -> float:
    return math.sqrt(fmean(value**2 for value in values))


def _sigmas(values: Values) -> Array:
    array = finite(values, "standard deviation")
    if (array < 0).any():
        raise InputError("A standard deviation cannot be negative. Check the order of the values.")
    return array
