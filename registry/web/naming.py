"""Names in addresses and forms: of marks, and of coordinate systems."""

import re

from registry.errors import InputError, NotFoundError
from registry.records.monument import Monument
from registry.service.registry import Registry


def named_mark(registry: Registry, name: str) -> Monument:
    """A restricted mark is refused in the very words used for one that does not exist."""
    try:
        return registry.get(name)
    except NotFoundError:
        raise NotFoundError(
            "There is no mark at this address. Search the map for its number or name."
        ) from None


def crs_name(text: str) -> str:
    """A CRS by name or code. A path, WKT or a PROJ string could each name a file on the server."""
    if len(text) > 120 or re.search(r"[=\[{\\]|^\s*[/.~+]|\.(prj|wkt)\s*$", text, re.I):
        raise InputError(
            "Give a zone such as OH S or UTM 17, an EPSG code, or the name of one of the office's own."
        )
    return text
