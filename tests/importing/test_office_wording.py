"""The short ways in which offices write a datum, an epoch, a condition or a date."""

import pytest

from registry import InputError
from registry.records.codes import parse_condition
from registry.records.monument import Monument
from registry.records.notes import Recovery
from registry.records.office import Office
from tests.importing.files import OFFICE, batch, marks, refusal, saved, source_of, workbook

POINT = "Point,Northing,Easting\nA,419649.998,1370260.000\n"
BENCH = "BM,Elev (usft)\n1,512.34\n"
CALIFORNIA = Office(state="CA", crs="EPSG:2227", datum="NAD83(2011)")
SAN_JOSE = "Point,Northing,Easting\nA,1948424.52,6157000.12\n"


def column(heading, *cells):
    rows = "".join(f'{at},512.3{at},"{cell}"\n' for at, cell in enumerate(cells))
    return f"BM,Elev (usft),{heading}\n{rows}"


def conditions(heading, *cells):
    return [mark.condition for mark in marks(column(heading, *cells), OFFICE)]


@pytest.mark.parametrize("heading", ["Condition", "LAST_COND", "Status"])
def test_conditions_of_one_letter(heading):
    assert conditions(heading, *"GNPXd") == ["good", "not found", "poor", "destroyed", "disturbed"]


def test_a_letter_is_a_condition_only_where_it_plainly_is_one():
    assert conditions("Status", "P", "S", "P") == [None] * 3
    assert conditions("Condition", "Good, N side of curb", "X cut in curb") == ["good", "x cut in curb"]


def test_d_may_be_disturbed_or_destroyed():
    assert "read as disturbed. If it means destroyed" in batch(column("Condition", "D"), OFFICE).warnings[0]
    with pytest.raises(InputError, match="could mean disturbed or destroyed"):
        parse_condition("D")


@pytest.mark.parametrize(
    ("legend", "meant"),
    [
        ("D = Destroyed", ["good", "destroyed", "not found"]),
        ("Note: D denotes disturbed", ["good", "disturbed", "not found"]),
        ("Legend: G = Gone; D = Damaged; N = New", ["destroyed", "poor", "monumented"]),
        ("G=Good, D=Destroyed, N=Not found", ["good", "destroyed", "not found"]),
        ("G = GOOD  D = DESTROYED", ["good", "destroyed", "not found"]),
        ("G = Good\nD - destroyed", ["good", "destroyed", "not found"]),
        ("(D) Destroyed", ["good", "destroyed", "not found"]),
        ("NF = Not found", ["good", "disturbed", "not found"]),
    ],
)
def test_a_legend_speaks_only_of_the_rows_with_its_codes(legend, meant):
    table = column("Status", *"GDN")
    for text in (f"{legend}\n{table}", f"{table}{legend}\n"):
        assert [mark.condition for mark in marks(text, OFFICE)] == meant


def test_a_legend_on_another_sheet_or_for_another_column():
    book = workbook(
        marks=[["BM", "Elev (usft)", "Status"], ["1", 512.3, "A"], ["2", 513.3, "R"]], key=[["R = Removed"]]
    )
    assert [mark.condition for mark in marks(source_of(book), OFFICE)] == ["a", "destroyed"]
    assert "D means Destroyed" in refusal(column("Flag", "", "D") + "D = Destroyed\n", OFFICE)
    assert [mark.condition for mark in marks(BENCH + "B - Destroyed marks\n2,513.3\n", OFFICE)] == [
        None,
        "destroyed",
    ]


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        ("Cap, could not find 2019", "not found"),
        ("Cap - DNF 2018", "not found"),
        ("Cap in curb NOT FOUND 2015", "not found"),
        ("Cap in curb DESTROYED", "destroyed"),
        ("Cap in walk. Removed 1999", "destroyed"),
        ("Cap on abandoned railroad bridge", None),
        ("Cap on bridge. Lost Creek Road", None),
        ("Cap 12 ft north of an oak (removed)", None),
    ],
)
def test_a_condition_that_ends_a_description(text, condition):
    assert conditions("Description", text) == [condition]


def test_a_condition_in_place_of_an_elevation_and_a_databases_true():
    found = marks(BENCH + "2,Removed\n3,NF\n", OFFICE)
    assert [mark.condition for mark in found] == [None, "destroyed", "not found"]
    assert conditions("Destroyed", "0", "-1") == [None, "destroyed"]


def test_a_proposed_mark_cannot_be_held():
    assert conditions("Status", "Existing", "Proposed", "Good, by the proposed road") == [
        None,
        "poor",
        "good",
    ]


def test_a_letter_that_an_earlier_release_stored_as_it_was():
    assert Monument(network="city", id="1", recoveries=(Recovery(condition="x"),)).condition == "destroyed"


@pytest.mark.parametrize("heading", ["Status", "Condition"])
def test_a_superseded_row_among_active_ones(heading):
    found = marks(column(heading, "Active", "Active", "Superseded"), OFFICE)
    assert [mark.heights[0].status for mark in found] == ["current", "current", "superseded"]


