"""Leica's GSI, from total stations and levels."""

import pytest
from pytest import approx

from registry import InputError
from tests.adjusting.readers.samples import (
    GSI,
    GSI_LEVEL,
)
from tests.adjusting.reading import dms, of_kind, read, values


def test_gsi_of_a_total_station():
    survey = read(GSI)
    assert values(survey, "direction") == approx([90.0009, dms(120, 30, 15)])
    first, second = of_kind(survey, "slope")
    assert (first.stations, first.value, first.instrument_height, first.target_height) == (
        ("A1", "B2"), approx(50.001), 1.5, 1.6,
    )  # fmt: skip
    assert second.value == approx(12.3456)
    with pytest.raises(InputError, match=r"line 2: .* usft or ift"):
        read(GSI.replace("31..00", "31..01"))


def test_gsi_of_a_level_and_its_turning_points():
    assert values(read(GSI_LEVEL), "level") == approx([0.5001, -0.2])
    (run,) = read(GSI_LEVEL, turning_points=("1-99",)).observations
    assert (run.stations, run.value, run.length) == (("BM1", "BM2"), approx(0.3001), approx(70))
    assert (
        "10.0 mm from what the readings give" in read(GSI_LEVEL.replace("10050010", "10051010")).warnings[0]
    )
