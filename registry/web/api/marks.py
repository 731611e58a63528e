"""Datasheets and searches as JSON, in the shapes that the command line prints."""

from typing import Annotated

from fastapi import Path, Query, Request, Response
from pydantic import Field

from registry.web.access import PublicRegistry
from registry.web.api import shapes
from registry.web.api.answers import JSON, answer, link, open_router, returning, root_of
from registry.web.api.parameters import AsOf, Filters, Formatted, MarkName, Text, ViewParameters, optional

_LARGEST_PAGE = 1000
_LARGEST_OFFSET = 10_000

router = open_router("Marks")


class SheetParameters(Formatted, AsOf, ViewParameters):
    pass


class SearchParameters(SheetParameters, Filters):
    near: MarkName | None = optional(
        "A mark, or a latitude and longitude. The nearest come first.", "39.1,-84.5"
    )
    radius: Text | None = optional("How far from `near`, like 500m, 2km or 800ft.")
    bbox: Text | None = optional("West,south,east,north in degrees.")
    limit: int = Field(100, ge=1, le=_LARGEST_PAGE, description="The most marks to list.")
    offset: int = Field(
        0, ge=0, le=_LARGEST_OFFSET, description="Skip this many. To read all, use the features."
    )


@router.get("/api/marks", **returning(shapes.Search))
def search(
    request: Request, parameters: Annotated[SearchParameters, Query()], registry: PublicRegistry
) -> Response:
    """Find marks by text, place or condition."""
    limit, offset = parameters.limit, parameters.offset
    place = {name: getattr(parameters, name) or None for name in ("near", "radius", "bbox")}
    query = parameters.query(limit=limit + 1, offset=offset, **place)
    entries = registry.find(query, parameters.view(), as_of=parameters.as_of or None)
    links = []
    if len(entries) > limit and offset + limit <= _LARGEST_OFFSET:
        following = request.url.include_query_params(offset=offset + limit).query
        links.append(link(f"{root_of(request)}/api/marks?{following}", "next", JSON, "The next page"))
    marks = [
        e.computed.as_dict() | {"distance_m": e.distance_m, "azimuth": e.azimuth} for e in entries[:limit]
    ]
    return answer({"marks": marks, "links": links})


@router.get("/api/marks/{name:path}", **returning(shapes.Datasheet))
def datasheet(
    name: Annotated[str, Path(description="A full name (NGS:AF8301), an identifier or an alias.")],
    parameters: Annotated[SheetParameters, Query()],
    registry: PublicRegistry,
) -> Response:
    """A mark's datasheet: its published values and history, and what is computed from them."""
    return answer(registry.show(name, parameters.view(), as_of=parameters.as_of or None).as_dict())
