"""Puts the site together."""

import mimetypes

from fastapi import FastAPI
from starlette.staticfiles import StaticFiles

from registry.service.registry import Registry
from registry.web import (
    api,
    calculators,
    changes,
    downloads,
    home,
    marks,
    offline,
    problems,
    reporting,
    searching,
    setup,
    signing_in,
    staff,
)
from registry.web.assets import FONTS, LEAFLET, STATIC
from registry.web.guard import Guard

_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(registry: Registry, *, setup_key: str | None = None) -> FastAPI:
    """The site of a registry, as an ASGI application. All its state is in the database.

    While there is no account, whoever opens `/setup?key=` with `setup_key` can make the first.
    """
    app = FastAPI(openapi_url=None)  # the API has its own definition and reference page
    app.state.registry = registry
    app.state.setup_key = setup_key
    app.state.office_name = None
    app.state.public = registry.public()
    app.state.copy = offline.CurrentCopy(app.state.public)
    app.add_middleware(Guard)
    problems.install(app)
    # Routes are tried in order, and the API's are called most.
    for part in (
        api,
        calculators,
        home,
        searching,
        marks,
        downloads,
        changes,
        reporting,
        offline,
        signing_in,
        setup,
        staff,
    ):
        app.include_router(part.router)
    # Windows takes these from its registry, where .js can be text/plain. With nosniff, that blocks the map.
    for suffix, media_type in _STATIC_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static/leaflet", StaticFiles(directory=LEAFLET))
    app.mount("/static/fonts", StaticFiles(directory=FONTS))
    app.mount("/static", StaticFiles(directory=STATIC))
    return app
