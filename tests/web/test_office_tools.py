"""Renaming, merging, coverage, joins and levels on the site; and no page that names a command."""

import ast
import csv
import io
import math
import re

import pytest

from registry.reports.messages import for_pages, without_commands
from tests.builders import height, mark, position, store
from tests.gis.layers import box, geojson, offset, point
from tests.reports.pdfs import pages_of
from tests.shared import PROJECT
from tests.web.conftest import HTML, NAME, PASSWORD, SIZES, fits, follow, words

SQUARE = box(-84.52, 39.08, -84.48, 39.12)


@pytest.fixture
def town(registry):
    registry.configure(state="OH", crs="EPSG:6551", boundary=SQUARE)
    store(
        registry,
        mark("1", positions=(position(),), heights=(height("200.000"),)),
        mark("01", positions=(position(*offset(0, 0.01)),)),
        mark("2", positions=(position(*offset(90, 304.8)),), heights=(height("203.048"),)),
        mark("secret", positions=(position(*offset(180, 1500)),), restricted=True),
    )
    return registry


def test_a_duplicate_is_merged_from_its_finding_and_a_mark_renamed(staff, town):
    link = re.search(r'href="(/staff/identity/[^"]*)"', staff.get("/staff/audit").text)[1]
    into = re.search(r'name="into" value="([^"]*)"', staff.get(link).text)[1]
    staff.post(link.partition("?")[0].replace("identity", "merge"), data={"into": into}).raise_for_status()
    assert town.get("1").full_name == town.get("01").full_name == into

    taken = staff.post("/staff/rename/city:2", data={"new_name": "secret"}, headers=HTML)
    assert taken.status_code == 409 and 'value="secret"' in taken.text
    staff.post("/staff/rename/city:2", data={"new_name": "BM-2", "reason": "New series"}).raise_for_status()
    assert (town.get("2").id, town.changes()[0].changeset.author) == ("BM-2", NAME)


def test_marks_that_lie_apart_are_merged_only_when_staff_insist(staff, town):
    asked = staff.post("/staff/merge/city:2", data={"into": "1"}, headers=HTML)
    assert "seem to be two marks" in words(asked) and 'name="as_is"' in asked.text and town.count() == 4
    staff.post("/staff/merge/city:2", data={"into": "1", "as_is": "yes"}).raise_for_status()
    assert town.count() == 3


def test_coverage_is_that_of_circles_around_the_marks(staff, town, tmp_path):
    def covered_km2(files=None, **form):
        said = words(staff.post("/staff/coverage", data={"radius": "100m"} | form, files=files, headers=HTML))
        return float(re.search(r"Covered [\d.]+%: .*?\(([\d.]+) km²", said)[1])

    circle = math.pi * 0.1**2
    assert covered_km2() == pytest.approx(2 * circle, abs=0.006)
    assert covered_km2(restricted="yes") == pytest.approx(3 * circle, abs=0.006)
    east = geojson(tmp_path / "east.geojson", (box(-84.498, 39.08, -84.48, 39.12), {}))
    assert covered_km2({"file": (east.name, east.read_bytes())}) == pytest.approx(circle, abs=0.006)
    for kind, start in (("pdf", b"%PDF"), ("gpkg", b"SQLite")):
        assert staff.post("/staff/coverage", data={"download": kind}).content.startswith(start)
    assert staff.post("/staff/coverage", data={"download": "../x"}).status_code == 400


def test_coverage_by_rough_marks_names_no_option(staff, town):
    store(town, mark(id="rough", positions=(position(latitude=39.1, longitude=-84.51, method="SCALED"),)))
    said = words(staff.post("/staff/coverage", data={"radius": "100m"}, headers=HTML))
    assert "Marks whose place is uncertain" in said and "--" not in said


def test_a_typed_position_with_few_digits_needs_its_method(staff, town):
    def added(name, latitude, **more):
        typed = {"id": name, "latitude": latitude, "longitude": "84 30 43.1 W", "datum": "NAD83(2011)"}
        return staff.post("/staff/add", data=typed | more, headers=HTML)

    asked = added("8", "39 06 11.1")
    assert "too few digits" in words(asked) and 'value="39 06 11.1"' in asked.text
    added("8", "39 06 11.1", position_method="APPROXIMATE").raise_for_status()
    added("9", "39 06 11.12345").raise_for_status()
    assert [town.get(name).position.rough for name in "89"] == [True, False]


