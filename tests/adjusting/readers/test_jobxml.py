"""Trimble's JobXML."""

from pytest import approx

from tests.adjusting.readers.samples import (
    JOBXML,
)
from tests.adjusting.reading import read, values


def test_a_jobxml_offset_is_left_out_and_named():
    survey = read(JOBXML.replace("DirectReading</Method><Deleted>true</Deleted>", "DistanceOffset</Method>"))
    assert ({row.end for row in survey.observations}, "line 9: an offset" in survey.warnings[0]) == (
        {"B"},
        True,
    )


def test_jobxml_applies_the_prism_and_the_weather():
    survey = read(JOBXML)
    assert (values(survey, "slope"), values(survey, "direction")) == ([approx(999.98)], [10.5])
    assert "line 9: deleted" in survey.warnings[0]
