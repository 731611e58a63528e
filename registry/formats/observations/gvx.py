"""NGS's GNSS Vector Exchange format. Its vectors run from mark to mark, in meters."""

import re
from itertools import combinations
from xml.etree.ElementTree import Element

import numpy as np

from registry.errors import InputError
from registry.formats.observations.gnss import NOT_FIXED, check_covariance, covariance_of, decimal_year
from registry.formats.observations.job import Job, not_understood, number
from registry.formats.observations.xml_lines import element_lines
from registry.formats.safe_xml import text_at
from registry.geodesy.arrays import Array
from registry.geodesy.datums import parse_datum
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind, Measurement, in_session

_PARTS = {"SOURCE_DATA", "PROJECT_INFORMATION", "REFERENCE_SYSTEM", "EQUIPMENT", "SURVEY_SETUP", "POINT"}
_PARTS |= {"GNSS_VECTOR", "SESSION", "REMARK"}
_METERS = ("", "m", "meter", "meters", "metre", "metres")
_EPOCH = re.compile(r"[\s,(]*(?:epoch:?\s*)?\d{4}\.\d+\)?$", re.I)  # after a frame's name


def read_gvx(job: Job, root: Element) -> None:
    lines = element_lines(job.source, root)
    job.crew = text_at(root, "PROJECT_INFORMATION/PARTY_CHIEF") or None
    for part in root:
        job.line = lines[part]
        if part.tag not in _PARTS:
            raise not_understood(f"the element {part.tag}")
        if (unit := text_at(part, "LINEAR_UNIT/NAME").lower()) not in _METERS:
            raise InputError(f"GVX is always in meters, but this file says {unit[:40]}. Export it again.")
    frames = {text_at(part, "ID"): text_at(part, "NAME") for part in root.iterfind("REFERENCE_SYSTEM")}
    points = {text_at(part, "ID"): part for part in root.iterfind("POINT")}
    for point in points.values():
        job.line = lines[point]
        _add_point(job, point)
    vectors: dict[str, Measurement] = {}
    for part in root.iterfind("GNSS_VECTOR"):
        job.line = lines[part]
        if (name := text_at(part, "ID")) in vectors:
            raise InputError(f"a second vector has the ID {name[:40]!r}. Export the file again.")
        vectors[name] = _vector(job, part, points, frames)
    for session in root.iterfind("SESSION"):
        job.line = lines[session]
        vectors |= _correlated(session, vectors, f"line {job.line}")
    for vector in vectors.values():
        job.keep(vector)


def _add_point(job: Job, point: Element) -> None:
    """Several points may bear one name: they are occupations of one mark."""
    name = _name(point)
    if text_at(point, "POINT_TYPE") in ("Code", "Float"):
        job.warn(NOT_FIXED)
    if (place := point.find("COORDINATES/GEODETIC_COORDINATES")) is not None and name not in job.control:
        latitude, longitude, height = _numbers(place, "LATITUDE", "LONGITUDE", "ELLIPSOIDAL_HEIGHT")
        longitude = (longitude + 180) % 360 - 180 if longitude > 180 else longitude
        job.control[name] = Control(
            id=name, latitude=latitude, longitude=longitude, ellipsoid_height_m=height
        )


def _vector(job: Job, part: Element, points: dict[str, Element], frames: dict[str, str]) -> Measurement:
    ends = [text_at(part, tag) for tag in ("INITIAL_POINT_ID", "TERMINAL_POINT_ID")]
    if missing := [name for name in ends if name not in points]:
        raise InputError(f"the file has no point with the ID {missing[0][:40]!r}. Export it again.")
    start, end = (points[name] for name in ends)
    day = text_at(part, "OBSERVATION_TIME/START")[:10]
    sigmas = _numbers(part, *(f"CORRELATION_MATRIX/SD{axis}" for axis in "XYZ"))
    correlations = _numbers(part, *(f"CORRELATION_MATRIX/P{pair}" for pair in ("XY", "XZ", "YZ")))
    # A vector is in the frame of its orbits; with broadcast orbits, which name none, in that of its base.
    system = text_at(part, "QUALITY_CONTROL/ORBIT/REFERENCE_SYSTEM_ID")
    frame = frames.get(system or text_at(start, "COORDINATES/REFERENCE_SYSTEM_ID"))
    row = job.measurement(
        Kind.VECTOR,
        _name(start),
        _name(end),
        vector=_numbers(part, *(f"ECEF_DELTAS/D{axis}" for axis in "XYZ")),
        covariance=covariance_of(sigmas, correlations),
        frame=_known_frame(frame, job.options.vector_frame),
        epoch=decimal_year(day) if day else None,
    )
    check_covariance(_own_matrix(row).tolist())
    job.date = min(filter(None, (job.date, day)), default=None)
    return row


def _known_frame(stated: str | None, given: str | None) -> str:
    try:
        return str(parse_datum(_EPOCH.sub("", stated or "")))
    except InputError:
        if given:
            return given
        raise InputError(
            f"the vector's frame, {stated or 'unnamed'}, is not known. Give --vector-frame."
        ) from None


def _correlated(session: Element, vectors: dict[str, Measurement], name: str) -> dict[str, Measurement]:
    matrix = session.find("CROSS_CORRELATION_MATRIX")
    if matrix is None:
        return {}
    if sorted(order := matrix.get("ORDER", "XYZ").upper()) != list("XYZ"):
        raise not_understood(f"the order {order[:40]!r}")
    axes, blocks = [order.index(axis) for axis in "XYZ"], {}
    for block in matrix.iterfind("CCM_BLOCK"):
        terms = [number(term, "correlation") for term in text_at(block, "CORRELATIONS").split(",")]
        row, column = block.get("VECTOR_ID_ROW", ""), block.get("VECTOR_ID_COL", "")
        if len(terms) != 9 or row == column or any(v not in vectors or vectors[v].set for v in (row, column)):
            raise InputError(
                "a block needs nine correlations between two vectors of this session. Correct it."
            )
        blocks[row, column] = np.array(terms).reshape(3, 3)[np.ix_(axes, axes)]
        blocks[column, row] = blocks[row, column].T
    members = [name for name in vectors if name in {row for row, _ in blocks}]
    if not members or any(pair not in blocks for pair in combinations(members, 2)):
        raise InputError("the session lacks the correlations of some of its vectors. Export it again.")
    own = {name: _own_matrix(vectors[name]) for name in members}
    sigmas = {name: np.sqrt(own[name].diagonal()) for name in members}
    whole = np.block(
        [
            [own[a] if a == b else blocks[a, b] * np.outer(sigmas[a], sigmas[b]) for b in members]
            for a in members
        ]
    ).tolist()
    check_covariance(whole)
    return dict(zip(members, in_session([vectors[member] for member in members], name, whole), strict=True))


def _own_matrix(vector: Measurement) -> Array:
    return np.array(vector.covariance)[[0, 1, 2, 1, 3, 4, 2, 4, 5]].reshape(3, 3)


def _name(point: Element) -> str:
    return text_at(point, "NAME") or text_at(point, "ID")


def _numbers(element: Element, *paths: str) -> tuple[float, ...]:
    return tuple(number(text_at(element, path), path.rpartition("/")[2]) for path in paths)
