"""The options that choose what values are shown in."""

from typing import Annotated, Any

import typer

from registry.records.query import View


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Shown in")


def view_options(
    crs: Annotated[
        str | None, _option("ZONE", "A zone (OH S, 3402, UTM 17), an EPSG code or a .prj file.")
    ] = None,
    unit: Annotated[str | None, _option("m|usft|ift", "The unit of coordinates and heights.")] = None,
) -> View:
    from registry.geodesy.crs import crs_definition

    return View(crs=crs and crs_definition(crs), unit=unit)
