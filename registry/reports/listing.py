"""A list of marks, one to a line, as `find` prints it."""

from collections.abc import Sequence

from registry.geodesy.angles import format_bearing
from registry.geodesy.units import Unit
from registry.records.entry import Entry
from registry.reports.document import Table, table
from registry.reports.figures import condition, height_doubts, height_value, joined, length, unusual

_HEADINGS = ("Mark", "Name", "Distance", "Bearing", "Condition", "Position", "Height", "Location (computed)")


def listing(entries: Sequence[Entry], unit: Unit = Unit.METRE) -> Table:
    """`unit` is that of the distances."""
    mixed = len({entry.mark.network for entry in entries}) > 1
    return table(_HEADINGS, [_row(entry, mixed, unit) for entry in entries], "Distance")


def _row(entry: Entry, full_name: bool, unit: Unit) -> tuple[object, ...]:
    mark, position, height = entry.mark, entry.position, entry.height
    rough = position is not None and position.rough
    value = height and length(height_value(height), height.unit)
    return (
        mark.full_name if full_name else mark.id,
        mark.name,
        None
        if entry.distance_m is None
        else f"{'~' * rough}{unit.from_metres(entry.distance_m):,.0f} {unit}",
        None if entry.azimuth is None else _to_the_minute(entry.azimuth),
        condition(mark),
        position and joined(position.datum, position.method, unusual(position), separator=" "),
        height and joined(value, height.datum, *height_doubts(entry), separator=" "),
        entry.computed.computed_location,
    )


def _to_the_minute(azimuth: float) -> str:
    """A bearing between locators is good for walking on, not for turning."""
    return format_bearing(round(azimuth * 60) / 60, 0).replace('00"', "")
