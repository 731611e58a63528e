"""The site's root, the page on using its data, and its sign of life."""

from fastapi import APIRouter, Request, Response

from registry.web import api
from registry.web.access import PublicRegistry, visible_registry
from registry.web.pages import page, site_address, wants_html
from registry.web.searching import map_page

router = APIRouter(include_in_schema=False)


@router.get("/")
def root(request: Request) -> Response:
    """The map for a browser, and the OGC API's landing page for anything else."""
    response = map_page(request, visible_registry(request)) if wants_html(request) else api.landing(request)
    response.headers["Vary"] = "Accept"
    return response


@router.get("/about")
def about(request: Request, registry: PublicRegistry) -> Response:
    office = registry.office()
    return page(request, "about.html", office=office, site=site_address(request, office))


@router.get("/health")
def health(registry: PublicRegistry) -> dict[str, str]:
    """Answers 200 only if the database does."""
    registry.office()
    return {"status": "ok"}
