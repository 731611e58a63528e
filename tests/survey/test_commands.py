"""The survey commands, as a user runs them."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from pytest import approx

from registry import Query, View, survey
from registry.geodesy import find_projection
from tests.builders import configure, mark, position, store
from tests.shared import PROJECT
from tests.survey.truth import EXAMPLES, rows_of, words

BOOK, CONTROL = EXAMPLES / "cincinnati_traverse.csv", EXAMPLES / "cincinnati_control.csv"
TRAVERSE = ("traverse", BOOK, "--crs", "EPSG:3735")
NCDOT = ("localize", EXAMPLES / "ncdot_control.csv", "--crs", "EPSG:32119")


@pytest.fixture
def blundered(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(BOOK.read_text().replace("461.302", "416.302"))
    return path


def test_files_alone_make_no_registry(tmp_path):
    environment = os.environ | {"MONUMENTS_HOME": str(tmp_path / "home")}
    arguments = [sys.executable, "-m", "registry", *map(str, TRAVERSE), "--control", str(CONTROL), "--json"]
    done = subprocess.run(arguments, env=environment, cwd=PROJECT, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    assert [result["stations"][1][key] for key in ("id", "northing", "easting")] == [
        "T-1",
        approx(419649.998, abs=0.001),
        approx(1370260.000, abs=0.001),
    ]
    misclosure = [result["misclosure"][key] for key in ("northing", "easting", "linear", "ratio")]
    assert misclosure == [
        approx(0, abs=0.001),
        approx(0.006, abs=0.001),
        approx(0.006, abs=0.001),
        approx(326_000, rel=0.05),
    ]
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


def test_the_registrys_marks_and_an_export_of_them_give_the_same_traverse(samples, monuments, tmp_path):
    monuments("export", tmp_path / "marks.csv", "--network", "Cincinnati", "--unit", "m")
    sources = ((), ("--control", CONTROL), ("--control", tmp_path / "marks.csv"))
    eastings = [[p["easting"] for p in monuments.json(*TRAVERSE, *source)["stations"]] for source in sources]
    assert eastings[1:] == [approx(eastings[0], abs=0.0005)] * 2


def test_published_azimuths_orient_and_close_a_book_of_angles(samples, monuments, tmp_path):
    (tmp_path / "angles.csv").write_text(
        "from,to,angle,distance,elevation\n6903,6904,,,\n6903,T-1,71-01-10,461.302,770.52\n"
        "T-1,T-2,136-29-52,447.254,690.1\nT-2,T-3,169-41-43,500.045,820.75\nT-3,7028,243-43-33,507.629,\n"
        "7028,7019,155-16-22,,\n"
    )
    result = monuments.json("traverse", tmp_path / "angles.csv", "--crs", "3735")
    assert [(round(m["seconds"]), m["angles"]) for m in result["angular_misclosures"]] == [(0, 5)]
    assert (result["stations"][2]["northing"], result["stations"][2]["easting"]) == approx(
        (419850.001, 1370660), abs=0.001
    )


def test_the_offices_tolerance_holds_for_files_too(registry, monuments):
    configure(registry, traverse_ratio=500_000)
    assert "the tolerance is 1:500,000" in words(monuments(*TRAVERSE, "--control", CONTROL, status=1))
    monuments(*TRAVERSE, "--control", CONTROL, "--tolerance", 10_000)


def test_a_blunder_gives_a_worksheet_a_hint_and_no_coordinates_to_keep(
    samples, monuments, blundered, tmp_path
):
    files = ("-o", tmp_path / "points.csv", "-o", tmp_path / "sheet.txt")
    result = monuments("traverse", blundered, "--crs", "3735", "--save", *files, status=1)
    assert "Line 3: the distance from 6903 to T-1 is likely 44.9" in words(result)
    assert "NOT ACCEPTED" in (tmp_path / "sheet.txt").read_text()
    assert not (tmp_path / "points.csv").exists()
    assert samples.count(Query(network="city")) == 0


def test_accepted_stations_are_saved_with_the_traverse_as_their_source(samples, monuments):
    first = monuments.json(*TRAVERSE, "--save", "--reason", "Lot A")
    assert [entry.mark.id for entry in samples.find(Query(network="city"))] == ["T-1", "T-2", "T-3"]
    entry = samples.show("T-1", View(crs="3735"))
    assert entry.position.source == "traverse cincinnati_traverse.csv, from 6903 to 7028"
    row = entry.computed
    assert (row.northing, row.position_method, row.height, row.vertical_datum) == (
        approx(419649.998),
        "TRAVERSE",
        770.52,
        "NGVD29",
    )
    assert row.elevation_factor == approx(20_906_000 / (20_906_000 + 770.52 - 112.861), abs=2e-8)
    changeset = samples.last_changeset()
    assert (changeset.number, changeset.reason, changeset.sources[0].name) == (
        first["changeset"],
        "Lot A",
        BOOK.name,
    )
    again = monuments.json(*TRAVERSE, "--save")
    assert (again["misclosure"], again["changeset"]) == (first["misclosure"], None)
    monuments(*TRAVERSE, "--save", "--side-shots")
    assert "unchecked" in samples.get("Cor-1").position.note


def test_a_distant_mark_of_the_same_name_is_neither_held_nor_overwritten(samples, monuments):
    store(samples, mark("T-2", positions=(position(40.0, -83.0),)))
    assert "out of the traverse's reach" in words(monuments(*TRAVERSE))
    assert "already a mark city:T-2" in monuments(*TRAVERSE, "--save", status=1).stderr
    assert "m from that station" in monuments(*TRAVERSE, "--save", "--free", "T-2", status=1).stderr
    monuments(*TRAVERSE, "--save", "--network", "Lot A")


def test_a_name_in_two_networks_gets_its_line(samples, monuments):
    store(samples, mark("7028"))
    assert "line 10: 7028 could be Cincinnati:7028 or city:7028" in monuments(*TRAVERSE, status=1).stderr


def test_names_stay_text_in_every_file(monuments, tmp_path):
    (tmp_path / "book.csv").write_text(BOOK.read_text().replace("T-1", "=<b>&1"))
    files = [tmp_path / f"out.{kind}" for kind in ("csv", "svg", "html", "pdf")]
    monuments(
        "traverse",
        tmp_path / "book.csv",
        "--crs",
        "3735",
        "--control",
        CONTROL,
        *(f"-o{file}" for file in files),
    )
    assert rows_of(files[0])[0]["id"] == "'=<b>&1"
    assert "=<b>&1" in "".join(ElementTree.parse(files[1]).getroot().itertext())
    assert "=&lt;b&gt;&amp;1" in files[2].read_text(encoding="utf-8")
    assert "419,649.998" in PdfReader(files[3]).pages[0].extract_text()


def test_ground_coordinates_carry_their_factor_and_origin_and_go_back(monuments, tmp_path):
    local, grid = tmp_path / "local.csv", tmp_path / "grid.csv"
    monuments(*NCDOT, "--reference", "R-2120-8", "-o", local)
    first = rows_of(local)[0]
    assert not {"northing", "easting"} & set(first)
    carried = [first[column] for column in ("project_factor", "origin_northing", "origin_easting")]
    assert carried == ["0.99994468", "263823.35", "453199.446"]
    monuments("localize", local, "-o", grid)
    for back, given in zip(rows_of(grid), rows_of(NCDOT[1]), strict=True):
        assert [float(back[c]) - float(given[c]) for c in ("northing", "easting")] == approx(
            [0, 0], abs=0.00011
        )
    assert "ground" in monuments("import", local, "--crs", "EPSG:32119", status=1).stderr
    assert monuments.json("import", grid)["added"] == 18


def test_a_traverses_points_come_back_in_as_computed(registry, monuments, tmp_path):
    monuments(*TRAVERSE, "--control", CONTROL, "-o", tmp_path / "points.csv")
    assert monuments.json("import", tmp_path / "points.csv", "--vertical-datum", "NGVD29")["added"] == 7
    row = registry.show("Cor-1", View(crs="3735")).computed
    assert (row.easting, row.position_status) == (approx(1370610, abs=0.001), "computed")


def test_a_project_is_stored_by_name(samples, monuments, tmp_path):
    designed = monuments.json("localize", "--network", "NCDOT", "--reference", "r-2120-8", "--save", "R-2120")
    assert designed["project"]["factor"] == approx(0.99994468, abs=1.1e-8)
    assert "R-2120 NC, m, NAD83 R-2120-8" in words(monuments("localize", "--list"))
    assert "about monument R-2120-8" in words(monuments("localize", "--project", "r-2120"))
    assert (len(samples.projects()), samples.public().projects()) == (1, [])
    bare = tmp_path / "bare.csv"
    bare.write_text("id,local_northing,local_easting\nBL-83,264080.390,460004.294\n")
    (point,) = monuments.json("localize", bare, "--project", "R-2120")["points"]
    assert (point["northing"], point["easting"]) == approx((264080.376, 460003.918), abs=0.001)
    for arguments, message in (
        (("localize", bare, "--crs", "32119"), "without their factor and origin"),
        (("localize", bare, "--project", "R-2102"), "Is it R-2120?"),
        (("localize", bare, "--project", "R-2120", "--unit", "usft"), "Leave out --crs and --unit"),
        ((*NCDOT, "--factor", "0.9999", "--tolerance", "1", "--save", "r-2120"), "add --replace"),
    ):
        assert message in monuments(*arguments, status=1).stderr
    monuments(*NCDOT, "--factor", "0.99995", "--save", "R-2120", "--replace")
    refused = monuments("localize", EXAMPLES / "ncdot_baseline.csv", "--project", "R-2120", status=1)
    assert "not this project's" in refused.stderr


def test_a_files_points_about_a_mark_of_the_registry_keep_their_descriptions(samples, monuments, tmp_path):
    (tmp_path / "shots.csv").write_text(
        "point,northing,easting,description\n501,264113.168,448635.633,iron pin\n"
    )
    options = (
        "--crs",
        "32119",
        "--reference",
        "R-2120-8",
        "--factor",
        "0.99994468",
        "-o",
        tmp_path / "local.csv",
    )
    monuments("localize", tmp_path / "shots.csv", *options)
    (row,) = rows_of(tmp_path / "local.csv")
    assert (float(row["local_easting"]), row["description"]) == (approx(448635.381, abs=0.0006), "iron pin")


def test_the_offices_geoid_height_serves_a_table_that_has_none(registry, monuments, tmp_path):
    (tmp_path / "marks.csv").write_text(CONTROL.read_text().replace("-112.861", ""))
    configure(registry, geoid_height_m=-34.4)
    result = monuments.json(*TRAVERSE, "--control", tmp_path / "marks.csv")
    assert result["courses"][1]["elevation_factor"] == approx(0.99996579, abs=2e-8)
    assert "the office's geoid height" in result["notes"][0]


def test_a_factor_that_fails_the_check(monuments):
    result = monuments.json(*NCDOT, "--factor", "0.99992", status=1)
    assert result["ratio"] == approx(1 / (0.99995127 / 0.99992 - 1), rel=0.001)
    assert "At R-2120-19" in result["cautions"][0]


def test_a_short_project_takes_the_mean_scale_factor_at_the_median_height():
    zone = find_projection("EPSG:32119")
    places = [(260_000, 100), (261_000, 900), (262_000, 110), (263_000, 120), (264_000, 130)]
    stations = [survey.Station.on_grid(str(n), zone, n, 450_000, h, -30.0) for n, h in places]
    project = survey.design_project(stations, zone)
    scale = sum(zone.project(*stations[index].point).scale_factor for index in (0, 2, 4)) / 3
    assert (project.reference, project.factor) == (
        "262000",
        approx(scale * 6_371_600 / (6_371_600 + 90), abs=1e-8),
    )


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("inverse AF8301 REDM --unit ift", "Ground, horizontal 2,842.629 ift"),
        ("reduce AF8301 REDM 2842.629 --crs EPSG:6795", "= grid distance 2,842.634 ift"),
        ("reduce 1979.714usft --factor 0.9999 --inversed 1979.539", "Difference -0.023 usft"),
        (
            "reduce 1979.714 --unit usft --manual knoxville --scale-factor .99995117 --scale-factor .99995139 "
            "--height 972.34 --height 958.24 --inversed 1979.539",
            "Precision 1:152,000",
        ),
        (
            "vector REDM --dx -1321.288 --dy -1486.722 --dz -2030.928 --unit ift",
            "Ground distance 2,842.629 ift",
        ),
        ("accuracy --sigma 0.37,0.28,0.74 --correlation 0.13256717", "Horizontal 0.81 cm Height 1.45 cm"),
        ("accuracy AF8301 --confidence 99", "Height 0.85 cm"),
        ("basis --network Cincinnati --crs 3735", "Ohio South zone (3402). Their unit is the US survey foot"),
        ("basis", "The heights are on 3 datum tags"),
        ("ldp --network NCDOT --compare 26917", "6. UNIT AND DATUM"),
    ],
)
def test_each_command_prints_a_worksheet_and_json(samples, monuments, tmp_path, arguments, printed):
    assert printed in words(monuments(*arguments.split(), "-o", tmp_path / "sheet.pdf"))
    assert PdfReader(tmp_path / "sheet.pdf").pages
    assert "cautions" in monuments.json(*arguments.split())


def test_levels_and_check_shots_from_files(monuments, tmp_path):
    levels = ("level", EXAMPLES / "workbook_levels.csv", "--control", EXAMPLES / "workbook_benchmarks.csv")
    assert "+50.3870 +0.0619 +0.0011 6,154.8460 -0.0737" in words(
        monuments(*levels, "-o", tmp_path / "profile.svg")
    )
    monuments(*levels, "--tolerance", "0.1", status=1)
    monuments(*levels, "--free", "L 504", "--open", "-o", tmp_path / "heights.csv")
    assert rows_of(tmp_path / "heights.csv")[0]["height"] == "6154.8449"
    (tmp_path / "shots.csv").write_text(CONTROL.read_text().replace(".372", ".472").replace(".837", ".737"))
    checks = ("accuracy", "--checks", tmp_path / "shots.csv", "--control", CONTROL, "--crs", "3735")
    assert "Tested 0.173 usft horizontal accuracy" in words(monuments(*checks))


def test_a_designed_prj_file_is_a_crs(samples, monuments, tmp_path):
    design = monuments.json(
        "ldp", *NCDOT[1:], "--unit", "m", "--name", "Yadkin", "-o", tmp_path / "yadkin.prj"
    )
    shown = monuments.json("show", "R-2120-1", "--crs", tmp_path / "yadkin.prj")["computed"]
    assert shown["easting"] == approx(design["points"][0]["easting"], abs=0.001)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("reduce 100", 1, "unit of 100 is not known"),
        ("reduce 100m", 1, "needs a combined factor"),
        ("reduce A 100", 2, "two marks and a distance"),
        ("reduce 100m --factor 9.999", 1, "cannot be a combined factor"),
        ("reduce 100m --geoid-height -34", 1, "does not say its unit"),
        ("reduce 100m --manual boston", 1, "not a manual's method"),
        ("accuracy", 2, "Give one of"),
        ("accuracy --sigma 1,1 -o sheet.docx", 1, "the extension chooses"),
        ("accuracy --sigma 1,1 -o nowhere/sheet.pdf", 1, "no folder"),
        ("localize", 1, "A project needs points"),
        ("ldp", 1, "only 0 of 0"),
        ("basis", 1, "No mark passes"),
    ],
)
def test_refusals(monuments, arguments, status, message):
    assert message in monuments(*arguments.split(), status=status).stderr
