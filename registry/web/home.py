"""The site's root, and its sign of life."""

from fastapi import APIRouter, Request, Response

from registry.web.access import PublicRegistry
from registry.web.pages import page

router = APIRouter(include_in_schema=False)


@router.get("/")
def root(request: Request) -> Response:
    return page(request, "base.html")


@router.get("/health")
def health(registry: PublicRegistry) -> dict[str, str]:
    """Answers 200 only if the database does."""
    registry.office()
    return {"status": "ok"}
