"""The observation table: kind, at, from, to, value, sigma, set, setup heights, and a vector's columns."""

import math
import re
from typing import Any

from registry.errors import InputError
from registry.formats.observations.book import Book, float_of, length_of, unit_of_row
from registry.formats.observations.field_book import direction_in
from registry.formats.observations.job import Job
from registry.formats.observations.pointings import turn_reverse_faces
from registry.formats.observations.sigmas import angle_sigma, length_sigma, without_per_km
from registry.formats.tables import heading_key
from registry.formats.tables.cells import Cells, UnsettledError
from registry.formats.tables.numbers import is_number
from registry.geodesy.units import Unit, parse_unit
from registry.survey.books import BookError
from registry.survey.network.graph import check_stations
from registry.survey.network.observations import Kind, North

_DIFFERENCES, _COVARIANCES = ("dx", "dy", "dz"), ("cxx", "cxy", "cxz", "cyy", "cyz", "czz")
OBSERVATION_TABLE = {
    "kind": "kind type observationtype obstype observation",
    "at": "at station occupied",
    "from": "from backsight",
    "to": "to target foresight",
    "value": "value measured measurement observed",
    "sigma": "sigma sd stdev stddev standarddeviation stderr standarderror",
    "set": "set",
    "instrument_height": "instrumentheight hi ih",
    "target_height": "targetheight ht th hr",
    "length": "length distance km",
    "unit": "unit units",
    **{name: name for name in (*_DIFFERENCES, *_COVARIANCES, "north", "frame", "epoch", "rejected")},
}
_KINDS = {
    Kind.DISTANCE: "distance dist horizontaldistance hd",
    Kind.SLOPE: "slope slopedistance sd",
    Kind.ZENITH: "zenith zenithangle za",
    Kind.DIRECTION: "direction dir",
    Kind.AZIMUTH: "azimuth az bearing",
    Kind.ANGLE: "angle ang horizontalangle",
    Kind.LEVEL: "level leveling dh heightdifference",
    Kind.VECTOR: "vector gnss gps baseline",
}
_BY_SPELLING = {word: kind for kind, words in _KINDS.items() for word in words.split()}
_REMARKS = re.compile(r"note|remark|comment|desc|code|date|time|crew|^(id|no|number|)$")
_NOT_REJECTED = ("no", "n", "false", "0")


def read_observation_table(job: Job, book: Book) -> None:
    if not (book.has("to") and (book.has("from") or book.has("at"))):
        raise book.table.lacking("kind, from, to and value")
    ends = (book.columns.single[name].at for name in ("at", "from", "to") if book.has(name))
    check_stations(len({name for at in ends for name in book.table.cells(at)}))  # before the long read
    used = {at for column in book.columns.single.values() for at in column.cells}
    for at, heading in enumerate(book.table.header):
        if at not in used and book.table.cells(at) and not _REMARKS.search(heading_key(heading)):
            job.warnings.append(
                f"{book.table.name}: the column {heading} is not used. If it counts, name it with --map."
            )
    angles = []
    for cells in book.rows():
        job.line = cells.row.line
        if kind := cells.attempt("kind", _kind, cells.text("kind") or ""):
            cells.attempt(None, _read_row, job, cells, kind)
            angles += [cells.value("value") or ""] if kind.angular else []
    job.warnings += book.findings.warnings()
    if book.has("value") and not book.columns.single["value"].heading.packed:
        job.doubt_packed(angles)
    _note_vectors_in_feet(job, book)
    _check_heights(job)
    turn_reverse_faces(job)


def _check_heights(job: Job) -> None:
    """Each row has its own setup heights, though a field book writes them once for a shot."""
    raised = [row for row in job.observations if row.instrument_height or row.target_height]
    shots = {(row.kind, row.start, row.end) for row in raised}
    others = {Kind.SLOPE: Kind.ZENITH, Kind.ZENITH: Kind.SLOPE}
    for row in raised:
        if row.kind is Kind.LEVEL:
            job.warn("a level runs from mark to mark, so its setup heights are not used.", row.line)
    for row in job.observations:
        other = others.get(row.kind)
        if (other, row.start, row.end) in shots and (row.kind, row.start, row.end) not in shots:
            job.warn(
                f"the {row.kind} has no setup heights, though its {other} has. They are taken as 0.", row.line
            )


def _note_vectors_in_feet(job: Job, book: Book) -> None:
    """GNSS programs write meters, and with one mark held nothing else would show the mistake."""
    unit, column = job.assumed.unit, book.columns.single.get("dx")
    if not column or unit in (None, Unit.METRE) or column.heading.unit or book.has("unit"):
        return
    if any(is_number(text) for text in book.table.cells(column.at)):
        job.notes.append(
            f"{book.table.name}: vectors are taken in {unit}. For meters, head their columns like dx (m)."
        )


def _kind(text: str) -> Kind:
    if (kind := _BY_SPELLING.get(heading_key(text))) is None:
        raise InputError(f"{text[:40]!r} is not a kind of observation. Use one of: {', '.join(_KINDS)}.")
    return kind


