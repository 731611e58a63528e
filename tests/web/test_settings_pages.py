"""Every setting can be made on the site, and is then what the command would have made it."""

import io
import zipfile

import pytest
import shapely
from pyproj import CRS

from registry import Registry, View
from registry.web import create_app
from tests.builders import mark, position, store
from tests.datums.mirror import SMALL, serve_grids
from tests.geodesy.truth import grid_of
from tests.gis.layers import box, geojson
from tests.web.conftest import HTML, hidden, words

mirror = pytest.fixture(serve_grids, name="mirror")
GEOID = "us_noaa_g2018p0.tif"


def test_tolerances_and_models_are_set_and_a_bad_one_keeps_the_form(staff, registry):
    typed = {"traverse_ratio": "1:35,000", "level_tolerance_mm": "8", "unrecovered_years": "5"}
    refused = staff.post("/staff/settings", data=typed | {"geoid_height_m": "-300"}, headers=HTML)
    assert refused.status_code == 400 and 'value="1:35,000"' in refused.text
    staff.post("/staff/settings", data=typed | {"geoid": "GEOID18", "geoid_height_m": "0"}).raise_for_status()
    office = registry.office()
    assert (office.traverse_ratio, office.level_tolerance_mm, office.unrecovered_years) == (35_000, 8, 5)
    assert (office.geoid, office.geoid_height_m) == ("GEOID18", 0)
    assert 'name="geoid_height_m" value="0.0"' in staff.get("/staff/settings").text


def test_every_fault_of_the_settings_is_told_at_once(staff, registry):
    typed = {"name": "Town", "traverse_ratio": "tight", "geoid_height_m": "-300", "web_address": "town.gov"}
    said = words(staff.post("/staff/settings", data=typed, headers=HTML))
    for label in ("A traverse closes within", "Geoid height, in meters", "Public address"):
        assert f"“{label}”: " in said
    assert said.count("Nothing was changed.") == 1 and registry.office().name is None


@pytest.mark.parametrize(
    ("kind", "form", "option", "listed"),
    [
        (
            "ground",
            {
                "name": "Job",
                "grid": "EPSG:6551",
                "factor": "0.99991",
                "divide": "yes",
                "origin": "420,000, 1,400,000",
            },
            ("--ground-system", "Job=EPSG:6551 / 0.99991 about 420000, 1400000"),
            "OH S × 1.0000900081 about N 420,000, E 1,400,000 usft",
        ),
        (
            "crs",
            {"name": "County", "definition": "ESRI:103734"},
            ("--custom-crs", "County=ESRI:103734"),
            "Lambert Conic Conformal (2SP) on NAD83, in usft",
        ),
        (
            "zones",
            {"name": "OH_HAM", "scale": "1.00003", "easting": "400,000 ift"},
            ("--spcs2022-zone", "OH_HAM=scale 1.00003, easting 121920 m"),
            "scale 1.00003, northing 190500 m, easting 121920 m",
        ),
        (
            "heights",
            {"name": "City", "datum": "NGVD29", "offset": "-431.29", "unit": "usft"},
            ("--local-vertical-datum", "City=NGVD29 - 431.29 usft"),
            "NGVD29 - 431.29 usft",
        ),
        (
            "tags",
            {"name": "NAD83", "datum": "NAD 83 (1986)"},
            ("--datum-tag", "NAD83=NAD83(1986)"),
            "NAD83(1986)",
        ),
        (
            "instruments",
            {"name": "S7", "direction": "2", "distance": "1 mm + 2 ppm"},
            ("--instrument", "S7=direction 2, distance 1 mm + 2 ppm"),
            'direction 2", distance 1 mm + 2 ppm',
        ),
    ],
)
def test_a_definition_is_made_listed_and_removed(kind, form, option, listed, staff, registry, monuments):
    address, blank = f"/staff/settings/{kind}", registry.office()
    monuments("settings", *option)
    by_command = registry.office()
    assert listed in words(staff.get(address))

    staff.post(address, data={"remove": form["name"]}).raise_for_status()
    assert registry.office() == blank
    staff.post(address, data=form).raise_for_status()
    assert registry.office() == by_command

    emptied = staff.post(address, data={"name": form["name"]}, headers=HTML)
    assert emptied.status_code == 400 and registry.office() == by_command


def test_a_crs_is_uploaded_and_no_text_names_a_file_of_the_server(staff, registry, tmp_path):
    (prj := tmp_path / "county.prj").write_text(CRS("ESRI:103734").to_wkt("WKT1_ESRI"), encoding="utf-16")
    assert (
        staff.post("/staff/settings/crs", data={"name": "County", "definition": str(prj)}).status_code == 400
    )
    staff.post(
        "/staff/settings/crs", data={"name": "County"}, files={"file": ("county.prj", prj.read_bytes())}
    )
    store(registry, mark(positions=(position(44.98, -93.27),)))
    computed = registry.show("1", View(crs="County")).computed
    assert (computed.northing, computed.easting) == pytest.approx(
        grid_of("ESRI:103734")(44.98, -93.27), abs=0.001
    )


