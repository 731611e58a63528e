"""The import page, and NGS's marks through it."""

import re
import threading
import zipfile

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from registry import Registry
from registry.web import create_app
from tests.importing.ngs_server import BOUNDARY, ngs_server as ngs_server
from tests.shared import shared
from tests.web.conftest import HTML, NAME, PASSWORD, SIZES, fits, follow, words
from tests.web.test_staff_pages import Forms, clerk as clerk, submit

POINTS = b"id,northing,easting\n6903,419784.372,1369818.747\n7028,419920.703,1371512.837\n"
OHIO_SOUTH = {"crs": "EPSG:3735", "datum": "NAD83(2011)"}
OFFICE_LIST = (
    b"Tag,Northing,Easting,Level (usft),Ward,Gate code,Phone\n"
    b"A-1,419784.372,1369818.747,885.63,North ward,7731#,555-0142\n"
    b"A-2,419920.703,1371512.837,878.97,South ward,8842#,555-0143\n"
)


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    """However slow the machine, an answer comes with its request."""
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 120)


@pytest.fixture
def ohio(registry):
    registry.configure(state="OH", vertical_datum="NAVD88", **OHIO_SOUTH)


def confirm(clerk, dry_run, **typed):
    action = re.search(r'formaction="([^"]*)"', dry_run.text)[1]
    return clerk.post(action, data=Forms(dry_run).forms[-1][1] | typed)


def signed_in(page, path):
    page.goto(path)
    page.get_by_label("Name").fill(NAME)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


def upload(clerk, *files, **typed):
    return submit(clerk, clerk.get("/staff/import"), files=[("files", file) for file in files], **typed)


def test_an_upload_asks_what_it_needs_and_is_written_only_once_confirmed(clerk, registry, database_url):
    asking = upload(clerk, ("points.csv", POINTS))
    assert asking.status_code == 400 and "“CRS (zone)”" in words(asking)
    dry_run = submit(clerk, asking, **OHIO_SOUTH)
    assert "added 2" in words(dry_run)
    assert registry.count() == 0

    with Registry(database_url) as second:
        worker = TestClient(create_app(second), cookies=dict(clerk.cookies), headers=HTML)
        assert "See changeset 1" in words(confirm(worker, dry_run, reason="Spring survey"))
    assert str(registry.get("7028").position.easting) == "1371512.837"
    last = registry.last_changeset()
    assert (last.author, last.reason, last.sources[0].name) == (NAME, "Spring survey", "points.csv")
    assert confirm(clerk, dry_run).status_code == 404


def test_a_dry_run_shows_shifts_and_goes_stale_when_the_registry_changes(clerk, registry):
    confirm(clerk, upload(clerk, ("a.csv", POINTS), **OHIO_SOUTH))
    dry_run = upload(clerk, ("a.csv", POINTS.replace(b"419784.372", b"419785.372")), **OHIO_SOUTH)
    assert re.search(r"6903 0\.305", words(dry_run))  # one foot
    registry.add("other")
    assert confirm(clerk, dry_run).status_code == 409
    assert len(registry.get("6903").positions) == 1


def test_rejected_rows_can_be_downloaded(clerk, registry):
    faulty = upload(clerk, ("a.csv", POINTS + b"9,north,1369818\n"), **OHIO_SOUTH)
    assert "a.csv, line 4" in words(faulty)
    done = confirm(clerk, submit(clerk, faulty, skip_bad="yes"))
    assert registry.count() == 2
    assert "9,north,1369818" in clerk.get(re.search(r'href="([^"]*/rejected/0)"', done.text)[1]).text


def test_a_shapefile_may_come_as_its_several_files(clerk):
    with zipfile.ZipFile(shared("data/ngs-shapefiles/DC.ZIP")) as archive:
        parts = [
            (name, archive.read(name)) for name in archive.namelist() if name[-3:] in ("shp", "shx", "dbf")
        ]
    rows = int.from_bytes(next(content for name, content in parts if name.endswith("dbf"))[4:8], "little")
    assert f"added {rows:,}" in words(upload(clerk, *parts))


def test_an_upload_names_no_file_and_is_limited(clerk, tmp_path):
    target = tmp_path / "written.csv"
    for name in str(target), f"../../..{target}", "..":
        assert "added 2" in words(upload(clerk, (name, POINTS), **OHIO_SOUTH))
    assert not target.exists()
    assert "Give a zone" in words(upload(clerk, ("a.csv", POINTS), crs=str(tmp_path / "a.prj")))
    assert (
        clerk.post("/staff/import", data={"a": "b"}, headers={"Content-Length": "100000001"}).status_code
        == 413
    )


