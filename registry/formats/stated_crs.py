"""The CRS that a layer's file states, whether it holds marks, streets or wards."""

import re

from registry.formats.tables.crs_names import ground_title
from registry.geodesy.arcinfo import is_arcinfo, prj_definition

_TAGGED = re.compile(r"\b(AUTHORITY|ID)\[")


def stated_crs(by_gdal: str | None, definition: str | None) -> str | None:
    """`definition` is the text of the layer's `.prj` file, or a GeoPackage's WKT.

    GDAL believes the code in a WKT whose parameters or name were edited, and passes over parts of ArcInfo's format.
    """
    if definition and is_arcinfo(definition):
        return prj_definition(definition)
    if not (by_gdal and definition) or "EXTENSION[" in definition:
        return by_gdal
    return definition.strip() if _TAGGED.search(definition) or ground_title(definition) else by_gdal
