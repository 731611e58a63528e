"""A connection to one PostGIS database, and the two kinds of transaction on it."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import URL, Connection, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError, TimeoutError as PoolTimeoutError

from registry.errors import InputError, StoreError
from registry.store.tables import changeset

_WRITE_LOCK = 0x4D4F4E55  # an advisory lock's number is arbitrary; this one spells MONU
# To open a connection takes longer than ten requests, so a busy site keeps most of those that it has needed.
_KEPT_CONNECTIONS, _MORE_CONNECTIONS = 10, 5
# LOCK takes no snapshot, and this is the first table that a restore empties.
_AFTER_A_RESTORE = f"LOCK TABLE {changeset.fullname} IN ACCESS SHARE MODE"
# Just-in-time compilation only slows statements as short as the registry's. PostGIS may be in any schema.
_SESSION = """
    SELECT pg_backend_pid(), set_config('jit', 'off', false), (
        SELECT set_config('search_path', concat_ws(', ', nullif(path, ''), quote_ident(nspname)), false)
        FROM pg_extension JOIN pg_namespace ON pg_namespace.oid = extnamespace, current_setting('search_path') AS path
        WHERE extname = 'postgis' AND nspname <> ALL (current_schemas(true))
    )
"""


def parse_url(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise StoreError(
            "The database address is not a PostgreSQL URL. Write it like postgresql://user:password@host/name."
        )
    return url.set(drivername="postgresql")


class Database:
    """A pool of connections. Errors of the server leave it as `StoreError`."""

    def __init__(self, url: URL) -> None:
        self.url = url
        self._public = False
        self._engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_size=_KEPT_CONNECTIONS,
            max_overflow=_MORE_CONNECTIONS,
            pool_use_lifo=True,
            pool_pre_ping=True,
            use_native_hstore=False,
            connect_args={"connect_timeout": 10, "client_encoding": "utf8"},
        )
        event.listen(self._engine, "connect", _prepare_session)

    def __str__(self) -> str:
        return self.url.render_as_string(hide_password=True)

    def close(self) -> None:
        self._engine.dispose()

    def public(self) -> "Database":
        """The same pool, refusing every transaction that writes, except those `for_anyone`."""
        view = copy.copy(self)
        view._public = True
        return view

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one unchanging state, whatever others commit meanwhile."""
        with self._connection(isolation_level="REPEATABLE READ", postgresql_readonly=True) as connection:
            yield connection

    @contextmanager
    def reading_records(self) -> Iterator[Connection]:
        """As `reading`, but it waits for a restore to end, whose TRUNCATE would show it empty tables."""
        with self.reading() as connection:
            connection.exec_driver_sql(_AFTER_A_RESTORE)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that waits for its turn among writers. It is rolled back unless it is committed."""
        self._refuse_public()
        with self._connection() as connection:
            connection.execute(select(func.pg_advisory_xact_lock(_WRITE_LOCK)))
            yield connection

    @contextmanager
    def aside(self, *, for_anyone: bool = False) -> Iterator[Connection]:
        """A transaction for rows outside the changesets. It does not wait for writers, and commits itself."""
        if not for_anyone:
            self._refuse_public()
        with self._connection() as connection, connection.begin():
            yield connection

    @contextmanager
    def glancing(self) -> Iterator[Connection]:
        """For one statement, which needs no transaction to see one state. It stays prepared for the next time."""
        with self._connection(isolation_level="AUTOCOMMIT") as connection:
            yield connection

    def create_beside(self, name: str) -> URL:
        """The address of another database on the same server, which is created if it is missing."""
        with self._connection(isolation_level="AUTOCOMMIT") as connection:
            driver = driver_connection(connection)
            if not driver.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name]).fetchall():
                # Another process may be quicker.
                with suppress(psycopg.errors.DuplicateDatabase, psycopg.errors.UniqueViolation):
                    driver.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(name)))
        return self.url.set(database=name)

    def _refuse_public(self) -> None:
        if self._public:
            raise InputError(
                "The public view cannot change the registry; it can only send a recovery report. "
                "Use the registry itself, not its public view."
            )

    @contextmanager
    def _connection(self, **options: Any) -> Iterator[Connection]:
        try:
            connection = self._engine.connect()
        except DBAPIError as error:
            raise StoreError(
                f"Cannot reach the database at {self}: {_first_line(error.orig)}. "
                "Check that the server runs, and the address in MONUMENTS_DATABASE_URL or --database."
            ) from error
        except PoolTimeoutError as error:
            raise StoreError(
                "All of this program's connections to the database are busy. Nothing was changed. "
                "Try again when the work under way has ended."
            ) from error
        try:
            with connection:
                yield connection.execution_options(**options)
        except (DBAPIError, psycopg.Error) as error:
            raise _explained(getattr(error, "orig", error)) from error
        except UnicodeEncodeError as error:
            raise InputError("Some text holds bytes that are not characters. Retype it.") from error


def _prepare_session(driver: "psycopg.Connection[Any]", _: object) -> None:
    """Settings are made here, since a pooler such as PgBouncer refuses them as start-up parameters."""
    driver.autocommit = True
    process = driver.execute(_SESSION).fetchall()[0][0]
    driver.autocommit = False
    # A pooler answers under a process number of its own, and may give each transaction another connection.
    if process != driver.info.backend_pid:
        driver.prepare_threshold = None


def driver_connection(connection: Connection) -> "psycopg.Connection[Any]":
    """The psycopg connection under a SQLAlchemy one, for COPY."""
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver


def _explained(error: BaseException) -> Exception:
    cause = _first_line(error)
    if isinstance(error, psycopg.errors.DiskFull):
        return StoreError(f"The database's disk is full ({cause}). Free some space. Nothing was changed.")
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return StoreError(f"The database refused: {cause}. Connect as the role that owns the registry.")
    if isinstance(error, psycopg.DataError | psycopg.IntegrityError):
        return InputError(f"The database cannot take a value: {cause}. Correct it. Nothing was changed.")
    return StoreError(
        f"The database failed: {cause}. Any change under way was undone; run the command again."
    )


def _first_line(error: BaseException | None) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")
