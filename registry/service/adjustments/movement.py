"""Finds benchmarks that have moved, by adjusting each day's stored levels alone, to the same held heights."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from registry.errors import ComputationError, InputError, RegistryError
from registry.formats.observations.gnss import decimal_year
from registry.records.surveys import Survey
from registry.service.adjustments import weights
from registry.service.adjustments.network import Network
from registry.service.adjustments.request import Request
from registry.service.snapshot import Snapshot
from registry.service.surveys import stored
from registry.survey.network.adjustment import adjust
from registry.survey.network.control import holds_height
from registry.survey.network.motion import Motion, SurveyedHeight, gives_a_rate, motion
from registry.survey.network.observations import Kind

_MIDDLE = {len("2024"): "-07-01", len("2024-05"): "-15", len("2024-05-14"): ""}  # of a year, a month or a day


def dated_levels(snapshot: Snapshot, names: Sequence[str] | None = None) -> list[Survey]:
    """The stored surveys that have a date and levels, with their levels alone."""
    surveys = (
        replace(survey, observations=tuple(row for row in survey.observations if row.kind is Kind.LEVEL))
        for survey in stored.stored_surveys(snapshot, names)
    )
    return [survey for survey in surveys if survey.date and survey.observations]


def motions(surveys: Sequence[Survey], network: Network, left_out: list[str]) -> list[Motion]:
    """Of each station that was leveled on dates a month or more apart, the likeliest to have moved first.

    `network` gives the held heights and the sigmas. `left_out` gathers why a survey could not be used.
    """
    held = [mark for mark in network.control if holds_height(mark) and mark.height_m is not None]
    setup = replace(network.request.setup, reject=(), pairs=())
    heights: dict[str, list[SurveyedHeight]] = defaultdict(list)
    for day in sorted({survey.date for survey in surveys if survey.date}):
        same = [survey for survey in surveys if survey.date == day]
        try:
            options = weights.adjustment_options(same, setup, network.unit, plane=False)
            if not {mark.id for mark in held} & {name for survey in same for name in survey.stations}:
                raise ComputationError("It reaches no held benchmark.")
            result = adjust(
                weights.weighted_observations(same, setup, network.office, []), held, None, options
            )
            if not result.passed:
                raise ComputationError("It fails the chi-square test, so it may hold a blunder.")
        except RegistryError as error:
            left_out.append(f"{', '.join(survey.name for survey in same)} is left out. {error}")
            continue
        epoch = decimal_year(day + _MIDDLE[len(day)])
        for station in result.stations:
            if station.height is not None and station.sigma_up and not (station.held or station.weighted_in):
                height, sigma = map(network.unit.to_metres, (station.height, station.sigma_up))
                heights[station.id].append(
                    SurveyedHeight(epoch=epoch, height_m=height, sigma_m=sigma, source=result.name)
                )
    found = [motion(name, series, network.unit) for name, series in heights.items() if gives_a_rate(series)]
    return sorted(found, key=lambda one: -one.significance)


def movement(snapshot: Snapshot, request: Request) -> list[Motion]:
    surveys = dated_levels(snapshot, request.surveys or None)
    if len({survey.date for survey in surveys}) < 2:
        raise InputError(
            "Movement shows between levels of two dates. Store them with: observations add --date"
        )
    network = Network(snapshot, request, surveys)
    left_out: list[str] = []
    if not (found := motions(surveys, network, left_out)):
        raise ComputationError(
            " ".join(("No benchmark was leveled from the held ones on two dates a month apart.", *left_out))
        )
    return [replace(one, cautions=(*one.cautions, *left_out)) for one in found]


def movement_cautions(snapshot: Snapshot, network: Network) -> list[str]:
    """For the stations of an adjustment that is being published."""
    leveled = {name for row in network.observations if row.kind is Kind.LEVEL for name in row.stations}
    surveys = (
        [survey for survey in dated_levels(snapshot) if leveled & set(survey.stations)] if leveled else []
    )
    if len(surveys) < 2:
        return []
    return [one.statement for one in motions(surveys, network, []) if one.moved and one.mark in leveled]
