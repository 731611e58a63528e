"""The little that a map needs of each mark, read without loading the marks."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, func

from registry.store.search import Filter, locators, selecting
from registry.store.tables import mark, monument


def pins(connection: Connection, wanted: Filter, most: int) -> tuple[Sequence[Row[*tuple[Any, ...]]], bool]:
    """Key, latitude, longitude, network, identifier, horizontal, vertical and condition; and whether of all.

    Of more than `most` marks, a sample is taken that is spread over them all.
    """
    traits = mark.c.network, mark.c.id, monument.c.horizontal, monument.c.vertical, monument.c.condition
    statement = locators(wanted).add_columns(*traits)
    located = connection.execute(selecting(wanted, func.count(monument.c.locator))).scalar_one()
    if located > most:
        statement = statement.where(mark.c.key % (located // most + 1) == 0).limit(most)
    return connection.execute(statement).all(), located <= most


def zones(connection: Connection, wanted: Filter) -> list[str]:
    """The zones that the marks' sources gave."""
    statement = selecting(wanted, monument.c.zone).where(monument.c.zone.is_not(None)).distinct()
    return sorted(connection.scalars(statement))
