"""Keeps the database's schema in step with the program, and refuses one that is newer."""

from sqlalchemy import Connection, text

from registry.errors import StoreError
from registry.resources import MIGRATIONS
from registry.store.database import Database
from registry.store.tables import SCHEMA

_OLDEST_POSTGRESQL = 15


def known_versions() -> list[str]:
    """The revisions in `migrations/versions`, oldest first. Their file names save loading Alembic."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9][0-9][0-9][0-9]_*.py"))


def stored_version(connection: Connection) -> str | None:
    if connection.scalar(text(f"SELECT to_regclass('{SCHEMA}.alembic_version')")) is None:
        return None
    version: str | None = connection.scalar(text(f"SELECT version_num FROM {SCHEMA}.alembic_version"))
    return version


def require_current(database: Database, *, may_upgrade: bool) -> None:
    """Build the schema in an empty database. An older schema is upgraded only where that is allowed."""
    with database.reading() as connection:
        version = stored_version(connection)
    if version == known_versions()[-1]:
        return
    _refuse_newer(database, version)
    if version is not None and not may_upgrade:
        raise StoreError(
            f"The database at {database} has schema {version}, and this program needs {known_versions()[-1]}. "
            "Back it up, then run: monuments db upgrade"
        )
    upgrade(database)


def upgrade(database: Database, target: str = "head") -> str | None:
    """Run the missing migrations in one transaction. Returns the version that the database had."""
    from alembic import command
    from alembic.config import Config

    with database.writing() as connection:
        version = stored_version(connection)
        _refuse_newer(database, version)
        _require_postgis(database, connection)
        connection.execute(text(f"CREATE SCHEMA IF NOT EXISTS {SCHEMA}"))
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, target)
        connection.commit()
    return version


def server_versions(connection: Connection) -> tuple[str, str | None]:
    """The versions of PostgreSQL and of PostGIS."""
    postgis = connection.scalar(text("SELECT extversion FROM pg_extension WHERE extname = 'postgis'"))
    return connection.execute(text("SHOW server_version")).scalar_one().split()[0], postgis


def _refuse_newer(database: Database, version: str | None) -> None:
    if version is not None and version not in known_versions():
        raise StoreError(
            f"The database at {database} has schema {version}, which is newer than this program's "
            f"({known_versions()[-1]}). Upgrade monument-registry. The database was not touched."
        )


def _require_postgis(database: Database, connection: Connection) -> None:
    postgresql, postgis = server_versions(connection)
    major = int(connection.execute(text("SHOW server_version_num")).scalar_one()) // 10_000
    if major < _OLDEST_POSTGRESQL:
        raise StoreError(
            f"{database} runs PostgreSQL {postgresql}. Use version {_OLDEST_POSTGRESQL} or later."
        )
    if postgis:
        return
    if not connection.scalar(text("SELECT true FROM pg_available_extensions WHERE name = 'postgis'")):
        raise StoreError(
            f"The server at {database} has no PostGIS. Install it there "
            f"(on Debian: apt-get install postgresql-{major}-postgis-3), then run the command again."
        )
    if connection.scalar(text("SHOW is_superuser")) != "on":
        raise StoreError(
            f"PostGIS is not enabled in {database}, and this role may not enable it. "
            "Have an administrator run CREATE EXTENSION postgis; in that database."
        )
    connection.execute(text("CREATE EXTENSION postgis SCHEMA public"))
