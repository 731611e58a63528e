"""Carlson's and TDS's RW5: shots, sets and RTK."""

import re

from pytest import approx

from registry.geodesy.units import Unit
from tests.adjusting.made import FOOT
from tests.adjusting.readers.samples import (
    RTK,
    RW5,
)
from tests.adjusting.reading import dms, of_kind, read, values


def test_a_backsight_with_no_distance_has_no_zenith_angle_of_90():
    survey = read("MO,AD0,UN1\nOC,OP1\nBD,OP1,FP2,AR0.0000,ZE90.0000,SD0.000\n")
    assert ([row.kind for row in survey.observations], "line 3" in survey.warnings[0]) == (
        ["direction"],
        True,
    )


def test_an_rw5_file_that_says_gons_is_in_degrees_if_its_shots_are():
    head = "MO,AD0,UN1,AU1\nOC,OP1\n"
    shots = "SS,OP1,FP2,AR45.1731,ZE{}.5452,SD9\nSS,OP1,FP3,AR61.4726,ZE{}.2303,SD9\n"
    degrees, gons = read(head + shots.format(90, 91)), read(head + shots.format(99, 101))
    assert (values(degrees, "direction")[0], "says gons" in degrees.warnings[0]) == (
        approx(dms(45, 17, 31)),
        True,
    )
    assert (values(gons, "direction")[0], gons.warnings) == (approx(45.1731 * 0.9), ())


def test_coordinates_in_an_rw5_files_plain_feet_stay_as_written():
    text = "MO,AD0,UN0\nOC,OP1,N 420000,E 1370000\nSS,OP1,FP2,AR0,HD100\n"
    survey = read(text, unit=Unit.US_FOOT)
    assert (survey.points[0].easting, *values(survey, "distance")) == approx(
        (1_370_000 * FOOT, 30.48), abs=1e-6
    )
    assert "line 2: the mode says feet" in survey.warnings[0]
    assert read(text).points[0].easting == approx(1_370_000 * 0.3048, abs=1e-6)


def test_a_collectors_azimuths_are_only_as_good_as_its_backsight():
    shots = "SS,OP1,FP3,AZ75.3000,HD10\nSS,OP1,FP4,BRS10.0000E,HD10\n"
    survey = read(f"MO,AD0,UN1\nOC,OP1\nBK,OP1,BP2,BS45.0,BC5.0\n{shots}")
    assert (values(survey, "direction"), values(survey, "azimuth")) == ([5, 35.5, 130], [])
    assert values(read(f"MO,AD0,UN1\nOC,OP1\n{shots}"), "azimuth") == [75.5, 170]


def test_an_rtk_shot_that_was_stored_over_another_is_named():
    again = "GPS,PN5,LA0.000020000000,LN0.000000000000,EL13.000000,--\n"
    assert "line 8: a name comes again at another place" in read(RTK + again).warnings[0]


def test_faces_are_meaned_across_north():
    survey = read(RW5)
    assert values(survey, "direction") == approx([dms(0, 0, 2), dms(90, 0, 2)])
    assert values(survey, "zenith") == approx([dms(90, 0, 5), dms(88, 59, 57)])
    assert values(survey, "slope") == approx([50.002, 70.001])
    assert (survey.date, survey.points[0].northing, survey.warnings) == ("2004-07-22", 100, ())


def test_faces_and_sets_that_disagree_are_named():
    apart = read(RW5.replace("AR270.0000", "AR275.0000"))
    assert len(values(apart, "direction")) == 3
    assert re.search("line 9: the faces from 1 to 3 .* not meaned", apart.warnings[0])
    one = RW5[RW5.index("BD,") :]
    sets = read(RW5 + one + one.replace("90.0004", "90.0104").replace("270.0000,ZE271", "270.0100,ZE271"))
    assert len({row.set for row in of_kind(sets, "direction")}) == 3
    assert sets.warnings == ('file1, line 16: the angle 2-1-3 is 60" from the middle of its sets.',)


def test_a_backsight_that_is_only_set_still_orients_the_shots():
    survey = read(
        "MO,AD0,UN2,AU0\nOC,OP1\nBK,OP1,BP2,BS45.0,BC10.0\nTR,OP1,FP3,AR30,ZE90,SD10\nSS,OP3,FP4,AR5,HD2\n"
    )
    assert [(*row.stations, row.value) for row in of_kind(survey, "direction")] == [
        *(("1", "2", 10), ("1", "3", 30), ("3", "1", 0), ("3", "4", 5))
    ]


def test_an_rtk_vector_is_brought_down_to_the_marks():
    (vector,) = read(RTK).observations  # on the equator at longitude 0, X is up
    assert (vector.stations, vector.vector) == (("BASE", "5"), approx((1.4 + 1.6 - 2, 0, 3.0715), abs=1e-5))
    assert vector.covariance == (4e-6, 1e-7, 2e-7, 1e-6, 3e-7, 2e-6)
    assert read(RTK.replace("SRBASE", "SRROVER")).observations[0].start == "BASE@antenna"
