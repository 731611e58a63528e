"""The web site and its API: a thin front end to a `Registry`."""

from registry.web.application import create_app

__all__ = ["create_app"]
