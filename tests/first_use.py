"""A new user's first commands, for `scripts/check-install`. It needs only the installed program."""

import getpass
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

PROGRAM = Path(sys.executable).with_name("monuments")
# NGS's published position of RDM A, and the northing that it prints for it.
TABLE = """PID,NAME,LATITUDE,LONGITUDE,ELLIP_HT,POS_DATUM,DATUM_TAG,POS_SRCE,SPC_ZONE
AF8301,RDM A,44 15 07.30805(N),121 08 57.28517(W),915.319,NAD 83,(2011),ADJUSTED,OR S
"""
NORTHING = "287,409.917"


def monuments(*arguments):
    return subprocess.check_output([PROGRAM, *arguments], encoding="utf-8")


def served(*paths):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    opener = build_opener(ProxyHandler({}))
    with subprocess.Popen([PROGRAM, "serve", "--port", str(port)], stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if server.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            return [opener.open(f"http://127.0.0.1:{port}{path}").read().decode() for path in paths]
        finally:
            server.terminate()


def use():
    assert NORTHING in monuments("demo", "--no-serve")
    Path("marks.csv").write_text(TABLE)
    assert json.loads(monuments("import", "marks.csv", "--json"))["added"] == 1
    assert NORTHING in monuments("show", "AF8301")
    monuments("manual", "manual.pdf")
    assert Path("manual.pdf").read_bytes().startswith(b"%PDF")
    page, items = served("/marks/NGS:AF8301", "/collections/monuments/items")
    assert NORTHING in page
    assert [feature["properties"]["id"] for feature in json.loads(items)["features"]] == ["AF8301"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(HOME=folder, MONUMENTS_HOME=str(Path(folder, "home")), PYTHONUTF8="1")
        try:
            use()
        finally:
            monuments("db", "stop")
    print(f"Installed: demo, import, show, manual and serve work as {getpass.getuser()}.")
