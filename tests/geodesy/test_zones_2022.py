"""The zones of SPCS2022: against NGS's examples, as files, amended by an office, and kept from NAD 83."""

import math

import pytest
from fastapi.testclient import TestClient

from registry import AmbiguousError, InputError, View
from registry.geodesy import find_projection
from registry.geodesy.zones2022 import zone_2022_named, zones_2022
from registry.web import create_app
from tests.builders import mark, position, store
from tests.geodesy.truth import grid_of, northing_and_easting, rows_of
from tests.importing.files import saved
from tests.shared import shared

CINCINNATI = 39.11, -84.52
HAMILTON = "+proj=lcc +lat_1=39.1 +lat_0=39.1 +lon_0=-84.6 +x_0=114300 +y_0=190500 +ellps=GRS80 +k_0={}"


def seconds(text):
    degrees, minutes, rest = (abs(float(part)) for part in text.split())
    return (degrees * 3600 + minutes * 60 + rest) * (-1 if text.startswith("-") else 1)


def test_every_zone_meets_ngs_example():
    examples, with_factors = rows_of(shared("data/nsrs2022/spcs2022_ngs_examples.csv")), 0
    for row in examples:
        zone, latitude = find_projection(f"SPCS2022:{row['code']}"), float(row["latitude"])
        found = zone.project(latitude, float(row["longitude"]))
        miss = math.dist((found.northing, found.easting), (float(row["northing_m"]), float(row["easting_m"])))
        assert miss < 0.001, row
        if row["scale_factor"]:
            with_factors += 1
            combined = found.scale_factor * zone.elevation_factor(latitude, float(row["ellipsoid_height_m"]))
            assert found.scale_factor == pytest.approx(float(row["scale_factor"]), abs=1e-8), row
            assert combined == pytest.approx(float(row["combined_factor"]), abs=1e-8), row
            assert found.convergence * 3600 == pytest.approx(seconds(row["convergence_dms"]), abs=0.01), row
    assert (len(examples), with_factors) == (953, 70)


def test_every_zone_is_found_by_its_code_its_abbreviation_and_its_name():
    assert len(zones_2022()) == 953
    for zone in zones_2022():
        for text in (zone.code, zone.abbreviation, zone.name):
            try:
                assert zone_2022_named(f"SPCS2022:{text}") == zone
            except AmbiguousError as error:  # NGS gives some zones of two layers one name
                assert text == zone.name and zone.key in error.candidates


@pytest.mark.parametrize("name", ["SPCS2022:391031", "spcs2022 oh_ham", "Ohio Hamilton", "391031", "OH_HAM"])
def test_a_zone_has_its_constants_in_meters_and_international_feet(name):
    true = grid_of(HAMILTON.format(1.000026))(*CINCINNATI)
    assert find_projection(name).to_grid(*CINCINNATI) == pytest.approx(true, abs=0.0001)
    in_feet = find_projection(name, unit="feet").to_grid(*CINCINNATI)
    assert in_feet == pytest.approx([each / 0.3048 for each in true], abs=0.0001)
    with pytest.raises(InputError, match="not defined in US survey feet"):
        find_projection(name, unit="usft")


@pytest.mark.parametrize("kind", ["lambert", "transverse", "oblique"])
def test_a_zones_files_give_other_programs_the_same_grid(kind, monuments, tmp_path):
    zone = next(zone for zone in zones_2022() if zone.kind == kind)
    place = zone.example
    wanted = find_projection(zone.key, unit="ift").to_grid(*place)
    for name in ("zone.prj", "zone.wkt"):
        monuments("zones", zone.key, "--unit", "ift", "-o", tmp_path / name)
        text = (tmp_path / name).read_text()
        assert grid_of(text)(*place) == pytest.approx(wanted, abs=0.001)
        assert "beta" in text and find_projection(text).zone2022 == zone


def test_every_result_says_beta(registry, monuments, tmp_path):
    places = {"A": CINCINNATI, "B": (39.12, -84.5)}
    store(registry, *(mark(name, positions=(position(*at, "NATRF2022"),)) for name, at in places.items()))
    for command in (("show", "A"), ("inverse", "A", "B")):
        assert "SPCS2022 is in beta" in monuments(*command, "--crs", "OH_HAM").stdout
    for name in ("out.csv", "out.txt", "out.xml", "out.dxf"):
        assert "in beta" in monuments("export", tmp_path / name, "--crs", "OH_HAM").stderr
        assert "beta" in (tmp_path / name).read_text().lower()


