"""The one reader of points. Every command that takes a table of coordinates or heights gets them from here."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from registry.errors import InputError
from registry.formats import limits
from registry.formats.batch import ImportOptions
from registry.formats.tables.angles import require_order
from registry.formats.tables.cell_remarks import CellRemarks
from registry.formats.tables.cells import Cells, Findings, UnsettledError
from registry.formats.tables.columns import Columns
from registry.formats.tables.crs_names import find_frame
from registry.formats.tables.frames import Frames
from registry.formats.tables.heights import HeightReader
from registry.formats.tables.located import Located, Point
from registry.formats.tables.placement import Placed, check_placement
from registry.formats.tables.positions import PositionReader
from registry.formats.tables.table import Column, Row
from registry.geodesy.units import Unit
from registry.records.codes import HeightKind
from registry.records.office import Office
from registry.records.values import Height, Position


class PointRow(NamedTuple):
    """One row's values, which are not to be used unless its `cells` are sound. A `broken` row was not read."""

    cells: Cells
    id: str | None = None
    located: Sequence[Located] = ()
    heights: Sequence[Height] = ()
    broken: bool = False

    @property
    def position(self) -> Position | None:
        return self.located[0].position if self.located else None

    def height(self, kind: HeightKind = HeightKind.ORTHOMETRIC) -> Height | None:
        return next((height for height in self.heights if height.kind is kind), None)


class PointReader:
    """Faults and warnings gather in `findings`. `usual_unit` is that of lengths for which nothing states one."""

    def __init__(
        self, columns: Columns, options: ImportOptions, office: Office, usual_unit: Unit | None = None
    ) -> None:
        self.columns, self._options = columns, options
        self.findings = Findings(columns.table, columns.needs)
        self.frames = Frames(options, office, columns.needs, usual_unit)
        self._remarks = CellRemarks(columns, self._drop_other_zones())
        self._positions = PositionReader(columns, self.frames, options)
        self._heights = HeightReader(columns, self.frames, options)

    def checked_rows(self) -> list[PointRow]:
        """The rows, once no question about the whole file is left open. Single rows may still be faulty."""
        rows = self.rows()
        self.check((row, None) for row in rows)
        self.findings.refuse(only_of_file=True)
        return rows

    def rows(self) -> list[PointRow]:
        for pair in filter(None, (both.geographic for both in self.columns.coordinates)):
            try:
                require_order(self.columns, pair)
            except UnsettledError as error:
                self.findings.ask(None, pair[0], str(error))
        rows = [] if self.findings.problems else list(map(self._read, self.columns.table.rows))
        self._positions.ground.finish()
        if self.columns.needs.reads("condition") and not self._options.as_is:
            for question in self.columns.table.questions:
                self.findings.ask(None, None, question)
        return rows

    def check(self, rows: Iterable[tuple[PointRow, Point | None]]) -> None:
        """Look for misplaced coordinates. With each row comes where the registry has its mark."""
        placed = [Placed(row.id or "?", located, known) for row, known in rows for located in row.located]
        check_placement(placed, self.frames, self._options)

    def _read(self, row: Row) -> PointRow:
        cells = Cells(row if row.fault else self._remarks.added_to(row), self.columns, self.findings)
        if row.fault or max(map(len, row.cells)) > limits.CELL_CHARACTERS:
            cells.fail(
                None, row.fault or f"A cell holds over {limits.CELL_CHARACTERS:,} characters. Shorten it."
            )
            return PointRow(cells, str(row.line), broken=True)
        if footnotes := [remark for remark in row.context.remarks if remark.is_footnote]:
            cells.extra["Footnote"] = " ".join(note.text for note in footnotes)
        for note in (note for note in footnotes if not note.statements):
            cells.warn(f"{note.quoted()} is about this row. Its values were read as they stand.")
        name, located = _identifier(cells), self._positions.read(cells)
        return PointRow(cells, name, located, self._heights.read(cells, located[0] if located else None))

    def _drop_other_zones(self) -> Column | None:
        """A column called Zone may hold a city's own districts, or a CRS in other words. It then fills no field."""
        column = self.columns.single.get("zone")
        names = list(dict.fromkeys(self.columns.table.cells(column.at)))[:20] if column else []
        state = self.columns.single.get("state")
        states = self.columns.table.cells(state.at)[:1] if state else []
        for name in names:
            try:
                find_frame(self.frames.zone_text(name, next(iter(states), None)))
            except InputError:
                continue
            return None
        return self.columns.single.pop("zone") if names else None


def _identifier(cells: Cells) -> str | None:
    """Where a command needs no names, a row without one goes by its line."""
    name = cells.name("id")
    if name and re.fullmatch(r"\d(\.\d+)?E\+\d\d", name):
        cells.warn(f"{name} looks like an identifier that a spreadsheet turned into a number. Check it.")
    if not name and cells.columns.needs.names:
        cells.fail("id", "The identifier is empty. Give one, or remove the row.")
        return None
    return str(name or cells.row.line)
