"""The calculator pages, in Chromium with scripts off and as plain requests. The answers are the manuals'."""

import csv
import html
import io

import openpyxl
import pyproj
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.builders import mark, position, store
from tests.shared import shared
from tests.web.conftest import HTML, SIZES, fits
from tests.web.test_computations import BOOK, CONTROL, RDM_A

TRAVERSE = {"book": BOOK, "control": CONTROL, "crs": "EPSG:3735", "manual": "cincinnati"}


def shown(response, status=200):
    assert response.status_code == status, response.text
    return html.unescape(response.text)


@SIZES
def test_each_calculator_without_javascript(browse, registry, size):
    registry.load_samples()
    with browse(size, java_script_enabled=False) as page:

        def compute(expected, **typed):
            for name, text in typed.items():
                page.locator(f"[name={name}]").fill(text)
            with page.expect_navigation():
                page.locator("#question input[type=text]:visible").first.press("Enter")
            expect(page.locator("#answer")).to_contain_text(expected)
            fits(page)

        page.goto("/calculators?from=AF8301")
        page.locator("[name=unit]").select_option("ift")
        compute("2,842.629 ift", to="AH2507")  # Dennis's ground distance from RDM A to REDM

        page.get_by_role("link", name="Ground ↔ grid").click()
        expect(page.locator("[name=to]")).to_have_value("AH2507")
        compute("1,979.526", distance="1,979.714 usft", factor="0.99990511", **{"from": "", "to": ""})

        page.get_by_role("link", name="Convert").click()
        compute("287,409.917 m", latitude=RDM_A["latitude"], longitude=RDM_A["longitude"], crs="OR S")

        page.get_by_role("link", name="Traverse").click()
        page.get_by_role("link", name="Fill in an example").click()
        compute("0.006 usft in 1,916.063")
        with page.expect_download() as download:
            page.get_by_role("button", name="Points (CSV)").click()
        points = {
            row["id"]: row
            for row in csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
        }
        assert float(points["Cor-2"]["easting"]) == pytest.approx(1370860.001, abs=0.002)


def test_a_refusal_keeps_what_was_typed_and_shows_no_number(client):
    typed = "<script>alert(1)</script>"
    response = client.post(
        "/calculators/traverse", data=TRAVERSE | {"book": BOOK.replace("447.254", typed)}, headers=HTML
    )
    assert typed not in response.text
    page = shown(response, 400)
    assert "line 4" in page
    assert BOOK.replace("447.254", typed).strip() in page
    assert 'class="sheet"' not in page


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("inverse?to=7028", "From: This is needed"),
        ("reduce?distance=100&factor=lots", "Factor:"),
        ("reduce?distance=100&factor=0.9999", "unit of 100 is not known"),
        ("convert?crs=OH+S", "no point to convert"),
        ("convert?latitude=-121&longitude=44", "swapped"),
        ("convert?northing=419,784.372&easting=1,369,818.747", "“from crs”"),
    ],
)
def test_refusals_name_the_field(client, address, cause):
    assert cause in shown(client.get(f"/calculators/{address}", headers=HTML), 400)


def test_a_conversion_between_datums_says_how_or_gives_nothing(client, monkeypatch):
    monkeypatch.setenv("MONUMENTS_GRIDS", str(shared("grids")))
    asked = {
        "northing": "419,784.372",
        "easting": "1,369,818.747",
        "from_crs": "EPSG:3735",
        "from_datum": "NAD83(1986)",
    }
    assert "NADCON 5" in shown(
        client.get("/calculators/convert", params=asked | {"datum": "NAD27"}, headers=HTML)
    )
    refused = client.get("/calculators/convert", params=asked | {"datum": "NAD83(2011)"}, headers=HTML)
    assert 'class="sheet"' not in shown(refused, 422)


def test_an_uploaded_book_goes_into_its_box(client):
    saved = BOOK.replace(",", "\t").replace("\n", "\r\n").encode("utf-16")
    asked = TRAVERSE | {"book": "", "tolerance": "1:100,000"}
    page = shown(client.post("/calculators/traverse", data=asked, files={"book_file": ("book.txt", saved)}))
    assert "6903\tT-1\t106-56-13" in page
    assert "Accepted" in page
    assert "tolerance is 1:100,000" in page
    workbook = {"book_file": ("book.xlsx", b"PK\x03\x04\x14\x00\x00\x00")}
    assert "damaged" in shown(
        client.post("/calculators/traverse", data=asked, files=workbook, headers=HTML), 400
    )


def test_a_sheet_of_a_workbook_goes_into_its_box(client):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["Crew", "Weather"])
    sheet = workbook.create_sheet("Legs")
    for row in csv.reader(BOOK.splitlines()):
        sheet.append(row)
    workbook.save(saved)
    asked, files = TRAVERSE | {"book": ""}, {"book_file": ("book.xlsx", saved.getvalue())}
    assert "several sheets" in shown(
        client.post("/calculators/traverse", data=asked, files=files, headers=HTML), 400
    )
    page = shown(client.post("/calculators/traverse", data=asked | {"sheet": "legs"}, files=files))
    assert "6903,T-1,106-56-13" in page and "Accepted" in page


def test_pasted_control_is_read_as_the_commands_read_it(client):
    control = "id,latitude,longitude\nA,39.061234,84.304512\nB,39.072211,84.312233"
    asked = {"from": "A", "to": "B", "crs": "OH S", "control": control}
    assert "“west”" in shown(client.get("/calculators/inverse", params=asked, headers=HTML), 400)
    line = client.get("/api/inverse", params=asked | {"angles": "packed", "west": "true"}).json()
    ends = -(84 + 30 / 60 + 45.12 / 3600), 39 + 6 / 60 + 12.34 / 3600
    ends += -(84 + 31 / 60 + 22.33 / 3600), 39 + 7 / 60 + 22.11 / 3600
    assert line["ellipsoid_distance"] == pytest.approx(pyproj.Geod(ellps="GRS80").inv(*ends)[2], abs=0.001)


def test_a_typed_longitude_that_has_lost_its_sign_is_refused(client):
    asked = {"latitude": "39 08 14.2", "longitude": "84 36 35.1", "from_datum": "NAD83(2011)", "crs": "OH S"}
    assert "Add a minus sign" in shown(client.get("/calculators/convert", params=asked, headers=HTML), 400)


def test_a_failed_traverse_has_a_worksheet_but_no_points(client):
    blunder = TRAVERSE | {"book": BOOK.replace("447.254", "474.254")}
    assert "Points (CSV)" not in shown(client.post("/calculators/traverse", data=blunder))
    assert client.post("/calculators/traverse", data=blunder | {"download": "csv"}).status_code == 400
    pdf = client.post("/calculators/traverse", data=blunder | {"download": "pdf"})
    assert "474.254" in "".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf.content)).pages)


def test_only_staff_compute_with_a_restricted_mark(client, staff, registry):
    ends = (position(39.1), position(39.11))
    store(
        registry,
        *(mark(str(n), zone="OH S", positions=(end,), restricted=bool(n)) for n, end in enumerate(ends)),
    )
    address = "/calculators/inverse?from=0&to=1"
    assert "39°06'36.00000" in shown(staff.get(address, headers=HTML))
    assert "39°06" not in shown(client.get(address, headers=HTML), 404)
