"""A real PostGIS cluster for each test process, and a new database in it for each test."""

import gc
import itertools
import json
import os
import shutil
import tempfile
from pathlib import Path

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from registry import Registry
from registry.cli import application
from registry.store.cluster import Cluster
from tests.shared import shared

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

gc.set_threshold(100_000, 20, 20)  # the default spends an eighth of the tests' time in search of cycles


def pytest_addoption(parser):
    parser.addoption("--list-skipped", type=Path, help="Write the skipped tests to a file, to run as @FILE.")


def pytest_terminal_summary(terminalreporter, config):
    if path := config.getoption("--list-skipped"):
        names = {report.nodeid.partition("[")[0] for report in terminalreporter.stats.get("skipped", ())}
        path.write_text("".join(f"{name}\n" for name in sorted(names)))


class Databases:
    """Makes databases by copying templates, which is much quicker than migrating or importing again."""

    def __init__(self, url):
        self._url = url
        self._numbers = itertools.count()
        self._templates = {}
        self.run("ALTER SYSTEM SET fsync = off")
        self.run("SELECT pg_reload_conf()")

    def run(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def url(self, name):
        return self._url.set(database=name).render_as_string(hide_password=False)

    def blank(self, template="template0"):
        """The URL of a new database with no registry in it."""
        name = f"test_{next(self._numbers)}"
        self.run(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY file_copy")
        return self.url(name)

    def holding(self, *files):
        """The URL of a new registry that holds these files of ../shared."""
        if files not in self._templates:
            paths = [shared(file) for file in files]
            url = self.holding() if files else self.blank()
            with Registry(url) as registry:
                registry.import_files(*paths)
            self._templates[files] = database_name(url)
        return self.blank(self._templates[files])

    def drop(self, url):
        self.run(f"DROP DATABASE {database_name(url)} WITH (FORCE)")


def database_name(url):
    return psycopg.conninfo.conninfo_to_dict(url)["dbname"]


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_own_registry(tmp_path_factory):
    for name in [
        name for name in os.environ if name.startswith("MONUMENTS_") and name != "MONUMENTS_POSTGRES_BIN"
    ]:
        del os.environ[name]
    os.environ["MONUMENTS_HOME"] = str(tmp_path_factory.mktemp("home"))
    yield
    Cluster(Path(os.environ["MONUMENTS_HOME"])).stop()


@pytest.fixture(scope="session")
def databases():
    home = Path(tempfile.mkdtemp(prefix="monuments-test-"))
    home.chmod(0o755)
    cluster = Cluster(home)
    yield Databases(cluster.start())
    cluster.stop()
    shutil.rmtree(home)


@pytest.fixture
def database_url(databases):
    """An empty registry. The `registry` and `monuments` fixtures both work on it."""
    url = databases.holding()
    yield url
    databases.drop(url)


@pytest.fixture
def registry(database_url):
    with Registry(database_url, author="tester") as registry:
        yield registry


class Command:
    """Runs `monuments` in this process, and checks its exit status."""

    def __init__(self, url):
        self._environment = {"MONUMENTS_DATABASE_URL": url, "COLUMNS": "200"}

    def __call__(self, *arguments, status=0, typed=None):
        result = CliRunner().invoke(
            application(),
            list(map(str, arguments)),
            input=typed,
            env=self._environment,
            catch_exceptions=False,
        )
        assert result.exit_code == status, result.output
        return result

    def json(self, *arguments, status=0):
        return json.loads(self(*arguments, "--json", status=status).stdout)


@pytest.fixture
def monuments(database_url):
    return Command(database_url)
