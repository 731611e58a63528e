"""The sections of a datasheet that hold coordinates and heights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeVar

from registry.cautions import Kind
from registry.compute.table import in_projection
from registry.errors import InputError
from registry.geodesy.cartesian import to_ecef
from registry.geodesy.crs import find_projection, utm_projection
from registry.geodesy.crs_facts import customary_foot
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.ground import serves
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.geodesy.usng import to_usng
from registry.records.codes import HeightKind, Origin, Status
from registry.records.computed import Computed
from registry.records.entry import Entry
from registry.records.office import Office, ground_systems
from registry.records.values import Height, Position
from registry.reports.document import KeyValue, KeyValues, Paragraph, Section, facts, section, table
from registry.reports.figures import (
    accuracy,
    decimal_degrees,
    epoch,
    geographic,
    grid_figures,
    height_value,
    joined,
    length,
    unusual,
)

Fact = tuple[str, object]
_Value = TypeVar("_Value", Position, Height)

_OF_FACTORS = (Kind.NO_FACTOR, Kind.FACTOR_HEIGHT)
_GRID_HEADINGS = ("Grid", "Northing", "Easting", "Unit", "Scale factor", "Convergence")
_FACTOR_HEADINGS = ("Grid", "Elevation factor", "× Scale factor", "= Combined factor", "Distortion")


class _Units(NamedTuple):
    """`foot` stands beside a height in meters. A sheet that is shown `in_feet` adds no meters of its own."""

    foot: Unit
    in_feet: bool

    def accuracy(self, meters: float | None) -> str | None:
        return accuracy(meters, self.foot if self.in_feet else Unit.METRE)


def current(entry: Entry, office: Office, identity: list[Fact]) -> Section:
    """The values that may be held come first. Those that the sheet's figures rest on lead the mark's others."""
    mark, units = entry.mark, _units(entry, office)
    positions = _shown_first(entry.position, mark.positions)
    heights = _shown_first(entry.height, mark.heights)
    shown, *others = [list(_position_values(p, units)) for p in positions] or [[KeyValue("Position", "none")]]
    horizontal = [*shown, *_grid_value(entry), *(value for values in others for value in values)]
    vertical = [_height_value(height, units) for height in heights if height.kind is HeightKind.ORTHOMETRIC]
    if entry.height is None and mark.height is None:
        vertical.append(
            KeyValue("Height", "not published" if mark.extra.get("vert_srce") == "NOT PUB" else "none")
        )
    benchmark = entry.height and not entry.height.rough and (not entry.position or entry.position.rough)
    key = [*vertical, *horizontal] if benchmark else [*horizontal, *vertical]
    all_current = all(value.status is Status.CURRENT for value in (entry.position, entry.height) if value)
    lesser = [_as_fact(_height_value(h, units)) for h in heights if h.kind is not HeightKind.ORTHOMETRIC]
    return section(
        "Current survey control" if all_current else "Survey control",
        KeyValues(tuple(key)),
        facts(
            *lesser,
            *_modeled_heights(entry),
            ("Laplace correction", None if mark.laplace is None else f'{mark.laplace}"'),
            ("Modeled gravity", mark.gravity and f"{mark.gravity:,} mGal"),
            *identity,
        ),
        side="left",
    )


def leading_values(entry: Entry, office: Office) -> list[KeyValue]:
    """Those of `current` that a crew keys in: the coordinates, unless they only find the mark, and the height."""
    position, height, units = entry.position, entry.height, _units(entry, office)
    leading = []
    if position and not (position.rough and height and not height.rough):
        leading = _grid_value(entry) or [next(_position_values(position, units))]
    if height and height.kind is HeightKind.ORTHOMETRIC:
        leading.append(_height_value(height, units))
    return leading


def computed(entry: Entry, office: Office) -> Section:
    position = entry.position
    said = {*entry.steps, *entry.refusals, *(value.note for value in (position, entry.height) if value)}
    unsaid = [note for note in entry.notes if note not in said and note.kind is not Kind.ROUGH]
    notes: list[str] = [*unsaid]
    if position is None:
        return section("Notes", Paragraph(" ".join(notes)))
    if position.rough:
        return _for_finding(entry, position, [note for note in unsaid if note.kind not in _OF_FACTORS])
    grounds = _ground_systems(entry, position, office)
    notes += [f"{system.name} is not grid: it is {system.ground}." for system in grounds]
    grids, factors = [], {}
    for label, row in _grid_rows(entry, position, office, grounds):
        northing, easting, scale, convergence, elevation, combined = grid_figures(row, position)
        grids.append((label, northing, easting, row.unit, scale, convergence))
        if row.distortion_ppm is not None:
            distortion = f"{row.distortion_ppm:+z.1f} ppm"
            factors[label] = label, elevation, scale, combined, distortion
    first = frozenset({0} if entry.projection else ())
    return section(
        f"Computed from the {position.datum} position",
        replace(table(_GRID_HEADINGS, [*grids], *_GRID_HEADINGS[1:3], *_GRID_HEADINGS[4:]), strong=first),
        replace(table(_FACTOR_HEADINGS, [*factors.values()], *_FACTOR_HEADINGS[1:]), strong=first),
        facts(("Decimal degrees", decimal_degrees(position)), *_other_coordinates(position)),
        Paragraph(" ".join(notes)),
    )


def has_factors(entry: Entry) -> bool:
    """Whether a mark's scale factors are printed. Those of a position that only finds it would invite misuse."""
    return bool(entry.projection and entry.position and not entry.position.rough)


