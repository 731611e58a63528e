"""The options that choose marks."""

from typing import Annotated, Any

import typer

from registry.records.query import Query


def _option(metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Which marks", **more)


def filters(
    text: Annotated[
        str | None, typer.Argument(metavar="[TEXT]", help="Words of a mark's number, name or description.")
    ] = None,
    near: Annotated[str | None, _option("ID|LAT,LON", "Nearest first, from a mark or a point.")] = None,
    radius: Annotated[str | None, _option("DISTANCE", "With --near: 500m, 2km, 0.5mi.")] = None,
    bbox: Annotated[str | None, _option("W,S,E,N", "A box, in degrees.")] = None,
    condition: Annotated[
        list[str] | None, _option("WORD", "good, poor, 'not found', destroyed… May be repeated.")
    ] = None,
    network: Annotated[str | None, _option("NAME", "NGS, or an office's network.")] = None,
    county: Annotated[str | None, _option("NAME", "A county.")] = None,
    control: Annotated[str | None, _option("KIND", "horizontal, vertical or both.")] = None,
    limit: Annotated[int | None, _option("N", "At most this many.", min=0)] = None,
) -> Query:
    return Query(
        text,
        near=near,
        radius=radius,
        bbox=bbox,
        conditions=tuple(word for words in condition or () for word in words.split(",")),
        network=network,
        county=county,
        control=control,
        limit=limit,
    )
