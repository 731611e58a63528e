import hashlib
import json
import os
import zipfile

import pytest
from sqlalchemy import text

from registry import InputError, Query, Registry
from registry.formats import backup
from registry.records.edit import Edit, Upload
from registry.store import dumping, tables
from tests.builders import mark, store
from tests.keeping.pictures import picture
from tests.promises.make_backup import fill
from tests.shared import shared

WEB_ROWS = """
INSERT INTO registry.account (key, name, password_hash, created_at) VALUES ('a', 'A', 'hash', now());
INSERT INTO registry.field_report (reference, mark_key, received_at, date, condition, status)
    VALUES ('r', 1, now(), '2024', 'good', 'pending');
INSERT INTO registry.field_photo VALUES ('r', 1, '\\x00ff');
"""


def every_row(registry):
    """All tables as PostgreSQL prints them, search columns and the GIS cache included. Two stay with their copy."""
    kept = set(tables.metadata.sorted_tables) - {tables.installation, tables.job}
    names = [f"{table.schema}.{table.name}" for table in kept] + ["gis.monuments"]
    with registry._reading() as snapshot:
        return {
            name: sorted(snapshot.connection.scalars(text(f"SELECT t::text FROM {name} t"))) for name in names
        }


@pytest.fixture(scope="module")
def good(databases, tmp_path_factory):
    path = tmp_path_factory.mktemp("backup") / "good.backup"
    with Registry(databases.holding()) as registry:
        fill(registry)
        registry.backup(path)
    return path


def test_backup_then_restore_gives_back_every_row_and_identical_exports(databases, registry, tmp_path):
    with Registry(databases.holding("data/ngs-shapefiles/DC.ZIP")) as original:
        fill(original)
        original.import_files(shared("data/datasheets/AZ_2015_abridged.txt"))
        original.edit("6903", Edit(description='Tab\there, "quotes", \\N, \u2028 and 東\nover two lines.'))
        with original._database.aside() as connection:
            connection.exec_driver_sql(WEB_ROWS)
        written = original.backup(tmp_path / "all.backup")
        assert registry.restore(tmp_path / "all.backup") == written
        assert every_row(registry) == every_row(original)
        for name in ("marks.csv", "marks.geojson"):
            original.export(tmp_path / name)
            expected = (tmp_path / name).read_bytes()
            registry.export(tmp_path / name)
            assert (tmp_path / name).read_bytes() == expected
    assert registry.count(Query("quotes")) == 1
    assert registry.attach("6903", Upload("b.png", picture("blue"))).changeset == written.changesets + 1
    assert os.name == "nt" or (tmp_path / "all.backup").stat().st_mode & 0o077 == 0


def test_a_registry_that_holds_anything_is_overwritten_only_when_asked(monuments, registry, good):
    registry.add("mine")
    assert "--replace" in monuments("restore", good, status=1).stderr
    assert registry.get("mine")
    report = monuments.json("restore", good, "--replace")
    assert registry.count() == report["marks"] > 20
    assert registry.count(Query("mine")) == 0


def test_the_public_view_makes_no_backup(shared_registry, tmp_path):
    with pytest.raises(InputError, match="restricted"):
        shared_registry.public().backup(tmp_path / "all.backup")


def test_a_backup_can_hold_every_type_of_column():
    for table in dumping.all_tables():
        for column in dumping.kept_columns(table):
            assert callable(dumping._reader(column, bytes)), column


def altered(good, path, change):
    """A copy of a backup whose members `change` has altered, with its checksums put right."""
    with zipfile.ZipFile(good) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    for name, listed in manifest["tables"].items():
        if listed["sha256"] != "wrong" and (lines := members.get(f"tables/{name}.jsonl")):
            listed.update(sha256=hashlib.sha256(lines).hexdigest(), rows=lines.count(b"\n"))
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return path


def cell(table, where=None, **values):
    """Alters the first row of a table, or the first that has the value `where`."""

    def change(manifest, members):
        rows = [json.loads(line) for line in members[f"tables/{table}.jsonl"].splitlines()]
        row = next(row for row in rows if where is None or where in row)
        for column, value in values.items():
            row[manifest["tables"][table]["columns"].index(column)] = value
        members[f"tables/{table}.jsonl"] = "".join(json.dumps(row) + "\n" for row in rows).encode()

    return change


