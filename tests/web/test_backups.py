"""Backups kept on the site: the daily folder, the age of the last one, and a restore."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import UTC, date, datetime, timedelta

import pytest

from registry import OutputError, Registry
from registry.service.accounts import account_of
from registry.service.backup.folder import BackupFolder, daily_backups
from registry.service.installation import installation_of, remember
from tests.builders import configure, mark, store
from tests.web.conftest import HTML, NAME, PASSWORD, sign_in, words


@pytest.fixture
def post(client, account):
    key = sign_in(client)

    def posted(path, files=None, **fields):
        return client.post(f"/staff/backups{path}", data=key | fields, files=files, headers=HTML)

    return posted


def days_in(folder):
    return sorted(path.stem.partition("-")[2] for path in folder.glob("test_*.backup"))


def test_the_newest_daily_backups_stay_with_the_first_of_each_month(registry, tmp_path):
    BackupFolder(registry).choose(f'"{tmp_path}"')
    BackupFolder(registry).back_up_daily(date(2026, 3, 21))
    (made,) = tmp_path.iterdir()
    prefix = made.name.partition("-")[0]
    others = ["notes.txt", "other-2020-01-05.backup", f"{prefix}-2026-01-31-120000.backup"]
    earlier = [f"{prefix}-{date(2026, 1, 30) + timedelta(days)}.backup" for days in range(50)]
    for name in others + earlier:
        (tmp_path / name).touch()

    BackupFolder(registry).back_up_daily(date(2026, 3, 22))
    firsts = ["2026-01-30", "2026-01-31-120000", "2026-02-01", "2026-03-01"]
    assert days_in(tmp_path) == firsts + [f"2026-03-{day:02}" for day in range(9, 23)]
    assert all((tmp_path / name).exists() for name in others)


def test_another_registry_of_the_same_name_does_not_make_this_ones_backup(registry, tmp_path):
    name = registry._database.url.database
    theirs = [tmp_path / f"{name}-2026-03-{day:02}.backup" for day in range(1, 22)]
    for path in theirs:
        path.touch()
    for _ in range(2):
        BackupFolder(registry).choose(str(tmp_path))
        BackupFolder(registry).back_up_daily(date(2026, 3, 21))
    assert set(tmp_path.iterdir()) == {*theirs, tmp_path / f"{name}_2-2026-03-21.backup"}


def test_a_days_backup_is_never_written_over(registry, tmp_path):
    BackupFolder(registry).choose(str(tmp_path))
    BackupFolder(registry).back_up_daily(date(2026, 3, 21))
    (made,) = tmp_path.iterdir()
    first = made.read_bytes()
    store(registry, mark())
    BackupFolder(registry).back_up_daily(date(2026, 3, 21))
    assert made.read_bytes() == first


def test_the_daily_backup_is_made_while_the_site_runs(registry, tmp_path):
    BackupFolder(registry).choose(str(tmp_path))
    with daily_backups(registry):
        deadline = time.monotonic() + 60
        while not installation_of(registry).last_backup_at and time.monotonic() < deadline:
            time.sleep(0.05)
    assert days_in(tmp_path) == [str(date.today())]


def test_every_staff_page_tells_an_administrator_of_the_last_backup(client, post, registry, tmp_path):
    def told():
        return words(client.get("/staff/reports", headers=HTML))

    assert "Last backup : never" in told()
    assert "The daily backup is on" in words(post("/folder", folder=str(tmp_path / "drive")))
    assert "less than an hour ago" in told()
    remember(registry, last_backup_at=(datetime.now(UTC) - timedelta(days=9, hours=1)).isoformat())
    (tmp_path / "drive").rename(tmp_path / "unplugged")
    with pytest.raises(OutputError):
        BackupFolder(registry).back_up_daily(date.today())
    assert "daily backup failed. Cannot write" in told()
    assert "9 days ago" in told()
    assert not (tmp_path / "drive").exists()


def test_a_folder_that_cannot_serve_is_refused_with_its_cause(post, registry, tmp_path):
    (tmp_path / "file").touch()
    assert "not a whole path" in words(post("/folder", folder="backups"))
    assert "Cannot make the folder" in words(post("/folder", folder=str(tmp_path / "file" / "below")))
    assert installation_of(registry).backup_folder is None


def test_a_restore_saves_what_it_replaces_and_locks_nobody_out(client, post, registry, databases, tmp_path):
    with Registry(url := databases.holding()) as other:
        store(other, mark(id="theirs"))
        other.staff.add(NAME, "a password long forgotten", role="crew")
        other.backup(tmp_path / "theirs.backup")
    databases.drop(url)
    store(registry, mark(id="ours"))
    BackupFolder(registry).choose(str(tmp_path / "kept"))
    sent = {"file": ("theirs.backup", (tmp_path / "theirs.backup").read_bytes())}

    def ids():
        return [entry.mark.id for entry in registry.find()]

    assert "Check the box" in words(post("/restore", sent))
    assert (
        post("/restore", {"file": ("cut.backup", sent["file"][1][:-200])}, replace="yes").status_code == 400
    )
    assert ids() == ["ours"]
    assert "Restored 1 mark" in words(post("/restore", sent, replace="yes"))
    assert ids() == ["theirs"]
    assert (
        account_of(registry.staff, registry.staff.sign_in(NAME, PASSWORD, address="t")).role
        == "administrator"
    )

    saved = BackupFolder(registry).listed()[0].path
    assert client.get(f"/staff/backups/file/{saved.name}").content == saved.read_bytes()
    assert os.name == "nt" or saved.stat().st_mode & 0o077 == 0
    post("/restore", kept=saved.name, replace="yes")
    assert ids() == ["ours"]
    assert post("/restore", kept="../theirs.backup", replace="yes").status_code == 404


def test_whoever_reads_during_a_restore_sees_no_empty_registry(registry, account, tmp_path):
    store(registry, mark())
    BackupFolder(registry).choose(str(tmp_path))
    registry.backup(path := tmp_path / "one.backup")
    secret = registry.staff.sign_in(NAME, PASSWORD, address="t")
    reads = []

    def read_meanwhile(task, done, total):
        if (task, done) == ("Restoring tables", 0):
            reads.extend([pool.submit(registry.staff.holder, secret), pool.submit(registry.count)])
            wait(reads, timeout=0.5)

    with ThreadPoolExecutor() as pool:
        BackupFolder(registry).restore(path, NAME, read_meanwhile)
    assert [read.result() for read in reads] == [NAME, 1]


def test_a_restore_shows_its_progress(client, post, registry, tmp_path, monkeypatch):
    configure(registry, name="Town of Example")
    BackupFolder(registry).choose(str(tmp_path))
    registry.backup(tmp_path / "one.backup")
    reached, go = threading.Event(), threading.Event()

    def prove_slowly(_):
        reached.set()
        go.wait(20)

    monkeypatch.setattr("registry.service.backup.checks.prove_tables", prove_slowly)
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 0)
    monkeypatch.setattr("registry.web.jobs._REPORT_SECONDS", 0.02)
    client.get("/staff/backups", headers=HTML)
    address = post("/restore", kept="one.backup", replace="yes").url.path
    assert reached.wait(60)
    while (job := client.get(address).json())["task"] != "Restoring tables" and job["state"] == "running":
        time.sleep(0.02)
    shown = words(client.get(address, headers=HTML))
    go.set()
    assert job["state"] == "running" and "Restoring tables" in shown and "Town of Example" in shown
    while client.get(address).json()["state"] == "running":
        time.sleep(0.02)
    assert "Restored 0 marks" in words(client.get(address, headers=HTML))


def test_a_file_that_is_no_backup_leaves_nothing_in_the_folder(post, registry, tmp_path):
    store(registry, mark())
    BackupFolder(registry).choose(str(tmp_path))
    assert "is not a backup" in words(post("/restore", {"file": ("marks.csv", b"id\n1\n")}, replace="yes"))
    assert BackupFolder(registry).listed() == []


def test_a_failed_backup_is_told_during_the_set_up_too(client, post, registry):
    remember(registry, setting_up=True, backup_failure="The disk is full.")
    assert "The disk is full." in words(client.get("/staff/reports", headers=HTML))


def test_two_backups_of_one_second_are_both_kept(registry, tmp_path, monkeypatch):
    class Stopped(datetime):
        now = staticmethod(lambda: datetime(2026, 3, 21, 12))

    monkeypatch.setattr("registry.service.backup.folder.datetime", Stopped)
    BackupFolder(registry).choose(str(tmp_path))
    BackupFolder(registry).back_up()
    BackupFolder(registry).back_up()
    assert days_in(tmp_path) == ["2026-03-21-120000", "2026-03-21-120000-2"]
