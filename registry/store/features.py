"""Reads marks' ready-made rows from the `gis` cache, which holds no restricted mark."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, func, select

from registry.records.columns import MARK_COLUMNS
from registry.records.computed import COLUMNS
from registry.records.features import Feature
from registry.store.database import driver_connection
from registry.store.gis_tables import feature

_ROWS = f"SELECT {', '.join(COLUMNS)}, key, ST_X(locator), ST_Y(locator) FROM {feature.fullname}"


def one(connection: Connection, key: int) -> Feature | None:
    return next(iter(_read(connection, "WHERE key = %s", key)), None)


def load(connection: Connection, keys: Sequence[int]) -> list[Feature]:
    """The features with these keys, in the order of the keys' values."""
    return _read(connection, "WHERE key = ANY(%s) ORDER BY key", list(keys))


def showing_types(connection: Connection) -> list[int]:
    """The key of the first mark with each number, and of the first whose date is only a year or a month."""
    numbers = (feature.c[column.name].is_not(None) for column in MARK_COLUMNS if column.kind is float)
    shown = (*numbers, func.length(feature.c.last_recovered) < len("1997-05-14"))
    firsts = connection.execute(select(*(func.min(feature.c.key).filter(test) for test in shown))).one()
    return sorted({key for key in firsts if key is not None})


def _read(connection: Connection, clause: str, parameter: object) -> list[Feature]:
    """Binary rows spare both sides the printing and parsing of some twenty numbers a mark."""
    found = driver_connection(connection).execute(f"{_ROWS} {clause}", (parameter,), binary=True)
    return list(map(_feature, found.fetchall()))


def _feature(row: Sequence[Any]) -> Feature:
    key, longitude, latitude = row[-3:]
    point = None if longitude is None else (longitude, latitude)
    return Feature(key, point, dict(zip(COLUMNS, row, strict=False)))
