"""Joins marks to a layer's features, by the index on their locators. Distances are the core's work."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Double,
    LargeBinary,
    Select,
    TableValuedAlias,
    func,
    literal,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import ARRAY

from registry.records.locator import Locator
from registry.store import search
from registry.store.tables import DEGREES_SRID, monument

_MOST_VERTICES = 256  # a county's outline in small pieces lets the index do nearly all the work

_LOCATOR = monument.c.locator
_POINT = monument.c.mark_key, _LOCATOR.ST_Y(), _LOCATOR.ST_X()


def inside(connection: Connection, wanted: search.Filter, polygons: Sequence[bytes]) -> list[tuple[int, int]]:
    """Each pair of a mark's key and the index of a polygon that holds its locator. Polygons are WKB."""
    given = _features(polygons)
    pieces = (
        select(given.c.number, func.ST_Subdivide(_shape(given), _MOST_VERTICES).label("piece"))
        .cte("pieces")
        .prefix_with("MATERIALIZED")
    )
    # OFFSET 0 keeps the planner from merging this into the outer query, so each piece probes the index.
    held = search.selecting(wanted, monument.c.mark_key).where(pieces.c.piece.ST_Intersects(_LOCATOR))
    marks = held.correlate(pieces).offset(0).lateral()
    pairs = select(marks.c.mark_key, pieces.c.number - 1).join_from(pieces, marks, true()).distinct()
    return sorted((key, index) for key, index in connection.execute(pairs))


def nearest_in_degrees(
    connection: Connection, wanted: search.Filter, shapes: Sequence[bytes], count: int
) -> dict[int, float]:
    """For each shape's index, the plain distance in degrees within which it has `count` usable marks, or all."""
    features = _parsed(shapes)
    apart = _LOCATOR.distance_centroid(features.c.shape)
    usable = _usable(wanted, apart.label("apart")).where(_LOCATOR.is_not(None))
    marks = usable.correlate(features).order_by(apart).limit(count).lateral()
    farthest = select(features.c.number - 1, func.max(marks.c.apart)).join_from(features, marks, true())
    return dict(connection.execute(farthest.group_by(features.c.number)).all())


def usable_around(
    connection: Connection, wanted: search.Filter, shapes: Sequence[bytes], degrees: Sequence[float]
) -> list[tuple[int, int, float, float]]:
    """Index of the shape, key, latitude and longitude of the usable marks within each shape's `degrees`."""
    features = _parsed(shapes)
    reach = literal(list(degrees), ARRAY(Double))
    given = func.unnest(reach).table_valued("reach", with_ordinality="number").render_derived()
    both = select(features, given.c.reach).join(given, given.c.number == features.c.number).subquery()
    labeled = (column.label(name) for column, name in zip(_POINT, ("key", "y", "x"), strict=True))
    usable = _usable(wanted, *labeled).where(_LOCATOR.ST_DWithin(both.c.shape, both.c.reach))
    marks = usable.correlate(both).offset(0).lateral()
    rows = connection.execute(select(both.c.number - 1, marks).join_from(both, marks, true()))
    return [(index, key, latitude, longitude) for index, key, latitude, longitude in rows]


def usable_locators(
    connection: Connection, wanted: search.Filter, shape: bytes, degrees: float
) -> list[Locator]:
    """Those within so many plain degrees of a shape."""
    statement = _usable(wanted, *_POINT[1:], monument.c.locator_accuracy_m).where(
        _LOCATOR.ST_DWithin(func.ST_GeomFromWKB(shape, DEGREES_SRID), float(degrees))
    )
    return [Locator(*row) for row in connection.execute(statement)]


def _features(shapes: Sequence[bytes]) -> TableValuedAlias:
    listed = func.unnest(literal(list(shapes), ARRAY(LargeBinary)))
    return listed.table_valued("wkb", with_ordinality="number").render_derived()


def _usable(wanted: search.Filter, *columns: ColumnElement[Any]) -> Select[*tuple[Any, ...]]:
    return search.selecting(replace(wanted, usable=True), *columns)


def _shape(given: TableValuedAlias) -> Any:
    return func.ST_GeomFromWKB(given.c.wkb, DEGREES_SRID)


def _parsed(shapes: Sequence[bytes]) -> Any:
    given = _features(shapes)
    return select(given.c.number, _shape(given).label("shape")).cte("features").prefix_with("MATERIALIZED")