def test_a_join_is_shown_in_the_offices_unit_or_downloaded(staff, town, tmp_path):
    def joined(*features, headers=None, **form):
        files = {"file": ("layer.geojson", geojson(tmp_path / "layer.geojson", *features).read_bytes())}
        return staff.post("/staff/join", data=form, files=files, headers=headers)

    site = point(*offset(90, 609.6)), {"job": "<b>Bridge</b>"}
    page = joined(site, headers=HTML)
    assert re.search(r"<b>Bridge</b> 2 1,000 usft", words(page)) and "<b>Bridge" not in page.text
    rows = csv.DictReader(
        io.StringIO(joined((SQUARE, {"ward": "7"}), download="csv").content.decode("utf-8-sig"))
    )
    assert {row["id"]: row["ward"] for row in rows} == {"1": "7", "01": "7", "2": "7"}
    assert joined(site, layer_crs=str(tmp_path / "any.prj")).status_code == 400


def test_levels_close_on_the_registrys_benchmarks(client, town):
    book = "from,to,difference,distance\n1,TP,4.000,250\nTP,2,{},750\n"
    form = {"book": book.format("6.020"), "unit": "ift"}
    assert "+0.0200 ift" in words(client.post("/calculators/levels", data=form))
    (row,) = csv.DictReader(
        io.StringIO(client.post("/calculators/levels", data=form | {"download": "csv"}).text)
    )
    assert float(row["height"]) == pytest.approx(200 / 0.3048 + 4 - 0.020 / 4, abs=0.0005)
    blunder = {"book": book.format("7.020"), "unit": "ift", "download": "csv"}
    assert client.post("/calculators/levels", data=blunder).status_code == 400


def test_the_calculators_start_from_the_offices_zone_and_unit(client, town):
    for name in ("inverse?from=1", "reduce", "convert", "traverse"):
        page = client.get(f"/calculators/{name}").text
        assert 'name="crs" value="EPSG:6551"' in page and '<option value="usft" selected>' in page, name
    assert '<option value="usft" selected>' in client.get("/calculators/levels").text
    assert 'name="crs" value=""' in client.get("/calculators/inverse?from=1&to=2&crs=").text
    as_started = {"crs": "EPSG:6551", "unit": "usft", "from_crs": "EPSG:6551", "from_unit": "usft"}
    said = words(
        client.get("/calculators/convert", params=as_started | {"latitude": 39.1, "longitude": -84.5})
    )
    assert "Zone" not in said.partition(" Given ")[2] and re.search(r"Northing [\d,.]+ usft", said)


def test_a_missing_grid_sends_nobody_to_a_terminal(client, town, tmp_path):
    town.configure(vertical_datum="NGVD29")
    (tmp_path / "sheet.pdf").write_bytes(client.get("/datasheets/city:1.pdf").content)
    printed = " ".join(pages_of(tmp_path / "sheet.pdf"))
    assert "not installed" in printed and "monuments " not in printed
    for address in ("/marks/city:1?vertical_datum=NGVD29", "/calculators/inverse?from=1&to=2&datum=NAD27"):
        said = words(client.get(address, headers=HTML))
        assert "staff's Grids page" in said and "monuments " not in said, address


def messages():
    """The texts below the command line that name a command, but for those of the server's own upkeep."""
    for path in (PROJECT / "registry").rglob("*.py"):
        if {"cli", "store"}.isdisjoint(path.parts) and path.name not in ("import_wording.py", "messages.py"):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            inner = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}  # docstrings
            inner |= {
                id(part) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values
            }
            for node in ast.walk(tree):
                if isinstance(node, ast.Constant | ast.JoinedStr) and id(node) not in inner:
                    parts = getattr(node, "values", [node])
                    yield "".join(str(p.value) if isinstance(p, ast.Constant) else "X" for p in parts)


def test_every_message_that_names_a_command_has_words_for_a_page():
    naming = re.compile(
        r"monuments (settings|grids|import|layers|fit|edit|zones|localize|traverse|observations)\b"
    )
    found = [text for text in messages() if naming.search(text)]
    assert len(found) > 20
    assert [text for text in map(for_pages, found) if re.search("monuments |`", text)] == []
    assert (
        without_commands("Both monuments fit the record --see notes")
        == "Both monuments fit the record --see notes"
    )


@SIZES
def test_an_administrator_defines_a_ground_system_and_every_page_fits(size, browse, account, town):
    with browse(size) as page:
        page.goto("/staff/settings/ground")
        page.get_by_label("Name").fill(NAME)
        page.get_by_label("Password").fill(PASSWORD)
        follow(page.get_by_role("button", name="Sign in"))
        page.get_by_label("Name").fill("Surface")
        page.locator("[name=factor]").fill("1.00008")
        page.get_by_role("button", name="Save").click()
        follow(page.get_by_role("link", name="Back to Ground systems"))
        page.get_by_text("OH S × 1.00008 about N 0, E 0 usft").wait_for()
        tabs = page.get_by_role("navigation", name="Settings").get_by_role("link")
        others = [
            "/staff/grids",
            "/staff/coverage",
            "/staff/join",
            "/staff/identity/city:1",
            "/calculators/levels",
        ]
        for address in [*tabs.evaluate_all("links => links.map(link => link.pathname)"), *others]:
            page.goto(address)
            fits(page)
