"""The features of the office's map layers.

Like a `blob`, a layer's features are filed under their checksum and never change. Which layers the office has,
at any time, is in `definition`, so undo and the past states need nothing from here.
"""

import hashlib
import json
from collections.abc import Sequence

import shapely
from geoalchemy2 import Geometry
from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Double,
    Index,
    Integer,
    Table,
    Text,
    any_,
    exists,
    func,
    literal,
    select,
    text,
    tuple_,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from registry.records.layers import AddressRange, LayerFeature
from registry.records.query import Box
from registry.store.search import box_holding
from registry.store.tables import DEGREES_SRID, metadata
from registry.store.writing import copy_rows

# `ranges` is a list of `AddressRange`s.
layer_feature = Table(
    "layer_feature",
    metadata,
    Column("checksum", Text, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("name", Text),
    Column("ranges", JSONB, nullable=False),
    Column("shape", Geometry(srid=DEGREES_SRID, spatial_index=False), nullable=False),
    Index("layer_feature_name", "name"),
    Index("layer_feature_shape", "shape", postgresql_using="gist"),
)
_columns = layer_feature.c


def checksum_of(features: Sequence[LayerFeature]) -> str:
    return _checksum(_rows(features))


def put(connection: Connection, features: Sequence[LayerFeature]) -> str:
    """Store features, unless they are there already, and give their checksum."""
    rows = _rows(features)
    checksum = _checksum(rows)
    if not connection.scalar(select(exists().where(_columns.checksum == checksum))):
        numbered = ((checksum, number, *row) for number, row in enumerate(rows, 1))
        copy_rows(connection, layer_feature, _columns.keys(), numbered)
        connection.execute(text(f"ANALYZE {layer_feature.fullname}"))
    return checksum


def features(connection: Connection, checksums: Sequence[str]) -> list[LayerFeature]:
    return _read(connection, _of(checksums))


def within(connection: Connection, checksums: Sequence[str], boxes: Sequence[Box]) -> list[LayerFeature]:
    """The features whose own boxes meet any of these."""
    spans = [(west, box.south, east, box.north) for box in boxes for west, east in box.spans()]
    if not spans:
        return []
    edges = (literal(list(map(float, edge)), ARRAY(Double)) for edge in zip(*spans, strict=True))
    listed = func.unnest(*edges).table_valued("west", "south", "east", "north").render_derived()
    near = layer_feature.alias("near")
    meeting = near.c.shape.intersects(func.ST_MakeEnvelope(*listed.c, DEGREES_SRID))
    # OFFSET keeps the planner from turning the search of the index for each box into a join of all with all.
    of_a_box = select(near.c.checksum, near.c.number).where(meeting).correlate(listed).offset(0).lateral()
    found = select(of_a_box).select_from(listed.join(of_a_box, literal(True)))
    return _read(connection, _of(checksums) & tuple_(_columns.checksum, _columns.number).in_(found))


def named(connection: Connection, checksums: Sequence[str], wanted: Sequence[str]) -> list[LayerFeature]:
    return _read(connection, _of(checksums) & (_columns.name == any_(literal(list(wanted), ARRAY(Text)))))


def names(connection: Connection, checksums: Sequence[str]) -> list[str]:
    statement = select(_columns.name).where(_of(checksums), _columns.name.is_not(None)).distinct()
    return list(connection.scalars(statement))


def extent(connection: Connection, checksums: Sequence[str]) -> Box | None:
    return box_holding(connection, select(_columns.shape).where(_of(checksums)))


def _of(checksums: Sequence[str]) -> ColumnElement[bool]:
    return _columns.checksum.in_(checksums)


def _read(connection: Connection, which: ColumnElement[bool]) -> list[LayerFeature]:
    statement = select(_columns.name, func.ST_AsBinary(_columns.shape), _columns.ranges).where(which)
    rows = connection.execute(statement.order_by(_columns.checksum, _columns.number)).all()
    shapes = shapely.from_wkb([bytes(row[1]) for row in rows])
    return [
        LayerFeature(name, shape, tuple(AddressRange(*numbers) for numbers in ranges))
        for (name, _, ranges), shape in zip(rows, shapes, strict=True)
    ]


def _rows(features: Sequence[LayerFeature]) -> list[tuple[str | None, str, str]]:
    shapes = shapely.set_srid([feature.shape for feature in features], DEGREES_SRID)
    written = shapely.to_wkb(shapes, hex=True, byte_order=1, include_srid=True)
    return [(f.name, json.dumps(f.ranges), shape) for f, shape in zip(features, written, strict=True)]


def _checksum(rows: list[tuple[str | None, str, str]]) -> str:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:32]
