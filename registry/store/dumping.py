"""Whole tables as plain values, out and in, for backups. Nothing here depends on PostgreSQL's version.

Columns that only serve searches are left out, and derived again by `derive`.
"""

import json
import math
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from geoalchemy2 import Geometry
from sqlalchemy import Column, Connection, Table, func, select, text
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from registry.records.monument import Monument, natural_key
from registry.store import summary, tables
from registry.store.writing import copy_rows

DEEPEST_NESTING = 30

_DERIVED = {tables.monument: summary.COLUMNS, tables.mark: ("sort_key",)}
_LOCAL = (tables.job, tables.installation)  # they stay as they are through a restore
_SIGN_INS = (tables.account, tables.credential)
_BATCH = 2000
_DECIMAL = re.compile(r"-?\d{1,100}(\.\d{1,100})?", re.ASCII)


class BadValueError(Exception):
    """A value that its column cannot hold."""


def all_tables() -> list[Table]:
    """The tables that a backup holds, each after those that it refers to."""
    first = tables.changeset, tables.mark  # triggers, not foreign keys, hold the references to these
    listed = dict.fromkeys((*first, *tables.metadata.sorted_tables))
    return [table for table in listed if table.schema == tables.SCHEMA and table not in _LOCAL]


def kept_columns(table: Table) -> list[Column[Any]]:
    return [column for column in table.c if column.name not in _DERIVED.get(table, ())]


def hold_for_reading(connection: Connection) -> None:
    """Keep a restore out. This must come first: emptying a table also empties it for older snapshots."""
    connection.execute(text(f"LOCK TABLE {_names(connection)} IN ACCESS SHARE MODE"))


def has_rows(connection: Connection, table: Table) -> bool:
    return bool(connection.scalar(select(sa.exists().select_from(table))))


def empty_all(connection: Connection) -> None:
    """Readers then wait for the transaction to end, except those who only ask who is signed in."""
    others = [table for table in all_tables() if table not in _SIGN_INS]
    connection.execute(text(f"TRUNCATE {_names(connection, others)}"))
    connection.execute(text(f"LOCK TABLE {_names(connection, _SIGN_INS)} IN EXCLUSIVE MODE"))
    for table in _SIGN_INS:
        connection.execute(table.delete())


def analyze_all(connection: Connection) -> None:
    connection.execute(text(f"ANALYZE {_names(connection)}"))


def plain_rows(connection: Connection, table: Table) -> Generator[list[list[Any]], None, None]:
    """A table's rows in batches, in the order of its key. Bytes are stood for by their checksum."""
    columns = kept_columns(table)
    moments = [index for index, column in enumerate(columns) if isinstance(column.type, sa.DateTime)]
    statement = select(*map(_plain_column, columns)).order_by(*table.primary_key)
    with connection.execute(statement.execution_options(yield_per=_BATCH)) as result:
        for batch in result.partitions():
            rows = list(map(list, batch))
            for row in rows if moments else ():
                for index in moments:
                    row[index] = row[index] and row[index].astimezone(UTC).isoformat()
            yield rows


def binary_values(connection: Connection, table: Table) -> Generator[bytes, None, None]:
    for column in table.c:
        if isinstance(column.type, sa.LargeBinary):
            statement = select(column).where(column.is_not(None)).order_by(*table.primary_key)
            with connection.execute(statement.execution_options(yield_per=1)) as result:
                yield from result.scalars()


def load(
    connection: Connection,
    table: Table,
    names: Sequence[str],
    rows: Iterable[list[Any]],
    file: Callable[[str], bytes],
) -> None:
    """Fill a table from what `plain_rows` gave, checking each value. `file` gives the bytes for a checksum."""
    readers = [_reader(table.c[name], file) for name in names]
    required = [name for name in _DERIVED.get(table, ()) if not table.c[name].nullable]
    blanks = [False if isinstance(table.c[name].type, sa.Boolean) else "" for name in required]

    def checked() -> Iterator[list[Any]]:
        for line, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                if value is not None:
                    try:
                        row[index] = readers[index](value)
                    except (ValueError, OverflowError):
                        raise BadValueError(
                            f"line {line} of table {table.name} has a bad {names[index]}"
                        ) from None
            yield row + ([natural_key(row[names.index("id")] or "")] if table is tables.mark else blanks)

    copy_rows(connection, table, (*names, *required), checked())


def derive(connection: Connection, versions: Iterable[list[Monument]]) -> None:
    """Work out the search columns of these versions of marks, which come in batches."""
    monument, names = tables.monument, ("mark_key", "added_in", *summary.COLUMNS)
    found = Table("derived", sa.MetaData(schema="pg_temp"), *(Column(n, monument.c[n].type) for n in names))
    found.create(connection)
    for marks in versions:
        copy_rows(connection, found, names, [(m.key, m.revision, *summary.summarize(m)) for m in marks])
    same = monument.c.mark_key == found.c.mark_key, monument.c.added_in == found.c.added_in
    connection.execute(
        monument.update().where(*same).values({name: found.c[name] for name in summary.COLUMNS})
    )
    found.drop(connection)


