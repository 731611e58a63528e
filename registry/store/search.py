"""Finds the keys of marks. Distances are the core's work; this only narrows by boxes and polygons."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    ColumnElement,
    Connection,
    Select,
    Text,
    and_,
    any_,
    case,
    cast,
    exists,
    false,
    func,
    literal,
    or_,
    select,
    text,
    union,
)
from sqlalchemy.dialects.postgresql import ARRAY, TSQUERY

from registry.records.codes import conditions
from registry.records.monument import natural_key
from registry.records.query import Box
from registry.records.search_words import Term, terms
from registry.store import former_marks
from registry.store.marks import among
from registry.store.summary import words
from registry.store.tables import DEGREES_SRID, SCHEMA, mark, monument, retrieval, visible

_SAME_MARK = mark.c.key == monument.c.mark_key
_FEW_MATCHES = 6000  # among half a million marks, about where sorting comes to cost more than walking
_LONGEST_WALK = 10_000
_SHORTEST_INDEXED = 3  # a shorter word begins too many others for the index to help
_HAIR = 1e-12  # degrees; PostGIS finds nothing in a box with no area


@dataclass(frozen=True, kw_only=True)
class Filter:
    """A `Query` with its names and spellings resolved. `public` leaves out marks that are restricted.

    `called` are the keys of marks whose number is the `text` in another spelling. They pass for having the text.
    """

    as_of: int | None = None
    public: bool = False
    text: str | None = None
    called: tuple[int, ...] = ()
    boxes: tuple[Box, ...] = ()
    polygon: dict[str, Any] | None = None
    conditions: tuple[str, ...] = ()
    usable: bool = False
    network: str | None = None
    state: str | None = None
    county: str | None = None
    horizontal: bool = False
    vertical: bool = False
    accuracy_m: float | None = None
    keys: tuple[int, ...] | None = None
    identifier: str | None = None
    name: str | None = None


class Point(NamedTuple):
    key: int
    latitude: float
    longitude: float


class Named(NamedTuple):
    key: int
    network: str
    id: str
    aliases: list[str]


def keys(
    connection: Connection, wanted: Filter, limit: int | None, offset: int, size: int
) -> Iterator[Sequence[int]]:
    """The keys in natural order, `size` at a time. A mark whose identifier is the text comes first."""
    if wanted.text and limit is not None and offset + limit <= size:
        found = _first_with_text(connection, wanted, offset + limit)
        if found is not None:
            yield from filter(None, [found[offset:]])
            return
    statement = selecting(wanted, mark.c.key)
    if wanted.text:
        statement = statement.order_by(*_precedence(wanted))
    statement = statement.order_by(mark.c.sort_key, mark.c.key).limit(limit).offset(offset)
    # One array, not a cursor: a cursor that its reader abandons would be closed in someone else's transaction.
    listed = connection.execute(select(func.array(statement.scalar_subquery()))).scalar_one()
    for start in range(0, len(listed), size):
        yield listed[start : start + size]


def _first_with_text(connection: Connection, wanted: Filter, needed: int) -> list[int] | None:
    """The first keys, without sorting every mark that has a common word. None if there is no way round that."""
    found = _sorted_if_few(connection, wanted, needed)
    return _met_in_order(connection, wanted, needed) if found is None else found


def _precedence(wanted: Filter) -> list[ColumnElement[bool]]:
    """False, which sorts first, for a mark whose identifier is the text; and then for its other spellings."""
    return [mark.c.sort_key != natural_key((wanted.text or "").strip()), ~among(mark.c.key, wanted.called)]


def _sorted_if_few(connection: Connection, wanted: Filter, needed: int) -> list[int] | None:
    # Materialized, it is planned as if all rows were wanted, and so by the index; yet only those taken are read.
    matches = _unnamed(wanted, monument.c.mark_key).cte().prefix_with("MATERIALIZED")
    counted = select(func.count()).select_from(select(matches).limit(_FEW_MATCHES + 1).subquery())
    matching = mark.c.key == any_(func.array(select(matches).scalar_subquery()))
    first = select(mark.c.key).where(matching).order_by(*_precedence(wanted), mark.c.sort_key, mark.c.key)
    few = counted.scalar_subquery() <= _FEW_MATCHES
    found: list[int] | None = connection.scalar(
        select(case((few, func.array(first.limit(needed).scalar_subquery()))))
    )
    return found


def _met_in_order(connection: Connection, wanted: Filter, needed: int) -> list[int] | None:
    """A common word is likely to be met soon by reading the marks in order. None if it was not."""
    with_text = selecting(replace(wanted, text=None), mark.c.key).where(_reads(wanted.text or ""))
    with_text = with_text.order_by(mark.c.sort_key, mark.c.key)
    farthest = select(mark.c.sort_key).order_by(mark.c.sort_key).offset(_LONGEST_WALK).limit(1)
    walk = with_text.where(mark.c.sort_key <= farthest.correlate(None).scalar_subquery())
    met = connection.scalars(walk.limit(needed)).all()
    if len(met) < needed:
        return None
    named = connection.scalars(with_text.where(mark.c.sort_key == natural_key((wanted.text or "").strip())))
    called = selecting(replace(wanted, text=None), mark.c.key).where(among(mark.c.key, wanted.called))
    return list(
        dict.fromkeys([*named, *connection.scalars(called.order_by(mark.c.sort_key, mark.c.key)), *met])
    )[:needed]


def keys_after(
    connection: Connection, wanted: Filter, after: int, limit: int | None, offset: int
) -> list[int]:
    """The keys above `after`, in order. A key never changes, so pages made this way never overlap."""
    statement = _unnamed(wanted, monument.c.mark_key).where(monument.c.mark_key > after)
    return list(connection.scalars(statement.order_by(monument.c.mark_key).limit(limit).offset(offset)))


def any_match(connection: Connection, wanted: Filter) -> bool:
    return bool(connection.scalar(select(_unnamed(wanted, monument.c.mark_key).exists())))


def extent(connection: Connection, wanted: Filter) -> Box | None:
    """The box that holds the marks' locators; None if none of them has one."""
    return box_holding(connection, _unnamed(wanted, monument.c.locator))


