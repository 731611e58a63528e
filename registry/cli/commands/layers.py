"""`layers`: the office's streets and districts."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from registry.cli.app import KEEP, app, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.options import AsOf, Json, Reason
from registry.cli.output import say, say_block, say_json, warn, warn_all

if TYPE_CHECKING:
    from registry.records.layers import LayerReport

layers = typer.Typer(help="Keep the streets and districts that maps and searches use.", no_args_is_help=True)
app.add_typer(layers, name="layers", rich_help_panel=KEEP)


class Kind(StrEnum):
    STREETS = "streets"
    DISTRICTS = "districts"


@command(None, group=layers)
def add(
    kind: Annotated[Kind, typer.Argument(metavar="streets|districts", case_sensitive=False)],
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A GIS layer, in any CRS. city.gpkg:roads names one of several."),
    ],
    name: Annotated[
        str | None, typer.Option(help="Default: the file's. A layer of this name is replaced.")
    ] = None,
    crs: Annotated[str | None, typer.Option(help="The layer's CRS, if it does not say, or is wrong.")] = None,
    field: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PART=FIELD",
            help="The field that has the name, prefix, type, suffix, from_left, to_left, from_right or to_right, "
            "if it is not recognized. May be repeated.",
        ),
    ] = None,
    accuracy: Annotated[
        str | None,
        typer.Option(metavar="DISTANCE", help="How far a line may be from its true place: 15ft, 3m."),
    ] = None,
    reason: Reason = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Store street centerlines, such as the Census Bureau's TIGER roads, or districts, such as wards.

    Example: `monuments layers add streets centerlines.zip --field name=ST_LABEL`
    """
    from registry.reports.layers import layer_words

    report = registry.add_layer(
        kind.value, file, name=name, crs=crs, fields=_fields(field or []), accuracy=accuracy, reason=reason
    )
    _tell(report, layer_words(report.layer), as_json)


@command(None, "list", group=layers)
def list_layers(
    as_of: AsOf = None, as_json: Json = False, registry: OpenRegistry = uses(open_registry)
) -> None:
    """List the stored layers.

    Example: `monuments layers list`
    """
    from registry.reports.layers import layer_table

    stored = registry.layers(as_of=as_of)
    if as_json:
        say_json(stored)
    elif stored:
        say_block(layer_table(stored))
    else:
        warn("There are no layers. Add one with: monuments layers add streets FILE")


@command(None, group=layers)
def remove(
    name: Annotated[str, typer.Argument(metavar="NAME")],
    reason: Reason = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Take a layer off the maps. `undo` brings it back.

    Example: `monuments layers remove centerlines`
    """
    report = registry.remove_layer(name, reason=reason)
    _tell(report, [f"Removed the layer {report.layer.name}."], as_json)


def _fields(given: list[str]) -> dict[str, str]:
    for pair in given:
        if "=" not in pair:
            raise typer.BadParameter(f"Write {pair!r} as PART=FIELD, like name={pair}.", param_hint="--field")
    pairs = (pair.split("=", 1) for pair in given)
    return {part.strip().lower().replace("-", "_"): field.strip() for part, field in pairs}


def _tell(report: "LayerReport", sentences: list[str], as_json: bool) -> None:
    if as_json:
        say_json(report)
        return
    warn_all(report.warnings)
    ending = (
        f"Changeset {report.changeset}."
        if report.changeset
        else "It was stored already. Nothing was changed."
    )
    say("\n".join((*sentences, ending)))
