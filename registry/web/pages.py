"""Renders templates. Whatever they are given is escaped, unless it is `Markup`."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from registry.errors import RegistryError
from registry.records.office import Office
from registry.reports.messages import for_pages, setting_labeled
from registry.web.access import FORM_KEY, caller
from registry.web.guard import content_policy
from registry.web.links import Links, directions, mark_path as mark_path, with_query as with_query


def site_address(request: Request, office: Office) -> str:
    """The site's address for use elsewhere, as in a feed or on paper. It has no final slash."""
    return (office.web_address or str(request.base_url)).rstrip("/")


def wants_html(request: Request) -> bool:
    """Whether the caller is a browser. `?f=` decides; else HTML must be asked for, and before JSON."""
    if chosen := request.query_params.get("f"):
        return chosen == "html"
    before, html, _ = request.headers.get("accept", "").partition("text/html")
    return bool(html) and "json" not in before


def page(request: Request, template: str, *, status: int = 200, **context: Any) -> HTMLResponse:
    """A page. Its template also gets `request`, `office`, `user`, and the reports `waiting` for staff."""
    context.setdefault("office", None)
    if context["office"] is None:
        context["office"] = request.app.state.public.office()
    request.app.state.office_name = context["office"].name
    user = caller(request)
    waiting = request.app.state.registry.inbox.count() if user and user.may("/staff/reports") else 0
    return render(request, template, status=status, user=user, waiting=waiting, **context)


def page_without_records(request: Request, template: str, **context: Any) -> HTMLResponse:
    """A page that does not wait for a restore to end. The office's name is that of the last page made."""
    office = Office(name=request.app.state.office_name)
    return render(request, template, office=office, user=caller(request), waiting=0, **context)


def error_page(request: Request, status: int, **context: Any) -> HTMLResponse:
    """A page that can be made even when the database cannot be reached."""
    if status < 500:
        with suppress(RegistryError):
            return page(request, "error.html", status=status, **context)
    return render(request, "error.html", status=status, office=Office(), user=None, **context)


def render(request: Request, template: str, *, status: int = 200, **context: Any) -> HTMLResponse:
    text = TEMPLATES.get_template(template).render(request=request, here=request.url.path, **context)
    return HTMLResponse(text.encode(errors="replace"), status)


def _moment(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M %Z")


TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=lambda value: "" if value is None else value,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(mark_path=mark_path, with_query=with_query, FORM_KEY=FORM_KEY, error=None)
# A page of a `SiteCopy` is `saved`. It has no `request`, and may have other `links`.
TEMPLATES.globals.update(saved=False, links=Links(), directions=directions, content_policy=content_policy)
TEMPLATES.filters.update(
    moment=_moment, without_options=for_pages, setting_labeled=setting_labeled, grouped="{:,}".format
)
