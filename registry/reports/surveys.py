"""Stored surveys and adjustments as tables and sentences, for the command line and the site."""

from collections import Counter
from collections.abc import Iterator, Sequence

from registry.geodesy.angles import format_azimuth
from registry.geodesy.units import Unit
from registry.records.adjustments import StoredAdjustment
from registry.records.surveys import Survey
from registry.reports.document import Table, table
from registry.reports.importing import shift_lines
from registry.service.imports.report import ImportReport
from registry.survey.network.motion import Motion
from registry.survey.network.observations import Measurement
from registry.wording import counted

_NOUNS = {"slope": "slope distance", "zenith": "zenith angle", "level": "level run"}


def contents(survey: Survey) -> str:
    """Such as `12 directions, 6 slopes at 5 stations`."""
    kinds = Counter(row.kind for row in survey.observations)
    counts = (
        ", ".join(counted(count, _NOUNS.get(kind, kind)) for kind, count in kinds.items())
        or "no observations"
    )
    rejected = f"; {len(survey.reasons):,} rejected" * bool(survey.reasons)
    return f"{counts} at {counted(len(survey.stations), 'station')}{rejected}"


def survey_table(surveys: Sequence[Survey]) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            s.name,
            s.date,
            s.crew,
            s.instrument,
            s.format,
            f"{len(s.observations):,}",
            len(s.reasons) or None,
            s.changeset,
        )
        for s in surveys
    ]
    headings = "Survey", "Date", "Crew", "Instrument", "Format", "Observations", "Rejected", "Changeset"
    return table(headings, rows, *headings[-3:])


def observation_table(survey: Survey, unit: Unit, places: range | None = None) -> Table:
    rows: list[tuple[object, ...]] = [
        (
            row.line,
            row.kind,
            row.at,
            row.start,
            row.end,
            _value(row, unit),
            _sigma(row, unit),
            survey.reasons.get(place),
        )
        for place, row in enumerate(survey.observations)
        if places is None or place in places
    ]
    value = f"Value ({unit})"
    return table(
        ("Line", "Kind", "At", "From", "To", value, "Sigma", "Rejected"), rows, "Line", value, "Sigma"
    )


def _value(row: Measurement, unit: Unit) -> str | None:
    if row.vector:
        return " ".join(f"{unit.from_metres(part):.4f}" for part in row.vector)
    if row.value is None:
        return None
    return format_azimuth(row.value) if row.kind.angular else f"{unit.from_metres(row.value):,.4f}"


def _sigma(row: Measurement, unit: Unit) -> str | None:
    if row.sigma is None:
        return None
    if row.sigma == 0:
        return "fixed"
    return f'{row.sigma:.1f}"' if row.kind.angular else f"{unit.from_metres(row.sigma):.4f}"


def adjustment_table(adjustments: Sequence[StoredAdjustment]) -> Table:
    rows: list[tuple[object, ...]] = [
        (one.name, ", ".join(one.surveys), len(one.control), len(one.published), one.changeset)
        for one in adjustments
    ]
    return table(
        ("Adjustment", "Surveys", "Held", "Published", "Changeset"), rows, "Held", "Published", "Changeset"
    )


def provenance(stored: StoredAdjustment) -> list[str]:
    """What a published adjustment rests on, and what rests on it."""
    held = ", ".join(mark.id for mark in stored.control)
    return [
        f"Surveys, as of changeset {stored.changeset}: {', '.join(stored.surveys)}.",
        f"Held: {held}{f', from {stored.control_table}' if stored.control_table else ''}.",
        f"Published: {', '.join(stored.published)}.",
    ]


def publication_lines(report: ImportReport) -> Iterator[str]:
    """Each shift, and the marks that are new."""
    yield from shift_lines(report)
    if added := [change.id for change in report.changes if change.outcome == "added"]:
        yield f"New marks: {', '.join(added)}."


def motion_table(motions: Sequence[Motion]) -> Table:
    rows: list[tuple[object, ...]] = [
        (one.mark, f"{one.rate_mm:+z.1f}", f"{one.sigma_rate_mm:.1f}", "moved" if one.moved else None)
        for one in motions
    ]
    return table(("Mark", "mm a year", "Sigma", "Verdict"), rows, "mm a year", "Sigma")
