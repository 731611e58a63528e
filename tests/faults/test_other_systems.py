"""What Windows, macOS and city networks do differently, as far as it can be simulated."""

import mimetypes
import os
import shutil
import ssl
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from registry.store.server_account import ServerAccount
from registry.web import create_app
from tests.builders import mark, store

GRID = "us_noaa_g2018p0.tif"


@pytest.fixture
def self_signed(tmp_path, monkeypatch):
    """The address of an empty folder that is served on loopback, and the server's certificate."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl, to make a certificate")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        ["openssl", *options.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("MONUMENTS_HOME", str(tmp_path / "home"))
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "empty")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"https://127.0.0.1:{server.server_port}", certificate
        server.shutdown()


def test_a_certificate_that_is_not_trusted_is_called_that_and_the_remedy_works(
    monuments, self_signed, monkeypatch
):
    address, certificate = self_signed
    said = monuments("grids", "fetch", GRID, "--url", address, status=1).stderr
    assert "is not trusted (self" in said and "SSL_CERT_FILE" in said and "No answer" not in said
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert "answered 404" in monuments("grids", "fetch", GRID, "--url", address, status=1).stderr


def test_a_python_with_no_certificates_of_its_own_uses_certifis(
    monuments, self_signed, monkeypatch, tmp_path
):
    address, certificate = self_signed
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "empty"))
    monkeypatch.setattr("certifi.where", lambda: str(certificate))
    assert "answered 404" in monuments("grids", "fetch", GRID, "--url", address, status=1).stderr


def test_a_server_that_inherits_the_output_does_not_hold_up_the_command(tmp_path):
    """On Windows the server inherits pg_ctl's. This stand-in lives until the command has returned, or for a minute."""
    returned, gave_up = tmp_path / "returned", tmp_path / "gave up"
    server = 'for n in $(seq 600); do [ -e "$0" ] && exit; sleep 0.1; done; touch "$1"'
    script = f"echo started >&2; ({server}) &"
    result = ServerAccount().run(tmp_path, Path("/bin/sh"), "-c", script, str(returned), str(gave_up))
    returned.touch()
    assert (result.stderr, gave_up.exists()) == ("started\n", False)


def test_scripts_are_served_as_scripts_whatever_the_systems_table_says(registry):
    for suffix in (".js", ".css"):
        mimetypes.add_type("text/plain", suffix)
    with TestClient(create_app(registry)) as client:
        served = [client.get(f"/static/{name}") for name in ("map.js", "leaflet/leaflet.js", "site.css")]
    types = [answer.headers["content-type"].partition(";")[0] for answer in served]
    assert types == ["text/javascript", "text/javascript", "text/css"]


@pytest.mark.parametrize(
    ("asked", "printed"), [({}, "Peña − 2".encode()), ({"PYTHONIOENCODING": "cp1252"}, b"Pe\xf1a \\u2212 2")]
)
def test_redirected_output_is_utf_8_unless_another_encoding_is_asked_for(
    registry, database_url, asked, printed
):
    store(registry, mark(name="Peña − 2"))
    as_on_windows = "import sys, registry.cli; sys.stdout.reconfigure(encoding='cp1252'); registry.cli.main()"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"} | asked
    command = sys.executable, "-c", as_on_windows, "find", "--database", database_url
    assert printed in subprocess.run(command, env=environment, capture_output=True, check=True).stdout
