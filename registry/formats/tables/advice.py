"""Puts into words the reading that would correct a file's coordinates, and the options that give it."""

from collections.abc import Iterable, Sequence

from registry.formats.tables.angles import swap_options
from registry.formats.tables.located import Located
from registry.formats.tables.misreadings import Reading
from registry.geodesy.projections import Projection
from registry.geodesy.units import UNIT_NAMES, Unit

WEB_MAP_ADVICE = (
    "These look like the coordinates of a web map, which only find the marks. If so, give --crs EPSG:3857."
)

_MOST_CHOICES = 4


def with_reading(reading: Reading, own: Projection | None) -> str:
    """The start of a sentence: `With northing and easting swapped`."""
    if reading.projection is None:
        changes = (
            "latitude and longitude swapped" * reading.swapped,
            "west longitudes given their minus sign" * reading.negated,
            "angles read as packed DD.MMSS" * reading.packed,
        )
    else:
        changes = (
            "northing and easting swapped" * reading.swapped,
            f"the zone {_name(reading.projection)}" * (not _same_zone(reading.projection, own)),
            f"lengths in {UNIT_NAMES[reading.unit]}"
            if reading.unit and own and reading.unit != own.unit
            else "",
        )
    return "With " + " and ".join(filter(None, changes))


def remedy(readings: Sequence[Reading], own: Reading, located: Located) -> str:
    best = readings[0]
    options = [_swap(located)] * best.swapped + ["--angles packed"] * best.packed
    if best.projection is None:
        options += [
            "--west" if located.pair[1].heading.field == "longitude" else "correcting the layer"
        ] * best.negated
    elif not _same_zone(best.projection, own.projection):
        options.append("--map zone= " * bool(located.cells.value("zone")) + _choices(readings))
    elif own.projection and best.unit != own.projection.unit:
        stated = located.cells.value("unit") or located.pair[0].heading.unit
        options.append(f"correcting the unit {stated!r} in the file" if stated else f"--unit {best.unit}")
        if own.projection.unit is Unit.METRE and not stated:
            options.append("(or the other foot, if it is that)")
    return f"Try {' '.join(options)}. If the coordinates are right as they are, give --as-is."


def row_remedy(slip: Reading) -> str:
    if slip.negated and not slip.swapped:
        return "A west longitude needs its minus sign. Add it, or give --west."
    return f"{with_reading(slip, slip.projection)}, it falls in place. Correct the row."


def describe_grid(readings: Sequence[Reading], located: Located, *, certain: bool) -> str:
    """How to name the CRS of coordinates that have none."""
    if not readings:
        return "Name it with --crs: an EPSG code, a .prj file, or a State Plane zone with --unit."
    best = readings[0]
    assert best.projection and best.unit
    swap = f" {_swap(located)}" * best.swapped
    if not certain:
        return f"It could be any of these: {_choices(readings)}{swap}. Give the right one, with --unit ift if need be."
    kind = "State Plane " * bool(best.projection.zone)
    return (
        f"Read as {kind}{_name(best.projection)} in {UNIT_NAMES[best.unit]}, the marks fall where they are "
        f"otherwise said to be. Try {best.crs_options}{swap}."
    )


def assumed_advice(pair: Iterable[float], zone: Projection | None) -> str:
    numbers = ", ".join(f"{number:,.0f}" for number in pair)
    outside = f", and are not in {_name(zone)}" if zone else ""
    return (
        f"These look like assumed coordinates ({numbers}){outside}. They have "
        "no place on the earth until the job is tied to control: run it from two known marks with monuments "
        "traverse or adjust, or give its own projection with --crs. To take only the heights and descriptions, "
        "give --map northing= --map easting=."
    )


def _choices(readings: Sequence[Reading]) -> str:
    """One for each zone: the two feet cannot be told apart by a zone's area."""
    first: dict[Projection | None, Reading] = {}
    for reading in readings:
        if reading.swapped == readings[0].swapped:
            first.setdefault(reading.projection, reading)
    return " or ".join(reading.crs_options for reading in list(first.values())[:_MOST_CHOICES])


def _swap(located: Located) -> str:
    if layout := located.cells.columns.table.layout:
        return f"--layout {layout.translate(str.maketrans('NE', 'EN'))}"
    if located.pair[0].heading.field != "geometry":
        return swap_options(located.pair)
    first, second = ("northing", "easting") if located.grid else ("latitude", "longitude")
    return f"--map {first}=geometry_x --map {second}=geometry_y"


def _same_zone(projection: Projection, other: Projection | None) -> bool:
    return other is not None and (projection.name, projection.datum.family) == (
        other.name,
        other.datum.family,
    )


def _name(projection: Projection) -> str:
    zone = projection.zone
    return projection.name if zone is None else zone.name + f" of {zone.family}" * (zone.family != "NAD83")
