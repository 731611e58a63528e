"""Folds what a file says of a mark into what the registry holds. Nothing is ever dropped."""

from dataclasses import dataclass, replace

from registry.records.merge.fields import Age, blend
from registry.records.merge.notes import merge_descriptions, merge_recoveries, merge_sights
from registry.records.merge.values import merge_heights, merge_positions
from registry.records.monument import Monument


@dataclass(frozen=True)
class Merged:
    """The mark as it should now be. `set_aside` says why any of the file's values did not become current."""

    mark: Monument
    set_aside: tuple[str, ...] = ()


def merge(stored: Monument, incoming: Monument, *, complete: bool = False) -> Merged:
    """Merge a file's version of a mark into the stored one.

    A `complete` source, such as NGS, lists every current value that it has for the mark. What it once
    published and now leaves out is therefore superseded.
    """
    if stored == incoming:  # the usual case, and a quick one
        date = max(stored.source_date or "", incoming.source_date or "") or None
        return Merged(stored if date == stored.source_date else replace(stored, source_date=date))
    age = Age.of(incoming.source_date, stored.source_date)
    set_aside: list[str] = []
    # Two files of one day differ only in how they cut and spell text, so the first one stands.
    details = blend(incoming, stored) if age in (Age.NEWER, Age.UNDATED) else blend(stored, incoming)
    mark = replace(
        details,
        network=stored.network,
        id=stored.id,
        aliases=tuple(dict.fromkeys(stored.aliases + incoming.aliases)),
        restricted=stored.restricted or incoming.restricted,
        positions=merge_positions(stored.positions, incoming.positions, age, complete, set_aside),
        heights=merge_heights(stored.heights, incoming, age, complete, set_aside),
        descriptions=merge_descriptions(stored.descriptions, incoming.descriptions, age),
        recoveries=merge_recoveries(stored.recoveries, incoming.recoveries, age),
        sights=merge_sights(stored.sights, incoming.sights, age),
        attachments=tuple(dict.fromkeys(stored.attachments + incoming.attachments)),
    )
    return Merged(mark, tuple(set_aside))
