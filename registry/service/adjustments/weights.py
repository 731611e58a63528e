"""The observations of an adjustment with their instruments' sigmas, and the options that go with them."""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from registry.errors import InputError, NotFoundError
from registry.formats.instruments import read_instrument
from registry.formats.observations.sigmas import angle_sigma, length_sigma, without_per_km
from registry.formats.tables.numbers import parse_length
from registry.geodesy.units import Unit
from registry.records.adjustments import AdjustmentSetup
from registry.records.office import Instrument, Office
from registry.records.surveys import Conditions, Survey
from registry.service.surveys.selection import selected
from registry.survey.books import like
from registry.survey.network.observations import Kind, Measurement
from registry.survey.network.options import AdjustmentOptions, Scaling

# The end of a number that no unit follows.
_BARE_END = re.compile(r"(?<=\d)(?=\s*(?:$|[+/×x*]|per))", re.I)
_OF_A_PLANE = ("plane_radius_m", "plane_factor")
_OF_THE_ELLIPSOID = ("geoid_height_m", "deflection")


def weighted_observations(
    surveys: Sequence[Survey], setup: AdjustmentSetup, office: Office, notes: list[str]
) -> list[Measurement]:
    """A sigma in the file comes first, then the one asked for its kind, then the instrument's."""
    instruments, default = _instruments(setup, office)
    asked = {_kind(name) for name in setup.sigmas}
    files = Counter(survey.files[0].name for survey in surveys)
    used: dict[str, None] = {}
    rows = []
    for survey in surveys:
        for row, name in zip(survey.observations, _instrument_names(survey, default), strict=True):
            if files[row.file] > 1:  # a set is known by its file
                row = replace(row, file=survey.name)
            if name and row.sigma is None and row.kind not in (Kind.LEVEL, Kind.VECTOR):
                instrument, used[name] = instruments.get(name.casefold()), None
                row = _with_instrument(row, instrument, row.kind in asked) if instrument else row
            rows.append(row)
    for name in used:
        notes.append(f"Instrument {name}: {instruments.get(name.casefold()) or 'not in the settings'}.")
    for place in selected(rows, setup.reject):
        rows[place] = replace(rows[place], rejected=True)
    return rows


def _instruments(setup: AdjustmentSetup, office: Office) -> tuple[dict[str, Instrument], str | None]:
    known = {name.casefold(): instrument for name, instrument in office.instruments.items()}
    names = []
    for text in setup.instruments:
        name, defined, definition = (part.strip() for part in text.partition("="))
        if defined:
            known[name.casefold()] = Instrument(**read_instrument(definition))
        elif name.casefold() not in known:
            raise NotFoundError(
                f"There is no instrument {name!r}.{like(name, office.instruments)} Add it to the settings, or "
                f"describe it, like --instrument '{name}=direction 2, zenith 2, distance 1 mm + 2 ppm'."
            )
        names.append(name)
    return known, next(iter(names), None)


def _instrument_names(survey: Survey, default: str | None) -> Iterator[str | None]:
    lines = [change.line for change in survey.instrument_changes]
    for row in survey.observations:
        place = bisect_right(lines, row.line)
        yield (survey.instrument_changes[place - 1].name if place else None) or survey.instrument or default


def _with_instrument(row: Measurement, instrument: Instrument, sigma_asked: bool) -> Measurement:
    direction, ppm = instrument.direction_seconds, 0.0
    if row.kind in (Kind.DISTANCE, Kind.SLOPE):
        sigma, ppm = instrument.distance_m, instrument.distance_ppm
    elif row.kind is Kind.ZENITH:
        sigma = instrument.zenith_seconds
    else:  # an angle is the difference of two directions, and so is an azimuth that was turned from a known one
        sigma = direction and direction * (1 if row.kind is Kind.DIRECTION else math.sqrt(2))
    return replace(
        row,
        sigma=None if sigma_asked else sigma,
        ppm=0.0 if sigma_asked else ppm,
        instrument_centering=instrument.instrument_centering_m,
        target_centering=instrument.target_centering_m,
    )