def _for_finding(entry: Entry, position: Position, notes: Sequence[str]) -> Section:
    """What a crew would key into a receiver to stake out a mark whose position is rough."""
    grid: list[Fact] = []
    if entry.projection:
        northing, easting, *_ = grid_figures(entry.computed, position)
        grid.append((grid_name(entry.projection), f"N {northing}  E {easting} {entry.computed.unit}"))
    return section(
        f"For finding the mark, computed from the {position.datum} position",
        facts(*grid, ("Decimal degrees", decimal_degrees(position)), *_other_coordinates(position)),
        Paragraph(" ".join(notes)),
        side="left",
    )


def _grid_value(entry: Entry) -> list[KeyValue]:
    """The coordinates that a crew keys in, unless they are the published ones and so stand there already."""
    position, projection = entry.position, entry.projection
    if not (position and projection and has_factors(entry)):
        return []
    if position.crs == projection.definition and position.unit is projection.unit:
        return []
    northing, easting, *_, combined = grid_figures(entry.computed, position)
    details = joined(
        "GROUND, not grid" * bool(projection.ground),
        f"computed from the {position.datum} position",
        combined and f"combined factor {combined}",
    )
    return [KeyValue(grid_name(projection), f"N {northing}  E {easting} {entry.computed.unit}", details)]


def transformations(entry: Entry) -> Section:
    return section("How values were transformed", Paragraph("\n".join(entry.steps)))


def superseded(entry: Entry, office: Office) -> Section:
    mark, units = entry.mark, _units(entry, office)
    old = [v for p in mark.positions if p.status is not Status.CURRENT for v in _position_values(p, units)]
    old += [_height_value(h, units) for h in mark.heights if h.status is not Status.CURRENT]
    return section("Superseded survey control (not for use)", facts(*map(_as_fact, old)), side="left")


def grid_name(projection: Projection) -> str:
    return f"SPC {projection.name}" if projection.zone else projection.name


def _shown_first(shown: _Value | None, values: tuple[_Value, ...]) -> list[_Value]:
    listed: list[_Value] = [value for value in values if value.status is Status.CURRENT and value != shown]
    if shown:
        listed.insert(0, shown)
    return listed


def _units(entry: Entry, office: Office) -> _Units:
    """Where neither the sheet nor the office names a foot, it is NGS's."""
    row = entry.computed
    foot = _first_foot(row.height_unit, office.unit, office.foot) or Unit.US_FOOT
    return _Units(foot, Unit.METRE not in (row.unit, row.height_unit) and bool(row.unit or row.height_unit))


def _first_foot(*units: Unit | None) -> Unit | None:
    return next((unit for unit in units if unit not in (None, Unit.METRE)), None)


def _as_fact(value: KeyValue) -> Fact:
    return value.label, joined(value.value, value.details, separator="  ")


def _position_values(position: Position, units: _Units) -> Iterator[KeyValue]:
    level = " (95%)" * (position.accuracy_m is not None and position.origin is Origin.PUBLISHED)
    stated = units.accuracy(position.stated_accuracy_m)
    when = None if position.epoch is None else f"epoch {epoch(position.epoch)}"
    unsaid = position.status is Status.CURRENT and not (position.method or position.order or stated)
    quality = "method and accuracy not stated" if unsaid else stated and stated + level
    details = joined(_provenance(position), when, quality, position.note)
    if position.crs and position.unit:
        published = f"N {position.northing:,f}  E {position.easting:,f} {position.unit}"
        yield KeyValue(position.datum, published, joined(grid_name(find_projection(position.crs)), details))
        yield KeyValue(
            "Latitude, longitude", "  ".join(geographic(position)), "computed from the grid position"
        )
    else:
        yield KeyValue(position.datum, "  ".join(geographic(position)), details)
    if position.ellipsoid_height is not None and position.ellipsoid_height_unit:
        also = units.foot if units.in_feet and position.ellipsoid_height_unit is Unit.METRE else None
        stated = units.accuracy(position.ellipsoid_accuracy_m)
        yield KeyValue(
            "Ellipsoid height",
            length(position.ellipsoid_height, position.ellipsoid_height_unit, also),
            joined(unusual(position), position.datum, stated and stated + level),
        )


