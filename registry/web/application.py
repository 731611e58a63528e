"""Puts the site together."""

from pathlib import Path

import font_source_sans_pro
from fastapi import FastAPI
from starlette.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from registry.service.registry import Registry
from registry.web import (
    api,
    calculators,
    changes,
    downloads,
    home,
    marks,
    problems,
    reporting,
    searching,
    signing_in,
    staff,
)
from registry.web.guard import Guard


def create_app(registry: Registry) -> FastAPI:
    """The site of a registry, as an ASGI application. It keeps nothing between requests."""
    app = FastAPI(openapi_url=None)  # the API has its own definition and reference page
    app.state.registry = registry
    app.state.public = registry.public()
    app.add_middleware(Guard)
    problems.install(app)
    # Routes are tried in order, and the API's are called most.
    for part in api, calculators, home, searching, marks, downloads, changes, reporting, signing_in, staff:
        app.include_router(part.router)
    app.mount("/static/leaflet", StaticFiles(directory=leaflet.BASE_DIR))
    app.mount("/static/fonts", StaticFiles(directory=Path(font_source_sans_pro.__file__).with_name("files")))
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    return app
