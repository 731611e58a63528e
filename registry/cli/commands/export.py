"""`export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from registry.cli.app import PUBLISH, command, uses
from registry.cli.connection import open_registry
from registry.cli.filters import filters
from registry.cli.options import AsOf, Json
from registry.cli.output import counted, say, say_json, shown_progress, warn
from registry.cli.view import view_options
from registry.records.query import Query, View

if TYPE_CHECKING:
    from registry import Registry


@command(PUBLISH)
def export(
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .csv or .geojson file.")],
    as_of: AsOf = None,
    as_json: Json = False,
    query: Query = uses(filters),
    view: View = uses(view_options),
    registry: "Registry" = uses(open_registry),
) -> None:
    """Write marks and their computed values to a file. Its extension chooses the format.

    Example: `monuments export hamilton.csv --county Hamilton --crs EPSG:3735`
    """
    with shown_progress() as progress:
        report = registry.export(out, query, view, as_of=as_of, progress=progress)
    if report.without_grid:
        warn(f"Warning: no grid values for {counted(report.without_grid)}. The note column says why.")
    if as_json:
        say_json(report)
    else:
        say(f"Wrote {counted(report.marks)} to {out}.")
