"""The office's 2022 report."""

import itertools
import json

import pytest
from pyproj import Proj

from registry import ComputationError, Query
from registry.geodesy import GRS80, transform
from registry.records.report2022 import Way
from tests.builders import height, mark, position, store
from tests.datums.conftest import rows_of
from tests.datums.test_moving_ground import stations

NAD83 = "NAD83(2011)"
TOWN = list(itertools.product((39.1, 39.15, 39.2), (-84.6, -84.5, -84.4)))


@pytest.fixture
def cincinnati(registry):
    registry.configure(crs="EPSG:3735", state="OH", geoid_height_m=-34.0)
    words = {"county": "Hamilton", "state": "OH", "heights": (height("234"),)}
    store(
        registry,
        *(mark(f"T{n}", positions=(position(*place, NAD83),), **words) for n, place in enumerate(TOWN)),
        mark("=new", positions=(position(39.15, -84.5, "NATRF2022", epoch=2020.0),), **words),
        mark("old", positions=(position(39.15, -84.5, "NAD83(1995)"),), **words),
        mark("scaled", positions=(position(39.15, -84.5, NAD83, method="SCALED"),), **words),
        mark("nowhere", positions=(), **words),
    )
    return registry


def test_the_move_is_that_of_the_transformation(cincinnati):
    middle, *others = cincinnati.report_2022().movement.arrows
    moved = transform(39.15, -84.5, NAD83, "NATRF2022")
    line = GRS80.inverse(39.15, -84.5, moved.latitude, moved.longitude)
    assert (middle.move.distance_m, middle.move.azimuth) == pytest.approx(
        (line.distance, line.azimuth % 360), abs=0.01
    )
    assert (len(others), middle.partial) == (8, False)


def test_each_mark_gets_its_best_way(cincinnati):
    report = cincinnati.report_2022()
    ways = {mark.id: mark.way for mark in report.marks if not mark.id.startswith("T")}
    assert ways == {"=new": Way.PUBLISHED, "old": Way.WAITING, "scaled": Way.ROUGH, "nowhere": Way.ROUGH}
    assert len(report.by_way(Way.TRANSFORM)) == 9
    assert "grids fetch" in report.by_way(Way.WAITING)[0].reason


def test_zones_are_ranked_by_distortion_at_the_marks(cincinnati):
    county, today, state = cincinnati.report_2022(Query(names=tuple(f"T{n}" for n in range(9)))).zones.trials
    assert [trial.crs for trial in (county, today, state)] == ["SPCS2022:OH_HAM", "OH S", "SPCS2022:OH"]
    assert (county.certain, today.today) == (True, True)
    scales = [Proj("EPSG:3735").get_factors(east, north).meridional_scale for north, east in TOWN]
    assert today.mean == pytest.approx((sum(scales) / 9 * 6_373_800 / 6_374_000 - 1) * 1e6, abs=0.05)


def test_a_stray_mark_does_not_choose_the_zone(cincinnati):
    store(cincinnati, *(mark(f"U{n}", positions=(position(*at, NAD83),)) for n, at in enumerate(TOWN)))
    before = cincinnati.report_2022()
    store(cincinnati, mark("far", positions=(position(26.0, -80.2, NAD83),), heights=(height("3"),)))
    after = cincinnati.report_2022()
    assert after.zones == before.zones
    assert "far from the rest: 1 mark" in after.cautions[0]


def test_the_command_writes_every_form(cincinnati, monuments, tmp_path):
    files = [tmp_path / f"report.{kind}" for kind in ("pdf", "html", "csv")]
    text = monuments("report2022", *itertools.chain(*(("-o", file) for file in files))).stdout
    easting = Proj("EPSG:3735")(-84.5, 39.15)[0]
    assert f"E {easting * 2e-6:.2f} ft" in text
    assert "northwest" in text
    assert files[0].read_bytes().startswith(b"%PDF")
    assert all(words in files[1].read_text() for words in ("<svg", "in beta", "SPCS2022:OH_HAM"))
    assert {row["id"]: row["way"] for row in rows_of(files[2])}["'=new"] == "published"
    assert json.loads(monuments("report2022", "--json").stdout)["frame"] == "NATRF2022"
    assert ".pdf" in monuments("report2022", "-o", tmp_path / "report.doc", status=1).stderr