def box_holding(connection: Connection, shapes: Select[*tuple[Any, ...]]) -> Box | None:
    """The extent of the geometries that a statement selects."""
    box = shapes.selected_columns[0].ST_Extent()
    edges = func.ST_XMin(box), func.ST_YMin(box), func.ST_XMax(box), func.ST_YMax(box)
    found = connection.execute(shapes.with_only_columns(*edges)).one()
    return None if found[0] is None else Box(*found)


def count(connection: Connection, wanted: Filter) -> int:
    return int(connection.execute(_unnamed(wanted, func.count())).scalar_one())


def points(connection: Connection, wanted: Filter) -> list[Point]:
    """The locators of the marks that have one."""
    return [Point(*row) for row in connection.execute(locators(wanted)).all()]


def points_around(
    connection: Connection, wanted: Filter, latitude: float, longitude: float, limit: int
) -> list[Point]:
    """The locators nearest in plain degrees. The truly nearest lie no farther off than the last of these."""
    center = func.ST_SetSRID(func.ST_MakePoint(longitude, latitude), DEGREES_SRID)
    statement = locators(wanted).order_by(monument.c.locator.distance_centroid(center)).limit(limit)
    return [Point(*row) for row in connection.execute(statement).all()]


def named_like(connection: Connection, wanted: Filter, identifier: str) -> list[Named]:
    """The marks that may have this identifier or alias: a few more than do, for the caller to sift."""
    listed = selecting(wanted, mark.c.key, mark.c.network, mark.c.id, monument.c.aliases)
    by_alias = listed.where(
        func.cardinality(monument.c.aliases) > 0, _indexed([Term(word, ()) for word in words(identifier)], "")
    )
    statement = union(listed.where(mark.c.sort_key == natural_key(identifier)), by_alias)
    return [Named(*row) for row in connection.execute(statement).all()]


