"""The sections of a datasheet that hold coordinates and heights."""

from collections.abc import Iterator

from registry.errors import InputError
from registry.geodesy.cartesian import to_ecef
from registry.geodesy.crs import find_projection, utm_projection
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.geodesy.usng import to_usng
from registry.records.codes import HeightKind, Status
from registry.records.computed import Computed
from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.values import Height, Position, standing
from registry.reports.document import Paragraph, Section, facts, section, table
from registry.reports.figures import accuracy, geographic, grid_figures, joined, length
from registry.service.computing.rows import in_projection

Fact = tuple[str, object]

_GRID_HEADINGS = ("Grid", "Northing", "Easting", "Unit", "Scale factor", "Convergence")
_FACTOR_HEADINGS = ("Grid", "Elevation factor", "× Scale factor", "= Combined factor", "Distortion")


def current(entry: Entry) -> Section:
    mark = entry.mark
    positions = sorted(
        (p for p in mark.positions if p.status is Status.CURRENT), key=lambda p: p != mark.position
    )
    heights = sorted((h for h in mark.heights if h.status is Status.CURRENT), key=lambda h: h != mark.height)
    feet = entry.computed.height_unit if entry.computed.height_unit is not Unit.METRE else Unit.US_FOOT
    rows = [fact for position in positions for fact in _position_facts(position)]
    rows += [_height_fact(height, feet) for height in heights]
    if not positions:
        rows.insert(0, ("Position", "none"))
    if mark.height is None:
        rows.append(
            ("Orthometric height", "not published" if mark.extra.get("vert_srce") == "NOT PUB" else "none")
        )
    rows.append(("Laplace correction", None if mark.laplace is None else f'{mark.laplace}"'))
    rows.append(("Modelled gravity", mark.gravity and f"{mark.gravity:,} mGal"))
    return section("Current survey control", facts(*rows))


def computed(entry: Entry) -> Section:
    position, notes = entry.position, Paragraph("\n".join(entry.notes))
    if position is None:
        return section("Notes", notes)
    grids, factors = [], {}
    for label, row in _grid_rows(entry, position):
        northing, easting, scale, convergence, elevation, combined = grid_figures(row, position)
        grids.append((label, northing, easting, row.unit, scale, convergence))
        if row.distortion_ppm is not None:
            factors[label] = (
                label,
                elevation,
                scale,
                combined,
                f"{row.distortion_ppm:+z.{0 if position.rough else 1}f} ppm",
            )
    return section(
        f"Computed from the {position.datum} position",
        table(_GRID_HEADINGS, [*grids], *_GRID_HEADINGS[1:3], *_GRID_HEADINGS[4:]),
        table(_FACTOR_HEADINGS, [*factors.values()], *_FACTOR_HEADINGS[1:]),
        facts(*_other_coordinates(position)),
        notes,
    )


def superseded(mark: Monument) -> Section:
    rows = [fact for p in mark.positions if p.status is not Status.CURRENT for fact in _position_facts(p)]
    rows += [_height_fact(h, Unit.US_FOOT) for h in mark.heights if h.status is not Status.CURRENT]
    return section("Superseded survey control (not for use)", facts(*rows))


def _position_facts(position: Position) -> Iterator[Fact]:
    if position.crs and position.unit:
        grid = _label(find_projection(position.crs))
        yield (
            position.datum,
            joined(
                f"{grid}  N {position.northing:,f}  E {position.easting:,f} {position.unit}",
                _provenance(position),
                separator="  ",
            ),
        )
        yield "  computed from it", "  ".join(geographic(position))
    else:
        yield position.datum, joined(*geographic(position), _provenance(position), separator="  ")
    yield (
        "  epoch",
        position.epoch and f"{position.epoch:.{2 if round(position.epoch, 2) == position.epoch else 4}f}",
    )
    if position.ellipsoid_height is not None and position.ellipsoid_height_unit:
        yield "  ellipsoid height", length(position.ellipsoid_height, position.ellipsoid_height_unit)
    horizontal, vertical = accuracy(position.stated_accuracy_m), accuracy(position.ellipsoid_accuracy_m)
    label = "  accuracy" if position.accuracy_m is None else "  accuracy (95%)"
    yield (
        label,
        joined(horizontal and f"{horizontal} horizontal", vertical and f"{vertical} ellipsoid height"),
    )
    yield "  note", position.note


def _height_fact(height: Height, feet: Unit | None) -> Fact:
    label = {
        HeightKind.ORTHOMETRIC: f"{height.datum} height",
        HeightKind.DYNAMIC: "Dynamic height",
        HeightKind.GEOID: "Geoid height",
        HeightKind.ELLIPSOID: "Ellipsoid height",
    }[height.kind]
    also = Unit.METRE if height.unit is not Unit.METRE else feet
    value = length(height.value, height.unit, None if height.kind is HeightKind.GEOID else also)
    details = joined(
        _provenance(height),
        height.model,
        height.epoch and f"epoch {height.epoch}",
        accuracy(height.accuracy_m),
        height.note,
    )
    return label, joined(value, details, separator="  ")


def _provenance(value: Position | Height) -> str:
    unusual = standing(value) not in ("published", "superseded")
    order = value.order and f"order {value.order}"
    return joined(standing(value).upper() if unusual else None, value.method, order, value.date)


def _grid_rows(entry: Entry, position: Position) -> Iterator[tuple[str, Computed]]:
    """The grid that was asked for, the same in metres, and UTM."""
    projection = entry.projection
    if projection:
        yield _label(projection), entry.computed
        if projection.unit is not Unit.METRE:
            yield _label(projection), in_projection(entry, projection.in_unit(Unit.METRE))
    latitude, longitude = position.geographic()
    if position.tag.known_family and -80 <= latitude <= 84:
        utm = utm_projection(longitude, datum=position.tag, south=latitude < 0)
        if projection is None or utm.name != projection.name:
            yield utm.name, in_projection(entry, utm)


def _label(projection: Projection) -> str:
    return f"SPC {projection.name}" if projection.zone else projection.name


def _other_coordinates(position: Position) -> Iterator[Fact]:
    family, point, height = position.tag.known_family, position.geographic(), position.ellipsoid_height_m
    if family is None or not family.geocentric:
        return
    if height is not None and not position.rough:
        x, y, z = to_ecef(*point, height, family.ellipsoid)
        yield "Earth-centred", f"X {x:,.3f}  Y {y:,.3f}  Z {z:,.3f} m"
    try:
        accuracy_m = position.stated_accuracy_m or 0
        yield (
            "U.S. National Grid",
            to_usng(*point, datum=position.tag, digits=3 if accuracy_m > 50 else 4 if accuracy_m > 5 else 5),
        )
    except InputError:  # the grid stops short of the poles
        return
