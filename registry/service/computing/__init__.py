"""Computes marks' values in a view. Every number on a datasheet, in a table or in a layer starts here."""

from collections.abc import Sequence

from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.query import View
from registry.service.computing.draft import Draft
from registry.service.computing.grid import GridChooser, project
from registry.service.computing.heights import choose_heights
from registry.service.computing.rows import finish
from registry.service.snapshot import Snapshot


class Computer:
    """Works through marks a batch at a time, so that PROJ is called once for each zone in a batch.

    A view that cannot be met at all is refused here. A mark that cannot be shown in it keeps its row,
    with empty values and the reason in its note.
    """

    def __init__(self, snapshot: Snapshot, view: View | None = None) -> None:
        self._office = snapshot.office
        self._grids = GridChooser(view or View(), self._office)

    def entries(self, marks: Sequence[Monument]) -> list[Entry]:
        drafts = [Draft(mark) for mark in marks]
        for draft in drafts:
            self._grids.choose(draft)
            choose_heights(draft, self._office)
        project(drafts)
        return [finish(draft, self._grids.height_unit) for draft in drafts]
