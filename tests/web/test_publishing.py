"""The public site as plain files, served by Python's own file server under a sub-path."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urljoin, urlsplit

import pypdf
import pytest
from playwright.sync_api import expect

from registry import Description, Recovery, Registry, Sight
from registry.records.edit import Upload
from tests.builders import height, mark, position, store
from tests.reports.pdfs import pages_of
from tests.shared import shared
from tests.web.conftest import DESK, HTML, NAME, PHONE, fits, follow, sign_in, words
from tests.web.photos import photo

UNDER = "public works/control"
SECRETS = ("Vault7", "Behind the treasury", "gate code 8841", "An unreviewed report", "a-private-author")


def benchmark(id, east, words, **fields):
    return mark(
        id,
        zone="OH S",
        positions=(position(39.1, -84.5 + east, method="ADJUSTED"),),
        heights=(height("201.234"),),
        descriptions=(Description(text=words),),
        **fields,
    )


@pytest.fixture
def town(registry, monuments):
    """Its names suit neither a disk nor an address, and its public marks stand next to what is not public."""
    registry.configure(name="Town of Example", web_address="https://example.org/control/")
    store(
        registry.acting_as("a-private-author"),
        benchmark("A/1 #?", 0, "Disk in the <b>library</b> steps", sights=(Sight(target="Vault7"),)),
        benchmark("b2", 0.001, "Bolt in a hydrant", replaces="city:Vault7"),
        benchmark("B2", 0.002, "Cross on a headwall"),
        benchmark("Vault7", 0.0005, "Behind the treasury", restricted=True),
    )
    monuments("edit", "city:b2", "--extra", "access=gate code 8841")
    registry.attach("city:B2", Upload("cap.jpg", photo()))
    registry.attach("Vault7", Upload("door.jpg", photo(color="navy")))
    registry.inbox.send("city:B2", Recovery(condition="poor", notes="An unreviewed report"), address="test")
    line = {"type": "LineString", "coordinates": [[-84.503, 39.1002], [-84.496, 39.1002]]}
    street = {"type": "Feature", "properties": {"name": "Elm Street"}, "geometry": line}
    layer = json.dumps({"type": "FeatureCollection", "features": [street]}).encode()
    registry.add_layer("streets", ("streets.geojson", layer))
    return registry


def texts(folder, unread=()):
    """All that can be read in each file: its name, its bytes, what it packs, and a PDF's text unless `unread`."""
    found = {}
    for path in (path for path in folder.rglob("*") if path.is_file()):
        name, parts = path.relative_to(folder).as_posix(), [path.read_bytes()]
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as packed:
                parts += map(packed.read, packed.namelist())
        text = b" ".join(parts).decode(errors="ignore")
        pages = pages_of(path) if path.suffix == ".pdf" and path not in unread else ()
        found[name] = " ".join([name, text, *pages]).casefold()
    return found


def holding(found, text):
    return [name for name, content in found.items() if text.casefold() in content]


