"""CRSs as OGC API Features names them."""

import re

from registry.errors import InputError

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"

_LONGITUDE_FIRST = re.compile(r"(?:https?://www\.opengis\.net/def/crs/OGC/(?:1\.3|0)/|OGC:)CRS84", re.I)
_EPSG = re.compile(
    r"(?:https?://www\.opengis\.net/def/crs/EPSG/0/|EPSG:|urn:ogc:def:crs:EPSG::)([0-9]{1,6})", re.I
)


def crs_uri(epsg: int | None) -> str:
    return CRS84 if epsg is None else f"http://www.opengis.net/def/crs/EPSG/0/{epsg}"


def epsg_of(uri: str | None) -> int | None:
    """The EPSG code of a URI, or of a short form like `EPSG:3735`. None stands for CRS84."""
    name = (uri or CRS84).strip("[]<>")
    if _LONGITUDE_FIRST.fullmatch(name):
        return None
    if code := _EPSG.fullmatch(name):
        return int(code[1])
    raise InputError(
        f"{uri!r} is not the URI of a CRS. Use one that the collection lists, like {crs_uri(3857)}."
    )
