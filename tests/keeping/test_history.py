from datetime import date, timedelta

import pytest

from registry import ConflictError, NotFoundError, Recovery, Sight
from registry.records.edit import Edit
from tests.builders import height, mark, ngs_csv, position, store
from tests.shared import shared


def exported(registry, path, **options):
    registry.export(path, **options)
    return path.read_bytes()


def test_history_tells_who_changed_what_and_why(registry, monuments):
    store(registry, mark(positions=(position(),)), mark("2"))
    registry.edit("2", Edit(name="other"))
    moved = Edit(latitude="39 06 00.001 N", longitude="-84.5", datum="NAD83(2011)")
    registry.acting_as("crew").edit("1", moved, reason="Readjusted")
    first, second = monuments.json("history", "1")["changesets"]
    assert (first["changeset"], first["marks"][0]["kind"]) == (1, "added")
    assert (second["changeset"], second["author"], second["reason"]) == (3, "crew", "Readjusted")
    (difference,) = second["marks"][0]["differences"]
    assert difference["before"]["latitude"] == 39.1
    assert difference["shift_m"] == pytest.approx(0.0308, abs=1e-4)  # a second of latitude is 30.8 m
    assert "edit by crew — Readjusted" in monuments("history", "1").stdout


def test_changes_since_a_changeset_leave_it_out_and_since_a_day_take_it_in(registry, monuments):
    store(registry, *(mark(str(number)) for number in range(1, 31)))
    registry.edit("7", Edit(name="A"))
    registry.edit("7", Edit(name="B"))
    registry.configure(name="City")

    def numbers(*options):
        return [each["changeset"] for each in monuments.json("changes", *options)["changesets"]]

    assert numbers("--since", "2") == numbers("--limit", "2") == [4, 3]
    assert numbers("--since", date.today()) == numbers("--since", "1900-01-01") == [4, 3, 2, 1]
    assert numbers("--since", date.today() + timedelta(days=1)) == []
    assert numbers("--until", "1") == [1]
    text = monuments("changes").stdout
    assert "Marks: 30 added." in text
    assert "city:20: added.\n  … and 10 more." in text
    assert "Setting name set to “City”." in text
    assert monuments("changes", "--since", "1", "--net").stdout == "city:7 B:\n  Name set to “B”.\n"


def test_the_public_history_never_tells_of_a_restricted_mark(registry):
    store(registry, mark("open"), mark("vault"))
    registry.edit("open", Edit(name="Open"), reason="Named")
    registry.edit("vault", Edit(add_sights=(Sight(target="open"),)), reason="The vault's sight")
    registry.edit("open", Edit(replaces="vault"))
    registry.edit("vault", Edit(restricted=True))
    registry.configure(name="City")
    public = registry.public()
    reports = public.changes()
    assert [(r.changeset.number, r.added, r.changed, r.changeset.reason) for r in reports] == [
        (2, 0, 1, "Named"),
        (1, 1, 0, None),
    ]
    assert [r.changeset.number for r in public.changes(limit=1)] == [2]
    assert [change.id for change in public.changed_marks(0, until=1)] == ["open"]
    assert "vault" not in repr([reports, public.history("open"), public.changed_marks(0)])
    with pytest.raises(NotFoundError):
        public.history("vault")


def test_what_was_said_of_a_mark_while_it_was_restricted_stays_private(registry):
    registry.add("1", Edit(restricted=True, name="secret"))
    registry.edit("1", Edit(restricted=False, name="open"))
    (report,) = registry.public().history("1")
    assert (report.changeset.number, report.marks[0].kind) == (2, "added")
    assert "secret" not in repr([report, registry.public().changes()])