@SIZES
def test_choose_each_column_see_the_map_and_import(browse, registry, account, ohio, address, size):
    with browse(size, also=(f"{address}/staff/import",)) as page:  # a question comes with status 400
        signed_in(page, "/staff/import")
        page.get_by_label("Files").set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": OFFICE_LIST}
        )
        page.get_by_role("button", name="See the dry run").click()
        expect(page.get_by_role("alert")).to_contain_text("“Identifier” under Columns")
        expect(page.locator("tr", has_text="Gate code")).to_contain_text("7731#")
        for heading, choice in {"Tag": "id", "Level (usft)": "height NGVD29", "Ward": "published"}.items():
            page.get_by_label(f"Import {heading} as").select_option(choice)
        follow(page.get_by_role("button", name="Check again"))
        expect(page.locator("#preview")).to_have_attribute("data-drawn", "2")
        fits(page)

        page.get_by_role("button", name="Import as shown").click()
        expect(page.locator("[name=positions]:invalid")).to_have_count(2)
        page.get_by_role("radio", name="Only for finding").check()
        page.get_by_label("Import Phone as").select_option("skipped")
        page.get_by_role("button", name="Import as shown").click()
        expect(page.get_by_role("status")).to_contain_text("Your choices have changed")
        assert registry.count() == 0
        page.get_by_role("button", name="Import as shown").click()
        expect(page.get_by_role("heading", name="Imported")).to_be_visible()
    mark = registry.get("A-1")
    assert (str(mark.height.value), mark.height.datum, mark.position.method) == (
        "885.63",
        "NGVD29",
        "APPROXIMATE",
    )
    assert mark.extra == {"Ward": "North ward", "Gate code": "7731#"}
    assert registry.public().get("A-1").extra == {"Ward": "North ward"}


def test_surveyed_positions_go_in_at_once_and_a_published_column_can_be_made_private(clerk, registry, ohio):
    listed = b"id,northing,easting,Ward\n1,419784.372,1369818.747,North\n"
    confirm(
        clerk, submit(clerk, upload(clerk, ("a.csv", listed)), column_3="published"), positions="surveyed"
    )
    assert registry.get("1").position.method is None and registry.public().get("1").extra == {"Ward": "North"}
    again = upload(clerk, ("a.csv", listed))
    assert '<option value="">Published, as text</option>' in again.text
    confirm(clerk, submit(clerk, again, column_3="private"))
    assert registry.public().get("1").extra == {}


def test_a_file_with_no_headings_is_shown_and_its_columns_can_be_chosen(clerk, registry, ohio):
    asking = upload(clerk, ("job.txt", b"7,1369818.747,419784.372,PIN\n8,1371512.837,419920.703,CAP\n"))
    assert asking.status_code == 400 and "1371512.837" in words(asking)
    twice = submit(clerk, asking, column_0="id", column_1="easting", column_2="easting")
    assert "cannot both be Easting" in words(twice)
    confirm(clerk, submit(clerk, twice, column_2="northing"))
    assert str(registry.get("8").position.northing) == "419920.703"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("BM,Elev\nA,885.6\n", "Set “Height unit” to m, usft or ift."),
        ("1,419784.372,1369818.747\n", "Set “Layout” to PNEZD"),
        ("id,northing,easting\n1,1369818.747,419784.372\n", "tick “Take the values as they are”"),
        ("id,northing,easting\n1,10000.000,5000.000\n", "“Skipped” for the northing column"),
        ("Surface coordinates\nid,northing,easting\n1,419784.372,1369818.747\n", "under Settings, like"),
        ("id,latitude\n1,39.1333584\n", "“Longitude” under Columns"),
        ("Elevations on the old City datum\nBM,Elev (usft)\nA,885.6\n", "Fill in “Vertical datum”."),
        ("id,northing,easting\n1,north,1369818.747\n", "Tick “Set faulty rows aside”"),
    ],
)
def test_refusals_name_the_pages_fields(clerk, ohio, content, said):
    text = words(upload(clerk, ("a.csv", content.encode())))
    assert said in text
    assert not re.search(r"--[a-z]|monuments [a-z]", text)


def test_ngs_marks_are_fetched_by_a_job_that_outlives_its_tab(
    browse, registry, account, ngs_server, monkeypatch
):
    registry.configure(state="OR", boundary=BOUNDARY)
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 0)
    ngs_server.may_answer = threading.Event()
    with browse() as page:
        signed_in(page, "/staff/ngs")
        expect(page.get_by_role("heading", name="NGS's marks")).to_be_visible()
        assert not ngs_server.requests
        page.get_by_role("button", name="Download").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        page.goto("about:blank")
        ngs_server.may_answer.set()
        page.goto("/staff/jobs")
        page.locator(".card").get_by_role("link", name="NGS's marks").click()
        expect(page.locator("#preview")).to_have_attribute("data-drawn", "2")
        assert registry.count() == 0
        page.get_by_role("button", name="Import as shown").click()
        expect(page.get_by_role("heading", name="Imported")).to_be_visible()
    assert sorted(entry.mark.id for entry in registry.find()) == ["ZZ0001", "ZZ0002"]


def test_an_error_page_from_ngs_is_told_on_the_form(clerk, registry, ngs_server):
    registry.configure(state="OR")
    ngs_server.files["/ShapeFiles/OR.ZIP"] = b"<!DOCTYPE html><h1>Down for maintenance</h1>"
    answer = submit(clerk, clerk.get("/staff/ngs"))
    assert answer.status_code == 400 and "A web page came in place of the ZIP" in words(answer)
    assert registry.count() == 0
