"""Bringing marks in from files. One call is one changeset: it takes every file whole, or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from registry.errors import InputError
from registry.formats.batch import Batch, ImportOptions
from registry.records.merge import merge
from registry.records.monument import Monument
from registry.service.base import Service
from registry.service.change import Change
from registry.service.progress import Progress, silent
from registry.service.snapshot import BATCH
from registry.store import search

_NAMES_IN_A_WARNING = 8


@dataclass(frozen=True, kw_only=True)
class ImportReport:
    """Counts of marks. `changeset` is None if nothing was written.

    `missing` names the marks that an earlier NGS file had in the same counties and this newer one lacks.
    """

    added: int
    updated: int
    unchanged: int
    rejected: int = 0
    changeset: int | None
    missing: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Importing(Service):
    def import_files(
        self,
        *paths: str | Path,
        options: ImportOptions | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> ImportReport:
        """Import files, whose formats are recognised from their content."""
        from registry.formats import readers
        from registry.formats.source import Source

        with self._changing("import", reason, dry_run=dry_run) as change:
            intake = Intake(change, progress)
            for path in map(Path, paths):
                progress(f"Reading {path.name}", 0, None)
                try:
                    source = Source.open(path)
                    batch = readers.read(source, options or ImportOptions())
                except InputError as error:
                    raise InputError(f"{error} Nothing was imported.") from None
                change.sources.append(source.identity)
                intake.take(source.name, batch)
        return intake.report(None if dry_run else change.number)


@dataclass
class Intake:
    """Merges batches into one changeset, and counts each mark once however many files name it."""

    change: Change
    progress: Progress = silent
    _outcomes: dict[str, str] = field(default_factory=dict)
    _missing: list[str] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)

    def take(self, name: str, batch: Batch) -> None:
        self._warnings += batch.warnings
        set_aside: dict[str, dict[str, None]] = {}
        for start in range(0, len(batch.marks), BATCH):
            self.progress(f"Importing {name}", start, len(batch.marks))
            self._merge(batch.marks[start : start + BATCH], batch.complete, set_aside)
        self.progress(f"Importing {name}", len(batch.marks), len(batch.marks))
        for cause, marks in set_aside.items():
            self._warnings.append(
                f"{name}: a value of {_listed(list(marks))} is kept, but not as current: {cause}."
            )
        if batch.exhaustive and (missing := self._left_out(batch.marks)):
            self._missing += missing
            self._warnings.append(
                f"{name} lacks {_listed(missing)}, which an older file had. NGS leaves out destroyed marks, "
                "so check their datasheets. They stay in the registry."
            )

    def report(self, changeset: int | None) -> ImportReport:
        outcomes = list(self._outcomes.values())
        return ImportReport(
            added=outcomes.count("added"),
            updated=outcomes.count("updated"),
            unchanged=outcomes.count("unchanged"),
            changeset=changeset,
            missing=tuple(self._missing),
            warnings=tuple(self._warnings),
        )

    def _merge(
        self, marks: Sequence[Monument], complete: bool, set_aside: dict[str, dict[str, None]]
    ) -> None:
        stored = self.change.stored(marks)
        merged: dict[str, Monument] = {}
        for mark in marks:
            name = mark.full_name
            if known := merged.get(name) or stored.get(name):
                result = merge(known, mark, complete=complete)
                mark = result.mark
                for cause in result.set_aside:
                    set_aside.setdefault(cause, {})[mark.id] = None
            merged[name] = mark
        for name, mark in merged.items():
            if self._outcomes.get(name, "unchanged") == "unchanged":
                before = stored.get(name)
                self._outcomes[name] = (
                    "added" if before is None else "unchanged" if before == mark else "updated"
                )
        self.change.save([(stored.get(name), mark) for name, mark in merged.items()])

    def _left_out(self, marks: Sequence[Monument]) -> list[str]:
        date = min(mark.source_date or "" for mark in marks)
        wanted = self.change.filter(network=marks[0].network)
        counties = {(mark.state, mark.county) for mark in marks}
        older = search.last_seen_before(self.change.connection, wanted, date)
        return [identifier for identifier, state, county in older if (state, county) in counties]


def _listed(names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    more = ", …" if len(names) > _NAMES_IN_A_WARNING else ""
    return f"{len(names):,} marks ({', '.join(names[:_NAMES_IN_A_WARNING])}{more})"
