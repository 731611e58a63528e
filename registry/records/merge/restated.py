"""What is new in a row of the registry's own export, which is mostly a view of what is already held."""

from dataclasses import replace

from registry.records.codes import HeightKind, Origin
from registry.records.merge.values import same_height, same_position
from registry.records.monument import Monument


def news(stored: Monument, row: Monument) -> Monument:
    """The row without the values that the mark has, or that were only derived from those for the export."""
    positions = tuple(
        new
        for new in row.positions
        if not any(same_position(known, new) for known in stored.positions)
        and not (new.origin is not Origin.PUBLISHED and stored.positions)
    )
    heights = [
        new
        for new in row.heights
        if not any(same_height(known, new) for known in stored.heights)
        and not (new.origin is not Origin.PUBLISHED and (stored.heights or stored.positions))
    ]
    if not positions and all(height.kind is HeightKind.GEOID for height in heights):
        heights = []  # a geoid height has no status to say that it came from a model
    reported = [(stored.last_recovered, stored.condition)]
    return replace(
        row,
        zone=stored.zone or (row.zone if positions else None),
        positions=positions,
        heights=tuple(heights),
        recoveries=tuple(new for new in row.recoveries if (new.date, new.condition) not in reported),
    )
