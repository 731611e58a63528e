"""`import` from end to end: real files, faulty rows, readjustments, and the registry's own exports."""

import csv
import math

import pytest

from registry import Description, ImportOptions, Recovery, Registry, View
from registry.formats.source import Source
from registry.geodesy import GRS80, Unit
from registry.records.codes import Origin, Status
from tests.builders import height, mark, ngs_csv, position, store
from tests.formats.test_ngs_solutions import REPORT
from tests.importing.files import OHIO, marks, points, refusal, saved
from tests.shared import shared

GRID = ("--crs", "EPSG:3735", "--vertical-datum", "NAVD88", "--height-unit", "usft")
SAN_JOSE = {
    "csv": {"datum": "NAD83", "height_unit": "usft"},
    "zip": {},
    "geojson": {"crs": "EPSG:2227"},
}


def san_jose(suffix):
    return shared(f"data/city/san_jose_benchmarks.{suffix}")


def test_san_joses_three_files_agree():
    with san_jose("csv").open(encoding="cp1252", newline="") as file:
        published = {row["REF_MARK"].strip(): row["ELEV_FT"] for row in csv.DictReader(file)}
    read = [marks(Source.open(san_jose(s)), vertical_datum="unknown", **more) for s, more in SAN_JOSE.items()]
    geometry = {"latitude": "", "longitude": ""}
    read.append(marks(Source.open(san_jose("zip")), vertical_datum="unknown", columns=geometry))
    places = {one.id: one.position.geographic() for one in read[0]}
    assert len(published) == 687
    for found in read:
        assert {one.id: str(one.height.value) for one in found} == published
        assert max(GRS80.inverse(*places[one.id], *one.position.geographic()).distance for one in found) < 1
    assert "--crs EPSG:2227" in refusal(Source.open(san_jose("geojson")))


@pytest.mark.parametrize("order", [("csv", "zip"), ("zip", "csv", "zip")])
def test_cut_descriptions_never_replace_whole_ones(registry, order):
    for suffix in order:
        options = ImportOptions(vertical_datum="unknown", **SAN_JOSE[suffix])
        assert registry.import_files(san_jose(suffix), options=options).shifts == ()
    with san_jose("csv").open(encoding="cp1252", newline="") as file:
        whole = {row["REF_MARK"].strip(): [row["DESC"].strip()] for row in csv.DictReader(file)}
    assert {e.mark.id: [d.text for d in e.mark.descriptions] for e in registry.find()} == whole


FAULTY = (
    points("Point,Northing,Easting,Elev\n", "{0},{1},{2},812.5\n")
    + "A,4196x9,1370260,oops\n,419700,1370300,1\n"
)


def test_every_problem_is_listed_and_nothing_is_imported(monuments, registry, tmp_path):
    path = saved(tmp_path, FAULTY)
    assert (
        "marks.csv, line 8, Northing: '4196x9' is not a number"
        in monuments("import", path, *GRID, status=1).stderr
    )
    report = monuments.json("import", path, *GRID, status=1)
    assert [(p["line"], p["column"]) for p in report["problems"]] == [
        (8, "Northing"),
        (8, "Elev"),
        (9, "Point"),
    ]
    assert (report["rejected"], registry.count()) == (2, 0)


def test_rejected_rows_can_be_mended_and_imported(monuments, registry, tmp_path):
    path, rejected = saved(tmp_path, FAULTY), tmp_path / "marks.rejected.csv"
    assert monuments.json("import", path, *GRID, "--skip-bad", "--dry-run")["rejected_files"] == []
    report = monuments.json("import", path, *GRID, "--skip-bad")
    assert (report["added"], report["rejected"], report["rejected_files"]) == (6, 2, [str(rejected)])
    text = rejected.read_text(encoding="utf-8")
    rejected.write_text(
        text.replace("4196x9", "419699").replace("oops", "810").replace("\n,", "\nB,"), encoding="utf-8"
    )
    assert monuments.json("import", rejected, *GRID)["added"] == 2
    assert (str(registry.get("A").position.northing), registry.get("A").extra) == ("419699", {})


def test_ngs_rows_can_be_skipped_too(monuments, tmp_path):
    path, out = ngs_csv(tmp_path / "a.csv", {}, {"PID": "AF8302", "ORTHO_HT": "9x"}), tmp_path / "out.csv"
    assert monuments.json("import", path, "--skip-bad", "--rejected", out)["rejected"] == 1
    out.write_text(out.read_text(encoding="utf-8").replace("9x", "936.5"), encoding="utf-8")
    assert monuments.json("import", out)["added"] == 1