def other_files(manifest, members):
    members.update({name: b"other" for name in members if name.startswith("files/")})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest, _: manifest.update(version=2), "later release"),
        (lambda manifest, _: manifest.update(schema="9999"), "later release"),
        (lambda manifest, _: manifest.update(format="other"), "not a backup"),
        (lambda manifest, _: manifest["tables"].pop("recovery"), "recovery is missing"),
        (lambda manifest, _: manifest["tables"]["height"].update(sha256="wrong"), "height does not match"),
        (
            lambda manifest, _: manifest["tables"]["height"]["columns"].append("x); DROP"),
            "lists a table wrongly",
        ),
        (lambda manifest, _: manifest["tables"].update(pg_authid=manifest["tables"]["mark"]), "is unknown"),
        (lambda _, members: members.pop("tables/sight.jsonl"), "sight.jsonl is missing"),
        (lambda _, members: members.update({"tables/sight.jsonl": b"[" * 10**5 + b"\n"}), "too long or deep"),
        (other_files, "does not match its checksum"),
        (cell("height", value="NaN"), "line 1 of table height has a bad value"),
        (cell("position", epoch=float("inf")), "bad epoch"),
        (cell("monument", name="\ud800"), "bad name"),
        (cell("monument", extra=json.loads('{"a":' * 40 + "1" + "}" * 40)), "bad extra"),
        (cell("monument", extra={"a": 1}), "not text"),
        (cell("monument", ordinal=1), "two sets of details"),
        (cell("mark", id=" "), "cannot be a mark's identifier"),
        (cell("height", unit="ft"), "break a rule"),
        (cell("height", mark_key=9999), "break a rule"),
        (cell("height", added_in=2), "no revision of its mark"),
        (cell("height", "current", status="withdrawn", added_in=1, removed_in=99), "break a rule"),
        (cell("position", crs="EPSG:1"), "not a CRS"),
        (cell("recovery", date="yesterday"), "not a date"),
        (cell("changeset", sources=[{"path": "x"}]), "a changeset cannot be read"),
        (cell("blob", sha256="0"), "break a rule"),
        (cell("blob", content="../../elsewhere"), "is missing"),
        (cell("attachment", media_type="text/html"), "neither an image nor a PDF"),
        (cell("definition", "web_address", value="javascript:alert(1)"), "not a web address"),
    ],
)
def test_a_damaged_backup_is_refused_and_costs_nothing(occupied, good, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        occupied.restore(altered(good, tmp_path / "bad.backup", change), replace=True)
    assert [entry.mark.id for entry in occupied.find()] == ["mine"]


@pytest.fixture(scope="module")
def occupied(databases):
    with Registry(databases.holding()) as registry:
        registry.add("mine")
        yield registry


def test_a_file_that_is_cut_short_or_of_another_kind_is_refused(shared_registry, good, tmp_path):
    for content, message in (
        (good.read_bytes()[:-30], "cut short"),
        (b"", "not a backup"),
        (b"id\n1", "import"),
    ):
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(InputError, match=message):
            shared_registry.restore(tmp_path / "bad")


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"MOST_ROWS": 10}, "over 10 rows"),
        ({"UNPACKED_ALLOWANCE": 0, "UNPACKED_RATIO": 1}, "unpacks to"),
        ({"LONGEST_ROW": 50}, "too long"),
        ({"LARGEST_ATTACHMENT": 10}, "holds a file of over"),
        ({"LARGEST_MANIFEST": 10}, "not a backup"),
    ],
)
def test_each_limit_has_its_refusal(shared_registry, good, monkeypatch, limits, message):
    for name, value in limits.items():
        monkeypatch.setattr(backup, name, value)
    with pytest.raises(InputError, match=message):
        shared_registry.restore(good)


def test_backup_typed_for_restore_leaves_the_file_as_it_is(registry, databases, tmp_path):
    store(registry, mark())
    registry.backup(path := tmp_path / "office.backup")
    content = path.read_bytes()
    with Registry(databases.holding()) as empty, pytest.raises(InputError, match="use restore"):
        empty.backup(path)
    assert path.read_bytes() == content
