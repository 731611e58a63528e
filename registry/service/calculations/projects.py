"""Projects of ground coordinates: designed for points, stored by name, or carried by a file."""

from dataclasses import replace
from pathlib import Path

from registry import survey
from registry.errors import ConflictError, InputError, NotFoundError
from registry.formats.batch import TableOptions
from registry.formats.observations.control import ControlTable
from registry.geodesy.crs import find_projection
from registry.geodesy.projections import Projection
from registry.records.monument import Monument
from registry.records.plain import from_plain, plain_values
from registry.records.query import Query, View
from registry.service.calculations.control import office_of, table_of, table_projection, with_office_geoid
from registry.service.calculations.crs import asked_projection, no_crs
from registry.service.calculations.marks import MarkControl
from registry.service.change import Change
from registry.service.search.selection import Selection
from registry.service.snapshot import Snapshot
from registry.survey.books import like
from registry.survey.stations import Frame

PROJECT = "project"
_LONGEST_NAME = 80


def stored(snapshot: Snapshot | None) -> dict[str, survey.Project]:
    """The public sees none, since a project gives away the position of its reference station."""
    found = snapshot.definitions(PROJECT) if snapshot and not snapshot.public else {}
    return {name: from_plain(survey.Project, values) for name, values in sorted(found.items())}


def checked_name(name: str) -> str:
    if not 0 < len(name.strip()) <= _LONGEST_NAME or not name.isprintable():
        raise InputError(
            f"{name[:_LONGEST_NAME]!r} cannot be a name. Give 1 to {_LONGEST_NAME} printable characters."
        )
    return name.strip()


def store(change: Change, result: survey.Localized, replacing: bool) -> survey.Localized:
    project = result.project
    assert project.name
    for name, known in stored(change).items():
        if name.casefold() == project.name.casefold() and known != project:
            if not replacing:
                about = known.reference or f"N {known.origin_northing:,}, E {known.origin_easting:,}"
                raise ConflictError(
                    f"There is already a project {name}, with the factor {known.factor:.10g} about {about}. "
                    "Plans may rest on it. Choose another name, or add --replace."
                )
            change.define(PROJECT, name, None)
    change.define(PROJECT, project.name, plain_values(project))
    return replace(result, changeset=change.number)


def localize(
    snapshot: Snapshot | None,
    points: str | bytes | Path | Query | None,
    view: View,
    reading: TableOptions,
    name: str | None,
    options: survey.ProjectOptions | None,
    new_name: str | None = None,
) -> survey.Localized:
    options, new_name = (
        options or survey.ProjectOptions(),
        new_name if new_name is None else checked_name(new_name),
    )
    project = None if name is None else _named(snapshot, name, options)
    if project:
        view = _view_of(project, view, snapshot)
    if project and points is None:
        return survey.localize([], project, find_projection(project.definition, unit=project.frame.unit))
    from_ground = False
    borrowed: list[survey.Station] = []
    warnings: list[str] = []
    if points is None or isinstance(points, Query):
        stations, projection, options = _marks(snapshot, points or Query(), view, options, project)
    else:
        table = table_of(snapshot, view, points, "the points", reading, ground=True)
        if (found := table_projection(table, view, office_of(snapshot))) is None:
            raise no_crs()
        projection = found
        if from_ground := table.on_the_ground:
            project = project or _carried(table, projection)
            table.require_scaling_of(project)
        stations = list(table.by_name(table.stations(projection, projection.unit, project)).values())
        warnings = table.warnings
        stations = with_office_geoid(stations, office_of(snapshot))
        borrowed = _borrowed(snapshot, stations, projection, view, options)
    project = project or survey.design_project([*stations, *borrowed], projection, options)
    result = survey.localize(stations, replace(project, name=new_name or project.name), projection, options)
    cautions = (*result.cautions, *(said for station in borrowed for said in station.cautions), *warnings)
    return replace(result, given="ground" if from_ground else "grid", cautions=cautions)


