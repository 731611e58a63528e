"""A database that a release wrote opens whole in every later one. Correct the migrations, never these values."""

import gzip
import io

import psycopg
import pytest
from PIL import Image

from registry import Edit, Registry, StoreError
from registry.service.accounts import account_of
from tests.conftest import Command
from tests.promises.make_backup import ACCOUNT
from tests.promises.make_database import FOLDER
from tests.promises.test_old_backup import holds_all_of_0_1_0, holds_all_of_0_2_0


def load(release, url):
    """Fills an empty database as a release left it, and gives its URL back."""
    with psycopg.connect(url) as connection:
        connection.execute(gzip.decompress((FOLDER / f"{release}.sql.gz").read_bytes()))
    return url


def test_the_database_of_0_1_0_opens_whole(databases):
    url = load("0.1.0", databases.blank())
    with psycopg.connect(url) as connection:
        connection.execute("CREATE ROLE old_gis; GRANT USAGE ON SCHEMA gis TO old_gis")
        connection.execute("GRANT SELECT ON ALL TABLES IN SCHEMA gis TO old_gis")
    with pytest.raises(StoreError, match="monuments db upgrade"):
        Registry(url)
    Command(url)("db", "upgrade")

    with Registry(url) as registry:
        holds_all_of_0_1_0(registry)
        account = account_of(registry.staff, registry.staff.sign_in(*ACCOUNT, address="192.0.2.2"))
        assert (account.name, account.role) == ("clerk", "administrator")
        (report,) = registry.inbox.pending()
        assert (report.mark, report.recovery.by) == ("Cincinnati:6903", "Crew 4")
        assert Image.open(io.BytesIO(registry.inbox.photo(report.reference, 1))).format == "JPEG"
        assert registry.edit("vault", Edit(name="NEW")).changeset == 8
        assert registry.undo(4).changeset.number == 9
    with psycopg.connect(url) as connection:
        connection.execute("SET ROLE old_gis")
        assert connection.execute("SELECT count(*) FROM gis.monuments").fetchone() == (24,)


def test_the_database_of_0_2_0_opens_whole(databases):
    url = load("0.2.0", databases.blank())
    Command(url)("db", "upgrade")
    with Registry(url) as registry:
        holds_all_of_0_2_0(registry)
        assert [report.recovery.by for report in registry.inbox.pending()] == ["Crew 4"]