def test_in_the_west_the_move_is_partial_until_there_is_a_field(registry):
    store(registry, *stations(), mark("A", network="town", positions=(position(37.3, -121.9, NAD83),)))
    without = registry.report_2022(Query(network="town"))
    assert (without.movement.arrows[0].partial, without.marks[0].way) == (True, Way.WAITING)
    assert "No mark has a height" in without.zones.caution
    registry.fit_velocities("bay")
    with_field = registry.report_2022(Query(network="town"), model="bay")
    assert (with_field.movement.unknown_m, with_field.marks[0].way) == (None, Way.TRANSFORM)
    first, second = (report.movement.arrows[0].move for report in (without, with_field))
    least, most = without.movement.unknown_m
    assert least < abs(complex(second.north_m - first.north_m, second.east_m - first.east_m)) < most


@pytest.mark.parametrize(
    ("place", "datum", "frame"),
    [
        ((21.3, -157.86), "NAD83(PA11)", "PATRF2022"),
        ((18.4, -66.1), NAD83, "CATRF2022"),
        ((13.47, 144.75), "NAD83(MA11)", "MATRF2022"),
        ((51.9, 179.99), "NAD27", "NATRF2022"),
    ],
)
def test_each_region_has_its_own_frame(registry, monuments, tmp_path, place, datum, frame):
    store(registry, mark("A", positions=(position(*place, datum),), heights=(height("5"),)))
    text = monuments("report2022", "-o", tmp_path / "report.html").stdout
    assert f"to {frame}" in text
    assert "SPCS2022:" in text


def test_a_registry_with_no_positions_is_refused(registry):
    with pytest.raises(ComputationError, match="No mark has a position"):
        registry.report_2022()


def test_marks_that_stored_observations_fix_can_be_readjusted(cincinnati, monuments, tmp_path):
    rows = (
        "distance,T0,T1,8649.1,0.005",
        "azimuth,T0,T1,90 00 00,5",
        "distance,T0,scaled,10000,0.005",
        "distance,T1,scaled,5550,0.005",
        "distance,T0,T2,17298.2,0.005",
        "distance,T2,T0,17298.2,0.005",
        "level,T0,T3,0.1,0.002",
        "level,T1,T3,0.1,0.002",
    )
    (tmp_path / "job.csv").write_text("\n".join(("kind,from,to,value,sigma", *rows)))
    monuments("observations", "add", tmp_path / "job.csv", "--unit", "m")
    assert {mark.id for mark in cincinnati.report_2022().by_way(Way.READJUST)} == {"T0", "T1", "scaled"}
    assert not cincinnati.public().report_2022().by_way(Way.READJUST)
    assert {mark.id for mark in cincinnati.report_2022().marks if mark.leveled} == {"T0", "T1", "T3"}
    assert "level runs reach 3 marks" in monuments("report2022").stdout


def test_with_no_zone_named_todays_is_looked_for_in_the_marks_state(registry):
    store(
        registry, mark("A", state="OH", positions=(position(39.1, -84.5, NAD83),), heights=(height("200"),))
    )
    assert [trial.crs for trial in registry.report_2022().zones.trials if trial.today] == ["OH S"]


def test_an_office_that_works_in_meters_is_not_told_that_it_has_survey_feet(registry, monuments):
    store(registry, mark(positions=(position(),), zone="OH S"))
    registry.configure(unit="m")
    assert "Today's coordinates are in meters" in " ".join(monuments("report2022").stdout.split())
