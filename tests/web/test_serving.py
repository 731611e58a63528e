"""`serve` and `demo` as real processes."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from registry import Registry, StoreError
from registry.store.cluster import Cluster
from registry.web import serving
from tests.builders import mark, store
from tests.web.conftest import HTML, NAME, PASSWORD, sign_in


@contextmanager
def running(*arguments, **environment):
    """A client of the address that a command prints."""
    command = [sys.executable, "-m", "registry", *arguments, "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        try:
            address = next(
                found[1] for line in process.stdout if (found := re.match(r"Serving at (\S+)", line))
            )
            with httpx.Client(
                base_url=address, timeout=120, follow_redirects=True, trust_env=False
            ) as client:
                yield client
        finally:
            process.terminate()


@pytest.fixture
def home():
    path = Path(tempfile.mkdtemp(prefix="monuments site "))
    path.chmod(0o755)
    yield path
    Cluster(path).stop()
    shutil.rmtree(path)


def test_the_demo_ends_by_serving_on_loopback(database_url):
    with running("demo", MONUMENTS_DATABASE_URL=database_url) as client:
        assert client.base_url.host == "127.0.0.1"
        assert "287,409.917" in client.get("/marks/AF8301").text


def test_workers_and_their_sign_ins_outlive_a_restart_of_the_database(home):
    with Registry(home=home) as registry:
        store(registry, mark(name="Survivor"))
        registry.staff.add(NAME, PASSWORD)
    with running("serve", "--workers", "2", MONUMENTS_HOME=str(home)) as client:
        client.headers["Connection"] = "close"  # so that either worker may answer
        sign_in(client)
        Cluster(home).stop()
        assert client.get("/health").status_code == 503
        down = client.get("/marks/city:1", headers=HTML)
        assert down.status_code == 503 and "postgresql" not in down.text
        Cluster(home).start()
        for _ in range(6):
            assert "Survivor" in client.get("/staff/edit/city:1").text
        behind_a_proxy = client.get(
            "/about", headers={"X-Forwarded-Proto": "https", "Host": "control.example"}
        )
        assert "https://control.example/" in behind_a_proxy.text


def test_a_worker_waits_for_a_database_that_is_restarting_but_not_forever(
    database_url, tmp_path, monkeypatch
):
    monkeypatch.setenv("MONUMENTS_SETUP_KEY", "")
    monkeypatch.setenv("MONUMENTS_DATABASE_URL", f"postgresql:///none?host={tmp_path}")
    with monkeypatch.context() as hurried, pytest.raises(StoreError):
        hurried.setattr(serving, "_RESTART_SECONDS", 0)
        serving.worker_app()
    monkeypatch.setattr("time.sleep", lambda _: monkeypatch.setenv("MONUMENTS_DATABASE_URL", database_url))
    with serving.worker_app().state.registry as registry:
        assert registry.count() == 0


def test_a_busy_port_is_refused_if_it_was_asked_for_and_passed_over_if_not(monuments, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "Choose another --port" in monuments("serve", "--port", port, status=1).stderr
        monkeypatch.setattr(serving, "USUAL_PORT", port)
        with serving.listen() as other:
            assert other.getsockname()[1] != port
