"""Writing marks to files."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from registry.records.entry import Entry
from registry.records.query import Query, View
from registry.service.base import Service
from registry.service.progress import Progress, silent
from registry.service.reading import entries
from registry.service.snapshot import BATCH, AsOf


@dataclass
class ExportReport:
    """`without_grid` counts the marks that have a position but no grid values; their `note` says why."""

    path: str
    marks: int = 0
    without_grid: int = 0


class Exporting(Service):
    def export(
        self,
        path: str | Path,
        query: Query | None = None,
        view: View | None = None,
        *,
        as_of: AsOf = None,
        progress: Progress = silent,
    ) -> ExportReport:
        """Write marks and their computed values to a file, in the format that its extension names."""
        from registry.formats.output import whole_file
        from registry.formats.writers import writer_for

        path = Path(path)
        write, report = writer_for(path), ExportReport(str(path))

        def counted(rows: Iterator[Entry]) -> Iterator[Entry]:
            for entry in rows:
                report.marks += 1
                report.without_grid += entry.position is not None and entry.computed.northing is None
                if report.marks % BATCH == 0:
                    progress(f"Writing {path.name}", report.marks, None)
                yield entry

        with self._reading(as_of) as snapshot, whole_file(path) as temporary:
            write(temporary, counted(entries(snapshot, query, view)))
        return report
