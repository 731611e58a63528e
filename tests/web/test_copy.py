"""What the site gives a phone to keep, and what it says in the office's unit."""

import hashlib
import io
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from registry import Query, Recovery
from registry.geodesy import Unit
from registry.records.edit import Edit, Upload
from registry.reports.importing import shift_lines
from registry.web.links import FileLinks, page_file
from registry.web.site_copy import SiteCopy
from tests.builders import configure, height, mark, position, store
from tests.web.conftest import HTML, words
from tests.web.photos import photo
from tests.web.town import build_town


@pytest.fixture(autouse=True)
def _town(registry, tmp_path):
    build_town(registry, tmp_path)


def inventory(client):
    return {path: digest for path, _, digest, _ in client.get("/copy/inventory.json").json()}


def test_staff_get_the_publics_copy_and_each_file_is_what_the_inventory_says(client, staff, registry):
    registry.attach("VAULT", Upload("vault.jpg", photo(color="navy")))
    files = inventory(staff)
    assert files == inventory(client)
    for path, digest in files.items():
        answer = staff.get(f"/{path}")
        assert answer.status_code == 200 and "private" not in answer.headers["cache-control"], path
        assert digest in (None, hashlib.sha256(answer.content).hexdigest()[:16]), path
        assert not re.search(b"VAULT|reservoir|gate code", answer.content), path
    hidden = registry.get("VAULT").attachments[0].sha256
    for path in (page_file("city:VAULT"), f"photos/{hidden}.jpg", "../application.py", "..%2Fhealth"):
        assert staff.get(f"/copy/{path}").status_code == 404, path
    with pytest.raises(ValueError, match="public's edition"):
        SiteCopy(registry, registry.edition(), FileLinks())


def test_a_change_alters_only_the_files_that_show_it(client, registry):
    before = inventory(client)
    registry.edit("UNPLACED", Edit(name="LEVEE"))
    after = inventory(client)
    changed = {path for path in after if before[path] != after[path]}
    assert changed == {"copy/marks.json", f"copy/{page_file('city:UNPLACED')}"}
    registry.recover("12", Recovery(condition="not found"))
    assert re.search(r"12 [\d,]+ usft N not found", words(client.get(f"/copy/{page_file('city:496-C')}")))
    registry.edit("496-C", Edit(restricted=True))
    gone = after.keys() - inventory(client).keys()
    assert len(gone) == 2 and [client.get(f"/{path}").status_code for path in gone] == [404, 404]


def test_a_registry_too_large_for_a_phone_gives_the_citys_part(client, registry, monkeypatch):
    def kept():
        return sorted(each["id"] for each in client.get("/copy/marks.json").json())

    monkeypatch.setattr("registry.web.offline.MOST_MARKS", 6)
    near, far = (position(latitude) for latitude in (39.102, 40.0))
    store(registry, mark("NEAR", "NGS", positions=(near,)), mark("FAR", "NGS", positions=(far,)))
    assert kept() == ["12", "496-C", "GONE", "GPS1", "UNPLACED"]
    ring = [[-84.6, 39], [-84.4, 39], [-84.4, 39.102_5], [-84.6, 39.102_5], [-84.6, 39]]
    configure(registry, boundary={"type": "Polygon", "coordinates": [ring]})
    assert kept() == ["12", "496-C", "GONE", "GPS1", "NEAR", "UNPLACED"]
    monkeypatch.setattr("registry.web.offline.MOST_MARKS", 2)
    configure(registry, name="Another name")
    refused = client.get("/copy/issued.json")
    assert refused.status_code == 409 and "more than the 2 marks" in refused.json()["detail"]


def test_the_manifest_has_the_icons_that_installing_needs(client):
    manifest = client.get("/manifest.json").json()
    assert (manifest["name"], manifest["display"]) == ("Town of Example survey control", "standalone")
    sizes = [Image.open(io.BytesIO(client.get(icon["src"]).content)).size for icon in manifest["icons"]]
    assert sizes == [(192, 192), (512, 512)]


