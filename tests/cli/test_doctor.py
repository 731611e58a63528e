"""`doctor` finds each fault, and the remedy that it names mends it."""

import hashlib
import sys
from datetime import UTC, datetime, timedelta

import pytest

from registry.formats.grids.downloads import files_for, parse_region
from registry.geodesy.transformations.catalog import checksums
from registry.service.installation import remember
from tests.builders import mark, position, store
from tests.conftest import Command
from tests.gis.test_views import sql


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MONUMENTS_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


def examined(monuments, subject, status=0):
    """The verdict on one subject, and all that is said of it."""
    (check,) = (c for c in monuments.json("doctor", status=status)["checks"] if c["subject"] == subject)
    assert (check["remedy"] is None) == (check["verdict"] == "ok")
    return check["verdict"], f"{check['finding']} {check['remedy']}"


def test_a_backup_that_is_missing_old_gone_or_failing(registry, monuments, tmp_path):
    assert examined(monuments, "Backup")[0] == "ok"
    store(registry, mark())
    assert "None has been made. Run `monuments backup" in examined(monuments, "Backup")[1]
    monuments("backup", tmp_path / "a.backup")
    assert examined(monuments, "Backup")[0] == "ok"
    remember(registry, last_backup_at=(datetime.now(UTC) - timedelta(days=9, hours=1)).isoformat())
    verdict, said = examined(monuments, "Backup")
    assert verdict == "warning" and "9 days ago" in said
    (tmp_path / "a.backup").unlink()
    assert "is not there now" in examined(monuments, "Backup")[1]
    remember(registry, backup_failure="No space left on device.")
    assert "No space left" in examined(monuments, "Backup", status=1)[1]


def test_grids_that_are_missing_sound_or_damaged(registry, monuments, home, monkeypatch):
    assert "--state" in examined(monuments, "Grids")[1]
    store(registry, mark(positions=(position(21.3, -157.8),)))
    files = files_for([parse_region("HI")])
    assert f"Missing: {len(files)} of the {len(files)}" in examined(monuments, "Grids")[1]
    (home / "grids").mkdir(parents=True)
    for file in files:
        (home / "grids" / file.name).write_bytes(b"a grid")
        monkeypatch.setitem(checksums(), file.name, hashlib.sha256(b"a grid").hexdigest())
    assert examined(monuments, "Grids")[0] == "ok"
    (home / "grids" / files[0].name).write_bytes(b"a")
    assert f"grids fetch {files[0].name}`" in examined(monuments, "Grids", status=1)[1]


@pytest.mark.parametrize(
    ("schema", "remedy"), [("0003", "db upgrade"), ("9999", "Upgrade monument-registry")]
)
def test_another_schema_is_named_and_left_alone(monuments, database_url, schema, remedy):
    sql(database_url, f"UPDATE registry.alembic_version SET version_num = '{schema}'")
    assert remedy in examined(monuments, "Database", status=1)[1]
    assert sql(database_url, "SELECT * FROM registry.alembic_version") == [{"version_num": schema}]


def test_an_empty_database_stays_empty(databases):
    url = databases.blank()
    assert "no registry yet" in examined(Command(url), "Database")[1]
    assert sql(url, "SELECT to_regnamespace('registry') AS found") == [{"found": None}]


def test_a_server_that_does_not_answer(tmp_path):
    said = Command(f"postgresql://me:secret@/none?host={tmp_path}")("doctor", status=1).stdout
    assert "Check that the server runs" in said and "secret" not in said


def test_a_machine_without_postgis_is_told_how_to_install_it(home, tmp_path, monkeypatch):
    monkeypatch.setenv("MONUMENTS_POSTGRES_BIN", str(tmp_path))
    assert "Correct or unset it" in examined(Command(None), "PostGIS", status=1)[1]
    monkeypatch.delenv("MONUMENTS_POSTGRES_BIN")
    monkeypatch.setattr("registry.store.programs.installations", list)
    said = examined(Command(None), "PostGIS", status=1)[1]
    assert "Install" in said and "MONUMENTS_DATABASE_URL" in said
    assert not home.exists()


def test_a_cluster_that_is_damaged_or_cannot_be_read(home):
    version = home / "postgresql/data/PG_VERSION"
    version.mkdir(parents=True)  # which not even root can read
    assert "as the user who owns it" in examined(Command(None), "Database", status=1)[1]
    version.rmdir()
    version.write_bytes(b"\0\0\0")
    assert "restore a backup" in examined(Command(None), "Database", status=1)[1]


def test_a_folder_of_grids_that_is_not_there(monuments, monkeypatch, tmp_path):
    monkeypatch.setenv("MONUMENTS_GRIDS", str(tmp_path / "unmounted"))
    assert "unmounted, which is not there" in examined(monuments, "Grids")[1]


def test_a_home_that_cannot_be_written_to(monuments, home):
    home.write_text("a file, and no folder")
    assert "Set MONUMENTS_HOME" in examined(monuments, "Home", status=1)[1]


def test_a_library_that_does_not_load(monuments, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert "pyogrio does not load" in examined(monuments, "Program", status=1)[1]
