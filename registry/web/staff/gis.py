"""Gaps in the network's coverage, and joins of the marks to a GIS layer: on the page, or as a file."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, Request, Response

from registry.errors import InputError, RegistryError
from registry.records.office import office_unit
from registry.records.query import Query
from registry.reports.coverage import coverage_document
from registry.reports.document import Document, section
from registry.reports.joins import join_table
from registry.reports.pdf import render_pdf
from registry.service.registry import Registry
from registry.web.access import StaffRegistry
from registry.web.files import file_response
from registry.web.forms import Form, Posted
from registry.web.jobs import as_job
from registry.web.naming import crs_name
from registry.web.pages import page, wants_html
from registry.web.problems import refused_form
from registry.web.worksheets import sheet_of

router = APIRouter()

MOST_SITES, MOST_NEAREST, ROWS_SHOWN = 1000, 100, 500
_LAYERS = {"gpkg": "GeoPackage", "geojson": "GeoJSON", "kml": "KML"}
_FILES = {"coverage": {"pdf": "PDF"} | _LAYERS, "join": {"csv": "CSV", "xlsx": "Excel workbook"} | _LAYERS}

Upload = tuple[str, bytes]


@router.get("/coverage")
def coverage_form(request: Request, registry: StaffRegistry) -> Response:
    form = Form({"radius": "0.5mi", "sites": "10"})
    return page(request, "staff/coverage.html", **_context("coverage", form))


@router.post("/coverage")
def coverage(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    layer = form.layer("file") if form.files("file") else None

    def work(_: object) -> Response:
        try:
            return _coverage(request, _chosen(registry, form), form, layer)
        except RegistryError as error:
            return refused_form(request, "staff/coverage.html", error, **_context("coverage", form))

    return as_job(request, registry, "Coverage", work)


@router.get("/join")
def join_form(request: Request, registry: StaffRegistry) -> Response:
    return page(request, "staff/join.html", **_context("join", Form()))


@router.post("/join")
def join(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    layer = form.layer("file")

    def work(_: object) -> Response:
        try:
            return _join(request, _chosen(registry, form), form, layer)
        except RegistryError as error:
            return refused_form(request, "staff/join.html", error, **_context("join", form))

    return as_job(request, registry, "Join", work)


def _coverage(request: Request, registry: Registry, form: Form, layer: Upload | None) -> Response:
    name, sites = _file_name("coverage", form), _at_most(form, "sites", MOST_SITES)
    with TemporaryDirectory() as folder:
        out = Path(folder, name) if name and form["download"] in _LAYERS else None
        result = registry.coverage(
            layer,
            Query(**form.given("network", "control")),
            layer_crs=crs_name(form["layer_crs"]) or None,
            sites=sites or 0,
            out=out,
            **form.given("radius"),
        )
        document = coverage_document(result, with_map=True)
        if name:
            return file_response(out.read_bytes() if out else render_pdf(document), name)
    return page(request, "staff/coverage.html", **_context("coverage", form), sheet=sheet_of(document))


def _join(request: Request, registry: Registry, form: Form, layer: Upload) -> Response:
    name = _file_name("join", form)
    with TemporaryDirectory() as folder:
        out = Path(folder, name) if name else None
        joined = registry.join(
            layer,
            Query(**form.given("network", "control")),
            layer_crs=crs_name(form["layer_crs"]) or None,
            fields=form.listed("field"),
            nearest=_at_most(form, "nearest", MOST_NEAREST),
            max_distance=form["max_distance"] or None,
            out=out,
        )
        # A browser is first told of whatever the file lacks, since it would never see a header.
        if out and (form["anyway"] or not (joined.warnings and wants_html(request))):
            return file_response(out.read_bytes(), out.name)
    shown = join_table(replace(joined, matches=joined.matches[:ROWS_SHOWN]), office_unit(registry.office()))
    document = Document(
        title=f"Marks and {joined.layer}", cautions=joined.warnings, sections=(section(None, shown),)
    )
    found: dict[str, Any] = {
        "sheet": sheet_of(document),
        "rows": len(joined.matches),
        "most": ROWS_SHOWN,
        "withheld": bool(out),
    }
    return page(request, "staff/join.html", **_context("join", form), **found)


def _chosen(registry: Registry, form: Form) -> Registry:
    return registry if form.yes_or_no("restricted") else registry.public()


def _at_most(form: Form, name: str, most: int) -> int | None:
    if (number := form.number(name)) and number > most:
        raise InputError(f"{number:,} is too many for “{name}”. Ask for {most:,} at most.")
    return number


def _file_name(job: str, form: Form) -> str | None:
    if form["download"] and form["download"] not in _FILES[job]:
        raise InputError(f"Choose a format: {', '.join(_FILES[job])}.")
    return f"{job}-{date.today()}.{form['download']}" if form["download"] else None


def _context(job: str, form: Form) -> dict[str, Any]:
    return {"form": form, "files": _FILES[job].items()}