def numbered(connection: Connection, wanted: Filter, identifiers: Sequence[str]) -> list[Named]:
    """The marks with any of these identifiers, whatever their letter case and leading zeros."""
    keys = literal(list(map(natural_key, identifiers)), ARRAY(Text))
    statement = selecting(wanted, mark.c.key, mark.c.network, mark.c.id, monument.c.aliases)
    found = connection.execute(statement.where(mark.c.sort_key == any_(keys)).order_by(mark.c.sort_key))
    return [Named(*row) for row in found]


def keys_with_name(connection: Connection, wanted: Filter, names: Sequence[str]) -> list[int]:
    """Of the marks that pass a filter, those with any of these names, which are in lower case."""
    named = func.lower(monument.c.name) == any_(literal(list(names), ARRAY(Text)))
    return list(connection.scalars(_unnamed(wanted, monument.c.mark_key).where(named)))


def word_counts(connection: Connection, wanted: Filter, plain_words: Sequence[str]) -> dict[str, int]:
    """How many marks have each of these words, for those that any has."""
    word = func.unnest(literal(list(plain_words), ARRAY(Text))).column_valued("word")
    having = _unnamed(wanted, func.count()).where(monument.c.words.bool_op("@@")(cast(word, TSQUERY)))
    counts = connection.execute(select(word, having.scalar_subquery()))
    return {found: marks for found, marks in counts if marks}


def last_seen_before(
    connection: Connection, wanted: Filter, date: str
) -> list[tuple[str, str | None, str | None]]:
    """Identifier, state and county of the marks for which no file of this date or later has vouched."""
    statement = (
        selecting(wanted, mark.c.id, monument.c.state, monument.c.county)
        .join(retrieval, retrieval.c.mark_key == mark.c.key)
        .where(visible(retrieval, wanted.as_of), retrieval.c.source_date < date)
        .order_by(mark.c.sort_key)
    )
    return [(identifier, state, county) for identifier, state, county in connection.execute(statement)]


def refresh_statistics(connection: Connection) -> None:
    """Do now what autovacuum would do within minutes, so that searches use their indexes after a big change."""
    searched = "mark_key, removed_in, restricted, locator, words, condition, state, county"
    connection.execute(text(f"ANALYZE {mark.fullname}, {monument.fullname} ({searched})"))
    connection.execute(text(f"SELECT gin_clean_pending_list('{SCHEMA}.monument_words')"))


def locators(wanted: Filter) -> Select[*tuple[Any, ...]]:
    columns = monument.c.mark_key, monument.c.locator.ST_Y(), monument.c.locator.ST_X()
    return _unnamed(wanted, *columns).where(monument.c.locator.is_not(None))


def selecting(wanted: Filter, *columns: ColumnElement[Any]) -> Select[*tuple[Any, ...]]:
    """A statement for columns of `mark` and `monument`, over the marks that pass a filter."""
    return select(*columns).select_from(monument.join(mark, _SAME_MARK)).where(*_conditions(wanted))


def _unnamed(wanted: Filter, *columns: ColumnElement[Any]) -> Select[*tuple[Any, ...]]:
    """The same for columns of `monument` alone. The planner drops an outer join that no filter needs."""
    return select(*columns).select_from(monument.outerjoin(mark, _SAME_MARK)).where(*_conditions(wanted))


def _conditions(wanted: Filter) -> list[ColumnElement[bool]]:
    return [*_visibility(wanted), *_place(wanted), *_traits(wanted)]


