"""Real raw files, against what their own instruments and programs worked out."""

import math
import re
from xml.etree import ElementTree

import pytest
from pytest import approx

from registry import AdjustmentSetup, View
from registry.service.adjustments import FileAdjustments
from tests.adjusting.reading import of_kind, read
from tests.shared import shared


def raw(name):
    return shared(f"data/adjustment/raw/{name}")


@pytest.mark.parametrize(
    ("job", "crs"), [("underground", "plane"), ("gnss", "EPSG:2953"), ("combined", "EPSG:2953")]
)
def test_a_starnet_job_with_its_listing_has_starnets_degrees_of_freedom(job, crs):
    data, listing = (shared(f"data/adjustment/starnet/{job}.{end}") for end in ("dat", "lst"))
    result = FileAdjustments().adjust(data, listing, view=View(crs=crs))
    printed = re.search(r"Redundant Obs =\s*(\d+)", listing.read_text("latin-1"))[1]
    assert result.degrees_of_freedom == int(printed)


def test_ngss_constrained_run_from_its_three_files():
    files = (shared(f"data/adjustment/ngs/{name}") for name in ("gfile", "bfile", "afilehc"))
    result = FileAdjustments().adjust(*files, view=View(crs="EPSG:6404"))
    assert (result.degrees_of_freedom, result.sum_of_squares) == (129, approx(148.5, abs=0.5))


@pytest.mark.parametrize(("name", "runs"), [("PUSH1609", 57), ("PUSH0809", 130), ("251219", 102)])
def test_a_dinis_runs_give_its_own_heights(name, runs):
    text, survey = raw(f"dini/{name}.DAT").read_text(), read(raw(f"dini/{name}.DAT"))
    heights = {}
    for line, record in enumerate(text.splitlines(), 1):
        if (found := re.search(r"\|KD1 +(\S+) [^|]*\| +\| +\|Z +(\S+)", record)) and "#" not in record:
            heights[line] = float(found[2])
    for run in survey.observations:
        before, after = max(n for n in heights if n < run.line), min(n for n in heights if n > run.line)
        side = re.search(r"\|Rz .*\|Z +(\S+)", text.splitlines()[run.line - 1])
        assert run.value == approx(
            (float(side[1]) if side else heights[after]) - heights[before], abs=0.00015
        )
    assert len(survey.observations) == runs


def test_a_leica_levels_own_heights_check_every_setup():
    survey = read(raw("gsi_level/dna03_test.gsi"), turning_points=("1-99",))
    assert read(raw("gsi_level/dna_data.gsi")).observations[0].value == approx(0.10905, abs=0.00001)
    # The file has lost some blocks, such as those before line 530.
    assert any("line 534: the level's height of M" in warning for warning in survey.warnings)


@pytest.mark.parametrize("name", ["leica_gsi8_ertola", "RILIEVO"])
def test_gsi_slopes_and_zeniths_give_the_instruments_horizontal_distances(name):
    path = raw(f"gsi_total_station/{name}.gsi")
    survey, lines = read(path), path.read_text().splitlines()
    zeniths = {row.line: row.value for row in of_kind(survey, "zenith")}
    for slope in of_kind(survey, "slope"):
        printed = int(re.search(r"32\.\.\d0\+(\d+)", lines[slope.line - 1])[1]) / 1000
        assert slope.value * math.sin(math.radians(zeniths[slope.line])) == approx(printed, abs=0.002)


def test_a_gsi_network_is_meaned_in_whole_sets():
    survey = read(raw("gsi_total_station/network.GSI"))
    assert (len(of_kind(survey, "direction")), len(survey.stations), survey.warnings) == (700, 22, ())


def test_jobxml_pointings_give_trimbles_own_coordinates():
    result = FileAdjustments().adjust(
        raw("jobxml/jobxml_industry_style_trimmed_260215.jxl"),
        "kind,from,to,value,sigma\nazimuth,300,101,0,0",
        view=View(crs="plane", unit="m"),
        control="id,northing,easting,height\n300,2000,2000,100",
        setup=AdjustmentSetup(sigmas={"direction": "1", "zenith": "1", "slope": "1mm"}),
    )
    found = {one.id: (one.northing, one.easting) for one in result.stations}
    assert found["102"] == approx((1974.8542, 1847.2848), abs=0.001)
    assert found["200"] == approx((1980.4366, 1940.0524), abs=0.001)


def test_jobxml_vectors_give_trimbles_own_heights():
    path = raw("jobxml/141108-KIERZKOWO.jxl")
    result = FileAdjustments().adjust(
        path, view=View(crs="EPSG:2177"), setup=AdjustmentSetup(hold=("PRS45793341940",))
    )
    points = ElementTree.parse(path).iterfind("Reductions/Point")
    theirs = {p.findtext("Name"): float(p.findtext("WGS84/Height") or "nan") for p in points}
    assert len(result.stations) == 310
    for station in result.stations:
        assert station.ellipsoid_height == approx(theirs[station.id], abs=0.0001)


@pytest.mark.parametrize(
    ("name", "base"),
    [("gps-short-stats", "948@antenna"), ("gps-multiple-bp", "931_BASE_1@antenna,1314_BASE_2@antenna")],
)
def test_rtk_vectors_give_the_collectors_own_grid_coordinates(name, base):
    path = raw(f"rw5/{name}.test.rw5")
    result = FileAdjustments().adjust(
        path, view=View(crs="EPSG:2953"), setup=AdjustmentSetup(hold=tuple(base.split(",")))
    )
    theirs = re.findall(r"^--GS,PN(.*?),N (.*?),E (.*?),", path.read_text("latin-1"), re.M)
    found = {one.id: (one.northing, one.easting) for one in result.stations}
    shifts = [(float(n) - found[point][0], float(e) - found[point][1]) for point, n, e in theirs]
    localized = shifts[0] if name == "gps-multiple-bp" else (0, 0)  # on one point, which is a plain shift
    assert (len(shifts) > 10, max(math.dist(shift, localized) for shift in shifts)) == (
        True,
        approx(0, abs=0.0003),
    )


def test_a_carlson_traverse_has_the_collectors_horizontal_distances():
    path = raw("rw5/Trav_19leg.rw5")
    survey, lines = read(path), path.read_text("latin-1").splitlines()
    assert survey.unit == "usft"
    assert [re.search(r"line (\d+)", warning)[1] for warning in survey.warnings] == ["2", "547", "1398"]
    zeniths, checked = {row.line: row.value for row in of_kind(survey, "zenith")}, 0
    for slope in of_kind(survey, "slope"):
        if printed := re.match(r"--Measured: .*HD([\d.]+)", lines[slope.line + 1]):
            level = slope.value * 3937 / 1200 * math.sin(math.radians(zeniths[slope.line]))
            assert level == approx(float(printed[1]), abs=0.002)
            checked += 1
    assert checked > 30