def test_import_then_undo_gives_back_identical_exports(registry, tmp_path):
    """The second file is older and thinner for some marks, and has datasheets' history for others."""
    registry.import_files(shared("data/ngs-tables/NM_Bernalillo_2014.ZIP"), ngs_csv(tmp_path / "old.csv"))
    files = tmp_path / "marks.csv", tmp_path / "marks.geojson"
    before = [exported(registry, file) for file in files]
    readjusted = {"DATA_DATE": "20260301", "ORTHO_HT": "936.455", "LATITUDE": "44 15 07.30900(N)"}
    report = registry.import_files(
        shared("data/datasheets/NM_2015_I25_27.txt"),
        shared("data/datasheets/CO_2019_KK1446.txt"),
        ngs_csv(tmp_path / "new.csv", readjusted),
    )
    assert (report.added, report.updated) == (1, 2)
    after = [exported(registry, file) for file in files]
    assert after != before
    undone = registry.undo(report.changeset)
    assert (undone.changeset.number, undone.changeset.undoes, undone.changed, undone.removed) == (3, 2, 2, 1)
    assert [exported(registry, file) for file in files] == before
    assert [exported(registry, file, as_of=2) for file in files] == after
    assert [report.marks[0].kind for report in registry.history("KK1446")] == ["added", "removed"]
    with pytest.raises(ConflictError, match="changeset 3 has undone it"):
        registry.undo(2)
    registry.undo(3)
    assert [exported(registry, file) for file in files] == after


def test_undo_is_refused_while_a_later_change_rests_on_it(registry, monuments):
    store(registry, mark(heights=(height("200.0"),)))
    for value in ("200.1", "200.2"):
        registry.edit("1", Edit(height=value, height_unit="m", vertical_datum="NAVD88"))
    registry.recover("1", Recovery(condition="good", date="2020"))
    refusal = monuments("undo", "2", status=1).stderr
    assert "Changeset 3 (edit by tester" in refusal
    assert "changed the heights of city:1" in refusal
    assert "Changeset 4 (recover" in monuments("undo", "1", status=1).stderr
    assert "no changeset 9" in monuments("undo", "9", status=1).stderr
    assert monuments.json("undo", "3", "--dry-run")["changeset"] is None
    assert registry.last_changeset().number == 4
    monuments("undo", "3")
    monuments("undo", "2")
    assert (registry.get("1").heights, registry.get("1").condition) == ((height("200.0"),), "good")


def test_a_refused_undo_does_not_blame_changes_that_cancel(registry):
    registry.add("1")
    registry.edit("1", Edit(name="kept"))
    registry.edit("1", Edit(name="mistaken"))
    registry.undo(3)
    with pytest.raises(ConflictError, match=r"Changeset 2 \(edit"):
        registry.undo(1)


def test_one_recovery_of_several_can_be_undone(registry):
    registry.add("1")
    for year, condition in (("2020", "destroyed"), ("2021", "not found")):
        registry.recover("1", Recovery(condition=condition, date=year))
    registry.undo(2)
    assert registry.get("1").recoveries == (Recovery(condition="not found", date="2021"),)


@pytest.mark.parametrize(
    "tie", [Edit(replaces="1"), Edit(add_sights=(Sight(target="1", kind="azimuth mark"),))]
)
def test_a_mark_that_a_later_one_is_tied_to_cannot_be_taken_back(registry, tie):
    registry.add("1")
    registry.add("2", tie)
    with pytest.raises(ConflictError, match="city:2 has since been tied to city:1"):
        registry.undo(1)
    assert registry.count() == 2


def test_an_import_that_a_newer_file_has_confirmed_cannot_be_undone(registry, tmp_path):
    registry.import_files(ngs_csv(tmp_path / "a.csv"))
    registry.import_files(ngs_csv(tmp_path / "b.csv", {"DATA_DATE": "20260301"}))
    with pytest.raises(ConflictError, match="Changeset 2"):
        registry.undo(1)
    registry.undo(2)
    registry.undo(1)
    assert registry.count() == 0


def test_a_setting_changed_again_cannot_be_undone(registry):
    for name in ("A", "B"):
        registry.configure(name=name)
    with pytest.raises(ConflictError, match="from “A” to “B”"):
        registry.undo(1)
    registry.undo(2)
    assert registry.office().name == "A"
