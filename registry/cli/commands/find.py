"""`find`."""

from dataclasses import replace
from typing import TYPE_CHECKING

from registry.cli.app import LOOK, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.filters import filters
from registry.cli.options import AsOf, Json
from registry.cli.output import say_block, say_json, warn
from registry.cli.view import view_options
from registry.records.query import Query, View
from registry.wording import counted

if TYPE_CHECKING:
    from registry.service.search.hints import Hints
    from registry.service.search.map import Finder

_NEAREST = 10
_SCREENFUL = 100


@command(LOOK)
def find(
    as_of: AsOf = None,
    as_json: Json = False,
    query: Query = uses(filters),
    view: View = uses(view_options),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """List marks by text, place or condition.

    With --near and no radius or limit, the nearest 10. With no filter or limit at all, the first 100.
    If no mark has the words, they are tried as a place, and then with one slip of the finger undone.
    Distances and bearings are for finding marks: they ignore the meter or two between datums.

    Example: `monuments find --near AF8301 --radius 2km --condition good`
    """
    from registry.geodesy.units import Unit, parse_unit
    from registry.records.office import office_unit
    from registry.reports.listing import listing
    from registry.service.search.map import Finder
    from registry.service.sheets.feet import in_own_feet

    finder, typed = Finder(registry), query.text
    query = _understood(finder, registry, query, as_of)
    unfiltered = query == Query() and not as_json
    if unfiltered or (query.near and query.radius is None and query.limit is None):
        query = replace(query, limit=_SCREENFUL if unfiltered else _NEAREST)
    entries = registry.find(query, view, as_of=as_of)
    if as_json:
        say_json([e.computed.as_dict() | {"distance_m": e.distance_m, "azimuth": e.azimuth} for e in entries])
        return
    if entries:
        office = registry.office(as_of=as_of)
        view = in_own_feet(view, office, [entry.mark for entry in entries]) or view
        unit = parse_unit(view.unit, office.foot or Unit.US_FOOT) if view.unit else office_unit(office)
        say_block(listing(entries, unit or Unit.METRE))
    if unfiltered and len(entries) == _SCREENFUL:
        warn(f"The first {_SCREENFUL} of {counted(registry.count(as_of=as_of))}. Add a filter, or --limit.")
    elif entries:
        warn(f"{counted(len(entries))}.")
    else:
        warn(_advice(finder.hints(typed, as_of=as_of)) if typed else "No marks match.")


def _understood(finder: "Finder", registry: OpenRegistry, query: Query, as_of: str | None) -> Query:
    """The query as it is to be run. Whatever was read into it is said."""
    if isinstance(query.near, str):
        place = finder.place(query.near, as_of=as_of)
        if query.near not in place.read_as.split(":", 1):
            warn(f"Nearest to {place.read_as}.")
    if not query.text or registry.count(Query(query.text), as_of=as_of):
        return query
    search = finder.understand(query, as_words=query.near is not None, as_of=as_of)
    if search.corrected:
        warn(f"No mark has {query.text!r}. These have {search.query.text!r}.")
    if search.places:
        warn(f"Nearest to {search.places[0].read_as}.")
    for place in search.places[1:]:
        warn(f"It could also be {place.read_as}: --near {place.latitude:.6f},{place.longitude:.6f}")
    return search.query


def _advice(hints: "Hints") -> str:
    sentences = (
        "No marks match.",
        hints.reason,
        hints.alike and f"Did you mean {' or '.join(hints.alike)}?",
        hints.examples and f"These would find a mark: {'; '.join(hints.examples)}",
    )
    return "\n".join(sentence for sentence in sentences if sentence)
