"""Reads a ground system as a surveyor states it: a grid, a factor, and the point that it is scaled about."""

import re
from dataclasses import replace
from typing import NoReturn

from registry.errors import InputError, NotFoundError
from registry.formats.grid_point import parse_grid_point
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import parse_datum
from registry.geodesy.definitions import is_definition
from registry.geodesy.ground import ground_system, require_origin
from registry.geodesy.layer_crs import gis_definition, grid_crs
from registry.geodesy.projections import Ground, Projection
from registry.geodesy.units import Unit, parse_unit
from registry.records.office import office_crs
from registry.records.query import View
from registry.service.snapshot import Snapshot

EXAMPLE = "EPSG:6588 x 1.00013 about 0, 0"

_EQUATION = re.compile(
    r"(?P<grid>.*?\S)(?:\s+(?P<word>x|times|divided by)|\s*(?P<sign>[×*/÷]))\s*(?P<factor>\d?\.\d+)"
    r"[\s,]*(?:about\s+(?P<origin>.+?))?(?:[\s,]+plus\s+(?P<shift>.+?))?"
    r"(?:[\s,]+(?:in\s+)?(?P<unit>m|meters|usft|ift|ft|feet|US survey feet|international feet))?",
    re.I | re.S,
)


def read_ground_system(name: str, definition: object, snapshot: Snapshot) -> Projection:
    """From text like `EXAMPLE`, from `project NAME`, or from a CRS that is a scaled grid."""
    text = str(definition).strip()
    if stored := re.fullmatch(r"project\s+(.+)", text, re.I):
        return ground_system(name, _of_project(stored[1], snapshot))
    if equation := _EQUATION.fullmatch(text):
        return ground_system(name, _of_equation(equation, snapshot))
    if is_definition(text) and (ground := find_projection(text).ground):
        return ground_system(name, ground)
    raise InputError(
        f"Say how {name} is scaled from its grid, like {EXAMPLE}. For a combined factor, write / for x."
    )


def factor_warnings(name: str, ground: Ground) -> list[str]:
    if ground.factor > 1:
        return []
    return [
        f"{name} has shorter distances than its grid, which is right only on low ground near the edge of a zone. "
        f"If {ground.factor:.10g} is a combined factor, divide by it: write / for x."
    ]


def _of_equation(equation: re.Match[str], snapshot: Snapshot) -> Ground:
    grid, factor = _grid(equation["grid"], equation["unit"], snapshot), float(equation["factor"])
    if factor and (equation["word"] or equation["sign"]).lower() in ("divided by", "/", "÷"):
        factor = 1 / factor
    if not equation["origin"]:
        raise InputError(f"Say what the grid is scaled about: coordinates, as in {EXAMPLE}, or a mark.")
    origin = _origin(equation["origin"], grid, snapshot)
    require_origin(grid, factor, *origin)
    ground = Ground.about(grid, factor, *origin)
    north_m, east_m = map(grid.unit.to_metres, parse_grid_point(equation["shift"] or "0, 0"))
    return replace(ground, north_m=ground.north_m + north_m, east_m=ground.east_m + east_m)


def _grid(name: str, unit: str | None, snapshot: Snapshot) -> Projection:
    """A zone's name says neither realization nor unit, so it takes the office's."""
    office = snapshot.office
    definition = office_crs(name, office)
    grid = find_projection(definition)
    by_code = is_definition(definition) or name == str(grid.epsg)
    if not (by_code or grid.zone2022):
        grid = find_projection(definition, datum=office.datum)
    if unit:
        grid = grid.in_unit(parse_unit(unit, grid.foot or office.foot))
    elif not by_code and grid.unit is Unit.METRE:
        grid = grid.in_unit(office.unit or _no_unit(grid))
    if by_code or grid.zone2022 or office.datum is None:
        return grid
    return find_projection(gis_definition(grid_crs(grid, parse_datum(office.datum))))


def _no_unit(grid: Projection) -> NoReturn:
    raise InputError(f"{grid.name} is used in meters and in feet. End the definition with m, usft or ift.")


def _origin(text: str, grid: Projection, snapshot: Snapshot) -> tuple[float, float]:
    """A mark lends its grid coordinates as they are today, so that no readjustment moves the system."""
    try:
        return parse_grid_point(text)
    except InputError as error:
        try:
            mark = snapshot.mark(re.sub(r"(?i)^(mark|station)\s+", "", text))
        except NotFoundError:
            raise InputError(f"{error} Or name a mark of the registry.") from None
    (entry,) = snapshot.engine(View(crs=grid.definition, unit=grid.unit)).entries([mark])
    northing, easting = entry.computed.northing, entry.computed.easting
    if mark.restricted:
        raise InputError(
            f"{mark.id} is restricted, and every datasheet would give its place. Use another origin."
        )
    if northing is None or easting is None or (entry.position and entry.position.rough):
        raise InputError(f"{mark.id} cannot be the origin. {entry.computed.note}")
    return round(northing, 3), round(easting, 3)


def _of_project(name: str, snapshot: Snapshot) -> Ground:
    from registry.service.calculations.projects import stored_project

    project = stored_project(snapshot, name)
    grid = find_projection(project.definition, unit=project.frame.unit)
    return Ground.about(grid, 1 / project.factor, project.origin_northing, project.origin_easting)
