"""The office's streets and districts: upload one, or remove one."""

from typing import Any

from fastapi import APIRouter, Request, Response

from registry.errors import RegistryError
from registry.formats.layers.streets import NAME_PARTS, RANGE_PARTS
from registry.records.history import Difference, Outcome
from registry.records.layers import LayerReport
from registry.reports.layers import layer_words
from registry.service.registry import Registry
from registry.web.access import LARGEST_UPLOAD, StaffRegistry
from registry.web.forms import Form, Posted
from registry.web.guard import MEGABYTE
from registry.web.naming import crs_name
from registry.web.pages import page
from registry.web.problems import refused_form
from registry.web.staff.outcomes import told

router = APIRouter()


@router.get("/layers")
def layers_form(request: Request, registry: StaffRegistry) -> Response:
    return page(request, "staff/layers.html", **_context(registry, Form()))


@router.post("/layers")
def add_layer(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    fields = {part: form[f"field_{part}"] for part in (*NAME_PARTS, *RANGE_PARTS) if form[f"field_{part}"]}
    try:
        report = registry.add_layer(
            form["kind"],
            form.layer("file"),
            crs=crs_name(form["crs"]) or None,
            fields=fields,
            **form.given("name", "accuracy", "reason"),
        )
    except RegistryError as error:
        return refused_form(request, "staff/layers.html", error, **_context(registry, form))
    return told(request, "Layer stored", _outcome(report, layer_words(report.layer)))


@router.post("/layers/remove")
def remove_layer(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    report = registry.remove_layer(form["name"])
    return told(request, "Layer removed", _outcome(report, [f"Layer {report.layer.name} removed."]))


def _outcome(report: LayerReport, sentences: list[str]) -> Outcome:
    differences = tuple(Difference("layer", sentence) for sentence in sentences)
    return Outcome(changeset=report.changeset, differences=differences, warnings=report.warnings)


def _context(registry: Registry, form: Form) -> dict[str, Any]:
    return {"form": form, "layers": registry.layers(), "largest": LARGEST_UPLOAD // MEGABYTE}
