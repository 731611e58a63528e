"""`show`."""

from typing import TYPE_CHECKING

from registry.cli.app import LOOK, command, uses
from registry.cli.connection import open_registry
from registry.cli.options import AsOf, Json, MarkName
from registry.cli.output import say, say_json
from registry.cli.view import view_options
from registry.records.query import View

if TYPE_CHECKING:
    from registry import Registry


@command(LOOK)
def show(
    name: MarkName,
    as_of: AsOf = None,
    as_json: Json = False,
    view: View = uses(view_options),
    registry: "Registry" = uses(open_registry),
) -> None:
    """Print a mark's datasheet, with grid coordinates and factors computed from its position.

    Example: `monuments show AF8301 --unit ift`
    """
    entry = registry.show(name, view, as_of=as_of)
    if as_json:
        say_json(entry.as_dict())
        return
    from registry.reports.datasheet import datasheet
    from registry.reports.text import render_text

    say(render_text(datasheet(entry, registry.office(as_of=as_of), registry.last_changeset(as_of=as_of))))
