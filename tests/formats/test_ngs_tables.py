"""NGS's shapefiles, CSV and JSON."""

import io
import zipfile
from dataclasses import replace
from decimal import Decimal

import pytest

from registry import ImportOptions, InputError
from registry.formats.readers import read
from registry.formats.source import Source
from tests.builders import ngs_csv
from tests.shared import shared


def batch_of(content, name="file"):
    return read(Source(name, content), ImportOptions())


def marks_of(relative):
    return {mark.id: mark for mark in batch_of(shared(f"data/{relative}").read_bytes()).marks}


def test_the_csv_form_gives_the_same_values_as_the_shapefile():
    table, shapefile = marks_of("ngs-tables/DC_padded.csv"), marks_of("ngs-shapefiles/DC.ZIP")
    assert len(shapefile) == 963
    assert table.keys() == shapefile.keys()
    for pid, mark in table.items():
        assert replace(mark.position, printed={}) == replace(shapefile[pid].position, printed={})
        assert mark.heights == shapefile[pid].heights


def test_the_2014_columns():
    marks = marks_of("ngs-tables/NM_Bernalillo_2014.ZIP")
    assert len(marks) == 423
    mark = marks["FO1321"]  # as on its 2015 datasheet
    assert mark.position.latitude == pytest.approx(35 + 4 / 60 + 26.22985 / 3600, abs=1e-12)
    assert (mark.position.datum, mark.height.value, mark.height.method) == (
        "NAD83(1992)",
        Decimal("1530.91"),
        "VERTCON",
    )
    assert (mark.zone, mark.source_date) == (None, "2014-05-26")


def test_data_explorer_json():
    mark = marks_of("ngs-tables/data_explorer.json")["CZ1401"]
    assert (mark.name, mark.state, mark.county, mark.zone, mark.condition) == (
        "LARK RM 1",
        "AZ",
        "PINAL",
        "AZ C",
        "not found",
    )
    assert mark.position.geographic() == pytest.approx((32.8797833333, -111.6796777778), abs=1e-9)
    assert (mark.position.stated_accuracy_m, str(mark.height.value), mark.geoid_height.model) == (
        3,
        "434.69",
        "GEOID18",
    )


def test_heights_that_are_absent_on_purpose_or_local(tmp_path):
    rows = {"ORTHO_HT": " ", "VERT_SRCE": "NOT PUB"}, {"VERT_DATUM": "LMSL", "ORTHO_HT": "41."}
    withheld, tidal = batch_of(ngs_csv(tmp_path / "a.csv", *rows).read_bytes()).marks
    assert withheld.height is None
    assert (tidal.height.datum, tidal.height.value) == ("LMSL", 41)


@pytest.mark.parametrize("date", ["20110760", "2022114"])
def test_an_impossible_date_is_kept_with_a_warning(tmp_path, date):
    batch = batch_of(ngs_csv(tmp_path / "a.csv", {"LAST_RECV": date}).read_bytes())
    assert (batch.marks[0].recoveries[-1].date_text, batch.marks[0].condition) == (date, "good")
    assert f"line 2, AF8301: the recovery date '{date}'" in batch.warnings[0]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";").replace(".", ",").encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: ("NGS marks\n\n" + text + ",,,\n").encode("utf-8-sig"),
        lambda text: text.replace("(2011)", "-2011").encode(),
    ],
    ids=["decimal commas", "Unicode text", "title", "Excel's negative tag"],
)
def test_a_csv_that_went_through_a_spreadsheet(tmp_path, saved):
    path = ngs_csv(tmp_path / "a.csv")
    (clean,), (resaved,) = batch_of(path.read_bytes()).marks, batch_of(saved(path.read_text())).marks
    assert resaved == clean


@pytest.mark.parametrize(
    "relative", ["ngs-shapefiles/DC.ZIP", "ngs-tables/DC_padded.csv", "ngs-tables/data_explorer.json"]
)
def test_a_truncated_file(relative):
    content = shared(f"data/{relative}").read_bytes()
    for share in (0.3, 0.5, 0.9):
        with pytest.raises(InputError, match="cut short"):
            batch_of(content[: int(len(content) * share)])


def test_a_truncated_table_in_a_sound_archive():
    table, packed = zipfile.ZipFile(shared("data/ngs-shapefiles/DC.ZIP")).read("DC.dbf"), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("DC.dbf", table[:-5000])
    with pytest.raises(InputError, match="of 963 marks"):
        batch_of(packed.getvalue())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n", "is empty"),
        (b"%PDF-1.7\n\x00\x01", "a PDF"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01", "binary"),
    ],
)
def test_an_empty_or_foreign_file(content, cause):
    with pytest.raises(InputError, match=cause):
        batch_of(content)


def test_a_bad_cell_names_its_place(tmp_path):
    (problem,) = batch_of(ngs_csv(tmp_path / "a.csv", {}, {"ORTHO_HT": "9x"}).read_bytes(), "a.csv").problems
    assert str(problem).startswith("a.csv, line 3: ORTHO_HT: '9x'")


def test_numbers_that_a_spreadsheet_has_formatted(tmp_path):
    changes = {"DATA_DATE": "20260103.0", "ORTHO_HT": "1,936.440", "SPC_NORTH": "287,409.917"}
    (mark,) = batch_of(ngs_csv(tmp_path / "a.csv", changes).read_bytes()).marks
    assert (mark.source_date, str(mark.height.value)) == ("2026-01-03", "1936.440")
    assert mark.position.printed["northing"] == "287409.917"