def _visibility(wanted: Filter) -> Iterator[ColumnElement[bool]]:
    yield visible(monument, wanted.as_of)
    if wanted.public:
        yield ~monument.c.restricted
    if wanted.public and wanted.as_of is not None:  # asking for an earlier day must not lift a restriction
        now = monument.alias("now")
        yield exists().where(
            now.c.mark_key == monument.c.mark_key, now.c.removed_in.is_(None), ~now.c.restricted
        ) | monument.c.mark_key.in_(former_marks.PUBLIC_KEYS)


def _place(wanted: Filter) -> Iterator[ColumnElement[bool]]:
    for box in wanted.boxes:
        south, north = box.south - _HAIR, box.north + _HAIR
        envelopes = (
            func.ST_MakeEnvelope(west - _HAIR, south, east + _HAIR, north, DEGREES_SRID)
            for west, east in box.spans()
        )
        yield or_(*(monument.c.locator.ST_Intersects(envelope) for envelope in envelopes))
    if wanted.polygon:
        polygon = func.ST_SetSRID(func.ST_GeomFromGeoJSON(json.dumps(wanted.polygon)), DEGREES_SRID)
        yield monument.c.locator.ST_Intersects(func.ST_MakeValid(polygon))
    for column, name in (
        (mark.c.network, wanted.network),
        (monument.c.state, wanted.state),
        (monument.c.county, wanted.county),
        (monument.c.name, wanted.name),
        (mark.c.id, wanted.identifier),
    ):
        if name:
            yield func.lower(column.collate("default")) == func.lower(name)


def _traits(wanted: Filter) -> Iterator[ColumnElement[bool]]:
    if wanted.text and wanted.text.strip():
        has_text = and_(*_has_text(wanted.text))
        yield or_(has_text, among(monument.c.mark_key, wanted.called)) if wanted.called else has_text
    if wanted.identifier:  # no index serves the exact comparison, so this one narrows for it
        yield mark.c.sort_key == natural_key(wanted.identifier)
    if wanted.conditions:
        yield monument.c.condition.in_(wanted.conditions)
    if wanted.usable:
        bad = [name for name, condition in conditions().items() if not condition.usable]
        yield monument.c.condition.is_(None) | monument.c.condition.not_in(bad)
    if wanted.horizontal:
        yield monument.c.horizontal
    if wanted.vertical:
        yield monument.c.vertical
    if wanted.accuracy_m is not None:
        yield monument.c.position_accuracy_m <= wanted.accuracy_m
    if wanted.keys is not None:
        yield among(monument.c.mark_key, wanted.keys)


def _has_text(typed: str) -> Iterator[ColumnElement[bool]]:
    every = terms(typed)
    telling = [term for term in every if len(term.word) >= _SHORTEST_INDEXED]
    yield _indexed(telling or every, _ending(every))
    if telling and telling != every:
        yield _reads(typed)


def _ending(every: list[Term]) -> str:
    """A word finds those that it begins. But several short ones, like K 12, are a name, and are taken whole."""
    return "" if len(every) > 1 and all(len(term.word) < _SHORTEST_INDEXED for term in every) else ":*"


def _indexed(every: list[Term], ending: str) -> ColumnElement[bool]:
    return monument.c.words.bool_op("@@")(_text_query(every, ending)) if every else false()


def _reads(typed: str) -> ColumnElement[bool]:
    """The function behind `@@`. Unlike the operator it uses no index, and tests the rows that are at hand."""
    every = terms(typed)
    return func.ts_match_vq(monument.c.words, _text_query(every, _ending(every)), type_=Boolean)


def _text_query(every: list[Term], ending: str) -> ColumnElement[Any]:
    # Words hold only letters and digits, so none of them can be read as a query operator.
    def either(term: Term) -> str:
        others = (" & ".join(f"'{word}'" for word in other) for other in term.others)
        return " | ".join((f"'{term.word}'{ending}", *others))

    return cast(literal(" & ".join(f"({either(term)})" for term in every)), TSQUERY)
