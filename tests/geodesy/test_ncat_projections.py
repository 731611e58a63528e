"""Every case in NCAT's own test output, to the tolerances that its 1927 constants allow."""

import re

import pytest

from registry.geodesy import (
    find_projection,
    from_ecef,
    from_usng,
    state_plane_zones,
    to_ecef,
    to_usng,
    utm_projection,
)
from tests.shared import SHARED, shared

CASES = "data/reference-values/ncat_projections.txt"
METRES = {"nad83": 0.001, "nad27": 0.05}
STATE_PLANE = r"lat-long:(\S+) (\S+) spc:(nad\d\d),(\d+),([^,]+),(\S+)"
SCALE = {"nad83": 2e-8, "nad27": 1e-7}


def cases(pattern):
    """The matching lines. Without the file, one case stands in so that it is skipped or fails."""
    if not (SHARED / CASES).exists():
        return [None]
    return [
        pytest.param(case, id=" ".join(case[:4]))
        for case in re.findall(pattern, (SHARED / CASES).read_text())
    ]


@pytest.fixture(autouse=True)
def text():
    return shared(CASES).read_text()


def check(projection, datum, latitude, longitude, values):
    northing, easting, convergence, scale_factor = map(float, values.split(","))
    point = projection.project(latitude, longitude)
    tolerance = projection.unit.from_metres(METRES[datum])
    assert (point.northing, point.easting) == pytest.approx((northing, easting), abs=tolerance)
    assert point.convergence == pytest.approx(convergence, abs=0.1 / 3600)
    assert point.scale_factor == pytest.approx(scale_factor, abs=SCALE[datum])
    back = projection.to_geographic(northing, easting)
    assert projection.ellipsoid.inverse(latitude, longitude, *back).distance < METRES[datum] * 2**0.5


@pytest.mark.parametrize("case", cases(STATE_PLANE))
def test_state_plane(case):
    latitude, longitude, datum, number, abbreviation, values = case
    projection = find_projection(number, datum=datum)
    assert projection is find_projection(abbreviation, datum=datum)
    assert projection.unit == ("m" if datum == "nad83" else "usft")
    check(projection, datum, float(latitude), float(longitude), values)


@pytest.mark.parametrize("case", cases(r"lat-long:(\S+) (\S+) utm:(nad\d\d), *(\d+),UTM,(\S+)"))
def test_utm(case):
    latitude, longitude, datum, number, values = case
    projection = utm_projection(float(longitude), datum=datum, south=float(latitude) < 0)
    assert projection.name.removesuffix("S") == f"UTM {number}"
    if float(latitude) < 0:
        values = with_southern_sign(values)
    check(projection, datum, float(latitude), float(longitude), values)


def with_southern_sign(values):
    """NCAT's one southern UTM case has a positive convergence east of the central meridian.

    South of the equator it is negative there, as NCAT's own Samoa zone has it at the same point.
    `test_projections.py` proves the sign against a geodesic.
    """
    northing, easting, convergence, scale_factor = values.split(",")
    return f"{northing},{easting},{-float(convergence)},{scale_factor}"


@pytest.mark.parametrize(
    "case", cases(r"lat-lon:(\S+) (\S+) usng:(nad\d\d),(\S+)\s+USNG Inverse:.*UTM,([^,]+),([^,]+),")
)
def test_national_grid(case):
    latitude, longitude, datum, address, corner_latitude, corner_longitude = case
    assert to_usng(float(latitude), float(longitude), datum=datum) == address
    corner = from_usng(address, datum=datum)
    assert corner[0] == pytest.approx(float(corner_latitude), abs=1e-8)
    assert corner[1] % 360 == pytest.approx(float(corner_longitude) % 360, abs=1e-8)


@pytest.mark.parametrize("case", cases(r"lat-long:(\S+) (\S+) spc:(AS62|GU63|PR),(\d+),\w+,(\S+)"))
def test_island_zones_on_their_own_datums(case):
    latitude, longitude, datum, number, values = case
    grid = find_projection(number, datum=datum).to_grid(float(latitude), float(longitude))
    expected = tuple(map(float, values.split(",")[:2]))
    assert grid == pytest.approx(expected, abs=0.05 if datum == "GU63" else 0.05 / 0.3048)


def test_ecef(text):
    geographic, cartesian = (
        tuple(map(float, values.split(",")))
        for values in re.search(r"llh2xyz.*llh:(\S+) xyz:(\S+)", text).groups()
    )
    assert to_ecef(*geographic) == pytest.approx(cartesian, abs=0.001)
    latitude, longitude, height = from_ecef(*cartesian)
    assert (latitude, longitude) == pytest.approx(geographic[:2], abs=1e-8)
    assert height == pytest.approx(geographic[2], abs=0.001)


def test_no_case_is_passed_over(text):
    assert len(cases(STATE_PLANE)) == text.count(" spc:nad") == 253
    tested = set(re.findall(r"spc:nad83,(\d+)", text))
    assert tested == {zone.number for zone in state_plane_zones() if zone.family == "NAD83"}
