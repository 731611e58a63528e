"""The queue of recovery reports."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from registry.errors import NotFoundError, RegistryError
from registry.records.codes import conditions
from registry.records.field_report import FieldReport
from registry.service.registry import Registry
from registry.web.access import StaffRegistry
from registry.web.forms import Form, Posted, whole_number
from registry.web.pages import page
from registry.web.problems import refused_form
from registry.web.reporting import recovery_in
from registry.web.staff.outcomes import told

router = APIRouter()


@router.get("/reports")
def queue(request: Request, registry: StaffRegistry) -> Response:
    return page(
        request, "staff/queue.html", pending=registry.inbox.pending(), decided=registry.inbox.decided()
    )


@router.get("/reports/{reference}")
def review(request: Request, reference: str, registry: StaffRegistry) -> Response:
    report = registry.inbox.get(reference)
    return page(request, "staff/review.html", **_context(registry, report), form=_as_sent(report))


@router.get("/reports/{reference}/photos/{number}")
def photo(reference: str, number: str, registry: StaffRegistry) -> Response:
    return Response(registry.inbox.photo(reference, whole_number(number, "photo")), media_type="image/jpeg")


@router.post("/reports/{reference}/accept")
def accept(request: Request, reference: str, registry: StaffRegistry, form: Posted) -> Response:
    """With no `condition` in the form, the report is accepted as it was sent."""
    try:
        if form.has("condition"):
            photos = [whole_number(number, "photo") for number in form.every("photo")]
            outcome = registry.inbox.accept(reference, recovery_in(form), photos=photos)
        else:
            outcome = registry.inbox.accept(reference)
    except RegistryError as error:
        context = _context(registry, registry.inbox.get(reference))
        return refused_form(request, "staff/review.html", error, **context, form=form)
    return told(request, "Report accepted", outcome)


@router.post("/reports/{reference}/reject")
def reject(reference: str, registry: StaffRegistry, form: Posted) -> Response:
    registry.inbox.reject(reference, note=form["note"])
    return RedirectResponse("/staff/reports", 303)


def _context(registry: Registry, report: FieldReport) -> dict[str, Any]:
    mark = None
    with suppress(NotFoundError):  # an undo may have taken it back
        mark = registry.get(report.mark)
    return {"report": report, "mark": mark, "conditions": list(conditions())}


def _as_sent(report: FieldReport) -> Form:
    recovery = report.recovery
    fields = [(name, getattr(recovery, name) or "") for name in ("date", "condition", "by", "notes")]
    gnss = {True: "yes", False: "no", None: ""}[recovery.gnss_usable]
    return Form([*fields, ("gnss", gnss), *(("photo", str(n)) for n in range(1, report.photos + 1))])