def _read_row(job: Job, cells: Cells, kind: Kind) -> None:
    at, start, end = (cells.name(name) for name in ("at", "from", "to"))
    if kind is not Kind.ANGLE:
        if at and start and at != start:
            raise InputError(
                f"A {kind} has two stations. Give the occupied one under from, and leave at empty."
            )
        at, start = None, start or at
    fields = _angle(job, cells) if kind.angular else _length(job, cells, kind)
    for name in ("instrument_height", "target_height"):
        if cells.value(name):
            fields[name] = _meters(job, cells, name) or 0.0
    if not cells.sound:
        return
    try:
        row = job.measurement(kind, start or "", end or "", at=at, **fields)
    except BookError as error:
        raise InputError(error.cause[0].upper() + error.cause[1:]) from None
    mark = cells.text("rejected")
    job.keep(row, f"marked {mark!r} in the table" if mark and mark.casefold() not in _NOT_REJECTED else None)


def _angle(job: Job, cells: Cells) -> dict[str, Any]:
    north = (cells.text("north") or North.GRID).lower()
    if north not in tuple(North):
        raise InputError(f"An azimuth is from {', '.join(North)} north, not from {north[:40]!r}. Correct it.")
    value, sigma = cells.attempt("value", direction_in, cells, "value", job.options), cells.value("sigma")
    if value is not None and abs(value) > 360:
        raise InputError(
            f"{value:g}° is more than a full circle. Give degrees, or degrees, minutes and seconds."
        )
    return {
        "value": value,
        "sigma": cells.attempt("sigma", angle_sigma, sigma) if sigma else None,
        "set": cells.name("set"),
        "north": North(north),
    }


def _length(job: Job, cells: Cells, kind: Kind) -> dict[str, Any]:
    unit, fields = _unit(job, cells), _vector(job, cells) if kind is Kind.VECTOR else {}
    if kind is not Kind.VECTOR:
        fields["value"] = _meters(job, cells, "value")
    if kind is Kind.LEVEL:
        fields["length"] = _meters(job, cells, "length")
    if cells.value("sigma"):
        sigma = cells.attempt("sigma", _sigma, cells, kind, unit, fields.get("length"))
        fields["sigma"], fields["ppm"] = sigma or (None, 0.0)
    return fields


def _sigma(cells: Cells, kind: Kind, unit: Unit, length_m: float | None) -> tuple[float, float]:
    """Meters and ppm. The heading may say what the cell leaves out: its unit, or that it is per √km."""
    column, written = cells.column("sigma"), cells.value("sigma")
    assert column and written
    heading, text = column.heading.text.lower().replace("_", " "), without_per_km(written)
    per_km = text != written or without_per_km(heading) != heading
    if text[-1:].isdigit():
        small = re.search(r"\b[mc]m\b", heading)
        text += f" {small[0] if small else column.heading.unit or unit_of_row(cells, 'sigma') or ''}"
    meters, ppm = length_sigma(text, unit)
    if not per_km:
        return meters, ppm
    if kind is not Kind.LEVEL or not length_m or length_m < 0:
        raise InputError(
            "A sigma per √km is for a level, and needs the length of its run. Give that, or a plain sigma."
        )
    return meters * math.sqrt(length_m / 1000), ppm


def _vector(job: Job, cells: Cells) -> dict[str, Any]:
    differences = tuple(_meters(job, cells, name) for name in _DIFFERENCES)
    terms = [float_of(cells, name) for name in _COVARIANCES]
    if cells.sound and differences.count(None) in (1, 2):
        raise InputError("A vector needs all of dx, dy and dz. Fill them in.")
    if cells.sound and any(terms) and None in (terms[0], terms[3], terms[5]):
        raise InputError("A vector's covariance needs at least cxx, cyy and czz. Fill them in.")
    # The covariances are in the square of whatever unit the differences are written in.
    one = cells.attempt("dx", _one_unit, job, cells) or 1.0
    return {
        "vector": None if None in differences else differences,
        "covariance": tuple((term or 0.0) * one**2 for term in terms) if any(terms) else None,
        "frame": cells.text("frame") or job.options.vector_frame,
        "epoch": float_of(cells, "epoch"),
    }


def _one_unit(job: Job, cells: Cells) -> float:
    unit = _unit(job, cells)
    return length_sigma(f"1 {cells.length('dx')[1] or unit_of_row(cells, 'dx') or ''}", unit)[0]


def _unit(job: Job, cells: Cells) -> Unit:
    """With no unit asked for, the first one that the table itself writes."""
    if job.assumed.unit is None and job.unit is None:
        written = cells.length("value")[1] or cells.length("dx")[1] or cells.value("unit")
        job.unit = parse_unit(written, job.assumed.foot) if written else None
    if not (unit := job.assumed.unit or job.unit):
        raise UnsettledError("It does not say what unit it is in. Give --unit m, usft or ift, or --crs.")
    return unit


def _meters(job: Job, cells: Cells, name: str) -> float | None:
    unit = _unit(job, cells)
    length = length_of(cells, name, unit)
    return None if length is None else unit.to_metres(length)
