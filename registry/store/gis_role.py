"""The role that may read the `gis` views and nothing else."""

import hashlib
from contextlib import suppress

import psycopg
from psycopg import sql
from sqlalchemy import Connection, text

from registry.errors import StoreError
from registry.store.database import driver_connection
from registry.store.gis_views import VIEWS

_LONGEST_NAME = 63  # bytes; PostgreSQL cuts a longer name without a word


def default_name(connection: Connection) -> str:
    """Roles belong to a whole cluster, so each registry's is named after its database."""
    database: str = connection.execute(text("SELECT current_database()")).scalar_one()
    name = f"{database}_gis"
    if len(name.encode()) <= _LONGEST_NAME:
        return name
    return f"monuments_{hashlib.sha256(database.encode()).hexdigest()[:12]}_gis"


def admit(connection: Connection, role: str) -> bool:
    """Let a role read the views, creating it if it is new. False if it is new and cannot be created.

    A new role has no password, so on a server that asks for one nobody can use it until it is given one.
    """
    driver, name = driver_connection(connection), sql.Identifier(role)
    refusals = (
        psycopg.errors.InsufficientPrivilege,
        psycopg.errors.DuplicateObject,
        psycopg.errors.ReservedName,
    )
    if not _exists(connection, role):
        with suppress(*refusals), driver.transaction():
            driver.execute(sql.SQL("CREATE ROLE {} LOGIN").format(name))
            driver.execute(sql.SQL("ALTER ROLE {} SET default_transaction_read_only = on").format(name))
    if not _exists(connection, role):
        return False
    views = sql.SQL(", ").join(sql.Identifier("gis", view) for view in VIEWS)
    driver.execute(sql.SQL("GRANT USAGE ON SCHEMA gis TO {}").format(name))
    driver.execute(sql.SQL("GRANT SELECT ON {} TO {}").format(views, name))
    return True


def sees_records(connection: Connection, role: str) -> bool:
    """Whether a role can read the registry's own tables, and so its restricted marks."""
    allowed = text("SELECT has_table_privilege(CAST(:role AS name), 'registry.monument', 'SELECT')")
    return bool(connection.scalar(allowed, {"role": role}))


def set_password(connection: Connection, role: str, password: str) -> None:
    """Only the hash is sent, so that the password cannot reach the server's log."""
    driver = driver_connection(connection)
    hashed = driver.pgconn.encrypt_password(password.encode(), role.encode(), b"scram-sha-256").decode()
    try:
        driver.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(sql.Identifier(role), hashed))
    except psycopg.errors.InsufficientPrivilege:
        raise StoreError(
            f"This role may not set the password of {role}. Ask the server's administrator."
        ) from None


def _exists(connection: Connection, role: str) -> bool:
    return bool(connection.scalar(text("SELECT true FROM pg_roles WHERE rolname = :role"), {"role": role}))
