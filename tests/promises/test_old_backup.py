"""A backup that a release wrote restores whole in every later one. Correct the reader, never these values."""

import io
from decimal import Decimal

import pytest
from PIL import Image

from registry import NotFoundError, Query, View
from registry.service.accounts import account_of
from tests.promises.make_backup import ACCOUNT, EXAMPLES, FOLDER


def test_the_backup_of_0_1_0_restores_whole(registry):
    report = registry.restore(FOLDER / "0.1.0.backup")
    assert (report.marks, report.changesets) == (25, 7)
    holds_all_of_0_1_0(registry)


def holds_all_of_0_1_0(registry):
    assert [(r.changeset.action, r.changeset.author) for r in reversed(registry.changes())] == [
        (action, "surveyor") for action in ("import", "settings", "edit", "recover", "add", "add", "undo")
    ]

    office = registry.office()
    assert office.name == "Sample office"
    assert office.local_vertical_datums == {
        "Court House": {"datum": "NGVD29", "offset": -431.29, "unit": "usft"}
    }

    mark = registry.get("WALL")
    assert (mark.full_name, mark.revision, mark.condition) == ("Cincinnati:6903", 4, "good")
    assert (mark.position.northing, mark.position.unit) == (Decimal("419784.372"), "usft")
    assert [(str(h.value), h.status) for h in mark.heights if h.kind == "orthometric"] == [
        ("885.630", "superseded"),
        ("885.612", "current"),
    ]
    assert (mark.sights[0].target, mark.sights[0].azimuth_text) == ("6904", "35 55 03")
    assert str(registry.get("6903", as_of=2).height.value) == "885.630"
    assert registry.history("6903")[1].changeset.reason == "Levelled again"

    photo, content = registry.attachment("6903", mark.attachments[0].sha256)
    assert (photo.name, photo.caption, photo.date) == ("disk.png", "The disk", "2024-05-14")
    assert Image.open(io.BytesIO(content)).getcolors() == [(8, (255, 0, 0))]

    # NGS's datasheet for RDM A.
    station = registry.show("AF8301", View(unit="m"))
    assert [p.datum for p in station.mark.positions] == ["NAD83(2011)", "NAD83(NSRS2007)", "NAD83(1998)"]
    assert station.computed.northing == pytest.approx(287409.917, abs=0.001)
    assert station.computed.combined_factor == pytest.approx(0.99993034, abs=1e-8)

    assert [entry.mark.id for entry in registry.find(Query(near="AF8301", radius="2km"))] == [
        "AF8301",
        "AH2507",
    ]
    assert [entry.mark.id for entry in registry.find(Query("roberts field"))] == ["AF8301"]
    assert (registry.count(), registry.public().count()) == (25, 24)
    assert registry.get("mistake", as_of=6).id == "mistake"
    with pytest.raises(NotFoundError):
        registry.get("mistake")


def test_the_backup_of_0_2_0_restores_whole(registry):
    assert registry.restore(FOLDER / "0.2.0.backup").changesets == 15
    holds_all_of_0_2_0(registry)


def holds_all_of_0_2_0(registry):
    assert (len(registry.changes()), registry.count(), registry.public().count()) == (15, 31, 30)
    assert (registry.get("WALL").full_name, registry.get("BM7").id) == ("Cincinnati:6903", "BM-7")
    assert account_of(registry.staff, registry.staff.sign_in(*ACCOUNT, address="test")).role == "editor"

    assert registry.office().instruments["S7"].direction_seconds == 1.5
    surface = registry.show("6903", View(crs="Surface")).computed
    assert surface.northing == pytest.approx(419784.372 * 1.0001, abs=0.001)
    assert registry.show("6903").computed.computed_location.startswith("NE corner of Elm St and Oak Ave")
    assert not [finding for finding in registry.check().findings if finding.rule == "whole-degrees"]

    (raw,) = registry.survey_files("Main St").values()
    assert raw.splitlines()[0] == (EXAMPLES / "main_street.rw5").read_bytes().splitlines()[0]
    stored, again = registry.adjustment("Main St 2026"), registry.adjust(again="Main St 2026")
    assert (stored.setup.hold, "city:T1" in stored.published) == (("CP1", "CP2", "CP3"), True)
    assert again.degrees_of_freedom == stored.result.degrees_of_freedom
    (station,) = [one for one in again.stations if one.id == "T1"]
    assert float(registry.get("T1").position.northing) == pytest.approx(station.northing, abs=0.001)
