"""The tables, their migrations, and what the database itself refuses."""

from contextlib import closing
from dataclasses import fields

import geoalchemy2  # noqa: F401 - teaches reflection the geometry type
import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from registry import InputError, Monument, Registry, StoreError
from registry.records.codes import Status
from registry.store import tables
from registry.store.database import Database, parse_url
from registry.store.parts import DETAILS, PARTS
from tests.builders import height, mark, position, store

DEFINITIONS = """
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'registry'::regnamespace
UNION SELECT indexname, indexdef FROM pg_indexes WHERE schemaname = 'registry'
UNION SELECT attrelid::regclass || '.' || attname, concat(format_type(atttypid, atttypmod), attnotnull, attcollation)
    FROM pg_attribute JOIN pg_class ON attrelid = oid
    WHERE relnamespace = 'registry'::regnamespace AND relkind = 'r' AND attnum > 0 AND NOT attisdropped
"""


def test_alembic_finds_no_difference_between_models_and_migrations(database_url):
    options = {
        "include_schemas": True,
        "version_table_schema": tables.SCHEMA,
        "compare_type": False,
        "include_name": lambda name, kind, _: kind != "schema" or name == tables.SCHEMA,
    }
    with closing(Database(parse_url(database_url))) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=options), tables.metadata) == []


def test_models_and_migrations_build_the_same_types_checks_and_indexes(database_url):
    with closing(Database(parse_url(database_url))) as database, database.writing() as connection:
        migrated = {row for row in connection.execute(text(DEFINITIONS)) if "alembic" not in row[0]}
        connection.execute(text("DROP SCHEMA registry CASCADE; CREATE SCHEMA registry"))
        tables.metadata.create_all(connection)
        assert set(connection.execute(text(DEFINITIONS))) == migrated


def test_every_field_of_every_record_has_a_column():
    for part in PARTS.values():
        assert set(part.columns) == {field.name for field in fields(part.record)}
    elsewhere = {"network", "id", "key", "revision", "source_date", *PARTS}
    assert set(DETAILS.columns) == {field.name for field in fields(Monument)} - elsewhere


def test_a_newer_database_is_refused(database_url, monuments):
    with psycopg.connect(database_url) as connection:
        connection.execute("UPDATE registry.alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match="newer than this program"):
        Registry(database_url)
    assert "newer than this program" in monuments("db", "upgrade", status=1).stderr


@pytest.mark.parametrize(
    "values",
    [
        {"positions": (position(39.1), position(39.2))},
        {"heights": (height("1"), height("2"))},
        {"heights": (height("1", preferred=True), height("2", "NGVD29", preferred=True))},
        {"heights": (height("1", preferred=True, status=Status.SUPERSEDED),)},
    ],
    ids=["two current positions", "two current heights", "two preferred", "preferred but superseded"],
)
def test_constraints_hold_without_pythons_help(registry, values):
    with pytest.raises(InputError, match="violates"):
        store(registry, mark(**values))
    assert registry.last_changeset() is None


@pytest.mark.parametrize(
    "statement",
    [
        "INSERT INTO registry.recovery (mark_key, added_in, ordinal) VALUES (2, 1, 0)",
        "INSERT INTO registry.recovery (mark_key, added_in, ordinal) VALUES (1, 2, 0)",
        "UPDATE registry.monument SET removed_in = 5",
        "DELETE FROM registry.mark",
        "DELETE FROM registry.changeset",
    ],
)
def test_no_row_can_lose_its_mark_or_changeset(registry, database_url, statement):
    store(registry, mark())
    with psycopg.connect(database_url) as connection, pytest.raises(psycopg.IntegrityError):
        connection.execute(statement)
