"""The observation table."""

import pytest
from pytest import approx

from registry import InputError
from registry.geodesy.units import Unit
from tests.adjusting.made import FOOT
from tests.adjusting.readers.samples import (
    TABLE,
)
from tests.adjusting.reading import dms, read, values


def test_the_observation_table_is_in_the_unit_asked_for():
    distance, slope, direction, angle, azimuth, vector = read(TABLE, unit=Unit.US_FOOT).observations
    assert (distance.value, distance.sigma, distance.line) == approx((100 * FOOT, 0.01 * FOOT, 2))
    assert (slope.sigma, slope.ppm, slope.instrument_height) == approx((0.003, 2, 5.2 * FOOT))
    assert (direction.value, direction.sigma, direction.set) == (approx(dms(10, 20, 30)), 2, "7")
    assert (angle.stations, angle.value, azimuth.value) == (("A", "B", "C"), approx(90.01), 190)
    assert vector.vector == approx((10 * FOOT, 20 * FOOT, 30 * FOOT))
    assert vector.covariance == approx([term * FOOT**2 for term in (1e-4, 0, 0, 4e-4, 0, 9e-4)])


def test_a_table_with_no_unit_anywhere_is_refused_and_an_unused_column_is_named():
    with pytest.raises(InputError, match="--unit"):
        read("kind,from,to,value\nlevel,A,B,1\n", unit=None)
    survey = read("kind,from,to,value (usft),sigma (mm),prism\nlevel,A,B,1,2,-30\n", unit=None)
    assert (survey.unit, survey.observations[0].value, survey.observations[0].sigma) == approx(
        ("usft", FOOT, 0.002)
    )
    assert "prism is not used" in survey.warnings[0]


def test_a_sigma_may_have_an_exponent():
    angle, length = read(
        "kind,from,to,value,sigma\nzenith,A,B,90,2.5E+00\nslope,A,B,9,1e+00mm+2ppm"
    ).observations
    assert (angle.sigma, length.sigma, length.ppm) == (2.5, 0.001, 2)


@pytest.mark.parametrize(
    "text",
    [
        "DB A\nDM B 190-00-00 50 270-00-00\nDM B 10-00-04 50 90-00-00 &&*\nDM C 100-00-00 9 90-00-00\nDE\n",
        "DB A\nDN B 10-00-00\nDN B 190-00-04\nDN C 100-00-00\nDE\n",
        "kind,from,to,value\ndirection,A,B,10-00-00\ndirection,A,B,190-00-04\ndirection,A,C,100-00-00\n",
    ],
    ids=["with zeniths", "without", "table"],
)
def test_a_set_may_list_both_faces(text):
    assert values(read(text), "direction") == approx([10, dms(10, 0, 4), 100])


def test_a_table_whose_angles_all_read_as_packed_is_asked_about():
    rows = [f"direction,A,P{n},{30 * n}.{5 * n:02d}{4 * n + 1:02d}\n" for n in range(1, 10)]
    head = "kind,from,to,value\ndistance,A,P1,12.789\ndirection,A,P0,0\n"
    with pytest.raises(InputError, match="--angles packed or --angles decimal"):
        read(head + "".join(rows))
    assert values(read(head + "".join(rows), angles="packed"), "direction")[1] == approx(dms(30, 5, 5))
    assert "read as decimal" in read(head + "".join(rows[:4])).warnings[0]
    assert read(head + "".join(rows) + "direction,A,Q,10.7501\n").warnings == ()
    with pytest.raises(InputError, match="--angles packed"):
        read("from,to,azimuth,distance\n" + "".join(f"{row[10:-1]},50\n" for row in rows))


def test_setup_heights_that_a_table_omits_or_cannot_use_are_named():
    rows = "slope,A,B,9,1.5,2\nzenith,A,B,90,,\nlevel,A,B,1,1.5,2\nzenith,B,A,90,,\n"
    level, zenith = read("kind,from,to,value,instrument_height,target_height\n" + rows).warnings
    assert ("line 4: a level runs" in level, "line 3: the zenith has no setup heights" in zenith) == (
        True,
        True,
    )


def test_vectors_that_are_taken_in_feet_are_said_to_be():
    assert "vectors are taken in usft" in read(TABLE, unit=Unit.US_FOOT).notes[0]
    named = read(TABLE.replace("dx,dy,dz", "dx (m),dy (m),dz (m)"), unit=Unit.US_FOOT)
    assert (named.notes, named.observations[-1].vector) == ((), approx((10, 20, 30)))


def test_a_title_that_gives_the_unit_of_a_table_gives_that_of_its_sigmas_too():
    table = "All distances in meters\n\nkind,from,to,value,sigma,dx,dy,dz,cxx,cyy,czz\n"
    table += "distance,A,B,100,0.01,,,,,,\nvector,A,B,,,1,2,3,1e-4,1e-4,1e-4\n"
    distance, vector = read(table, unit=Unit.US_FOOT).observations
    assert (distance.value, distance.sigma) == approx((100, 0.01))
    assert (vector.vector[0], vector.covariance[0]) == approx((1, 1e-4))
