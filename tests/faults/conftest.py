"""A private cluster of the test's own to break, and commands as real processes."""

import os
import subprocess
import sys

import pytest

from registry.store.cluster import Cluster
from tests.builders import ngs_csv
from tests.shared import PROJECT

MARKS = 4500  # more than two of the importer's batches


@pytest.fixture(scope="module")
def many_marks(tmp_path_factory):
    return ngs_csv(
        tmp_path_factory.mktemp("files") / "many.csv", *({"PID": f"ZZ{n:04d}"} for n in range(MARKS))
    )


@pytest.fixture
def home(tmp_path):
    yield tmp_path / "my home"
    Cluster(tmp_path / "my home").stop()


def python(*arguments, home=None, **options):
    environment = os.environ | ({"MONUMENTS_HOME": str(home)} if home else {})
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)], cwd=PROJECT, env=environment, text=True, **pipes, **options
    )


def finished(process, status=0):
    output, errors = process.communicate(timeout=300)
    assert process.returncode == status, errors
    assert "Traceback" not in errors
    return output, errors
