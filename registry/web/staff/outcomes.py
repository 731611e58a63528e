"""What staff are told after a change."""

from fastapi import Request, Response
from fastapi.responses import JSONResponse

from registry.records.history import Outcome
from registry.web.pages import page, wants_html


def told(request: Request, heading: str, outcome: Outcome) -> Response:
    if wants_html(request):
        return page(request, "staff/outcome.html", heading=heading, outcome=outcome)
    return JSONResponse(
        {
            "changeset": outcome.changeset,
            "differences": [difference.text for difference in outcome.differences],
            "warnings": outcome.warnings,
        }
    )
