"""A server that cannot serve gets a remedy."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from registry import Registry, StoreError
from registry.store.cluster import Cluster
from registry.store.programs import Programs, require_programs


def test_a_major_version_that_changed_under_the_cluster(home):
    version = home / "postgresql/data/PG_VERSION"
    version.parent.mkdir(parents=True)
    version.write_text("14\n")
    with pytest.raises(StoreError, match=r"made by PostgreSQL 14.*data are safe.*backup"):
        Registry(home=home)
    assert list(version.parent.iterdir()) == [version]


def test_a_role_that_may_not_enable_postgis(databases):
    databases.run("CREATE ROLE clerk LOGIN")
    with pytest.raises(StoreError, match="CREATE EXTENSION postgis"):
        Registry(databases.blank().replace("//monuments@", "//clerk@"))


@pytest.fixture
def bare_postgresql():
    """The installed PostgreSQL under another root, without its extensions' control files."""
    programs, root = require_programs(None, None), Path(tempfile.mkdtemp())
    root.chmod(0o755)
    share, library = (
        Path(subprocess.check_output([programs.folder / "pg_config", option], text=True).strip())
        for option in ("--sharedir", "--pkglibdir")
    )

    def moved(path):
        return root / path.relative_to(path.anchor)

    moved(programs.folder).mkdir(parents=True)
    for name in ("postgres", "initdb", "pg_ctl"):
        shutil.copy(programs.folder / name, moved(programs.folder))
    for folder in (share, library):
        shutil.copytree(
            folder,
            moved(folder),
            copy_function=os.symlink,
            ignore=shutil.ignore_patterns("postgis*", "bitcode"),
        )
    yield root, Programs(moved(programs.folder), programs.major, has_postgis=False)
    shutil.rmtree(root)


def test_a_server_that_lacks_postgis(bare_postgresql, monkeypatch):
    root, programs = bare_postgresql
    monkeypatch.setattr("registry.store.cluster.require_programs", lambda *_: programs)
    cluster = Cluster(root / "home")
    try:
        with pytest.raises(StoreError, match=r"has no PostGIS.*apt-get install"):
            Registry(cluster.start().render_as_string())
    finally:
        cluster.stop()