def test_a_readjustment_is_one_import(monuments, registry, tmp_path):
    old = saved(
        tmp_path, "Point,N,E,NGVD29,NAVD88\n1,419649.998,1370260.000,813.20,812.50\n2,419850,1370660,,\n"
    )
    new = saved(tmp_path, "Point,N,E,NAVD88\n1,419650.298,1370259.600,812.40\n", "new.csv")
    assert (
        "NGVD29  ->  height (usft, NGVD29)"
        in monuments("import", old, *GRID, "--datum", "NAD83(1995)").stdout
    )
    readjust = ("import", new, *GRID, "--datum", "NAD83(2007)")
    preview = monuments(*readjust, "--dry-run").stdout
    assert "0.152" in preview and "NAD83(1995) to NAD83(NSRS2007)" in preview
    assert registry.last_changeset().number == 1
    (shift,) = monuments.json(*readjust)["shifts"]
    assert (shift["distance_m"], shift["height_m"]) == pytest.approx(
        (math.hypot(0.3, 0.4) * 0.3048, -0.0305), abs=1e-4
    )
    moved = registry.get("1")
    assert [(p.datum, p.status) for p in moved.positions] == [
        ("NAD83(1995)", "superseded"),
        ("NAD83(NSRS2007)", "current"),
    ]
    assert {str(h.value): h.status for h in moved.heights} == {
        "813.20": "current",
        "812.50": "superseded",
        "812.40": "current",
    }
    assert monuments.json("import", old, *GRID, "--datum", "NAD83(1995)")["changeset"] is None


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        (("--unit", "ift"), "--unit usft"),
        (("--crs", "EPSG:3734"), "EPSG:3735"),
        (("--height-unit", "m"), "in feet"),
    ],
)
def test_stored_marks_show_up_a_wrong_foot_zone_or_unit(monuments, tmp_path, options, remedy):
    path = saved(tmp_path, points("Point,N,E,Z\n", "{0},{1},{2},812.5\n"))
    monuments("import", path, *GRID)
    assert remedy in monuments("import", path, *GRID, *options, status=1).stderr
    assert monuments.json("import", path, *GRID, *options, "--as-is")["updated"] == 6


def test_names_are_matched_whatever_their_case_and_lost_zeros_are_noticed(registry, tmp_path):
    store(registry, mark("BM-7"), mark("0042"))
    report = registry.import_files(
        saved(tmp_path, "id,elev\nbm-7,800\n42,801\n"), options=ImportOptions(**OHIO, network="CITY")
    )
    assert (report.added, report.updated, registry.count()) == (1, 1, 3)
    assert "leading zeros" in report.warnings[0]


def test_a_file_that_comes_again_under_a_new_network_is_noticed(registry, tmp_path):
    file, options = saved(tmp_path, points()), ImportOptions(**OHIO)
    registry.import_files(file, options=options)
    assert "same names" not in " ".join(registry.import_files(file, options=options).warnings)
    registry.configure(network="Fairview")
    assert "give --network city" in " ".join(registry.import_files(file, options=options).warnings)


def test_a_northing_that_is_edited_in_an_export_is_not_dropped_unmentioned(registry, tmp_path):
    registry.import_files(saved(tmp_path, points()), options=ImportOptions(**OHIO))
    registry.export(export := tmp_path / "export.csv", view=View(unit="usft"))
    assert registry.import_files(export).warnings == ()
    export.write_text(export.read_text().replace("419649.998", "419650.008"))
    (warning,) = registry.import_files(export).warnings
    assert "line 5" in warning and "disagree" in warning and "monuments edit" in warning


def test_a_titles_foot_serves_a_benchmark_with_no_coordinates():
    title = "Ohio State Plane South Zone, NAD 83 (2011), US Survey Feet. Elevations NAVD 88."
    table = f'"{title}"\nPoint,Northing,Easting,Elev. (ft)\nA1,419649.998,1370260.000,885.10\nA3,,,835.06\n'
    assert marks(table)[1].height.unit is Unit.US_FOOT


