"""Survey computations as JSON, in the shapes that the command line prints. None of them stores anything."""

from typing import Annotated

from fastapi import Query, Response

from registry.records.columns import plain_row
from registry.records.computed import COLUMNS
from registry.web.access import PublicRegistry
from registry.web.api import shapes
from registry.web.api.answers import answer, open_router, returning
from registry.web.api.questions import (
    ConversionQuestion,
    InverseQuestion,
    ReductionQuestion,
    TraverseQuestion,
)

router = open_router("Computations")


@router.get("/api/inverse", **returning(shapes.Inverse))
def inverse(question: Annotated[InverseQuestion, Query()], registry: PublicRegistry) -> Response:
    """Distances, azimuths and factors between two marks."""
    return answer(question.answered_by(registry).as_dict())


@router.get("/api/reduce", **returning(shapes.Reduction))
def reduce(question: Annotated[ReductionQuestion, Query()], registry: PublicRegistry) -> Response:
    """Reduce a ground distance to the grid, or the reverse."""
    return answer(question.answered_by(registry).as_dict())


@router.post("/api/traverse", **returning(shapes.Traverse))
def traverse(question: TraverseQuestion, registry: PublicRegistry) -> Response:
    """Adjust a traverse by the compass rule. One outside its tolerance is answered too: look at `accepted`."""
    return answer(question.answered_by(registry).as_dict())


@router.post("/api/convert", **returning(shapes.Conversion))
def convert(question: ConversionQuestion, registry: PublicRegistry) -> Response:
    """Convert points between datums, zones and units. What cannot be converted is empty, and has `refusals`."""
    points = [
        dict(zip(COLUMNS, plain_row(entry.computed), strict=True), steps=entry.steps, refusals=entry.refusals)
        for entry in question.answered_by(registry)
    ]
    return answer({"points": points})
