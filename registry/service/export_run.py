"""One file of marks being written: what it is to be in, and what must be said of it afterwards."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from registry.errors import InputError
from registry.formats.outgoing import Outgoing, Row, marks
from registry.formats.writers import format_of
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import parse_datum
from registry.geodesy.maps import MapCrs, map_crs
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, parse_unit
from registry.records.columns import MARK_COLUMNS, Column
from registry.records.entry import Entry
from registry.records.office import Office
from registry.records.query import View
from registry.service.computing.grid import OUTSIDE
from registry.service.exporting import ExportReport
from registry.service.progress import Progress
from registry.service.snapshot import BATCH

_RESTRICTED = Column("restricted")


class ExportRun:
    """`view` is what the marks' values are to be computed in.

    A layer may be asked for in a CRS that has no scale factor, such as Web Mercator or plain degrees.
    That CRS then serves the geometry alone, and the attributes stay in their usual zone.
    """

    def __init__(
        self, path: Path, office: Office, view: View, layout: str | None, progress: Progress
    ) -> None:
        self._path, self._progress = path, progress
        self._format = format_of(path, layout)
        asked, asked_map = self._asked(view, office)
        self.view = replace(view, crs=None) if asked_map else view
        self._outgoing = Outgoing(
            name=path.name,
            rows=(),
            asked=asked,
            asked_map=asked_map,
            crs_named=bool(view.crs or office.crs),
            datum=parse_datum(view.datum, keep_unknown=True) if view.datum else None,
            layout=layout or ("PENZD" if path.suffix.lower() == ".penzd" else None),
            progress=lambda done, total: progress(f"Laying out {path.name}", done, total),
        )
        self._counts: Counter[str] = Counter()
        self._first_refusal = ""

    def write_marks(self, entries: Iterable[Entry], *, flagged: bool) -> ExportReport:
        """If `flagged`, a column tells the restricted marks, so that they stay so wherever the file goes."""
        if flagged and self._format.any_columns:
            rows = ((entry, ["yes" if entry.mark.restricted else None]) for entry in entries)
            return self._write(self._counted(rows, numbered=False), [_RESTRICTED])
        return self._write(self._counted(((entry, ()) for entry in entries), numbered=False), ())

    def write(
        self, rows: Iterable[tuple[Entry, Sequence[Any]]], added: Sequence[Column] = ()
    ) -> ExportReport:
        """Write each mark, with its values of any `added` columns."""
        if added and not self._format.any_columns:
            raise InputError(
                f"{self._path.name} has no room for joined columns. Write a .csv, .xlsx or .gpkg."
            )
        return self._write(self._counted(rows, numbered=bool(added)), added)

    def _write(self, rows: Iterator[Row], added: Sequence[Column]) -> ExportReport:
        outgoing, counts = self._outgoing, self._counts
        outgoing.columns = (*MARK_COLUMNS, *added)
        outgoing.rows = rows
        self._format.write(self._path, outgoing)
        return ExportReport(
            path=str(self._path),
            format=self._format.title,
            crs=outgoing.crs,
            marks=counts["rows"] - outgoing.left_out,
            left_out=outgoing.left_out,
            without_grid=counts["without grid"],
            refused=counts["refused"],
            restricted=counts["restricted"],
            warnings=(*self._warnings(), *outgoing.warnings),
        )

    def _asked(self, view: View, office: Office) -> tuple[Projection | None, MapCrs | None]:
        if view.crs is None:
            return None, None
        own = {name.casefold(): definition for name, definition in office.custom_crs.items()}
        crs = own.get(view.crs.casefold(), view.crs)
        try:
            projection = find_projection(crs)
        except InputError:
            if not self._format.any_crs:
                raise
            return None, map_crs(crs)
        foot = office.foot if projection.unit is Unit.METRE else projection.unit
        return projection.in_unit(parse_unit(view.unit, foot)) if view.unit else projection, None

    def _counted(self, rows: Iterable[tuple[Entry, Sequence[Any]]], numbered: bool) -> Iterator[Row]:
        """A joined mark may have several rows, so those are `numbered` where the others go by their keys."""
        counts = self._counts
        for number, (entry, added) in enumerate(rows, 1):
            counts["rows"] = number
            counts["restricted"] += entry.mark.restricted
            if entry.refusals:
                counts["refused"] += 1
                self._first_refusal = self._first_refusal or f"{entry.mark.id}: {entry.refusals[0]}"
            if entry.computed.latitude is not None and entry.computed.northing is None:
                counts["without grid"] += 1
            counts["outside"] += OUTSIDE in (entry.computed.note or "")
            if number % BATCH == 0:
                self._progress(f"Writing {self._path.name}", number, None)
            yield Row.of(entry, number if numbered else entry.mark.key or number, added)

    def _warnings(self) -> Iterator[str]:
        counts = self._counts
        if counts["refused"]:
            yield f"{marks(counts['refused'])} could not be put on the datum asked for. {self._first_refusal}"
        if counts["without grid"] and not self._outgoing.left_out:
            yield f"no grid values for {marks(counts['without grid'])}. The note column says why."
        if counts["outside"]:
            yield f"{marks(counts['outside'])} on a grid that was not made for that place. Check the choice of --crs."
        if counts["restricted"]:
            yield f"{self._path.name} holds {marks(counts['restricted'])} not for the public. --public leaves them out."
