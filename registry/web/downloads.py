"""Selected marks, or all that a search found, as a file or a field packet."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, Request, Response

from registry.errors import InputError, RegistryError
from registry.records.query import Query
from registry.reports.packet import field_packet
from registry.service.registry import Registry
from registry.service.search.map import Finder
from registry.web.access import VisibleRegistry, caller, caller_address
from registry.web.files import file_response
from registry.web.forms import Asked, Form
from registry.web.pages import page, wants_html
from registry.web.problems import refused_form
from registry.web.searching import FILTERS, search_of
from registry.web.viewing import view_choices, view_in

router = APIRouter(include_in_schema=False)

PACKET = "pdf"
MOST_TICKED = 500
MOST_IN_A_PACKET = 100
MOST_IN_A_FILE = 100_000
_NAMED = 40

# A Shapefile is several files, so it goes zipped. The other omissions are second spellings.
OFFERED = {
    PACKET: ("Field packet", "PDF: a map, the datasheets and a recovery form"),
    "txt": ("PNEZD point file", "For a data collector"),
    "penzd": ("PENZD point file", "The same, easting first"),
    "csv": ("CSV", "Every column"),
    "xlsx": ("Excel workbook", "Every column"),
    "gpkg": ("GeoPackage", "For QGIS or ArcGIS"),
    "zip": ("Shapefile", "Zipped"),
    "geojson": ("GeoJSON", "For web maps"),
    "dxf": ("DXF", "For CAD"),
    "xml": ("LandXML", "For Civil 3D and the like"),
    "gpx": ("GPX", "For a hand-held receiver"),
    "kml": ("KML", "For Google Earth"),
    "kmz": ("KMZ", "The same, zipped"),
}


@router.get("/download")
def choose(request: Request, registry: VisibleRegistry, form: Asked) -> Response:
    return page(request, "download.html", **_context(registry, form))


@router.get("/download/file")
def download(request: Request, registry: VisibleRegistry, form: Asked) -> Response:
    """A browser is first told of whatever the file lacks, since it would never see a header."""
    query = _query(registry, form)
    try:
        _check(form["format"], registry.count(query))
        if not caller(request):
            Finder(registry).allow_download(caller_address(request))
        name = f"control-{date.today()}.{form['format']}"
        content, warnings = (
            _packet(registry, query, form) if form["format"] == PACKET else _file(registry, query, form, name)
        )
    except RegistryError as error:
        return refused_form(request, "download.html", error, **_context(registry, form))
    if warnings and wants_html(request) and not form["anyway"]:
        return page(request, "download.html", **_context(registry, form), warnings=warnings)
    return file_response(content, name)


def _query(registry: Registry, form: Form) -> Query:
    if form["all"]:
        return replace(search_of(registry, form).query, near=None)
    names = form.every("mark")
    if not 0 < len(names) <= MOST_TICKED:
        raise InputError(
            f"Select 1 to {MOST_TICKED} marks in the map's list, or choose Download all above it."
        )
    return Query(names=names)


def _check(kind: str, count: int) -> None:
    if kind not in OFFERED:
        raise InputError(f"Choose a format: {', '.join(OFFERED)}.")
    most = MOST_IN_A_PACKET if kind == PACKET else MOST_IN_A_FILE
    if not 0 < count <= most:
        raise InputError(
            f"This download can hold 1 to {most:,} marks, and you have chosen {count:,}. Choose others."
        )


def _packet(registry: Registry, query: Query, form: Form) -> tuple[bytes, tuple[str, ...]]:
    names = [entry.mark.full_name for entry in registry.find(query)]
    return field_packet(registry, names, view_in(form), as_of=form["as_of"] or None), ()


def _file(registry: Registry, query: Query, form: Form, name: str) -> tuple[bytes, tuple[str, ...]]:
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        details = bool(form["details"])
        report = registry.export(path, query, view_in(form), details=details, as_of=form["as_of"] or None)
        return path.read_bytes(), report.warnings


def _context(registry: Registry, form: Form) -> dict[str, Any]:
    entries, count = Finder(registry).page(replace(_query(registry, form), limit=_NAMED))
    marks = [entry.mark for entry in entries]
    return {
        "form": form,
        "marks": marks,
        "count": count,
        "selection": form.given("all", *FILTERS, "bbox") | {"mark": form.every("mark")},
        "formats": {
            name: words for name, words in OFFERED.items() if name != PACKET or count <= MOST_IN_A_PACKET
        },
        "choices": view_choices(registry.office(), marks[0] if marks else None),
    }
