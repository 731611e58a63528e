"""What staff are told after a change, and the state that they saw before it."""

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from markupsafe import Markup

from registry.records.history import Outcome
from registry.service.registry import Registry
from registry.web.pages import page, wants_html


def state_of(registry: Registry) -> int:
    """A dry run's form carries this as `state_seen`, so that only what it showed is confirmed."""
    last = registry.last_changeset()
    return last.number if last else 0


def told(
    request: Request,
    heading: str,
    outcome: Outcome,
    *,
    back: tuple[str, str] | None = None,
    figure: Markup | None = None,
) -> Response:
    """`back` is the address and the title of the page to return to. A `figure` shows what was stored."""
    if wants_html(request):
        return page(request, "staff/outcome.html", heading=heading, outcome=outcome, back=back, figure=figure)
    return JSONResponse(
        {
            "changeset": outcome.changeset,
            "differences": [difference.text for difference in outcome.differences],
            "warnings": outcome.warnings,
        }
    )
