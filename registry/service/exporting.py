"""Writing marks to files."""

from dataclasses import dataclass
from pathlib import Path

from registry.records.query import Query, View
from registry.service.base import Service
from registry.service.progress import Progress, silent
from registry.service.reading import entries
from registry.service.snapshot import AsOf


@dataclass(frozen=True, kw_only=True)
class ExportReport:
    """`marks` were written, in `crs` if the format has one, and `left_out` could not be.

    `without_grid` counts the marks that have a position but no grid values, and `refused` those that
    could not be put on a datum asked for. Their `note` says why.
    """

    path: str
    format: str
    crs: str | None
    marks: int
    left_out: int
    without_grid: int
    refused: int
    restricted: int
    warnings: tuple[str, ...]


class Exporting(Service):
    def export(
        self,
        path: str | Path,
        query: Query | None = None,
        view: View | None = None,
        *,
        layout: str | None = None,
        as_of: AsOf = None,
        progress: Progress = silent,
    ) -> ExportReport:
        """Write marks and their computed values to a file, in the format that its extension names.

        `layout` is the order of a point file's columns, such as PENZD.
        """
        from registry.service.export_run import ExportRun

        with self._reading(as_of) as snapshot:
            run = ExportRun(Path(path), snapshot.office, view or View(), layout, progress)
            return run.write_marks(entries(snapshot, query, run.view), flagged=snapshot.holds_restricted)