def adjustment_options(
    surveys: Sequence[Survey], setup: AdjustmentSetup, unit: Unit, plane: bool
) -> AdjustmentOptions:
    """What is asked for comes before what the files say."""
    if setup.scaling not in (None, *Scaling):
        raise InputError(f"--scaling is one of {', '.join(Scaling)}, not {setup.scaling!r}.")
    if setup.vector_factors is not None and len(setup.vector_factors) not in (1, 2):
        raise InputError("--vector-factors takes one factor, or a horizontal and a vertical one, like 2,1.5.")
    asked: dict[str, Any] = {
        "refraction": setup.refraction,
        "vector_factors": setup.vector_factors and (setup.vector_factors[0], setup.vector_factors[-1]),
        "geoid_height_m": _meters(setup.geoid_height, unit),
        "project_height_m": _meters(setup.project_height, unit),
        "scaling": setup.scaling and Scaling(setup.scaling),
    }
    asked = {name: value for name, value in asked.items() if value is not None}
    sigmas, ppm = _sigmas(setup.sigmas, unit)
    stations = {name for survey in surveys for name in survey.stations}
    return AdjustmentOptions(
        name=", ".join(survey.name for survey in surveys),
        unit=unit,
        sigmas=sigmas,
        ppm=ppm,
        pairs=tuple(_pair(text, stations) for text in setup.pairs),
        **_conditions(surveys, {*asked, *(_OF_THE_ELLIPSOID if plane else _OF_A_PLANE)}),
        **asked,
    )


def with_units(setup: AdjustmentSetup, unit: Unit) -> AdjustmentSetup:
    """With each bare length named as in `unit`, so that it means the same in a run in another."""

    def named(text: str) -> str:
        return _BARE_END.sub(f" {unit}", text)

    return replace(
        setup,
        geoid_height=setup.geoid_height and named(setup.geoid_height),
        project_height=setup.project_height and named(setup.project_height),
        sigmas={name: text if _kind(name).angular else named(text) for name, text in setup.sigmas.items()},
    )


def control_sigma(setup: AdjustmentSetup, unit: Unit) -> float | None:
    text = next((text for name, text in setup.sigmas.items() if _kind(name) is Kind.CONTROL), None)
    return None if text is None else length_sigma(text, unit)[0]


def _conditions(surveys: Sequence[Survey], settled: set[str]) -> dict[str, Any]:
    found = {}
    for name in (one.name for one in fields(Conditions) if one.name not in settled):
        values = {getattr(survey.conditions, name) for survey in surveys} - {None}
        if len(values) > 1:
            what = name.removesuffix("_m").replace("_", " ")
            raise InputError(f"The surveys' files disagree on the {what}. Give it, or adjust them apart.")
        if values:
            found[name] = values.pop()
    return found


def _sigmas(texts: Mapping[str, str], unit: Unit) -> tuple[dict[Kind, float], dict[Kind, float]]:
    """One instrument measures both kinds of distance, so the sigma of either serves the other."""
    sigmas: dict[Kind, float] = {}
    ppm: dict[Kind, float] = {}
    for name, text in texts.items():
        if (kind := _kind(name)).angular:
            sigmas[kind] = angle_sigma(text)
        elif kind is not Kind.CONTROL:
            sigmas[kind], ppm[kind] = length_sigma(without_per_km(text) if kind is Kind.LEVEL else text, unit)
    for kind, other in ((Kind.SLOPE, Kind.DISTANCE), (Kind.DISTANCE, Kind.SLOPE)):
        if other in sigmas and kind not in sigmas:
            sigmas[kind], ppm[kind] = sigmas[other], ppm[other]
    return sigmas, ppm


def _kind(name: str) -> Kind:
    if (name := name.strip().lower()) not in tuple(Kind):
        raise InputError(f"--sigma: {name[:40]!r} is not a kind. Use one of: {', '.join(Kind)}.")
    return Kind(name)


def _meters(text: str | None, unit: Unit) -> float | None:
    return None if text is None else unit.to_metres(parse_length(text, unit, Unit.US_FOOT))


def _pair(text: str, stations: set[str]) -> tuple[str, str]:
    """Names may hold the separator too, so each place where it stands is tried."""
    for at, character in enumerate(text):
        if character in ":,-" and {start := text[:at].strip(), end := text[at + 1 :].strip()} <= stations:
            return start, end
    raise NotFoundError(f"--pair {text[:60]} does not name two stations of the survey. Write it like A:B.")
