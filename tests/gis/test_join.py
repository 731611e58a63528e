"""`join`, against distances laid out with GeographicLib and against brute force."""

import csv
import random

import pytest

from registry import Query, Recovery
from tests.builders import mark, position, store
from tests.gis.layers import GEOD, LATITUDE, LONGITUDE, box, features_of, gdal, geojson, offset, point


def at(id, latitude, longitude, *, recoveries=(), restricted=False, **fields):
    return mark(
        id, positions=(position(latitude, longitude, **fields),), recoveries=recoveries, restricted=restricted
    )


@pytest.fixture
def wards(tmp_path):
    west, east = box(-84.6, 39.0, -84.5, 39.2), box(-84.5, 39.0, -84.4, 39.2)
    west["coordinates"] += box(-84.58, 39.01, -84.56, 39.03)["coordinates"]
    source = geojson(
        tmp_path / "w.geojson", (west, {"WARD": 1, "name": "=West"}), (east, {"WARD": 2, "name": "East"})
    )
    gdal("ogr2ogr", "-segmentize", "0.01", "-t_srs", "EPSG:3735", tmp_path / "wards.shp", source)
    return tmp_path / "wards.shp"


@pytest.fixture
def site(tmp_path):
    return geojson(tmp_path / "site.geojson", (point(LATITUDE, LONGITUDE), {"job": "bridge"}))


def test_marks_get_their_polygons_attributes(monuments, registry, wards):
    store(
        registry,
        at("1", 39.1, -84.55),
        at("2", *offset(90, 50)),
        at("3", *offset(90, 50), method="SCALED"),
        at("4 in the hole", 39.02, -84.57),
        mark("5 nowhere"),
    )
    rows = monuments.json("join", wards)
    assert [(row["WARD"], row["layer_name"], row["near_edge"]) for row in rows] == [
        (1, "=West", False),
        (2, "East", False),
        (2, "East", True),
        (None, None, False),
        (None, None, None),
    ]
    result = monuments("join", wards, "--field", "ward")
    assert "2 marks in no polygon" in result.stderr and "East" not in result.stdout
    assert "It has WARD, name" in monuments("join", wards, "--field", "zone", status=1).stderr


def test_a_mark_in_two_polygons_has_two_rows(registry, tmp_path):
    store(registry, at("1", 39.1, -84.5))
    layer = geojson(tmp_path / "a.geojson", *((box(-85, 39, -84, 40), {"id": n}) for n in "ab"))
    joined = registry.join(layer, out=tmp_path / "out.geojson")
    assert [feature["properties"]["layer_id"] for feature in features_of(tmp_path / "out.geojson")] == [
        "a",
        "b",
    ]
    assert "more than one polygon" in joined.warnings[0]


def test_a_nad27_mark_meets_its_nad27_parcel(registry, tmp_path):
    store(registry, at("1", 44.0, -121.0, datum="NAD27"))  # the datums are 90 m apart here
    layer = geojson(tmp_path / "a.geojson", (box(-121.0001, 43.9999, -120.9999, 44.0001), {"lot": 9}))
    assert registry.join(layer, layer_crs="EPSG:4267").matches[0].values["lot"] == 9
    assert registry.join(layer).matches[0].values["lot"] is None


def test_the_nearest_usable_marks_with_distance_and_bearing(monuments, registry, site):
    """In plain degrees the northern mark is the nearer."""
    store(
        registry,
        at("north", *offset(0, 1000)),
        at("east", *offset(80, 900)),
        at("gone", *offset(180, 10), recoveries=(Recovery(condition="destroyed"),)),
        at("secret", *offset(270, 20), restricted=True),
    )
    (row,) = monuments.json("join", site, "--public")
    assert (row["job"], row["id"], row["distance_m"], row["azimuth"]) == ("bridge", "east", 900, 80)
    assert row["bearing"].replace(" ", "") == "N80°00'E"
    assert [row["id"] for row in monuments.json("join", site, "--nearest", 9)] == ["secret", "east", "north"]
    assert len(monuments.json("join", site, "--nearest", 9, "--max-distance", "950m")) == 2
    assert "1 of 1 features" in monuments("join", site, "--max-distance", "5m").stderr
    only_north = Query(near="north", radius=10)
    assert [match.entry.mark.id for match in registry.join(site, only_north).matches] == ["north"]


def test_distance_is_from_a_features_nearest_point(registry, tmp_path):
    store(registry, at("1", *offset(135, 300)))
    ends = [offset(45, 400)[::-1], offset(225, 200)[::-1]]
    street = geojson(tmp_path / "a.geojson", ({"type": "LineString", "coordinates": ends}, {}))
    (match,) = registry.join(street).matches
    assert (match.values["distance_m"], match.values["azimuth"]) == pytest.approx((300, 135), abs=0.1)


def test_the_index_finds_what_brute_force_finds(registry, tmp_path):
    chance = random.Random(6)
    marks, sites = ([(64 + chance.random(), -150 + chance.random()) for _ in range(n)] for n in (300, 40))
    store(registry, *(at(str(n), *place) for n, place in enumerate(marks)))
    joined = registry.join(geojson(tmp_path / "a.geojson", *((point(*s), {}) for s in sites)), nearest=3)
    expected = [
        n
        for site in sites
        for n in sorted(range(300), key=lambda n: GEOD.inv(*site[::-1], *marks[n][::-1])[2])[:3]
    ]
    assert [int(match.entry.mark.id) for match in joined.matches] == expected


def test_a_join_as_of_an_earlier_day(registry, site):
    before = store(registry, at("1", *offset(0, 100)))
    store(registry, at("1", *offset(0, 100), recoveries=(Recovery(condition="not found"),)))
    assert (len(registry.join(site).matches), len(registry.join(site, as_of=before).matches)) == (0, 1)


def test_joined_rows_are_written_like_an_export(monuments, registry, wards, tmp_path):
    store(registry, at("1", 39.1, -84.55), at("2", 40, -84.55))
    for name in ("a.csv", "a.gpkg", "a.shp", "a.xlsx", "a.kml"):
        monuments("join", wards, "-o", tmp_path / name)
    with (tmp_path / "a.csv").open() as file:
        assert [row["layer_name"] for row in csv.DictReader(file)] == ["'=West", ""]
    for name in ("a.gpkg", "a.shp"):
        assert [feature["properties"]["WARD"] for feature in features_of(tmp_path / name)] == [1, None]
    assert "no room" in monuments("join", wards, "-o", tmp_path / "a.dxf", status=1).stderr
    assert "being read" in monuments("join", wards, "-o", wards, status=1).stderr
