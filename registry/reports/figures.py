"""How values are printed for people: with the digits that their accuracy supports, and no more."""

from decimal import Decimal

from registry.compute.grid import rough_places
from registry.geodesy.angles import format_angle, format_latitude, format_longitude
from registry.geodesy.factors import combined_factor
from registry.geodesy.units import Unit, convert_length
from registry.records.codes import Origin
from registry.records.computed import Computed
from registry.records.entry import Entry
from registry.records.fitness import height_labels
from registry.records.monument import Monument
from registry.records.values import Height, Position, printed_places, standing


def geographic(position: Position) -> tuple[str, str]:
    latitude, longitude = position.geographic()
    places = 5 if position.places is None else max(position.places + 1, 0)  # a second is about 30 m
    return format_latitude(latitude, places), format_longitude(longitude, places)


def decimal_degrees(position: Position) -> str:
    places = 9 if position.places is None else max(position.places + 5, 0)
    return "  ".join(f"{degrees:z.{places}f}" for degrees in position.geographic())


def epoch(year: float) -> str:
    return f"{year:.{2 if round(year, 2) == year else 4}f}"


def grid_figures(row: Computed, position: Position) -> tuple[str, ...]:
    """Northing, easting, scale factor, convergence, elevation factor and combined factor."""
    assert row.convergence is not None
    places = rough_places(position) if position.rough else (3, 3, 8, 0, 8, 8)
    combined = row.combined_factor
    if row.scale_factor and row.elevation_factor and not position.rough:
        # NGS multiplies by the scale factor as printed. Doing so gives its last digit, at a cost of 5e-9.
        combined = combined_factor(round(row.scale_factor, 8), row.elevation_factor)
    values = (row.northing, row.easting, row.scale_factor, None, row.elevation_factor, combined)
    figures = ["" if v is None else f"{v:z,.{max(p, 0)}f}" for v, p in zip(values, places, strict=True)]
    figures[3] = format_angle(row.convergence, 0 if position.rough else 1, signed=True)
    return tuple(figures)


def length(value: Decimal, unit: Unit, also: Unit | None = None) -> str:
    """A published length with its own digits, and beside it the same in another unit."""
    text = f"{value:,f} {unit}"
    return text if also is None or also is unit else f"{text} = {converted(value, unit, also)}"


def converted(value: Decimal, unit: Unit, wanted: Unit | None) -> str:
    """A published length in the unit wanted, with about the precision that it was published to."""
    if wanted is None or wanted is unit:
        return length(value, unit)
    # A foot is a third of a meter, so NGS prints feet with one decimal fewer.
    places = printed_places(value) + (1 if wanted is Unit.METRE else -1 if unit is Unit.METRE else 0)
    return f"{convert_length(float(value), unit, wanted):z,.{min(max(places, 0), 4)}f} {wanted}"


def height_value(height: Height) -> Decimal:
    """A published height keeps its digits. One that the registry derived stops at three decimals."""
    derived = height.origin is not Origin.PUBLISHED and printed_places(height.value) > 3
    return round(height.value, 3) if derived else height.value


def height_doubts(entry: Entry) -> list[str]:
    """The words that must stand beside the height shown, where there is no room for its provenance."""
    height = entry.height
    if height is None:
        return []
    return [*filter(None, [unusual(height)]), *height_labels(height.method, entry.mark.in_motion)]


def unusual(value: Position | Height) -> str | None:
    """SUPERSEDED, COMPUTED or TRANSFORMED. A current published value needs no such word."""
    return None if standing(value) == "published" else standing(value).upper()


def condition(mark: Monument) -> str | None:
    """In capitals if the mark cannot be held."""
    return mark.condition if mark.usable else (mark.condition or "").upper()


def accuracy(meters: float | None, unit: Unit = Unit.METRE) -> str | None:
    if meters is None:
        return None
    if unit is not Unit.METRE:
        return f"±{float(f'{unit.from_metres(meters):.2g}'):,g} ft"
    return f"±{meters * 100:.2f} cm" if meters < 0.1 else f"±{float(f'{meters:.3g}'):,g} m"


def joined(*parts: object, separator: str = ", ") -> str:
    """The parts that are there."""
    return separator.join(str(part) for part in parts if part not in (None, ""))
