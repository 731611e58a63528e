"""Every format refuses, by its line, what it does not understand."""

import math
import re

import pytest
from hypothesis import given, settings, strategies as st

from registry import InputError
from tests.adjusting.readers.samples import (
    DINI,
    G_FILE,
    GSI,
    GVX,
    JOBXML,
    RW5,
    SAMPLES,
    STARNET,
    TABLE,
)
from tests.adjusting.reading import read
from tests.damage import damaged


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (TABLE + "offset,,A,B,1" + "," * 13 + "\n", 8),
        (STARNET + ".SCALE 0.9999\n", 21),
        (STARNET + "D A-B 10 0.01 7\n", 21),
        (STARNET.replace("G3 0.5 0 0\n", ""), 18),
        (RW5 + "OF,OL1.5\n", 11),
        (RW5.replace("EO0.0", "EO1.2"), 2),
        (RW5.replace("AR90.0004", "AR90.7004"), 8),
        (GSI + "110005+000000D4 21.322+10000000 61..00+00000100\n", 5),
        (GSI[:-5], 4),
        (DINI.replace("Rz", "Hz"), 3),
        (G_FILE[: G_FILE.rindex("D  3")], 2),
        (G_FILE.replace("  227 1", "  299 1"), 2),
        (GVX.replace("<PXY>0.5", "<PXY>1.5"), 5),
        (JOBXML.replace("DirectReading", "Sounding"), 6),
        (".3R\nD A-B 10\n", 2),
        (".MAP ON ANG\n", 1),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_what_is_not_understood_is_refused_by_its_line(text, line):
    with pytest.raises(InputError, match=rf"file1, line {line}\b"):
        read(text)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(st.data())
def test_a_damaged_file_gives_numbers_or_a_refusal_that_names_it(name, data):
    sound, *others = SAMPLES[name]
    text = data.draw(damaged(sound, longest=30))
    try:
        survey = read(text, *others)
    except InputError as error:
        assert re.search(r"file\d", str(error))
    else:
        assert all(math.isfinite(sum((row.value or 0, *(row.vector or ())))) for row in survey.observations)
