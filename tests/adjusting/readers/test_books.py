"""Field books and level books, as observations."""

import pytest

from tests.adjusting.readers.samples import (
    FIELD_BOOK,
)
from tests.adjusting.reading import of_kind, read


def test_a_field_book_turns_its_known_azimuths_and_doubts_a_lone_zero():
    survey = read(FIELD_BOOK)
    rows = [(row.kind, *row.stations, row.value) for row in survey.observations if row.kind != "distance"]
    assert rows == [("azimuth", "A", "B", 90), ("angle", "B", "A", "C", 270), ("azimuth", "C", "B", 180)]
    assert [(mark.id, mark.height_m) for mark in survey.control] == [("B", 800)]


@pytest.mark.parametrize(
    ("elevations", "heights"), [(("", "0"), []), (("0", "0.00"), [0, 0]), (("3.5", "0"), [3.5, 0])]
)
def test_an_elevation_of_zero_is_believed_only_in_company(elevations, heights):
    survey = read("from,to,azimuth,distance,elevation\nA,B,10,50,{}\nB,C,20,50,{}\n".format(*elevations))
    assert [mark.height_m for mark in survey.control] == heights
    assert ["line 3: an elevation of 0" in text for text in survey.warnings] == [True] * (not heights)


def test_an_azimuth_sighted_across_a_traverse_counts():
    survey = read("from,to,azimuth,distance\nA,TOWER,5,\nA,B,0,50\nB,C,90,50\nC,A,225,\n")
    assert [(*row.stations, row.value) for row in of_kind(survey, "azimuth")][2:] == [("C", "A", 225)]
    assert "(line 2) only orients" in survey.notes[0]


def test_a_book_with_tabs_is_not_taken_for_starnet_though_a_file_of_only_control_is():
    assert read("from\tto\tazimuth\tdistance\nA\tT-1\t10\t50\n").format == "field book"
    survey = read("# Control\nC A 1000 2000 ! !\n")
    assert (survey.control[0].northing, "--order EN" in survey.notes[0]) == (1000, True)


def test_a_level_book_gives_runs_with_their_lengths():
    (run,) = read("from,to,difference,distance (km)\nA,B,1.25,0.4\n").observations
    assert (run.kind, run.value, run.length) == ("level", 1.25, 400)
