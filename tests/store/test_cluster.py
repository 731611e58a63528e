"""The private cluster, and servers named by URL."""

import os
import pwd
import shutil
import stat
import tempfile
import traceback
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from registry import Registry, StoreError
from registry.service.server import Server
from registry.store.cluster import Cluster
from tests.builders import mark, store


@pytest.fixture
def home(tmp_path):
    """Long, with spaces, and under a folder that only its owner can enter."""
    home = tmp_path / ("a rather long name with spaces " * 4) / "home"
    yield home
    Cluster(home).stop()


def test_a_private_cluster_keeps_its_marks_across_a_stop(home):
    assert not Server(home=home).status().running
    assert not home.exists()
    with Registry(home=home) as registry:
        store(registry, mark("0042"))
    with psycopg.connect(Server(home=home).url()) as connection:
        assert connection.execute("SHOW listen_addresses").fetchone() == ("",)
        assert stat.S_IMODE(Path(connection.info.host).stat().st_mode) == 0o700
    assert Server(home=home).stop()
    assert not Server(home=home).stop()
    with Registry(home=home) as registry:
        assert registry.get("0042").id == "0042"
    with Registry(home=home, demo=True) as demo:
        assert demo.count() == 0


def test_the_windows_way_asks_for_a_password(home):
    url = Cluster(home, loopback=True).start()
    assert url.host == "127.0.0.1"
    psycopg.connect(url.render_as_string(hide_password=False)).close()
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(url.set(password="wrong").render_as_string(hide_password=False))


@pytest.mark.skipif(os.geteuid() != 0, reason="the other tests already run as an ordinary user")
def test_as_an_ordinary_user(registry):
    """Root starts the server as another user; this takes the other path, in a child that gives up root."""
    import filelock  # noqa: F401 - loaded now, since the child may not be able to read this environment

    nobody, folder = pwd.getpwnam("nobody"), Path(tempfile.mkdtemp())
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    if (child := os.fork()) == 0:
        try:
            os.setgid(nobody.pw_gid)
            os.setuid(nobody.pw_uid)
            os.environ["HOME"] = str(folder)
            cluster = Cluster(folder / "my home")
            cluster.start()
            os._exit(0 if cluster.stop() else 1)
        finally:
            traceback.print_exc()
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert (folder / "my home/postgresql/data").stat().st_uid == nobody.pw_uid
    shutil.rmtree(folder)


def test_without_postgis_the_install_command_is_named_and_needs_consent(home, tmp_path, monkeypatch):
    tools = tmp_path / "tools"
    tools.mkdir()
    for name, script in {"apt-get": f'echo "$@" >> {tools}/ran', "sudo": '"$@"'}.items():
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tools))
    monkeypatch.setenv("MONUMENTS_POSTGRES_BIN", str(tools))
    with pytest.raises(StoreError, match=r"(?s)--yes.*apt-get install .*postgis"):
        Registry(home=home, install=lambda command: False)
    assert not (tools / "ran").exists()
    with pytest.raises(StoreError, match="still missing"):
        Registry(home=home, install=lambda command: True)
    assert "postgis" in (tools / "ran").read_text()


def test_an_unreachable_server_keeps_its_password_hidden(tmp_path):
    with pytest.raises(StoreError, match="Cannot reach") as refusal:
        Registry(f"postgresql://clerk:secret@/marks?host={tmp_path}")
    assert "secret" not in str(refusal.value)


def test_a_program_whose_connections_are_all_busy_says_so(registry):
    registry._database._engine.pool._timeout = 0.01
    with ExitStack() as busy, pytest.raises(StoreError, match="are busy"):
        for _ in range(20):
            busy.enter_context(registry._database.reading())
    assert registry.count() == 0


def test_a_url_of_another_kind():
    with pytest.raises(StoreError, match="not a PostgreSQL URL"):
        Registry("sqlite:///marks.db")
