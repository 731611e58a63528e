"""From an empty registry to a published manual and a restored backup, with no command after `serve`."""

import hashlib
import json
import re
import subprocess
import sys

import httpx
import pytest
from playwright.sync_api import expect

from registry import Registry
from registry.geodesy.transformations.catalog import checksums
from registry.web import create_app
from tests.datums.made_grids import Plane, geoid_grid
from tests.importing.ngs_server import BOUNDARY, ngs_server  # noqa: F401
from tests.reports.pdfs import pages_of
from tests.web.conftest import DESK, NAME, PASSWORD, fits, follow, leave

STREETS = {
    "Airport Way": [[-121.16, 44.2518], [-121.149, 44.2518], [-121.14, 44.2518]],
    "Hangar Road": [[-121.149, 44.245], [-121.149, 44.2518], [-121.149, 44.26]],
}
SPREADSHEET = """\
Benchmark,Latitude,Longitude,Elevation (NAVD88 ift),Description,Gate code
BM 1,44.25195,-121.14880,3071.25,Brass cap in the curb,4417#
BM 2,44.25170,-121.14500,3068.90,Bolt on the hydrant,
"""


def upload(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


def layer(name, shapes):
    features = [{"type": "Feature", "properties": {"name": n}, "geometry": g} for n, g in shapes.items()]
    return upload(name, json.dumps({"type": "FeatureCollection", "features": features}))


@pytest.fixture
def app(database_url, ngs_server, monkeypatch, tmp_path):  # noqa: F811
    """All long work passes through the page of a job. Its grid goes to a home that no other test sees."""
    monkeypatch.setenv("MONUMENTS_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 0)
    with Registry(database_url) as registry:
        yield create_app(registry, setup_key="printed")


def test_serve_prints_a_link_that_claims_the_site(database_url):
    command = [sys.executable, "-m", "registry", "serve", "--port", "0", "--database", database_url]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            link = next(found[0] for line in server.stderr if (found := re.search(r"http\S+/setup\S+", line)))
            statuses = [httpx.get(one, timeout=120, trust_env=False).status_code for one in (link, link[:-1])]
        finally:
            server.terminate()
    assert statuses == [200, 404]


@pytest.fixture
def page(chromium, address):
    context = chromium.new_context(base_url=address, **DESK)
    yield context.new_page()
    leave(context)


def test_an_office_needs_no_terminal(page, tmp_path, monkeypatch):
    page.set_default_timeout(60_000)
    main = page.locator("main")

    def press(button, then):
        follow(page.get_by_role("button", name=button, exact=True))
        expect(main).to_contain_text(then, timeout=60_000)
        assert "monuments " not in main.inner_text()
        fits(page)

    def step(title):
        page.get_by_role("link", name="Set-up", exact=True).click()
        page.get_by_role("link", name=title).click()

    def fill(**fields):
        for name, value in fields.items():
            page.locator(f"[name={name}]").fill(value)

    page.goto("/setup?key=printed")
    fill(name=NAME, password=PASSWORD, again=PASSWORD)
    press("Make the account", "Set up the registry")

    step("Describe the office")
    page.select_option("[name=state]", "OR")
    fill(name="City of Hangar", crs="EPSG:6561", datum="NAD83(2011)", vertical_datum="NAVD88")
    press("Save", "Settings saved")

    step("Add its boundary")
    page.locator("[name=file]").set_input_files(layer("limits.geojson", {"Hangar": BOUNDARY}))
    press("Save the boundary", "Changeset")

    step("Add its streets")
    lines = {name: {"type": "LineString", "coordinates": points} for name, points in STREETS.items()}
    page.locator("[name=file]").set_input_files(layer("streets.geojson", lines))
    press("Add the layer", "Layer stored")

    step("Get the grids")
    geoid_grid(grid := tmp_path / "us_noaa_g2018u0.tif", Plane(-21.1))
    monkeypatch.setitem(checksums(), grid.name, hashlib.sha256(grid.read_bytes()).hexdigest())
    page.locator("[name=file]").set_input_files(grid)
    press("Upload", "Installed 1.")

    step("Get NGS's marks")
    press("Download and show the changes", "ZZ0001, ZZ0002")
    press("Import as shown", "See changeset")

    step("Import your own marks")
    page.locator("[name=files]").set_input_files(upload("benchmarks.csv", SPREADSHEET))
    press("See the dry run", "Brass cap in the curb")
    page.get_by_label("Only for finding the mark").check()
    press("Check again", "Add BM 1, BM 2")
    press("Import as shown", "See changeset")

    step("Turn on the daily backup")
    fill(folder=str(tmp_path / "backups"))
    press("Back up there each day", "The daily backup is on")

    page.get_by_role("link", name="Set-up", exact=True).click()
    expect(main.locator(".steps li:not(:has(.badge))")).to_have_text([re.compile("Get the grids")])
    page.get_by_role("link", name="publish the site").click()
    fill(folder=str(tmp_path / "site"))
    press("Publish to the folder", "Published 4 marks")
    (manual,) = (tmp_path / "site").rglob("*manual*.pdf")
    printed = " ".join(pages_of(manual))
    assert all(text in printed for text in ("City of Hangar", "ZZ0002", "3,071.25", "Airport Way"))
    assert "4417#" not in printed

    page.goto("/staff/edit/city:BM 1")
    fill(description="A mistake")
    press("Save", "Mark saved")
    page.get_by_role("link", name="Backups", exact=True).click()
    page.get_by_label("From the folder").select_option(index=1)
    page.get_by_label("Replace the whole registry").check()
    press("Restore", "Restored 4 marks")
    page.goto("/marks/city:BM 1")
    expect(main).to_contain_text("Brass cap in the curb")
    expect(main).not_to_contain_text("A mistake")
