"""The recovery report: the one thing that anyone may send."""

from datetime import date
from typing import Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from registry.errors import InputError
from registry.formats.field_photos import LARGEST_FILE, LONGEST_SIDE
from registry.records.edit import Upload
from registry.records.field_report import LONGEST_NAME, LONGEST_NOTES, REPORTABLE
from registry.records.notes import Recovery
from registry.service import recovery_reports
from registry.service.rates import TooOftenError
from registry.web.access import VisibleRegistry, caller_address, from_this_site
from registry.web.forms import Asked, Form, Posted
from registry.web.guard import MEGABYTE, allow_body
from registry.web.naming import named_mark
from registry.web.pages import mark_path, page, with_query
from registry.web.problems import refused_form

router = APIRouter(include_in_schema=False)


def recovery_in(form: Form) -> Recovery:
    return Recovery(**form.given("date", "condition", "by", "notes"), gnss_usable=form.yes_or_no("gnss"))


async def _room_for_photos(request: Request) -> None:
    allow_body(request, recovery_reports.MOST_PHOTOS * LARGEST_FILE + MEGABYTE)


@router.get("/report/{name:path}")
def report_form(request: Request, name: str, registry: VisibleRegistry, asked: Asked) -> Response:
    mark = named_mark(registry, name)
    if asked.has("sent"):
        return page(request, "reported.html", mark=mark)
    blank = Form({"date": date.today().isoformat()})
    return page(request, "report.html", **form_context(blank), mark=mark)


@router.post("/report/{name:path}", dependencies=[Depends(from_this_site), Depends(_room_for_photos)])
def report(request: Request, name: str, registry: VisibleRegistry, form: Posted) -> Response:
    """A browser is sent on to a receipt. So is a program, unless it asks for JSON."""
    mark, photos = named_mark(registry, name), [Upload(*file) for file in form.files("photos")]
    try:
        reference = recovery_reports.queue_report(
            registry,
            mark.full_name,
            recovery_in(form),
            photos,
            contact=form["contact"],
            address=caller_address(request),
            key=_key(request, form),
        )
    except (InputError, TooOftenError) as error:
        context = form_context(form) | {"mark": mark, "had_photos": bool(photos)}
        return refused_form(request, "report.html", error, **context)
    if request.headers.get("accept") == "application/json":
        return JSONResponse({"reference": reference})
    return RedirectResponse(with_query(mark_path(mark.full_name, "/report"), sent="yes"), 303)


def _key(request: Request, form: Form) -> str | None:
    """static/report.js fills in the form's key. A browser with no JavaScript is known by its address instead."""
    return (form["key"] or caller_address(request)) if form.has("key") else None


def form_context(form: Form) -> dict[str, Any]:
    limits = {
        "photos": recovery_reports.MOST_PHOTOS,
        "bytes": LARGEST_FILE,
        "side": LONGEST_SIDE,
        "notes": LONGEST_NOTES,
        "name": LONGEST_NAME,
    }
    return {"form": form, "conditions": REPORTABLE, "limits": limits}
