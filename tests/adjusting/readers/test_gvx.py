"""NGS's GNSS Vector Exchange format."""

import pytest
from pytest import approx

from tests.adjusting.readers.samples import (
    GVX,
)
from tests.adjusting.reading import read


@pytest.mark.parametrize("name", ["NAD83 (2011) Epoch 2010.00", "NAD83(2011)(2010.00)"])
def test_a_gvx_frame_may_be_named_with_its_epoch(name):
    assert read(GVX.replace("IGS14", name)).observations[0].frame == "NAD83(2011)"


def test_gvx():
    first, second = read(GVX).observations
    assert (first.stations, first.line, second.line, first.frame) == (("A", "B"), 5, 10, "IGS14")
    assert (first.epoch, first.covariance) == (2022.5, approx((1e-4, 1e-4, 0, 4e-4, 0, 9e-4)))
    assert second.cross_covariance == approx(
        (0, 0, 0, 0.1 * 0.01 * 0.02, 0, 0, 0, 0, 0)
    )  # its Y with the first's X
