"""Star*Net's data files."""

import math

import pytest
from pytest import approx

from registry.geodesy.units import Unit
from tests.adjusting.made import FOOT, packed
from tests.adjusting.readers.samples import (
    STARNET,
)
from tests.adjusting.reading import dms, of_kind, read, values


def test_starnet():
    survey = read(STARNET)
    a, b = survey.control
    assert (a.northing, a.easting, a.sigmas) == (approx(1000 * FOOT), approx(2000 * FOOT), (0, 0, None))
    assert (b.height_m, b.sigma_up_m) == approx((52.5 * FOOT, 0.01 * FOOT))
    angle, slope, zenith = survey.observations[:3]
    assert (angle.stations, angle.value, angle.sigma) == (("A", "B", "C"), approx(90.01), None)
    assert (slope.sigma, slope.target_height, zenith.sigma) == approx((0.02 * FOOT, 6 * FOOT, 0))
    assert values(survey, "direction") == approx([0, 90.01])
    turned = [(*row.stations, row.value, row.rejected) for row in of_kind(survey, "angle")[1:]]
    assert turned == [("B", "A", "C", 180, False), ("C", "B", "D", 90, True), ("D", "C", "E", 45, False)]
    (level,), (vector,) = of_kind(survey, "level"), of_kind(survey, "vector")
    assert (level.value, level.length) == approx((2.5 * FOOT, 300 * FOOT))
    assert (vector.vector, vector.factors) == ((1, 2, 3), (2, 3))
    assert vector.covariance == approx((1e-4, 1e-4, 0, 4e-4, 0, 9e-4))


def test_a_starnet_traverse_between_fixed_bearings():
    survey = read("TB N45-00-00W\nT A 135-00-00 100 4\nT B -90-00-00 50\nTE C 200-00-00 20-00-10\n")
    rows = [(row.kind, *row.stations, row.value) for row in survey.observations if row.kind != "distance"]
    assert rows == [
        ("azimuth", "A", "B", 90),
        ("angle", "B", "A", "C", 270),
        ("azimuth", "C", "B", approx(dms(180, 0, 10))),
    ]
    assert survey.observations[0].sigma == 4


def test_starnets_older_options():
    survey = read(".REFR 0.1\n.SCALE 0.9999\n.ELEV ELL\n.MULT 2\nE A 5 !\nD A-B 10 0.01\n.MULT\nD A-C 10\n")
    assert (values(survey, "distance"), survey.observations[0].sigma) == ([20, 10], 0.02)
    assert (survey.conditions.refraction, survey.conditions.plane_factor) == (0.2, 0.9999)
    assert (survey.control[0].height_m, survey.control[0].ellipsoid_height_m) == (None, 10)


def test_a_bare_starnet_option_goes_back_to_the_projects_setting():
    data = ".UNITS Meters GONS\n.ORDER EN\n.LONG NEG\nD A-B 10\n.UNITS\n.ORDER\n.LONG\n"
    survey = read(data + "BM A-C 10.3000 10\nC A 1 2\nP B 39-00-00 84-00-00 ‘a disk\n\x1a", unit=Unit.US_FOOT)
    assert (values(survey, "distance"), values(survey, "azimuth")) == (approx([10, 10 * FOOT]), [10.5])
    assert (survey.control[0].northing, survey.control[1].longitude) == approx((FOOT, -84))


def test_a_starnet_job_is_in_its_first_unit():
    survey = read(".UNITS FeetUS\n.CURVE ON\nD A-B 10\n.UNITS Meters\nD A-C 10\n", unit=None)
    assert (survey.unit, survey.conditions.plane_radius_m) == ("usft", 6_372_000)


@pytest.mark.parametrize(
    ("option", "listing"), [(".3R", ()), (".3D", ("STAR*NET Run Mode : Adjust\nType of Adjustment : 2D\n",))]
)
def test_starnet_reduces_3d_data_on_request_and_in_a_2d_job(option, listing):
    """On a sphere, the target is 2,000 m away at the mean height and 300 m higher."""
    radius, turn = 6_372_000, 2000 / 6_372_150
    across, up = (radius + 300) * math.sin(turn), (radius + 300) * math.cos(turn) - radius
    zenith = packed(360 - math.degrees(math.atan2(across, up) - 0.13 * turn / 2))
    survey = read(
        f"{option}\nDB A\nDM B 190-00-00 {math.hypot(across, up)} {zenith} 1 0.01 5 0/0\nDE\n", *listing
    )
    assert [(row.kind, row.value, row.sigma) for row in survey.observations] == [
        ("direction", 10, 1),
        ("distance", approx(2000, abs=0.0002), 0.01),
    ]


def test_a_starnet_traverse_from_a_map_has_bearings():
    survey = read(
        ".MAP ON\nTB\nT 1 N10-00-00W 50\nT 2 S20-00-00E 60\nTE 3\n.MAP OFF\nTB 2\nT 3 90-00-00 5\nTE 4\n"
    )
    rows = [(row.kind, *row.stations, row.value) for row in survey.observations if row.kind != "distance"]
    assert rows == [("azimuth", "1", "2", 350), ("azimuth", "2", "3", 160), ("angle", "3", "2", "4", 90)]