@pytest.mark.parametrize(
    ("heading", "cells", "datums"),
    [
        ("Datum", ("88", "29", "City"), ["NAVD88", "NGVD29", "City"]),
        ("Datum", ("83/29", "NAD83/88"), ["NGVD29", "NAVD88"]),
        ("Datum", ("CCD",), ["CCD"]),
        ("Datum", ("NAD83",), ["NAVD88"]),
        ("Vert_Ref", ("NAVD88", "NGVD29"), ["NAVD88", "NGVD29"]),
        ("Old datum", ("NGVD29",), ["NAVD88"]),
    ],
)
def test_a_column_of_vertical_datums(heading, cells, datums):
    assert [mark.height.datum for mark in marks(column(heading, *cells), OFFICE)] == datums


@pytest.mark.parametrize(
    "title",
    [
        "1912 Fourth General Adjustment",
        "Elevations are assumed",
        "1929 elevations",
        "Add 500 ft to all elevations",
    ],
)
def test_a_title_that_rules_out_the_offices_vertical_datum(title):
    assert "Give --vertical-datum" in refusal(f"{title}\n{BENCH}", OFFICE)


def test_a_column_that_calls_a_height_ellipsoidal():
    assert "--map ellipsoid_height" in refusal(column("Height Type", "Orthometric", "Ellipsoidal"), OFFICE)


def test_a_sheet_named_1929():
    header = ["BM", "Elev (usft)"]
    book = workbook(NAVD_88=[header, ["1", 512.34]], **{"1929": [header, ["2", 513.04]]})
    assert "names NGVD29" in refusal(source_of(book), OFFICE)


@pytest.mark.parametrize(
    ("text", "datum", "epoch"),
    [
        ('"NAD 83, 1995 adjustment"\n' + POINT, "NAD83(1995)", None),
        ("NAD83 (Adj. 1986)\n" + POINT, "NAD83(1986)", None),
        ("NAD83/88\n" + POINT, "NAD83(2011)", None),
        ("NAD 83 - HARN\n" + POINT, "NAD83(HARN)", None),
        ("NAD83 and NAVD88 (1995 adjustment)\n" + POINT, "NAD83(2011)", None),
        ("NAD83(2011) 2017.50\n" + POINT, "NAD83(2011)", 2017.5),
        ('"NAD83(2011) Zone 3402, 2017.50"\n' + POINT, "NAD83(2011)", 2017.5),
        ("NAD83 (2017.50)\n" + POINT, "NAD83(2011)", 2017.5),
        ("NAD83(NSRS2007); epoch date: 2007.00\n" + POINT, "NAD83(NSRS2007)", 2007),
        (POINT.replace("ing", "ing (HARN)"), "NAD83(HARN)", None),
        (POINT.replace("ing", "ing (1995)"), "NAD83(1995)", None),
        (POINT.replace("ing", "ing (Epoch 2017.50)"), "NAD83(2011)", 2017.5),
        (POINT.replace("ing", "ing NAD83(2011) 2017.50"), "NAD83(2011)", 2017.5),
        (POINT.replace("Easting", "Easting,Datum").replace(".000", ".000,83/95"), "NAD83(1995)", None),
    ],
)
def test_realizations_and_epochs(text, datum, epoch):
    position = marks(text, OFFICE)[0].position
    assert (position.datum, position.epoch) == (datum, epoch)


def test_columns_at_two_epochs_are_two_positions():
    header = "Point,N (epoch 2010.00),N (epoch 2017.50),E (epoch 2017.50),E (epoch 2010.00)\n"
    (mark,) = marks(header + "A,1948424.52,1948425.21,6156999.61,6157000.12\n", CALIFORNIA)
    found = {one.epoch: (str(one.northing), str(one.easting)) for one in mark.positions}
    assert found == {2010: ("1948424.52", "6157000.12"), 2017.5: ("1948425.21", "6156999.61")}


@pytest.mark.parametrize("title", ["CCS83 Zone 3 Epoch 1991.35", "NAD83 (1991.35)", "Epoch date: 1991.35"])
def test_an_old_epoch_is_not_given_the_offices_realization(title):
    assert "1991.35 is older than NAD83(2011)" in refusal(f"{title}\n{SAN_JOSE}", CALIFORNIA)
    position = marks(f"{title}\n{SAN_JOSE}", CALIFORNIA, datum="NAD83(1992)")[0].position
    assert (position.datum, position.epoch) == ("NAD83(1992)", 1991.35)


