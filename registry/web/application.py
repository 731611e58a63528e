"""Puts the site together."""

from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI
from starlette.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from registry.service.registry import Registry
from registry.web import home, problems
from registry.web.guard import Guard


def create_app(registry: Registry) -> FastAPI:
    """The site of a registry, as an ASGI application. It keeps nothing between requests."""
    app = FastAPI(
        title="Control monument registry",
        version=version("monument-registry"),
        docs_url=None,  # FastAPI's own pages load their scripts from other hosts
        redoc_url=None,
    )
    app.state.registry = registry
    app.state.public = registry.public()
    app.add_middleware(Guard)
    problems.install(app)
    app.include_router(home.router)
    app.mount("/static/leaflet", StaticFiles(directory=leaflet.BASE_DIR))
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    return app
