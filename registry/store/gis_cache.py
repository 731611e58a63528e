"""Writes the rows of the GIS cache."""

import struct
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, delete, select, text

from registry.records.columns import MARK_COLUMNS, plain_row
from registry.records.entry import Entry
from registry.store.database import driver_connection
from registry.store.gis_tables import BORROWING, DEGREES_SRID, LAYOUT, feature, state
from registry.store.marks import among

_TYPES = [
    "int4",
    *("float8" if column.kind is float else "text" for column in MARK_COLUMNS),
    "bool",
    *["bytea"] * 2,
]
_EXTENDED_WKB_POINT = struct.Struct("<BIIdd")
_POINT_WITH_SRID = 0x20000001


def current_srid(connection: Connection) -> int | None:
    """The SRID of the views; None if the cache was never built, or was built by another release."""
    srid: int | None = connection.scalar(select(state.c.srid).where(state.c.layout == LAYOUT))
    return srid


def add(
    connection: Connection, rows: Iterable[tuple[int, Entry, tuple[float, float] | None]], srid: int
) -> None:
    """Add each mark by its key, its values and its point in the office's CRS.

    Binary COPY spares both sides the printing and parsing of some twenty numbers a mark.
    """
    columns = ", ".join(f'"{column.name}"' for column in feature.c)
    statement = f"COPY {feature.fullname} ({columns}) FROM STDIN (FORMAT BINARY)"
    with driver_connection(connection).cursor() as cursor, cursor.copy(statement) as copy:
        copy.set_types(_TYPES)
        for key, entry, point in rows:
            copy.write_row(_row(key, entry, point, srid))


def remove(connection: Connection, keys: Sequence[int] | None) -> None:
    """Take out these marks, or all. Unlike TRUNCATE, this neither waits for readers nor shows them a gap."""
    connection.execute(delete(feature) if keys is None else delete(feature).where(among(feature.c.key, keys)))


def borrowers(connection: Connection) -> list[int]:
    return list(connection.scalars(select(feature.c.key).where(BORROWING)))


def refresh_statistics(connection: Connection) -> None:
    connection.execute(text(f"ANALYZE {feature.fullname} (key, usable, locator, grid)"))


def _row(key: int, entry: Entry, point: tuple[float, float] | None, srid: int) -> tuple[Any, ...]:
    mark, locator = entry.mark, entry.locator
    return (
        key,
        *plain_row(entry.computed),
        mark.usable,
        locator and _wkb(DEGREES_SRID, locator.longitude, locator.latitude),
        point and _wkb(srid, *point),
    )


def _wkb(srid: int, x: float, y: float) -> bytes:
    return _EXTENDED_WKB_POINT.pack(1, _POINT_WITH_SRID, srid, x, y)