def test_a_mended_factor_replaces_the_printed_one(registry, tmp_path):
    for factor in ("0.9", "0.99994"):
        path = saved(tmp_path, f"id,n,e,scale factor\n1,419649.998,1370260.000,{factor}\n")
        registry.import_files(path, options=ImportOptions(**OHIO))
    assert [p.printed["scale_factor"] for p in registry.get("1").positions] == ["0.99994"]


def test_undated_bad_news_counts_but_undated_good_news_revives_nothing(registry, tmp_path):
    store(registry, mark(recoveries=(Recovery(date="2020", condition="good"),)))
    for condition in ("Destroyed", "Good"):
        report = registry.import_files(saved(tmp_path, f"id,condition\n1,{condition}\n"))
        assert registry.get("1").condition == "destroyed"
    assert "no date" in report.warnings[0]


def test_an_opus_solution_joins_its_mark_without_displacing_it(monuments, registry, tmp_path):
    adjusted = position(44.259763, -121.147865, epoch=2010.0, method="ADJUSTED")
    store(
        registry,
        mark("7", aliases=("REDM",), positions=(adjusted,), heights=(height("941.5", method="ADJUSTED"),)),
    )
    path = saved(tmp_path, REPORT, "opus.txt")
    assert "stronger method" in monuments("import", path, "--id", "redm").stderr
    held = registry.get("7")
    assert (held.position, str(held.height.value), len(held.positions)) == (adjusted, "941.5", 3)
    assert monuments.json("import", path, "--id", "7")["changeset"] is None


@pytest.fixture(scope="module")
def varied(databases, tmp_path_factory):
    """A registry with every kind of value that an export shows."""
    folder = tmp_path_factory.mktemp("varied")
    with Registry(
        databases.holding("data/datasheets/AZ_2015_abridged.txt", "data/ngs-tables/data_explorer.json")
    ) as held:
        held.import_files(
            saved(folder, points("Point,N,E,Z\n", "{0},{1},{2},812.51\n")), options=ImportOptions(**OHIO)
        )
        store(
            held,
            mark(
                "0042",
                name="=SUM(A1)",
                descriptions=(Description(text='-2 ft from "X",\nPeña ' * 30 + "end"),),
            ),
            mark(
                "12E3",
                heights=(height("0", "NGVD29", Unit.US_FOOT),),
                recoveries=(Recovery(condition="destroyed"),),
            ),
            mark(
                "'x",
                positions=(position(origin=Origin.TRANSFORMED),),
                heights=(height(origin=Origin.COMPUTED),),
            ),
            mark("old", positions=(position(datum="NAD27", status=Status.SUPERSEDED, method="SCALED"),)),
        )
        yield held


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg", "geojson", "kml", "shp"])
def test_an_export_comes_back_as_it_left(varied, registry, tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    varied.export(path)
    report = varied.import_files(path)
    assert (report.added, report.updated, report.changeset) == (0, 0, None)
    registry.import_files(path)
    varied.export(tmp_path / "first.csv")
    registry.export(tmp_path / "second.csv")
    first, second = (
        list(csv.DictReader((tmp_path / name).open(encoding="utf-8-sig")))
        for name in ("first.csv", "second.csv")
    )
    assert len(second) == len(first) == varied.count()
    for old, new in zip(first, second, strict=True):
        # Latitudes are exported to 0.01 mm, which can turn the last digit of what is derived from them.
        for name in ("scale_factor", "convergence", "combined_factor"):
            assert float(new.pop(name) or 0) == pytest.approx(float(old.pop(name) or 0), abs=2e-9)
        if suffix == "shp":
            assert old.pop("description").startswith(new.pop("description"))
        assert new == old


def test_an_export_in_another_view_changes_nothing(varied, tmp_path):

    for view in (View(unit="ift"), View(crs="UTM 16", unit="usft"), View(vertical_datum="NGVD29")):
        varied.export(tmp_path / "out.csv", view=view)
        assert varied.import_files(tmp_path / "out.csv").changeset is None


def test_a_point_files_cautions_are_honored():
    text = (
        "1,419649.998,1370260.000,812.5,[SCALED +/-180m] [HEIGHT TRANSFORMED] BM\n2,419850,1370660,800,BM\n"
    )
    flagged, plain = marks(text, layout="PNEZD", **OHIO)
    assert (flagged.position.method, flagged.height.origin, plain.height.origin) == (
        "SCALED",
        "transformed",
        "published",
    )