def _borrowed(
    snapshot: Snapshot | None,
    stations: list[survey.Station],
    projection: Projection,
    view: View,
    options: survey.ProjectOptions,
) -> list[survey.Station]:
    """The registry's marks for the stations that the options name and the file lacks."""
    present = {station.id for station in stations}
    names = [
        name for name in dict.fromkeys((options.reference, *options.through)) if name and name not in present
    ]
    if snapshot is None or not names:
        return []
    try:
        return MarkControl(snapshot, replace(view, crs=projection.definition, unit=projection.unit)).named(
            names
        )[0]
    except NotFoundError:  # the design then names the station, and the likeliest one in the file
        return []


def _named(snapshot: Snapshot | None, name: str, options: survey.ProjectOptions) -> survey.Project:
    if options.reference or options.origin or options.rule or options.through or options.method.factor:
        raise InputError(
            "A stored project has its own reference station and factor. Leave those options out."
        )
    return stored_project(snapshot, name)


def stored_project(snapshot: Snapshot | None, name: str) -> survey.Project:
    projects = stored(snapshot)
    for known, project in projects.items():
        if known.casefold() == name.strip().casefold():
            return project
    raise NotFoundError(f"There is no project {name!r}.{like(name, projects)} See localize --list.")


def _view_of(project: survey.Project, view: View, snapshot: Snapshot | None) -> View:
    frame = project.frame
    own = replace(
        view, crs=view.crs or project.definition, unit=view.unit or (None if view.crs else frame.unit)
    )
    asked = asked_projection(own, office_of(snapshot))
    if asked and (asked.name, asked.unit) != (frame.crs, frame.unit):
        raise InputError(
            f"Project {project.name} is in {frame.crs}, {frame.unit}. Leave out --crs and --unit."
        )
    return replace(view, crs=project.definition, unit=frame.unit)


def _carried(table: ControlTable, projection: Projection) -> survey.Project:
    if (scaling := table.scaling()) is None:
        raise InputError(
            f"{table.name} holds ground coordinates without their factor and origin. Name their project with "
            "--project, or add the columns project_factor, origin_northing and origin_easting."
        )
    return survey.Project(
        name=table.only("project"),
        frame=Frame(projection.name, projection.unit, table.only("datum") or str(projection.datum)),
        definition=projection.definition,
        reference=None,
        factor=scaling[0],
        origin_northing=scaling[1],
        origin_easting=scaling[2],
        basis=f"as {table.name} gives it",
    )


def _marks(
    snapshot: Snapshot | None,
    query: Query,
    view: View,
    options: survey.ProjectOptions,
    project: survey.Project | None,
) -> tuple[list[survey.Station], Projection, survey.ProjectOptions]:
    """The marks of the query that have a surveyed position, and those that the options name."""
    if snapshot is None or query == Query():
        raise InputError(
            "A project needs points. Give a file, or choose marks with --network, --near or --bbox."
        )
    named = {name: snapshot.mark(name) for name in (options.reference, options.tie, *options.through) if name}
    marks: dict[str, Monument] = {}
    left_out = 0
    for batch in Selection(snapshot, query).batches():
        exact = [mark for mark in batch if mark.position and not mark.position.rough]
        marks |= {mark.full_name: mark for mark in exact}
        left_out += len(batch) - len(exact)
    marks |= {mark.full_name: mark for mark in named.values() if mark.position}
    if not marks:
        raise NotFoundError("No mark with a surveyed position passes the filters. Widen them.")
    one_network = len({mark.network for mark in marks.values()}) == 1
    label = {name: mark.id if one_network else name for name, mark in marks.items()}
    if project and "(" in project.frame.datum:
        view = replace(view, datum=view.datum or project.frame.datum)
    stations, projection = MarkControl(snapshot, view).stations(list(marks.values()), list(label.values()))
    if left_out:
        note = f"{left_out:,} marks with a rough position or none are left out."
        stations[0] = replace(stations[0], notes=(*stations[0].notes, note))
    as_listed = {name: label.get(mark.full_name, name) for name, mark in named.items()}
    options = replace(
        options,
        reference=as_listed.get(options.reference or ""),
        tie=as_listed.get(options.tie or ""),
        through=tuple(as_listed[name] for name in options.through),
    )
    return stations, projection, options
