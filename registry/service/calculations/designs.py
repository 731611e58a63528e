"""Low-distortion projections for the registry's marks or a file of points."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from registry import survey
from registry.compute.stations import station_of
from registry.errors import AmbiguousError, ConflictError, InputError
from registry.formats.batch import TableOptions
from registry.geodesy.crs import candidate_zones, find_projection, is_reserved
from registry.geodesy.datums import parse_datum
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.office import CUSTOM_CRS, Office
from registry.records.query import Query, View
from registry.service.calculations.control import office_of, table_of, table_projection
from registry.service.calculations.crs import asked_projection, asked_unit
from registry.service.calculations.projects import checked_name
from registry.service.change import Change
from registry.service.search import entries
from registry.service.search.selection import Selection
from registry.service.snapshot import Snapshot
from registry.survey.methods import RIGOROUS


def design(
    snapshot: Snapshot | None,
    points: str | bytes | Path | Query | None,
    view: View,
    reading: TableOptions,
    name: str | None,
    kind: str | None,
    compare: Sequence[str],
    target_ppm: float,
    method: survey.Method | None,
) -> survey.Design:
    office, cautions = office_of(snapshot), list[str]()
    if points is None or isinstance(points, Query):
        stations, usual = _marks(snapshot, points or Query(), view)
    else:
        table = table_of(
            snapshot, replace(view, epoch=None, model=None, geoid=None), points, "the points", reading
        )
        usual = table_projection(table, view, office)
        unit = usual.unit if usual else asked_unit(view, office)
        stations = table.stations(usual, unit)
        cautions += table.warnings
        if table.gives_no_unit and unit is not Unit.METRE:
            cautions.append(
                f"{table.name} states no unit for its heights, so they are read as {unit}. "
                "If they are meters, say so in the heading, like ellipsoid_height (m)."
            )
    usable = [
        station for station in stations if _geocentric(station.datum or (str(usual.datum) if usual else None))
    ]
    zones = [] if usual or not usable else candidate_zones(*usable[len(usable) // 2].point)
    result = survey.design_projection(
        usable,
        usual.unit if usual and (view.crs or view.unit) else asked_unit(view, office) or Unit.METRE,
        name=checked_name(name or "Low-distortion projection"),
        kind=kind,
        state_plane=usual or (find_projection(zones[0].epsg) if len(zones) == 1 else None),
        compare=[_projection(crs, office) for crs in compare],
        target_ppm=target_ppm,
        method=method or RIGOROUS,
    )
    notes = []
    if len(usable) < len(stations):
        notes.append(f"{len(stations) - len(usable):,} points on NAD27 or another old datum are left out.")
    if len(zones) > 1:
        names = " or ".join(zone.abbreviation for zone in zones)
        notes.append(f"The State Plane zone may be {names}. Name it with --crs to see it beside the design.")
    return replace(result, cautions=(*result.cautions, *cautions), notes=(*result.notes, *notes))


def store(change: Change, result: survey.Design, name: str | None, replacing: bool) -> survey.Design:
    if name is None:
        raise InputError("A stored projection needs a name. Give one with --name.")
    if _is_taken(result.name):
        raise InputError(f"{result.name!r} already means a zone, a code or a file. Choose another name.")
    for known, definition in change.office.custom_crs.items():
        if known.casefold() == result.name.casefold() and (known, definition) != (result.name, result.wkt):
            if not replacing:
                raise ConflictError(
                    f"There is already a CRS {known}. Coordinates may have been given out in it. "
                    "Choose another name, or add --replace."
                )
            change.define(CUSTOM_CRS, known, None)
    change.define(CUSTOM_CRS, result.name, result.wkt)
    return replace(result, changeset=change.number)


def _is_taken(name: str) -> bool:
    try:
        find_projection(name)
    except AmbiguousError:
        return True
    except InputError:
        return name.lower().endswith((".prj", ".wkt")) or name.isdecimal()
    return is_reserved(name)


def _projection(crs: str, office: Office) -> Projection:
    projection = asked_projection(View(crs=crs), office)
    assert projection is not None
    return projection


def _geocentric(datum: str | None) -> bool:
    """On the older datums heights are above the sea, not the ellipsoid."""
    family = parse_datum(datum, keep_unknown=True).known_family if datum else None
    return family is None or family.geocentric


def _marks(
    snapshot: Snapshot | None, query: Query, view: View
) -> tuple[list[survey.Station], Projection | None]:
    """With no filter: the office's own network, if it has marks. The projection is the one most marks are in."""
    if snapshot is None:
        raise InputError("With no registry there are no marks. Give a file of points.")
    own = Query(network=snapshot.office.network)
    if query == Query() and Selection(snapshot, own).count():
        query = own
    stations, grids = [], Counter[Projection]()
    for entry in entries(snapshot, query, view):
        if entry.position:
            stations.append(station_of(entry.mark.id, entry))
            grids.update([entry.projection] if entry.projection and _geocentric(entry.computed.datum) else [])
    return stations, next((projection for projection, _ in grids.most_common(1)), None)