def _modeled_heights(entry: Entry) -> Iterator[Fact]:
    """Heights in the computed row that come from a geoid model, and are not among the mark's own."""
    row, own = entry.computed, entry.mark.geoid_height
    if row.geoid_height is not None and (own is None or own.model != row.geoid_model):
        yield "Geoid height", f"{row.geoid_height:z,.3f} {row.height_unit}  COMPUTED, {row.geoid_model}"
    if row.ellipsoid_height_status and entry.position and entry.position.ellipsoid_height is None:
        status = row.ellipsoid_height_status.upper()
        yield "Ellipsoid height", f"{row.ellipsoid_height:z,.3f} {row.height_unit}  {status}"


def _height_value(height: Height, units: _Units) -> KeyValue:
    label = {
        HeightKind.ORTHOMETRIC: "Height" if height.datum == UNKNOWN else f"{height.datum} height",
        HeightKind.DYNAMIC: "Dynamic height",
        HeightKind.GEOID: "Geoid height",
        HeightKind.ELLIPSOID: "Ellipsoid height",
    }[height.kind]
    also = units.foot if height.unit is Unit.METRE else None if units.in_feet else Unit.METRE
    details = joined(
        "DATUM UNKNOWN" * (height.datum == UNKNOWN),
        _provenance(height),
        height.model,
        height.epoch and f"epoch {height.epoch}",
        units.accuracy(height.accuracy_m),
        height.note,
    )
    value = length(height_value(height), height.unit, None if height.kind is HeightKind.GEOID else also)
    return KeyValue(label, value, details)


def _provenance(value: Position | Height) -> str:
    how = joined(value.method, value.order and f"order {value.order}", value.date)
    if how and value.origin is Origin.TRANSFORMED:  # these describe the value that it came from
        how = f"source: {how}"
    return joined(unusual(value), how)


def _ground_systems(entry: Entry, position: Position, office: Office) -> list[Projection]:
    """The office's ground systems that serve the mark, but for one that the sheet is in already."""
    shown = entry.projection and entry.projection.name
    return [
        system
        for system in ground_systems(office).values()
        if system.name != shown and serves(system, position.tag, *position.geographic())
    ]


def _grid_rows(
    entry: Entry, position: Position, office: Office, grounds: list[Projection]
) -> Iterator[tuple[str, Computed]]:
    """The grid that was asked for, the same in the other of feet and meters, the ground systems, and UTM.

    Ground values never stand without those of their grid.
    """
    projection = entry.projection
    if projection:
        yield grid_name(projection), entry.computed
    if projection and projection.ground:
        projection = _in_unit(projection.ground.grid, projection.unit)
        yield grid_name(projection), in_projection(entry, projection)
    if projection:
        usual = None if projection.on_spcs2022 else _first_foot(office.unit, office.foot, position.unit)
        if other := (usual or customary_foot(projection)) if projection.unit is Unit.METRE else Unit.METRE:
            yield grid_name(projection), in_projection(entry, _in_unit(projection, other))
    elif grounds and grounds[0].ground:
        projection = grounds[0].ground.grid
        yield grid_name(projection), in_projection(entry, projection)
    for system in grounds:
        yield system.name, in_projection(entry, system)
    latitude, longitude = position.geographic()
    if position.tag.known_family and -80 <= latitude <= 84:
        utm = utm_projection(longitude, datum=position.tag, south=latitude < 0)
        if projection is None or utm.name != projection.name:
            yield utm.name, in_projection(entry, utm)


# A projection sets up PROJ on first use, which a manual should pay for once and not on every page.
_in_unit = lru_cache(maxsize=64)(Projection.in_unit)


def _other_coordinates(position: Position) -> Iterator[Fact]:
    family, point, height = position.tag.known_family, position.geographic(), position.ellipsoid_height_m
    if family is None or not family.geocentric:
        return
    if height is not None and not position.rough:
        x, y, z = to_ecef(*point, height, family.ellipsoid)
        yield "Earth-centered", f"X {x:,.3f}  Y {y:,.3f}  Z {z:,.3f} m"
    try:
        accuracy_m = position.stated_accuracy_m or 0
        yield (
            "U.S. National Grid",
            to_usng(*point, datum=position.tag, digits=3 if accuracy_m > 50 else 4 if accuracy_m > 5 else 5),
        )
    except InputError:  # the grid stops short of the poles
        return
