"""`localize` and `ldp`: two ways to coordinates whose distances are those on the ground."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from registry.cli.app import COMPUTE, command, uses
from registry.cli.filters import filters
from registry.cli.options import Reason
from registry.cli.output import say, say_json
from registry.cli.surveying import (
    Delivery,
    MethodChoice,
    Registries,
    Replace,
    delivery,
    method_options,
    names_in,
    registries,
)
from registry.cli.tables import Reading, table_options
from registry.cli.view import view_options
from registry.records.query import Query, View

Points = Annotated[
    Path | None,
    typer.Argument(
        metavar="[POINTS.csv]", help="A table of points. Without it, the registry's marks, by the filters."
    ),
]


# The filters of `find`, but for its words, whose place the file of points takes.
_FILTERS = uses(filters, without=("text",))


def _points(file: Path | None, query: Query) -> Path | Query | None:
    if file and query != Query():
        raise typer.BadParameter(
            "Filters choose among the registry's marks. Give a file or filters, not both."
        )
    return file or (None if query == Query() else query)


@command(COMPUTE)
def localize(
    points: Points = None,
    project: Annotated[str | None, typer.Option(metavar="NAME", help="Use this stored project.")] = None,
    reference: Annotated[
        str | None, typer.Option(metavar="ID", help="The station to scale about. Default: the middle one.")
    ] = None,
    origin: Annotated[
        str | None, typer.Option(metavar="N,E", help="Grid coordinates to scale about instead, such as 0,0.")
    ] = None,
    surface_factor: Annotated[
        float | None,
        typer.Option(
            metavar="F", min=0.99, max=1.01, help="Ground over grid, like 1.00013: 1 over --factor."
        ),
    ] = None,
    through: Annotated[
        list[str] | None, typer.Option(metavar="A,B,C", help="The stations at the beginning, middle and end.")
    ] = None,
    tie: Annotated[
        str | None,
        typer.Option(metavar="ID", help="The point that the datum description gives a bearing to."),
    ] = None,
    tolerance: Annotated[
        int, typer.Option(metavar="X", min=1, help="The least agreement with the ground, 1:X.")
    ] = 40_000,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the project under this name.")
    ] = None,
    replace: Replace = False,
    listing: Annotated[bool, typer.Option("--list", help="List the stored projects.")] = False,
    reason: Reason = None,
    deliver: Delivery = uses(delivery),
    choice: MethodChoice = uses(method_options),
    query: Query = _FILTERS,
    view: View = uses(view_options),
    reading: Reading = uses(table_options),
    at: Registries = uses(registries),
) -> None:
    """Project ground coordinates, scaled about a station or an origin, from grid coordinates; or the reverse.

    A file with local_northing and local_easting goes back to the grid. Exits with 1 if the 1:40,000 check fails.

    Example: `monuments localize control.csv --crs EPSG:32119 --reference R-2120-8 -o local.csv`
    """
    from registry.formats.grid_point import parse_grid_point
    from registry.survey import ProjectOptions

    if listing:
        _list_projects(at, deliver.as_json)
        return
    method = choice.method
    if surface_factor and method.factor:
        raise typer.BadParameter("Give --factor or --surface-factor, not both.")
    if surface_factor:
        method = dataclasses.replace(method, factor=1 / surface_factor)
    options = ProjectOptions(
        reference=reference,
        origin=None if origin is None else parse_grid_point(origin),
        through=names_in(through),
        rule=choice.rule,
        method=method,
        tie=tie,
        tolerance=tolerance,
    )
    surveyor = at.surveyor(on_files=points is not None and project is None and save is None)
    chosen = _points(points, query)
    deliver(
        surveyor.localize(
            chosen,
            view,
            reading=reading,
            project=project,
            options=options,
            save=save,
            replace=replace,
            reason=reason,
        )
    )


def _list_projects(at: Registries, as_json: bool) -> None:
    from registry.reports.text import block_lines
    from registry.reports.worksheets.projects import project_list

    projects = at.registry().projects()
    if as_json:
        say_json({"projects": projects})
    else:
        say("\n".join(block_lines(project_list(projects), "")) if projects else "No project is stored.")


@command(COMPUTE)
def ldp(
    points: Points = None,
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="The projection's name.")] = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store it under this name, which --crs then accepts.")
    ] = None,
    replace: Replace = False,
    kind: Annotated[
        str | None, typer.Option(metavar="lambert|transverse|oblique", help="Default: the best of the three.")
    ] = None,
    target: Annotated[float, typer.Option(metavar="PPM", help="The distortion aimed at.")] = 20.0,
    compare: Annotated[
        list[str] | None, typer.Option(metavar="CRS", help="Another grid to set beside it.")
    ] = None,
    geoid_height: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="One geoid height for all points: -21m.")
    ] = None,
    reason: Reason = None,
    deliver: Delivery = uses(delivery),
    query: Query = _FILTERS,
    view: View = uses(view_options),
    reading: Reading = uses(table_options),
    at: Registries = uses(registries),
) -> None:
    """Design a low-distortion projection, and compare it with State Plane. -o also writes .prj and .wkt.

    --crs is the zone to compare with, and that of a file's grid coordinates. --unit is also the new projection's.

    Example: `monuments ldp --near AF8301 --radius 35km --save Redmond -o redmond.prj -o redmond.pdf`
    """
    from registry.geodesy.crs import crs_definition

    deliver(
        at.surveyor(on_files=points is not None and save is None).design_projection(
            _points(points, query),
            view,
            reading=reading,
            name=save or name,
            kind=kind,
            compare=[crs_definition(crs) for crs in compare or ()],
            target_ppm=target,
            method=method_options(geoid_height=geoid_height).method,
            save=save is not None,
            replace=replace,
            reason=reason,
        )
    )
