"""Adjust stored surveys, see each shift, publish; and look for benchmarks that have moved."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from registry.errors import ConflictError, InputError, RegistryError
from registry.formats.observations.sigmas import factors_in, sigmas_in
from registry.formats.tables.numbers import parse_number
from registry.records.adjustments import AdjustmentSetup
from registry.records.query import View
from registry.reports.pdf import render_pdf
from registry.reports.surveys import motion_table, publication_lines
from registry.service.adjustments.publication import Publication
from registry.service.registry import Registry
from registry.survey.results import Result
from registry.web.access import StaffRegistry
from registry.web.files import file_response
from registry.web.forms import Asked, Form, Posted
from registry.web.jobs import as_job
from registry.web.naming import crs_name
from registry.web.pages import page, with_query
from registry.web.problems import refused_form
from registry.web.staff.outcomes import state_of
from registry.web.viewing import view_choices
from registry.web.worksheets import document_of, sheet_of

router = APIRouter(prefix="/surveys")

_FIELDS = (
    *("again", "hold", "free", "control", "approximate", "weighted", "sigma", "instrument", "vector_factors"),
    *("reject", "pair", "refraction", "geoid_height", "project_height", "scaling", "plan"),
    *("crs", "unit", "datum", "epoch", "vertical_datum", "geoid", "save", "only", "side_shots", "network"),
)


@router.get("/adjust")
def blank(request: Request, registry: StaffRegistry, form: Asked) -> Response:
    return page(request, "staff/adjust.html", **_context(registry, form))


@router.post("/adjust")
def adjust(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    return as_job(request, registry, "Adjusting", lambda _: _adjusted(request, registry, form))


def _adjusted(request: Request, registry: Registry, form: Form) -> Response:
    """With a name to save it under, this is also the dry run."""
    context = _context(registry, form)
    try:
        if form["download"] == "starnet":
            return _starnet(registry, form)
        if form["download"]:
            return _pdf(registry.adjust(**_choices(form)), "adjustment")
        state = state_of(registry)
        found = (
            _publish(registry, form, dry_run=True)
            if form["save"]
            else Publication(adjustment=registry.adjust(**_choices(form)))
        )
    except RegistryError as error:
        return refused_form(request, "staff/adjust.html", error, **context)
    context |= {"sheet": sheet_of(found.adjustment), "result": found.adjustment, "report": found.marks}
    if found.marks:
        # The confirmation carries the choices that were tried, whatever is typed into the form afterward.
        tried = form.given(*_FIELDS) | {"survey": form.every("survey"), "state_seen": str(state)}
        context |= {"tried": tried, "shifts": "\n".join(publication_lines(found.marks)).strip()}
    return page(request, "staff/adjust.html", **context)


@router.post("/publish")
def publish(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    return as_job(
        request, registry, f"Publishing {form['save']}", lambda _: _published(request, registry, form)
    )


def _published(request: Request, registry: Registry, form: Form) -> Response:
    try:
        if form.number("state_seen") != state_of(registry):
            raise ConflictError(
                "The registry has changed since the dry run. Adjust again. Nothing was published."
            )
        published = _publish(registry, form, dry_run=False)
        if published.marks is None:
            raise ConflictError("The adjustment fails its test. Nothing was published.")
    except RegistryError as error:
        return refused_form(request, "staff/adjust.html", error, **_context(registry, form))
    return RedirectResponse(with_query("/staff/surveys/adjustment", name=published.adjustment.name), 303)


@router.get("/adjustment")
def adjustment(request: Request, registry: StaffRegistry, form: Asked) -> Response:
    stored = registry.adjustment(form["name"])
    assert stored.result
    if form["download"]:
        return _pdf(stored.result, stored.name)
    return page(request, "staff/adjustment.html", stored=stored, sheet=sheet_of(stored.result))


@router.get("/movement")
def movement(request: Request, registry: StaffRegistry, form: Asked) -> Response:
    context: dict[str, Any] = _context(registry, form) | {"table": None, "cautions": (), "sheets": ()}
    if not form["hold"]:
        return page(request, "staff/movement.html", **context)
    try:
        found = registry.movement(_setup(form), View(unit=form["unit"] or None))
    except RegistryError as error:
        return refused_form(request, "staff/movement.html", error, **context)
    context |= {
        "table": motion_table(found),
        "cautions": list(dict.fromkeys(caution for one in found for caution in one.cautions)),
        "sheets": [sheet_of(replace(one, cautions=())) for one in found if one.moved],
    }
    return page(request, "staff/movement.html", **context)


def _publish(registry: Registry, form: Form, *, dry_run: bool) -> Publication:
    return registry.publish_adjustment(
        form["save"],
        **_choices(form),
        **form.given("network", "reason"),
        only=form.listed("only"),
        side_shots=bool(form.yes_or_no("side_shots")),
        dry_run=dry_run,
    )


def _choices(form: Form) -> dict[str, Any]:
    if not (form.every("survey") or form["again"]):
        raise InputError("No survey is chosen. Tick those to adjust.")
    crs_name(form["crs"])
    view = View(**form.given("crs", "unit", "datum", "vertical_datum", "geoid"), epoch=_number(form, "epoch"))
    asked = {"surveys": form.every("survey"), "view": view, "setup": _setup(form)}
    return asked | form.given("control", "approximate", "again")


def _setup(form: Form) -> AdjustmentSetup:
    return AdjustmentSetup(
        hold=form.listed("hold"),
        free=form.listed("free"),
        weighted=bool(form.yes_or_no("weighted")),
        sigmas=sigmas_in([form["sigma"]]),
        instruments=(form["instrument"],) if form["instrument"] else (),
        reject=form.listed("reject"),
        pairs=form.listed("pair"),
        refraction=_number(form, "refraction"),
        vector_factors=factors_in(form["vector_factors"]),
        plan=bool(form.yes_or_no("plan")),
        **form.given("geoid_height", "project_height", "scaling"),
    )


def _number(form: Form, name: str) -> float | None:
    return float(parse_number(form[name], ".")) if form[name] else None


def _pdf(result: Result, name: str) -> Response:
    return file_response(render_pdf(document_of(result)), f"{name}.pdf", "application/pdf")


def _starnet(registry: Registry, form: Form) -> Response:
    with TemporaryDirectory() as folder:
        path = Path(folder, "adjustment.dat")
        registry.write_starnet(path, **_choices(form))
        return file_response(path.read_bytes(), path.name, "text/plain")


def _context(registry: Registry, form: Form) -> dict[str, Any]:
    office = registry.office()
    return {
        "office": office,
        "form": form,
        "choices": view_choices(office),
        "surveys": registry.surveys(),
        "earlier": registry.adjustment(form["again"]) if form["again"] else None,
        "sheet": None,
        "report": None,
    }
