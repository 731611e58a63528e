"""Worksheets that a surveyor can check line by line, and file."""

from dataclasses import replace
from datetime import date
from typing import Any

from registry import survey
from registry.reports.document import Document, Figure, Paragraph, section
from registry.reports.drawing import Drawing
from registry.reports.worksheets import (
    accuracy,
    designs,
    levels,
    lines,
    motions,
    networks,
    projects,
    traverses,
)
from registry.survey.results import Result

_BUILDERS = {
    survey.Inverse: lines.inverse_sheet,
    survey.Reduced: lines.reduction_sheet,
    survey.Vector: lines.vector_sheet,
    survey.Traverse: traverses.traverse_sheet,
    survey.Levels: levels.level_sheet,
    survey.Adjustment: networks.network_sheet,
    survey.Motion: motions.motion_sheet,
    survey.Localized: projects.project_sheet,
    survey.Design: designs.design_sheet,
    survey.Accuracy: accuracy.accuracy_sheet,
    survey.CheckShots: accuracy.check_sheet,
    survey.Basis: accuracy.basis_sheet,
}


def worksheet(result: Result) -> Document:
    """The worksheet of any result of `registry.survey`."""
    build: Any = _BUILDERS[type(result)]
    document: Document = build(result)
    changeset = getattr(result, "changeset", None)
    return replace(
        document,
        alerts=result.cautions,
        cautions=getattr(result, "hints", ()),
        sections=(*document.sections, section("Notes", *map(Paragraph, result.notes))),
        footer=f"Computed on {date.today()}." + (f" Stored in changeset {changeset}." if changeset else ""),
    )


def plot_of(document: Document) -> Drawing | None:
    """A worksheet's plot, if it has one."""
    blocks = (block for part in document.sections for block in part.blocks)
    return next((block.drawing for block in blocks if isinstance(block, Figure)), None)
