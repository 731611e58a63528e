"""Trimble DiNi's M5 records."""

from pytest import approx

from tests.adjusting.readers.samples import (
    DINI,
)
from tests.adjusting.reading import read


def test_dini_leaves_out_what_is_struck_out_and_says_so():
    survey = read(DINI)
    assert [(row.end, row.value, row.length) for row in survey.observations] == [
        ("7", approx(0.3), 25),
        ("BM2", 0.5, 50),
    ]
    assert "line 4: struck out" in survey.warnings[0]