def test_nad83_coordinates_are_refused_with_the_remedy(registry, monuments, tmp_path):
    store(registry, mark("A", positions=(position(*CINCINNATI),)))
    computed = monuments.json("show", "A", "--crs", "OH_HAM")["computed"]
    assert computed["northing"] is None and "--datum NATRF2022" in computed["note"]
    points = saved(tmp_path, "id,latitude,longitude\nA,39.110000000,-84.520000000\n")
    grid = saved(tmp_path, "id,northing,easting\nB,191614.114,121218.787\n", "grid.csv")
    for command in (
        ("export", tmp_path / "out.gpkg", "--crs", "OH_HAM"),
        ("convert", points, tmp_path / "out.csv", "--from", "NAD83(2011)", "--to-crs", "OH_HAM"),
        ("import", grid, "--crs", "OH_HAM", "--datum", "NAD83(2011)"),
        ("settings", "--crs", "OH_HAM", "--datum", "NAD83(2011)"),
    ):
        assert "NATRF2022" in monuments(*command, status=1).stderr
    assert not list(tmp_path.glob("out.*"))


def test_a_marks_page_offers_its_zones_and_their_frame(registry):
    store(registry, mark("A", state="OH", county="Hamilton", positions=(position(*CINCINNATI),)))
    with TestClient(create_app(registry)) as client:
        page = client.get("/marks/city:A").text
    assert all(f'<option value="{name}"' in page for name in ("SPCS2022:OH", "SPCS2022:OH_HAM", "NATRF2022"))


def test_an_office_corrects_a_zone_and_takes_the_correction_back(registry, monuments, tmp_path):
    store(registry, mark("A", positions=(position(*CINCINNATI, "NATRF2022"),)))
    for constants, scale, label in (("scale 1.00004", 1.00004, "(beta, amended)"), ("", 1.000026, "(beta)")):
        monuments("settings", "--spcs2022-zone", f"OH_HAM={constants}")
        for name in ("SPCS2022:391031", "Ohio Hamilton"):
            computed = monuments.json("show", "A", "--crs", name)["computed"]
            true = grid_of(HAMILTON.format(scale))(*CINCINNATI)
            assert northing_and_easting(computed) == pytest.approx(true, abs=0.0001)
            assert computed["zone"] == f"SPCS2022:OH_HAM {label}"


@pytest.mark.parametrize("constants", ["OH_HAM=longitude 84 30", "CA=longitude 119 30"])
def test_a_west_longitude_without_its_sign_is_refused(constants, monuments):
    assert "with W or a minus sign" in monuments("settings", "--spcs2022-zone", constants, status=1).stderr


def test_an_office_adds_a_zone(registry, monuments):
    store(registry, mark("A", positions=(position(*CINCINNATI, "NATRF2022"),)))
    constants = "code 399001, frame NATRF2022, kind TM, latitude 39, longitude 275 30, scale 1.00002"
    with pytest.raises(InputError, match="also give its northing, easting"):
        registry.configure(spcs2022_zones={"OH_CIN": constants})
    with pytest.raises(InputError, match="easting in m or ift"):  # NGS lists each zone in both
        registry.configure(spcs2022_zones={"OH_CIN": f"{constants}, northing 0, easting 250000"})
    registry.configure(spcs2022_zones={"OH_CIN": f"{constants}, northing 50000 m, easting 250000 ift"})
    computed = registry.show("A", View(crs="SPCS2022:399001")).computed
    true = grid_of("+proj=tmerc +lat_0=39 +lon_0=-84.5 +k=1.00002 +x_0=76200 +y_0=50000 +ellps=GRS80")
    assert (computed.northing, computed.easting) == pytest.approx(true(*CINCINNATI), abs=0.0001)
    assert "SPCS2022:OH_CIN" in [zone["crs"] for zone in monuments.json("zones", "OH")["zones"]]
