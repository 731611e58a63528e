"""Computes marks' values in a view. Every number on a datasheet, in a table or in a layer starts here."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.query import View
from registry.service.computing.context import Context
from registry.service.computing.draft import Draft
from registry.service.computing.factor_heights import FactorHeights
from registry.service.computing.grid import GridChooser, project
from registry.service.computing.rows import finish

if TYPE_CHECKING:
    from registry.service.snapshot import Snapshot


class _Stage(Protocol):
    def apply(self, drafts: Sequence[Draft]) -> None: ...


class Computer:
    """Works through marks a batch at a time, so that PROJ is called once for each zone or grid in a batch.

    A view that cannot be met at all is refused here. A mark that cannot be shown in it keeps its row,
    with empty values and the reason in its note.
    """

    def __init__(self, source: "Snapshot | Context", view: View | None = None) -> None:
        context, view = source if isinstance(source, Context) else Context.of(source), view or View()
        office = context.office
        self._grids = GridChooser(view, office, loose=context.snapshot is None)
        self._factor_heights = FactorHeights(context)
        self._shifts: Sequence[_Stage] = ()
        asked = view.datum, view.epoch, view.velocity, view.vertical_datum, view.geoid, view.model
        if any(wish is not None for wish in asked) or office.datum or office.vertical_datum or office.geoid:
            from registry.service.computing.datums import stages

            self._shifts = stages(context, view, self._grids)

    def entries(self, marks: Sequence[Monument]) -> list[Entry]:
        drafts = [Draft(mark, height=mark.height, geoid_height=mark.geoid_height) for mark in marks]
        for draft in drafts:
            self._grids.choose_position(draft)
        for stage in self._shifts:
            stage.apply(drafts)
        for draft in drafts:
            self._grids.choose_projection(draft)
            if draft.height and draft.height.rough:
                draft.notes.append("The height is SCALED from a map.")
        self._factor_heights.apply(drafts)
        project(drafts)
        return [finish(draft, self._grids.height_unit) for draft in drafts]
