"""Merges files into one changeset, and keeps the account of what that did."""

import gc
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from statistics import mode
from typing import Any

from registry.errors import InputError
from registry.formats.batch import (
    BadRowsError,
    Batch,
    Extra,
    FileReport,
    ImportOptions,
    Problem,
    Surroundings,
)
from registry.formats.output import whole_file
from registry.formats.source import Source
from registry.geodesy.units import Unit
from registry.progress import Progress, silent
from registry.records.differences import differences
from registry.records.merge import merge
from registry.records.merge.restated import news
from registry.records.merge.values import Objection
from registry.records.monument import Monument
from registry.records.office import office_state
from registry.records.shifts import Shift, shift
from registry.service.change import Change
from registry.service.imports.names import Matcher
from registry.service.imports.report import ImportReport, MarkOutcome
from registry.service.privacy import choose, public_among, withhold
from registry.service.search.map import Pin, pin_of
from registry.service.snapshot import BATCH
from registry.store import search
from registry.wording import listed


@dataclass
class Importer:
    """Counts each mark once, however many files name it. A `detailed` one also says what changes in each.

    It then has a row of `pins` for each mark, by full name. `public_columns` are the extra ones that the public sees.
    """

    change: Change
    progress: Progress = silent
    detailed: bool = False
    pins: dict[str, Pin] = field(default_factory=dict)
    public_columns: set[str] = field(default_factory=set)
    _outcomes: dict[str, str] = field(default_factory=dict)
    _originals: dict[str, Monument] = field(default_factory=dict)
    _shifts: dict[str, Shift | None] = field(default_factory=dict)
    _changes: dict[str, MarkOutcome] = field(default_factory=dict)
    _missing: list[str] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)
    _files: list[FileReport] = field(default_factory=list)
    _problems: list[Problem] = field(default_factory=list)
    _rejected: list[tuple[Path, str]] = field(default_factory=list)
    _rejected_files: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._unit = self.change.unit  # the report is made after the change has ended

    def take_files(self, paths: Sequence[Path], options: ImportOptions) -> None:
        """After a faulty file the rest are still read, so that all the problems are listed at once."""
        from registry.formats import readers

        stopped, matcher = False, Matcher(self.change)
        for path in paths:
            self.progress(f"Reading {path.name}", 0, None)
            if self._files:
                gc.collect()  # pyogrio leaves a file's columns in a cycle, too few objects to prompt this
            try:
                source = Source.open(path, options.encoding)
                batch = readers.read(source, options, Surroundings(self.change.office, matcher.stored))
            except InputError as error:
                error.args = (f"{error} Nothing was imported.",)
                raise
            self._files.append(batch.report(source.name))
            read, batch = batch, matcher.matched(source.name, batch, options)
            problems = batch.problems + ([] if options.as_is else matcher.moves(source.name, read, batch))
            self._problems += problems
            stopped = stopped or any(problem.of_file or not options.skip_bad for problem in problems)
            if not stopped:
                self.change.sources.append(source.identity)
                self._rejected += [(path, batch.rejected_rows)] if batch.problems else []
                self._withhold_columns(batch)
                self.take(source.name, batch, options.within)
        if stopped:
            raise BadRowsError(self._problems, self._files)

    def take(self, name: str, batch: Batch, area: dict[str, Any] | None = None) -> None:
        self._warnings += batch.warnings
        set_aside: dict[Objection, dict[str, None]] = defaultdict(dict)
        for start in range(0, len(batch.marks), BATCH):
            self.progress(f"Importing {name}", start, len(batch.marks))
            self._merge(batch.marks[start : start + BATCH], batch, set_aside)
        self.progress(f"Importing {name}", len(batch.marks), len(batch.marks))
        for cause, marks in set_aside.items():
            remedy = " If this file is newer than the stored values, give its date with --date." * (
                cause is Objection.SUPERSEDED and not batch.complete
            )
            self._warnings.append(
                f"{name}: a value of {listed(list(marks))} is kept, but not as current: {cause}.{remedy}"
            )
        if (
            batch.exhaustive
            and batch.marks
            and not batch.problems
            and (missing := self._left_out(batch.marks, area))
        ):
            self._missing += missing
            self._warnings.append(
                f"{name} lacks {listed(missing)}, which an older file had. NGS leaves out destroyed marks, "
                "so check their datasheets. They stay in the registry."
            )

    def write_rejected(self, destination: Path | None) -> None:
        """This comes before the commit, so that no import succeeds with its rejected rows unsaved."""
        for path, rows in self._rejected:
            target = _rejected_path(path, destination, alone=len(self._rejected) == 1)
            with whole_file(target) as temporary:
                temporary.write_text(rows, encoding="utf-8-sig", newline="")
            self._rejected_files.append(str(target))

    def report(self, changeset: int | None) -> ImportReport:
        outcomes = list(self._outcomes.values())
        moved = filter(None, self._shifts.values())
        return ImportReport(
            added=outcomes.count("added"),
            updated=outcomes.count("updated"),
            unchanged=outcomes.count("unchanged"),
            rejected=len({(problem.file, problem.line) for problem in self._problems}),
            changeset=changeset,
            office_unit=self._unit or Unit.METRE,
            missing=tuple(self._missing),
            warnings=tuple(self._warnings),
            files=tuple(self._files),
            problems=tuple(self._problems),
            rejected_files=tuple(self._rejected_files),
            shifts=tuple(sorted(moved, key=lambda one: -max(one.distance_m or 0, abs(one.height_m or 0)))),
            changes=tuple(self._changes.values()),
        )

    def _withhold_columns(self, batch: Batch) -> None:
        """What comes in NGS's formats is public already."""
        headings: dict[str, set[str]] = defaultdict(set)
        for mark in () if batch.complete or batch.supplementary else batch.marks:
            headings[mark.network].update(mark.extra)
        for network, found in headings.items():
            withhold(self.change, network, found)
            for heading, choice in batch.chosen.items():
                choose(self.change, network, heading, published=choice is Extra.PUBLISHED)
            self.public_columns |= public_among(self.change, network, found)

    def _merge(
        self, marks: Sequence[Monument], batch: Batch, set_aside: Mapping[Objection, dict[str, None]]
    ) -> None:
        stored = self.change.stored(marks)
        merged: dict[str, Monument] = {}
        for mark in marks:
            name = mark.full_name
            if known := merged.get(name) or stored.get(name):
                mark = news(known, mark) if batch.restated else mark
                result = merge(
                    known, mark, complete=batch.complete, supplementary=batch.supplementary, fresh=batch.fresh
                )
                mark = result.mark
                for cause in result.set_aside:
                    set_aside[cause][mark.id] = None
            elif batch.columns and not batch.restated and not mark.state:
                mark = replace(mark, state=office_state(self.change.office, mark.position))
            merged[name] = mark
        for name, mark in merged.items():
            self._account(name, stored.get(name), mark)
        self.change.save([(stored.get(name), mark) for name, mark in merged.items()])

    def _account(self, name: str, before: Monument | None, after: Monument) -> None:
        if self._outcomes.get(name, "unchanged") == "unchanged":
            self._outcomes[name] = (
                "added" if before is None else "unchanged" if before == after else "updated"
            )
        outcome = self._outcomes[name]
        if before and outcome == "updated":
            before = self._originals.setdefault(name, before)
            self._shifts[name] = shift(before, after)
        if self.detailed and (pin := pin_of(after)):
            self.pins[name] = pin
        if self.detailed and outcome != "unchanged":
            texts = (
                tuple(found.text for found in differences(before, after, self._unit))
                if before and outcome == "updated"
                else ()
            )
            self._changes[name] = MarkOutcome(
                network=after.network, id=after.id, outcome=outcome, differences=texts
            )

    def _left_out(self, marks: Sequence[Monument], area: dict[str, Any] | None) -> list[str]:
        date = min(mark.source_date or "" for mark in marks)
        counties = {(mark.state, mark.county) for mark in marks}
        states = {state for state, _ in counties}
        network = mode(mark.network for mark in marks)  # a few may have been merged into the office's marks
        wanted = self.change.filter(
            network=network, polygon=area, state=states.pop() if len(states) == 1 else None
        )
        older = search.last_seen_before(self.change.connection, wanted, date)
        return [identifier for identifier, state, county in older if (state, county) in counties]


def _rejected_path(source: Path, destination: Path | None, *, alone: bool) -> Path:
    """The file that the user named; else a new one, since an earlier one may be half corrected."""
    if destination and not destination.is_dir():
        if destination.resolve() == source.resolve():
            raise InputError(f"{destination} is the file being imported. Name another for the rejected rows.")
        if alone:
            return destination
    beside = source.parent if os.access(source.parent, os.W_OK) else Path()
    folder = beside if destination is None else destination if destination.is_dir() else destination.parent
    stem = source.stem.removesuffix(".rejected")
    names = (folder / f"{stem}.rejected{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