def revised_in(connection: Connection) -> list[tuple[int, list[int]]]:
    """Each changeset that added versions of marks, with those marks' keys."""
    number = tables.monument.c.added_in
    statement = select(number, func.array_agg(tables.monument.c.mark_key)).group_by(number).order_by(number)
    return [(number, sorted(keys)) for number, keys in connection.execute(statement)]


def broken_rules(connection: Connection) -> Iterator[str]:
    """The rules that writers keep and no constraint holds, where the tables break them."""
    for column in (tables.changeset.c.number, tables.mark.c.key):
        count, lowest, highest = connection.execute(
            select(func.count(), func.min(column), func.max(column))
        ).one()
        if count and (lowest, highest) != (1, count):
            yield f"the numbers in table {column.table.name} have gaps"
    blob = tables.blob
    if connection.scalar(select(sa.exists().where(blob.c.sha256 != _plain_column(blob.c.content)))):
        yield "an attachment is filed under the wrong checksum"
    if connection.scalar(select(sa.exists().where(tables.monument.c.ordinal != 0))):
        yield "a mark has two sets of details"
    for table in all_tables():
        if "added_in" in table.c and connection.scalar(select(_overlaps(table))):
            yield f"table {table.name} has two versions of a row at one time"
        if (
            "ordinal" in table.c
            and table is not tables.retrieval
            and connection.scalar(select(_strays(table)))
        ):
            yield f"table {table.name} has a row that no revision of its mark added"


def _overlaps(table: Table) -> sa.Exists:
    place = [column for column in table.primary_key if column.name != "added_in"]
    following = func.lead(table.c.added_in).over(partition_by=place, order_by=table.c.added_in)
    spans = select(table.c.removed_in, following.label("following")).subquery()
    return sa.exists().where(func.coalesce(spans.c.removed_in, spans.c.following + 1) > spans.c.following)


def _strays(table: Table) -> sa.Exists:
    revision = tables.monument.alias()
    own = sa.exists().where(revision.c.mark_key == table.c.mark_key, revision.c.added_in == table.c.added_in)
    return sa.exists().select_from(table).where(~own)


def _names(connection: Connection, listed: Sequence[Table] = ()) -> str:
    return ", ".join(map(connection.dialect.identifier_preparer.format_table, listed or all_tables()))


def _plain_column(column: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
    if isinstance(column.type, Geometry):
        return func.encode(func.ST_AsEWKB(column), "hex")
    if isinstance(column.type, sa.LargeBinary):
        return func.encode(func.sha256(column), "hex")
    return sa.cast(column, sa.Text) if type(column.type) is sa.Numeric else column


def _reader(column: Column[Any], file: Callable[[str], bytes]) -> Callable[[Any], Any]:
    """What turns a plain value into one for COPY, or raises ValueError. A new type of column needs a line here."""
    readers: dict[type, Callable[[Any], Any]] = {
        sa.Text: _text,
        sa.Boolean: lambda value: _only(value, type(value) is bool),
        sa.Integer: lambda value: _only(value, type(value) is int),
        sa.Double: lambda value: _only(value, type(value) in (int, float) and math.isfinite(value)),
        sa.Numeric: lambda value: _only(value, _DECIMAL.fullmatch(_text(value))),
        sa.DateTime: lambda value: _moment(datetime.fromisoformat(_text(value))),
        sa.LargeBinary: lambda value: file(_text(value)),
        Geometry: lambda value: _only(value, re.fullmatch("[0-9a-f]+", _text(value))),
        ARRAY: lambda value: list(map(_text, _only(value, type(value) is list))),
        JSONB: lambda value: (
            json.dumps(_shallow(value, DEEPEST_NESTING), allow_nan=False) if value != {} else "{}"
        ),
    }
    return next(read for kind, read in readers.items() if isinstance(column.type, kind))


def _only(value: Any, fits: object) -> Any:
    if not fits:
        raise ValueError
    return value


def _text(value: Any) -> str:
    if type(value) is not str or "\0" in value:
        raise ValueError
    if not value.isascii():
        value.encode()  # JSON can spell half of a surrogate pair, which is no character
    return value


def _moment(moment: datetime) -> Any:
    return _only(moment, moment.tzinfo and 1970 <= moment.year <= 9000)


def _shallow(value: Any, room: int) -> Any:
    if isinstance(value, dict | list):
        for item in _only(value.values() if isinstance(value, dict) else value, room):
            _shallow(item, room - 1)
    return value
