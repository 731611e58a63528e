"""The site as programs see it: OGC API Features at the root, and JSON for datasheets and computations."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

router = APIRouter()


def landing(request: Request) -> Response:
    """The root, for a client that does not ask for HTML."""
    return JSONResponse(
        {"links": [{"rel": "self", "type": "application/json", "href": str(request.base_url)}]}
    )