def test_convert_takes_the_columns_of_the_epoch_that_is_named(monuments, tmp_path):
    header = "id,Lat (epoch 2010.00),Lon (epoch 2010.00),Lat (epoch 2017.50),Lon (epoch 2017.50)\n"
    source = saved(tmp_path, header + "A,37.33912210,-121.89312218,37.33912345,-121.89312345\n")
    options = ("--from", "NAD83(2011)", "--to-crs", "EPSG:2227", "--from-epoch")
    command = ("convert", source, tmp_path / "out.csv", *options)
    assert "said to be 2020 and 2010" in monuments(*command, "2020", status=1).output
    monuments(*command, "2017.5")
    assert "37.33912345,-121.89312345,NAD83(2011),2017.5" in (tmp_path / "out.csv").read_text("utf-8")


def test_a_system_of_1927_is_not_taken_for_nad83():
    assert "not on NAD27" in refusal(f"CCS27 Zone 3\n{SAN_JOSE}", CALIFORNIA)


@pytest.mark.parametrize("name", ["SPCS2022 OH_HAM", "SPCS2022 Ohio Hamilton zone", "SPCS 2022 zone 391031"])
def test_a_title_names_a_zone_of_2022(name):
    (mark,) = marks(f"{name} (international feet)\nPoint,N,E\nA,639265.019,402479.743\n", OFFICE)
    assert (mark.position.datum, mark.position.unit) == ("NATRF2022", "ift")
    assert "OH_HAM" in mark.position.crs


@pytest.mark.parametrize(
    "text",
    [
        POINT + "Coordinates have been scaled by 1.00008\n",
        POINT + "Combined scale factor 0.99992 has been applied\n",
        POINT + "Datum adjusted coordinates\n",
        POINT + "Values were scaled from the origin\n",
        POINT.replace("ing", "ing (Mod)"),
    ],
)
def test_scaled_coordinates_are_not_taken_for_grid(text):
    with pytest.raises(InputError, match=r"ground \(localized\)"):
        batch(text, OFFICE)


@pytest.mark.parametrize(
    "note",
    [
        "No scale factor has been applied",
        "Average combined factor 0.99992",
        "Distances were multiplied by 0.99992",
        "Ohio State Plane 2022 edition",
        "Coordinates were scaled by 0.99992 from ground to grid",
        "Set under the 1927 street plane survey",
        "See these points in Google Earth",
    ],
)
def test_notes_that_leave_grid_coordinates_as_they_are(note):
    assert marks(f"{POINT}{note}\n", OFFICE) == marks(POINT, OFFICE)


def test_positions_taken_from_a_map_are_approximate():
    sourced = POINT.replace("Easting", "Easting,Source").replace(".000", ".000,Scaled")
    for text in (sourced, f"Coordinates are from Google Earth\n{POINT}"):
        assert marks(text, OFFICE)[0].position.method == "APPROXIMATE"


def test_dates_that_are_known_in_part():
    found = marks(column("Recovered", "6/98", "00/00/1987", "6/00/1987", "1998/2004", "Spring 2010"), OFFICE)
    assert [mark.recoveries[0].date for mark in found] == ["1998-06", "1987", "1987-06", "2004", "2010"]


def test_a_label_in_the_column_of_descriptions():
    text = column("Description", "Cap") + ",,THE FOLLOWING MARKS ARE ON NGVD 29\n2,513.34,Cap\n"
    assert [mark.height.datum for mark in marks(text, OFFICE)] == ["NAVD88", "NGVD29"]


def test_a_description_that_runs_over_several_rows():
    start = column("Description", "BRASS CAP IN THE NORTH HEADWALL AT")
    first, second = marks(start + ",,MAIN AND ELM\n,,by the inlet\n2,513.34,Bolt\n", OFFICE)
    assert first.descriptions[0].text == "BRASS CAP IN THE NORTH HEADWALL AT MAIN AND ELM by the inlet"
    assert second.descriptions[0].text == "Bolt"
    assert "identifier is empty" in refusal(start + ",,DESTROYED\n2,513.34,Bolt\n", OFFICE)


@pytest.mark.parametrize(
    "note",
    [
        *("Destroyed marks are not listed", "Destroyed benchmarks have been removed", "Total destroyed: 3"),
        *("Benchmarks may be disturbed", "Some are destroyed", "Missing elevations are shown as 0"),
        "Strikethrough = destroyed",
    ],
)
def test_a_disclaimer_flags_no_mark(note):
    for text in (f"{note}\n{BENCH}", f"{BENCH}Note: {note}\n"):
        assert marks(text, OFFICE)[0].condition is None


def test_words_like_a_disclaimer_that_are_about_some_rows():
    for text in (f"{BENCH}Note: Italic = destroyed\n", f"{BENCH}Marks may be disturbed\n2,513.3\n"):
        assert "their rows do not show it" in refusal(text, OFFICE)
    for rest in ("2,513.3*\n* These marks may be disturbed\n", "Marks that may be disturbed\n2,513.3\n"):
        assert [mark.condition for mark in marks(BENCH + rest, OFFICE)] == [None, "disturbed"]
    assert marks(f"Destroyed marks removed during construction\n{BENCH}", OFFICE)[0].condition == "destroyed"
