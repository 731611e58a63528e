"""`coverage`, against the areas of circles and against sampling with GeographicLib."""

import math
import random

import numpy as np
import pytest
import shapely
from pypdf import PdfReader

from registry import Recovery, Registry
from registry.reports.coverage import coverage_document
from tests.builders import configure, mark, position, store
from tests.gis.layers import GEOD, LATITUDE, LONGITUDE, box, epsg_of, features_of, geojson, offset

HALF_MILE = 804.672
CIRCLE_KM2 = math.pi * HALF_MILE**2 / 1e6
TOWN = box(LONGITUDE - 0.03, LATITUDE - 0.02, LONGITUDE + 0.03, LATITUDE + 0.02)
TOWN_KM2 = abs(GEOD.geometry_area_perimeter(shapely.geometry.shape(TOWN).segmentize(0.001))[0]) / 1e6


def at(id, latitude, longitude, **fields):
    return mark(id, positions=(position(latitude, longitude),), **fields)


def test_one_usable_mark_covers_one_circle(registry):
    lost = at("2", *offset(90, 1700), recoveries=(Recovery(condition="not found"),))
    store(registry, at("1", LATITUDE, LONGITUDE), lost, at("far", *offset(0, 9000)), mark("nowhere"))
    coverage = registry.coverage(TOWN)
    assert (coverage.area_km2, coverage.covered_km2) == pytest.approx((TOWN_KM2, CIRCLE_KM2), rel=1e-5)
    assert coverage.share == pytest.approx(CIRCLE_KM2 / TOWN_KM2, abs=1e-6)
    assert (coverage.marks, len(coverage.gaps)) == (1, 1)


def test_a_mark_outside_the_boundary_counts(registry):
    store(registry, at("1", *offset(90, 400, LATITUDE, LONGITUDE + 0.03)))
    segment = HALF_MILE**2 * math.acos(400 / HALF_MILE) - 400 * math.sqrt(HALF_MILE**2 - 400**2)
    assert registry.coverage(TOWN).covered_km2 == pytest.approx(segment / 1e6, rel=1e-3)


def test_each_site_gains_what_it_says(registry):
    store(registry, at("1", LATITUDE, LONGITUDE))
    sites = registry.coverage(TOWN, sites=6).sites
    assert sites[0].gain_km2 == pytest.approx(CIRCLE_KM2, rel=0.01)
    store(registry, *(at(f"new {site.number}", site.latitude, site.longitude) for site in sites))
    assert registry.coverage(TOWN).share == pytest.approx(sites[-1].share_after, abs=1e-3)


def test_sites_stop_when_all_is_covered(registry):
    none = registry.coverage(TOWN, radius="10km")
    assert (none.share, [site.share_after for site in none.sites]) == (0, [1])
    store(registry, at("1", LATITUDE, LONGITUDE))
    whole = registry.coverage(TOWN, radius="10km")
    assert (whole.share, whole.gaps, whole.sites) == (1, (), ())


def test_real_marks_against_sampling(databases):
    with Registry(databases.holding("data/ngs-shapefiles/DC.ZIP")) as registry:
        share = registry.coverage(box(-77.1, 38.85, -76.95, 38.97), radius=400, sites=0).share
        marks = [(e.locator.longitude, e.locator.latitude) for e in registry.find() if e.mark.usable]
    chance, (east, north) = random.Random(6), np.array(marks).T
    hits = []
    for _ in range(4000):
        x, y = chance.uniform(-77.1, -76.95), chance.uniform(38.85, 38.97)
        near = (abs(east - x) < 0.01) & (abs(north - y) < 0.01)
        hits.append(
            (GEOD.inv(east[near] * 0 + x, north[near] * 0 + y, east[near], north[near])[2] <= 400).any()
        )
    assert share == pytest.approx(np.mean(hits), abs=0.024)  # three standard errors


def test_the_command_writes_the_gaps_and_a_map(monuments, registry, tmp_path):
    assert "settings --boundary" in monuments("coverage", status=1).stderr
    store(registry, at("1", LATITUDE, LONGITUDE))
    configure(registry, boundary=TOWN, crs="EPSG:3735")
    percent = f"{CIRCLE_KM2 / TOWN_KM2:.1%}"
    assert percent in monuments("coverage", "-o", tmp_path / "a.gpkg", "--map", tmp_path / "a.pdf").stdout
    assert percent in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    (gap,) = features_of(tmp_path / "a.gpkg", "gaps")
    square_km = shapely.geometry.shape(gap["geometry"]).area * (1200 / 3937) ** 2 / 1e6
    assert epsg_of(tmp_path / "a.gpkg") == "EPSG:3735"
    assert square_km == pytest.approx(TOWN_KM2 - CIRCLE_KM2, rel=2e-4)
    assert len(features_of(tmp_path / "a.gpkg", "sites")) == 10


@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.kml"])
@pytest.mark.parametrize(("radius", "gaps"), [("0.5mi", 1), ("10km", 0)])
def test_the_gaps_in_other_formats(monuments, registry, tmp_path, name, radius, gaps):
    store(registry, at("1", LATITUDE, LONGITUDE))
    boundary = geojson(tmp_path / "town.geojson", (TOWN, {}))
    result = monuments.json(
        "coverage", boundary, "--radius", radius, "-o", tmp_path / name, "--map", tmp_path / "a.svg"
    )
    assert len(result["gaps"]) == len(features_of(tmp_path / name)) == gaps


def test_a_short_radius_is_named_in_feet(registry):
    titles = [
        coverage_document(registry.coverage(TOWN, radius=r, sites=0)).title for r in ("1000ft", "0.5mi")
    ]
    assert titles == ["Control within 1,000 ft (305 m)", "Control within 0.5 mi (805 m)"]
