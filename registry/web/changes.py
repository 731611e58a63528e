"""What has changed: in one mark, in the registry, and as a feed."""

import re
import uuid
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from fastapi import APIRouter, Request, Response

from registry.errors import NotFoundError
from registry.records.history import ChangeReport
from registry.reports.history import mark_lines, tally
from registry.service.registry import Registry
from registry.web.access import PublicRegistry, VisibleRegistry
from registry.web.forms import Asked, whole_number
from registry.web.naming import named_mark
from registry.web.pages import page, site_address

router = APIRouter(include_in_schema=False)

PAGE = 20
_MARKS_IN_A_LIST, _MARKS_ON_A_PAGE = 8, 500
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ACTIONS = {"recover": "Recovery", "add": "New mark", "attach": "Attachment"}


@router.get("/history/{name:path}")
def history(request: Request, name: str, registry: VisibleRegistry) -> Response:
    mark = named_mark(registry, name)
    return page(
        request, "history.html", mark=mark, reports=registry.history(mark.full_name)[::-1], title=title
    )


@router.get("/changes")
def changes(request: Request, registry: VisibleRegistry, form: Asked) -> Response:
    found = registry.changes(
        form["since"] or None, until=form.number("until"), limit=PAGE + 1, marks=_MARKS_IN_A_LIST
    )
    older = found[PAGE].changeset.number if found[PAGE:] else None
    return page(request, "changes.html", reports=found[:PAGE], older=older, form=form, title=title)


@router.get("/changes/{number}")
def changeset(request: Request, number: str, registry: VisibleRegistry) -> Response:
    return page(request, "changeset.html", report=one_changeset(registry, number), title=title)


@router.get("/changes.atom")
def feed(request: Request, registry: PublicRegistry) -> Response:
    """Atom (RFC 4287). All its text is of type text, so no reader takes any of it for markup."""
    office, reports = registry.office(), registry.changes(limit=2 * PAGE, marks=_MARKS_IN_A_LIST)
    site, name = site_address(request, office), office.name or "Survey control"
    root = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    updated = reports[0].changeset.made_at if reports else datetime.fromtimestamp(0, UTC)
    _texts(root, id=f"{site}/changes", title=f"{name}: changes", updated=updated.isoformat())
    _texts(SubElement(root, "author"), name=name)
    SubElement(root, "link", rel="self", href=f"{site}/changes.atom")
    SubElement(root, "link", rel="alternate", href=f"{site}/changes")
    for report in reports:
        entry, made = SubElement(root, "entry"), report.changeset
        # The identity stays the same if the site moves.
        identity = uuid.uuid5(uuid.NAMESPACE_URL, f"changeset/{made.number}/{made.made_at.timestamp()}")
        _texts(
            entry,
            id=identity.urn,
            title=title(report),
            updated=made.made_at.isoformat(),
            content=_content(report),
        )
        SubElement(entry, "link", rel="alternate", href=f"{site}/changes/{made.number}")
    return Response(tostring(root, "utf-8", xml_declaration=True), media_type="application/atom+xml")


def one_changeset(registry: Registry, text: str) -> ChangeReport:
    number = whole_number(text, "changeset")
    found = registry.changes(number - 1, until=number, marks=_MARKS_ON_A_PAGE) if number else []
    if not found:
        raise NotFoundError(f"There is no changeset {number} to show. See the list of changes.")
    return found[0]


def title(report: ChangeReport) -> str:
    made = report.changeset
    action = (
        f"Undo of changeset {made.undoes}"
        if made.undoes
        else _ACTIONS.get(made.action, made.action.capitalize())
    )
    one = report.added + report.changed + report.removed == 1 and report.marks
    what = report.marks[0].full_name if one else tally(report)
    return f"{action}: {what}" if what else action


def _content(report: ChangeReport) -> str:
    lines = [report.changeset.reason, *(line for mark in report.marks for line in mark_lines(mark))]
    if more := report.added + report.changed + report.removed - len(report.marks):
        lines.append(f"… and {more:,} more.")
    return "\n".join(filter(None, lines))


def _texts(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", text)
