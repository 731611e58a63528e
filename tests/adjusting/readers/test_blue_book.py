"""NGS's G-file, with its B-file and A-file."""

from pytest import approx

from tests.adjusting.readers.samples import (
    A_FILE,
    B_FILE,
    G_FILE,
)
from tests.adjusting.reading import dms, read


def test_the_blue_book():
    survey = read(G_FILE, B_FILE, A_FILE)
    first, second = survey.observations
    assert (first.stations, first.vector, first.frame) == (("CITY HALL", "BBBB"), (100, -200, 300), "IGS08")
    assert (first.epoch, survey.date) == (approx(2020.5, abs=0.002), "2020-07-01")
    assert first.covariance == approx((1e-6, 1e-6, 0, 4e-6, 0, 9e-6))
    assert (second.rejected, second.cross_covariance[0]) == (True, approx(2e-7))
    (mark,) = survey.control
    assert (mark.latitude, mark.longitude) == approx((dms(39, 6, 0.001), -84.5), abs=1e-10)
    assert (mark.height_m, mark.geoid_height_m, mark.sigmas) == (199.85, -34, approx((0.001, 0.002, 0)))
    assert (survey.aliases["AB1234"], survey.conditions.vector_factors) == ("CITY HALL", (2, 3))