def test_marks_that_differ_only_in_case_or_punctuation_have_files_of_their_own():
    names = [
        "city:a1",
        "city:A1",
        "city:A-1",
        "city:A/1",
        "city:../..",
        "city:CON",
        "市:点",
        f"city:{'x' * 200}",
    ]
    files = [page_file(name) for name in names]
    assert len({file.casefold() for file in files}) == len(names)
    assert all(re.fullmatch(r"marks/[a-z0-9-]{1,80}\.html", file) for file in files)


def test_the_list_has_descriptions_and_can_leave_out_what_is_not_usable(client, registry):
    registry.recover("12", Recovery(condition="paved over"))
    registry.recover("GPS1", Recovery(condition="fair"))
    assert [entry.mark.id for entry in registry.find(Query(usable=True))] == [
        "496-C",
        "GPS1",
        "UNPLACED",
        "VAULT",
    ]
    said = words(client.get("/?usable=yes", headers=HTML))
    assert "3 marks" in said and "Chiseled square on the north headwall" in said and "hydrant" not in said
    assert [pin[4] for pin in sorted(client.get("/map/pins?usable=yes").json()["pins"])] == ["GPS1", "496-C"]


def test_the_offices_own_marks_are_listed_first(client, registry, monkeypatch):
    store(registry, mark("1", "NGS"), mark("AB0001", "NGS"))
    monkeypatch.setattr("registry.web.searching.PAGE", 2)
    pages = "".join(client.get("/map/list", params={"page": number}).text for number in range(1, 6))
    expected = ["12", "496-C", "GONE", "GPS1", "UNPLACED", "1", "AB0001"]
    assert re.findall("<strong>([^<]*)</strong></a>", pages) == expected
    assert [each["id"] for each in client.get("/copy/marks.json").json()] == expected


@pytest.mark.parametrize(
    ("settings", "away", "shift"),
    [
        ({}, "~364 ft N", "+0.100 usft"),
        ({"unit": "m"}, "~111 m N", "+0.030 m"),
        ({"unit": None, "crs": "EPSG:6551"}, "~364 ft N", "+0.100 usft"),  # Ohio South in U.S. survey feet
        ({"unit": None, "crs": "EPSG:6550"}, "~111 m N", "+0.030 m"),
    ],
)
def test_distances_and_receipts_are_in_the_offices_unit(client, registry, tmp_path, settings, away, shift):
    """A thousandth of a degree of the meridian at 39.1° is 111.02 m, or 364.2 ft."""
    configure(registry, **settings)
    assert f"{away} 496-C" in words(client.get("/map/list?me=39.1,-84.5"))
    store(registry, mark("12", heights=(height("98.20", unit=Unit.US_FOOT),)))
    table = tmp_path / "levels.csv"
    table.write_text("id,height,height_unit,vertical_datum\n12,98.30,usft,NAVD88\n")
    title, _, row, *_ = shift_lines(registry.import_files(table))
    assert ("feet" in title, row.split()[1]) == ("ft" in shift, shift.split()[0])
    assert f"{shift}." in words(client.get("/history/city:12"))


def test_a_report_sent_again_is_one_report_but_a_corrected_one_is_not_lost(client, registry):
    def send(name="12", picture="peru", **changes):
        fields = {"condition": "good", "date": "2024-05-14", "key": "k1"} | changes
        files = [("photos", ("a.jpg", photo(color=picture)))]
        answer = client.post(
            f"/report/{name}", data=fields, files=files, headers={"Accept": "application/json"}
        )
        return answer.json()["reference"]

    with ThreadPoolExecutor(4) as pool:
        (reference,) = set(pool.map(lambda _: send(), range(4)))
    assert [report.photos for report in registry.inbox.pending()] == [1]
    registry.inbox.accept(reference)
    assert send() == reference and registry.inbox.pending() == []
    others = [send(key="k2"), send(notes="Loose."), send(picture="navy"), send("496-C"), send(key="")]
    assert send(key="") == others[-1]  # a browser with no JavaScript
    assert len({reference, *others}) == 6 and len(registry.inbox.pending()) == 5
