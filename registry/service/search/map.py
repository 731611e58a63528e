"""What the web site's map asks of a registry."""

from dataclasses import dataclass, replace
from datetime import timedelta
from enum import IntEnum
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

from registry.errors import AmbiguousError, NotFoundError
from registry.records.codes import conditions
from registry.records.entry import Entry
from registry.records.locator import Place, locate
from registry.records.monument import Monument
from registry.records.query import Box, Query
from registry.records.search_words import bare_identifier
from registry.records.street_names import spellings
from registry.service.base import Service
from registry.service.rates import Rate
from registry.service.search import entries
from registry.service.search.hints import Hints, corrected, hints
from registry.service.search.places import places
from registry.service.search.selection import Selection, called, place_of
from registry.service.search.streets import gazetteer
from registry.service.snapshot import AsOf, Snapshot
from registry.store import pins, search, summary

if TYPE_CHECKING:
    from registry.service.search.linework import Linework

Pin: TypeAlias = tuple[float, float, int, str, str]

MOST_PINS = 60_000
_MOST_REORDERED = 50_000  # among more, to seek out one network would slow the map's first page
DOWNLOADS = Rate("downloads from this address", 40, timedelta(minutes=10))


class Symbol(IntEnum):
    """How a mark is drawn. One that was not found, or is damaged, adds `DOUBTFUL` to its kind."""

    OTHER = 0
    HORIZONTAL = 1
    VERTICAL = 2
    BOTH = 3
    DOUBTFUL = 4
    DESTROYED = 8


@cache
def symbol(horizontal: bool, vertical: bool, condition: str | None) -> int:
    if condition == "destroyed":
        return int(Symbol.DESTROYED)
    known = conditions().get(condition or "")
    doubtful = known is not None and not known.usable
    return Symbol.HORIZONTAL * horizontal + Symbol.VERTICAL * vertical + Symbol.DOUBTFUL * doubtful


def symbol_of(mark: Monument, *, standing: bool = True) -> int:
    """Without its `standing`, only the kind of control that a mark is."""
    traits = _traits(mark)
    return symbol(traits["horizontal"], traits["vertical"], traits["condition"] if standing else None)


def findable_words(mark: Monument, location: str | None) -> list[str]:
    """The words that find a mark, in each of their spellings, for a search that knows no rules of its own."""
    own = [*_traits(mark)["words"].split(), *summary.words(location or ""), *bare_identifier(mark.id)]
    return sorted({spelling for word in own for spelling in spellings(word)})


def _traits(mark: Monument) -> dict[str, Any]:
    return dict(zip(summary.COLUMNS, summary.summarize(mark), strict=True))


def pin_of(mark: Monument) -> Pin | None:
    if (locator := locate(mark)) is None:
        return None
    return round(locator.latitude, 6), round(locator.longitude, 6), symbol_of(mark), mark.network, mark.id


@dataclass(frozen=True)
class Search:
    """A query whose text has been understood. If it was a place, the query is near the first of `places`.

    `mentions` then counts the marks that have the text as words. `corrected` says that a slip in it was undone.
    """

    query: Query
    places: tuple[Place, ...] = ()
    mentions: int = 0
    corrected: bool = False


@dataclass(frozen=True)
class Pins:
    """Each row is latitude, longitude, symbol, network and identifier. Unless `complete`, it is a sample."""

    rows: list[Pin]
    complete: bool


class Finder:
    def __init__(self, registry: Service) -> None:
        self._reading = registry._reading
        self._database = registry._database

    def allow_download(self, address: str) -> None:
        """Files are costly to make, so one caller can ask for only so many."""
        DOWNLOADS.spend(self._database, address)

    def understand(self, query: Query, *, as_words: bool = False, as_of: AsOf = None) -> Search:
        """Take a query's text as a mark's name, else as coordinates, a crossing or an address, else as words."""
        text = (query.text or "").strip()
        if not text:
            return Search(query)
        with self._reading(as_of) as snapshot:
            if names := _names(snapshot, text):
                whole = text.casefold() == names[0].casefold()  # a network's name is not among a mark's words
                return Search(replace(query, text=None, names=names) if whole else query)
            if called(snapshot, text):
                return Search(query)
            with_words = snapshot.filter(text=text)
            if not as_words and (found := places(snapshot, text) or _on_the_streets(snapshot, text)):
                near = replace(query, text=None, near=(found[0].latitude, found[0].longitude))
                return Search(near, tuple(found), search.count(snapshot.connection, with_words))
            # The view and the filters are left out, or a word would be "corrected" as the map moves off its marks.
            if not search.any_match(snapshot.connection, with_words) and (meant := corrected(snapshot, text)):
                return Search(replace(query, text=meant), corrected=True)
        return Search(query)

    def place(self, near: str, *, as_of: AsOf = None) -> Place:
        """The one place that a query's `near` stands for."""
        with self._reading(as_of) as snapshot:
            return place_of(snapshot, near)

    def hints(self, text: str | None, *, as_of: AsOf = None) -> Hints:
        with self._reading(as_of) as snapshot:
            return hints(snapshot, text)

    def linework(self) -> "Linework":
        """The office's streets and districts, as the map draws them."""
        from registry.service.search.linework import linework

        with self._reading() as snapshot:
            return linework(snapshot.layers)

    def extent(self) -> Box | None:
        """Where the office is: the box of its marks, or else of its layers."""
        with self._reading() as snapshot:
            return search.extent(snapshot.connection, snapshot.filter()) or snapshot.layers.extent()

    def town(self) -> Box | None:
        """The box of the office's layers."""
        with self._reading() as snapshot:
            return snapshot.layers.extent()

    def page(self, query: Query) -> tuple[list[Entry], int]:
        """A query's marks, and how many there are without its limit.

        Unless words or a place decide the order, the office's own marks come first.
        """
        with self._reading() as snapshot:
            count = Selection(snapshot, query if query.radius else replace(query, near=None)).count()
            if query.text or query.near or query.network or count > _MOST_REORDERED:
                return list(entries(snapshot, query, None)), count
            return list(snapshot.engine(None).entries(snapshot.load(_own_first(snapshot, query)))), count

    def pins(self, query: Query) -> Pins:
        """The locators of a query's marks, whatever its center and limit."""
        with self._reading() as snapshot:
            wanted = Selection(snapshot, replace(query, near=None, radius=None)).filter
            rows, complete = pins.pins(snapshot.connection, wanted, MOST_PINS)
        return Pins(
            [
                (
                    round(latitude, 6),
                    round(longitude, 6),
                    symbol(horizontal, vertical, condition),
                    network,
                    id,
                )
                for _, latitude, longitude, network, id, horizontal, vertical, condition in rows
            ],
            complete,
        )


def _own_first(snapshot: Snapshot, query: Query) -> list[int]:
    """The keys of a query's page."""
    end = None if query.limit is None else query.offset + query.limit
    every = replace(query, limit=end, offset=0)
    parts = (Selection(snapshot, part) for part in (replace(every, network=snapshot.office.network), every))
    keys = dict.fromkeys(key for part in parts for batch in part.key_batches() for key in batch)
    return list(keys)[query.offset : end]


def _names(snapshot: Snapshot, text: str) -> tuple[str, ...]:
    try:
        return (snapshot.mark(text).full_name,)
    except AmbiguousError as error:
        return error.candidates
    except NotFoundError:
        return ()


def _on_the_streets(snapshot: Snapshot, text: str) -> list[Place]:
    streets = gazetteer(snapshot)
    return streets.places(text) if streets else []
