"""Copies every table of the store into a backup file, and out of one."""

from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import psycopg
from sqlalchemy import Connection, Table
from sqlalchemy.exc import DataError, IntegrityError

from registry.errors import ConflictError, InputError
from registry.formats import backup
from registry.formats.output import whole_file
from registry.progress import Progress
from registry.records.monument import Monument
from registry.records.results import BackupReport
from registry.service.backup import checks
from registry.service.change import Change
from registry.service.snapshot import BATCH
from registry.store import changesets, dumping, marks, search, tables, versions

_OF_NO_WORTH = (tables.attempt,)  # a failed sign-in does not make a registry full
# Every backup has these. Any other table may be missing from one that an earlier release wrote.
_ALWAYS = (tables.changeset, tables.mark, tables.monument, tables.position, tables.height)


def write_backup(connection: Connection, path: Path, progress: Progress) -> BackupReport:
    dumping.hold_for_reading(connection)
    made_at, listed = datetime.now(UTC).isoformat(timespec="seconds"), dumping.all_tables()
    with whole_file(path) as temporary, backup.writing(temporary) as writer:
        for done, table in enumerate(listed):
            progress("Writing tables", done, len(listed))
            names = [column.name for column in dumping.kept_columns(table)]
            # Each holds a cursor, which must be closed within this transaction even if writing fails.
            with closing(dumping.plain_rows(connection, table)) as rows:
                writer.add_table(table.name, names, rows)
            with closing(dumping.binary_values(connection, table)) as contents:
                for content in contents:
                    writer.add_file(content)
        writer.finish(versions.known_versions()[-1], made_at)
    return _report(connection, path, made_at)


def holds_changes(path: Path) -> bool:
    """Whether a file is the backup of a registry that was not empty."""
    try:
        with backup.reading(path) as reader:
            return "changeset" in reader.tables and reader.tables["changeset"].rows > 0
    except InputError:
        return False


def restore_backup(change: Change, path: Path, replace: bool, progress: Progress) -> BackupReport:
    connection = change.connection
    with backup.reading(path) as reader:
        if str(reader.schema) > versions.known_versions()[-1]:
            raise backup.too_new(path)
        listed = _tables_in(reader)
        if not replace:
            _require_empty(connection, path)
        dumping.empty_all(connection)
        try:
            for done, table in enumerate(listed):
                progress("Restoring tables", done, len(listed))
                columns, rows = reader.tables[table.name].columns, reader.rows(table.name)
                dumping.load(connection, table, columns, rows, reader.file)
            dumping.analyze_all(connection)
            checks.prove_tables(change)
            dumping.derive(connection, _proved_versions(connection, progress))
        except dumping.BadValueError as error:
            raise backup.DamageError(error) from None
        except (psycopg.DataError, psycopg.IntegrityError, DataError, IntegrityError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise backup.DamageError(f"its rows break a rule of the registry ({cause})") from None
    change.refresh_gis(progress)
    return _report(connection, path, str(reader.made_at))


def _tables_in(reader: backup.Reader) -> list[Table]:
    """The backup's tables, in the order in which they can be filled."""
    known = {table.name: table for table in dumping.all_tables()}
    for name, listed in reader.tables.items():
        allowed = {column.name for column in dumping.kept_columns(known[name])} if name in known else set()
        if not listed.columns or len(allowed.intersection(listed.columns)) != len(listed.columns):
            raise backup.DamageError(f"table {name} is unknown, or has unknown columns")
    current = reader.schema == versions.known_versions()[-1]
    for table in known.values() if current else _ALWAYS:
        columns = dumping.kept_columns(table) if current else list(table.primary_key)
        if table.name not in reader.tables or not {c.name for c in columns} <= {
            *reader.tables[table.name].columns
        }:
            raise backup.DamageError(f"table {table.name} is missing, or lacks columns")
    return [table for name, table in known.items() if name in reader.tables]


def _require_empty(connection: Connection, path: Path) -> None:
    if any(
        dumping.has_rows(connection, table) for table in dumping.all_tables() if table not in _OF_NO_WORTH
    ):
        held = _report(connection, path, "")
        raise ConflictError(
            f"This registry is not empty (marks: {held.marks:,}; changesets: {held.changesets:,}), and a restore "
            "would discard all that it holds, accounts included. Restore into another MONUMENTS_HOME or database, "
            "or back this one up and add --replace. Nothing was changed."
        )


def _proved_versions(connection: Connection, progress: Progress) -> Iterator[list[Monument]]:
    """Every version of every mark, read back as any command would read it."""
    revised = dumping.revised_in(connection)
    done, total = 0, sum(len(keys) for _, keys in revised)
    for number, keys in revised:
        for start in range(0, len(keys), BATCH):
            progress("Checking marks", done, total)
            with checks.readable(f"a mark of changeset {number}"):
                batch = list(marks.load(connection, keys[start : start + BATCH], number).values())
            for mark in batch:
                checks.prove_mark(mark)
            done += len(batch)
            yield batch


def _report(connection: Connection, path: Path, made_at: str) -> BackupReport:
    count = search.count(connection, search.Filter())
    return BackupReport(
        path=str(path), made_at=made_at, marks=count, changesets=changesets.latest(connection)
    )
