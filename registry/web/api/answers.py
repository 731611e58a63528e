"""What the API's answers have in common: JSON, links, and leave for any other site to read them."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from pydantic_core import to_json
from starlette.types import Message, Receive, Scope, Send

JSON = "application/json"
GEOJSON = "application/geo+json"
HTML = "text/html"
JSON_SCHEMA = "application/schema+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"

OPEN_TO_ALL = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "Content-Crs"}
_RAW_OPEN_TO_ALL = [(name.lower().encode(), value.encode()) for name, value in OPEN_TO_ALL.items()]


class _OpenRoute(APIRoute):
    """A route that other sites' scripts may call, and whose refusals they may read."""

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_openly(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_RAW_OPEN_TO_ALL]
            await send(message)

        if scope["method"] != "OPTIONS":
            return await super().handle(scope, receive, send_openly)
        methods = ", ".join(sorted({*(self.methods or ()), "OPTIONS"}))
        allowed = {
            "Allow": methods,
            "Access-Control-Allow-Methods": methods,
            "Access-Control-Allow-Headers": "*",
        }
        return await Response(status_code=204, headers=allowed)(scope, receive, send_openly)


def open_router(tag: str) -> APIRouter:
    return APIRouter(route_class=_OpenRoute, tags=[tag])


def answer(content: Any, media_type: str = JSON, headers: Mapping[str, str] | None = None) -> Response:
    """JSON in which a whole float keeps its `.0`. A GIS that saw `250` would make the column an integer one."""
    return Response(to_json(content, inf_nan_mode="null"), headers=headers, media_type=media_type)


def returning(shape: type, media_type: str = JSON) -> dict[str, Any]:
    """A route's arguments that describe its answer. They cost a request nothing."""
    response_class = type("Answer", (Response,), {"media_type": media_type})
    return {
        "response_class": response_class,
        "responses": {200: {"model": shape, "description": shape.__doc__}},
    }


def root_of(request: Request) -> str:
    """The site's address as the caller knows it, without a final slash."""
    return str(request.base_url).rstrip("/")


def link(href: str, rel: str, media_type: str, title: str) -> dict[str, str]:
    return {"href": href, "rel": rel, "type": media_type, "title": title}