@contextmanager
def file_server(root):
    """Gives the address of the site under it."""
    command = [sys.executable, "-u", "-m", "http.server", "0", "--bind", "127.0.0.1", "--directory", root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield re.search(r"http://[\d.:]+/", server.stdout.readline())[0] + f"{UNDER}/".replace(" ", "%20")
        finally:
            server.terminate()


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    follow(page.get_by_role("button", name="Search", exact=True))


def test_nothing_private_is_published_and_a_restricted_mark_leaves_no_file(town, monuments, tmp_path):
    site = tmp_path / "site"
    report = monuments.json("publish", site)
    found = texts(site)
    assert (report["marks"], report["files"], report["warnings"]) == (3, len(found) - 1, [])
    assert {secret: holding(found, secret) for secret in SECRETS} == {secret: [] for secret in SECRETS}
    assert len([name for name in found if name.startswith("photos/")]) == 1
    # The same look finds a public mark's words in every kind of file.
    kinds = {name.rpartition(".")[2] for name in holding(found, "Cross on a headwall")}
    assert kinds >= {"html", "json", "pdf", "csv", "xlsx", "gpkg", "zip", "geojson", "gpx", "kml", "kmz"}

    assert len({name.casefold() for name in found}) == len(found)
    for name in (name for name in found if name.endswith(".html")):
        for link in re.findall(r'(?:href|src|action)="([^"#]+)"', (site / name).read_text(encoding="utf-8")):
            path = urlsplit(urljoin(f"/under/{name}", link)).path
            assert link.startswith("https://www.google.com/maps/") or path.removeprefix("/under/") in found, (
                link
            )
    for pdf in (site / "downloads/control-manual.pdf", next(site.glob("datasheets/city-a-1*"))):
        links = [note["/A"].get("/URI") for note in _annotations(pdf) if "/A" in note]
        assert "https://example.org/control/?q=city%3AA%2F1+%23%3F" in links

    store(town, replace(town.get("city:B2"), restricted=True))
    assert "Published 2 marks" in monuments("publish", site).stdout
    found = texts(site)
    assert holding(found, "Cross on a headwall") == [] and not (site / "photos").exists()
    assert len(list(site.glob("marks/*"))) == len(list(site.glob("datasheets/*"))) == 2

    assert "the site is empty" in monuments("publish", site, "--network", "none").stderr
    assert holding(texts(site), "hydrant") == [] and (site / "index.html").exists()


def _annotations(path):
    return [note.get_object() for page in pypdf.PdfReader(path).pages for note in page.get("/Annots", ())]


def test_a_town_is_used_with_no_server_and_then_with_no_signal(town, monuments, browse, tmp_path):
    monuments("publish", tmp_path / UNDER)
    with file_server(tmp_path) as site, browse(PHONE, site=site, offline=True) as page:
        page.goto("./?q=city%3AA%2F1+%23%3F")  # as its QR code has it
        expect(page.locator(".marks li")).to_have_text([re.compile("<b>library</b> steps")])
        search(page, "headwall")
        page.locator(".marks a", has_text="B2").click()
        expect(page.locator(".sheet")).to_contain_text("201.234 m")
        expect(page.locator(".sheet")).to_contain_text("Elm Street")
        page.wait_for_function("() => document.querySelector('.sheet-pictures img').naturalWidth > 0")
        pdf = page.request.get(page.get_by_role("link", name="PDF").evaluate("link => link.href"))
        assert "Cross on a headwall" in pypdf.PdfReader(io.BytesIO(pdf.body())).pages[0].extract_text()
        follow(page.get_by_role("link", name="Downloads"))
        fits(page)
        with page.expect_download() as fetched:
            page.get_by_role("link", name="CSV").click()
        with fetched.value.path().open(encoding="utf-8-sig", newline="") as file:
            assert sorted(row["id"] for row in csv.DictReader(file)) == ["A/1 #?", "B2", "b2"]

        page.get_by_role("link", name="Offline").click()
        expect(page.locator("#held")).to_contain_text("3 marks")
        expect(page.locator("#progress")).to_be_hidden()
        page.context.set_offline(True)
        page.goto("./")
        search(page, "hydrant")
        page.locator(".marks a", has_text="b2").click()
        expect(page.locator(".sheet")).to_contain_text("Bolt in a hydrant")


def test_the_button(town, client, account, tmp_path):
    key, site = sign_in(client), tmp_path / "site"

    def press(**fields):
        return client.post("/staff/publish", data=key | fields)

    assert "not a whole path" in press(folder="site").text
    assert "No public mark" in press(folder=str(site), network="typo").text
    assert "Published 3 marks" in words(press(folder=str(site), network="city"))
    assert holding(texts(site), "Vault7") == [], "though staff, who pressed it, can see that mark"
    assert "has not changed since" in words(client.get("/staff/publish", headers=HTML))

    town.staff.add("chief", "a second administrator")
    town.staff.set_role(NAME, "editor")
    store(town, replace(town.get("city:B2"), restricted=True))
    page = client.get("/staff/publish", headers=HTML)
    assert (
        "has changed since" in words(page) and f'value="{site}"' in page.text and 'value="city"' in page.text
    )
    assert press(folder=str(tmp_path / "elsewhere")).status_code == 403
    assert "Published 2 marks" in words(press(folder=str(site)))
    packed = zipfile.ZipFile(io.BytesIO(press(zip="yes").content))
    assert {name for name in packed.namelist() if not name.endswith("/")} == set(texts(site))


def test_san_jose(monuments, database_url, browse, tmp_path):
    path = shared("data/city/san_jose_benchmarks.csv")
    options = "--datum NAD83 --height-unit usft --vertical-datum unknown --position-method approximate"
    monuments("import", path, *options.split())
    rows = {row["REF_MARK"]: row for row in csv.DictReader(io.StringIO(path.read_text(encoding="cp1252")))}
    with Registry(database_url) as registry:
        assert "GEO_MOD_DATE" in registry.get("496-C").extra
        store(registry, replace(registry.get("177-G"), restricted=True))
    folder = tmp_path / UNDER
    assert monuments.json("publish", folder)["marks"] == 686
    assert len(list(folder.glob("marks/*.html"))) == len(list(folder.glob("datasheets/*.pdf"))) == 686

    # Poppler takes longer to start than to read a datasheet, so it is given all of them in one file.
    sheets = list(folder.glob("datasheets/*.pdf"))
    subprocess.run(["pdfunite", *sheets, tmp_path / "sheets.pdf"], check=True, capture_output=True)
    printed = pages_of(tmp_path / "sheets.pdf")
    assert len(printed) >= 686
    found = texts(folder, unread=set(sheets)) | {"datasheets": " ".join(printed).casefold()}
    assert "hydrant #8518" in rows["177-G"]["DESC"]
    private = ("177-G", "hydrant #8518", "GEO_MOD_DATE", rows["496-C"]["GEO_MOD_DATE"], str(tmp_path))
    assert [name for text in private for name in holding(found, text)] == []

    with file_server(tmp_path) as site, browse(DESK, site=site) as page:
        page.goto("./")
        expect(page.locator(".tally")).to_contain_text("686 marks")
        for typed in ("BM 496C", "Post Street and San Pedro Street"):
            search(page, typed)
            follow(page.locator(".marks a").first)
            id = page.get_by_role("heading", level=1).inner_text()
            assert id == "496-C" or "San Pedro" in rows[id]["DESC"]
            expect(page.locator(".sheet")).to_contain_text(f"{rows[id]['ELEV_FT']} usft")
            page.get_by_role("navigation", name="Site").get_by_role("link", name="Map").click()
        page.get_by_role("link", name="Downloads").click()
        expect(page.get_by_text("no grid values for 686 marks")).to_contain_text("CSV, Excel workbook")
        book = page.get_by_role("link", name="Benchmark book").evaluate("link => link.href")
        assert 40 <= len(pypdf.PdfReader(io.BytesIO(page.request.get(book).body())).pages) <= 55