def test_the_boundary_is_one_area_of_a_file_and_can_be_removed(staff, registry, tmp_path):
    towns = (
        (box(-84.6, 39.0, -84.4, 39.2), {"NAME": "Eastfield"}),
        (box(-83, 40, -82.9, 40.1), {"NAME": "Other"}),
    )
    files = {"file": ("places.geojson", geojson(tmp_path / "places.geojson", *towns).read_bytes())}
    refused = staff.post("/staff/settings/boundary", data={"area": "Westfield"}, files=files, headers=HTML)
    assert "is named 'Westfield'" in words(refused) and registry.office().boundary is None
    saved = staff.post("/staff/settings/boundary", data={"area": "eastfield"}, files=files, headers=HTML)
    assert "<svg" in saved.text
    assert shapely.geometry.shape(registry.office().boundary).bounds == pytest.approx(
        (-84.6, 39.0, -84.4, 39.2)
    )
    staff.post("/staff/settings/boundary", data={"remove": "yes"}).raise_for_status()
    assert registry.office().boundary is None


class TestGrids:
    @pytest.fixture
    def registry(self, database_url, tmp_path):
        with Registry(database_url, home=tmp_path) as registry:
            yield registry

    @pytest.fixture
    def app(self, registry):
        return create_app(registry)

    def test_the_offices_grids_are_listed_and_fetched_only_when_asked(
        self, mirror, staff, registry, tmp_path
    ):
        assert "area is not known" in words(staff.get("/staff/grids"))
        registry.configure(state="PR")
        page = staff.get("/staff/grids").text
        assert f'value="{SMALL}" checked' in page and "conus" not in page.partition("</select>")[2]
        assert not mirror.requests

        absent = "us_noaa_nadcon5_nad83_1986_nad83_1993_prvi.tif"
        answer = staff.post("/staff/grids/fetch", data={"grid": [SMALL, absent]}, headers=HTML)
        assert (
            answer.status_code == 422 and "answered 404" in words(answer) and "Installed 1." in words(answer)
        )
        assert (tmp_path / "grids" / SMALL).read_bytes() == mirror.files[SMALL]
        assert f'value="{SMALL}"' not in answer.text and f'value="{absent}" checked' in answer.text
        assert staff.post("/staff/grids/fetch", data={"grid": "../other"}).status_code == 400

    def test_grids_are_uploaded_under_any_name_and_verified(self, mirror, staff, tmp_path):
        with zipfile.ZipFile(archive := io.BytesIO(), "w") as zipped:
            zipped.writestr(f"grids/{GEOID}", mirror.files[GEOID])
        bad = [("file", (SMALL, b"an error page")), ("file", ("notes.txt", b"words"))]
        failed = staff.post("/staff/grids/add", files=bad).json()["failed"]
        assert ["checksum is wrong" in failed[0], failed[1].startswith("notes.txt holds no grid")] == [
            True,
            True,
        ]
        good = [
            ("file", ("../download (1).tif", mirror.files[SMALL])),
            ("file", ("all.ZIP", archive.getvalue())),
        ]
        assert staff.post("/staff/grids/add", files=good).json()["installed"] == [SMALL, GEOID]
        assert sorted(path.name for path in tmp_path.rglob("*.tif")) == [GEOID, SMALL]
        assert not mirror.requests


def test_a_setting_is_called_by_its_label(staff):
    refused = staff.post("/staff/settings", data={"web_address": "nowhere"}, headers=HTML)
    assert "“Public address”: 'nowhere' is not" in words(refused)
    saved = staff.post("/staff/settings", data={"vertical_datum": "NAVD 88"}, headers=HTML)
    assert "“Vertical datum” set to “NAVD88”" in words(saved)


def test_an_accuracy_is_typed_in_the_offices_unit(staff, registry):
    registry.configure(unit="usft", vertical_datum="NAVD88")
    page = staff.get("/staff/add")
    assert "Height accuracy, ft" in words(page)
    typed = {"height": "100.00", "accuracy_unit": hidden(page.text, "accuracy_unit")}
    for name, accuracy in {"1": "0.05", "2": "0.02 m", "3": "tight"}.items():
        answer = staff.post("/staff/add", data=typed | {"id": name, "height_accuracy": accuracy})
    assert "is not an accuracy" in answer.text
    assert [registry.get(name).height.accuracy_m for name in "12"] == [0.01524, 0.02]
