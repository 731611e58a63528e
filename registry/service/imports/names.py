"""Finds the stored mark that a file means, where its name alone does not tell."""

from collections.abc import Sequence
from dataclasses import replace

from registry.errors import NotFoundError
from registry.formats.batch import Batch, ImportOptions, Problem
from registry.geodesy.datums import UNKNOWN
from registry.records.monument import NGS, Monument
from registry.records.moves import unexplained_moves
from registry.service.change import Change
from registry.service.snapshot import BATCH
from registry.store import former_marks, marks as stored_marks
from registry.wording import listed

_LONGEST_PADDING = 8
_MOST_MOVES = 20


class Matcher:
    def __init__(self, change: Change) -> None:
        self._change = change
        self._successors = {old.name: old.successor for old in former_marks.listed(change.connection)}

    def stored(self, marks: Sequence[Monument]) -> dict[str, Monument]:
        found: dict[str, Monument] = {}
        for start in range(0, len(marks), BATCH):
            found |= self._change.stored(marks[start : start + BATCH])
        return found

    def matched(self, file: str, batch: Batch, options: ImportOptions) -> Batch:
        """The batch with each mark under the registry's own name for it."""
        if batch.supplementary:
            return replace(batch, marks=[self._observed(mark, options) for mark in batch.marks])
        if not batch.restated and (options.network or not batch.complete):
            known = (NGS, *stored_marks.networks(self._change.connection))
            networks = {name.casefold(): name for name in known}
            marks = [_renamed(mark, networks.get(mark.network.casefold()), None) for mark in batch.marks]
            batch = replace(batch, marks=marks)
        if batch.complete or batch.restated:
            return self._succeeded(batch)
        batch = self._by_pid(file, self._succeeded(self._respelled(file, batch)))
        return batch if options.network else self._warned_of_twins(file, batch)

    def moves(self, file: str, read: Batch, matched: Batch) -> list[Problem]:
        """The questions to ask about marks that a file would move. NGS's own files name a mark beyond doubt."""
        if read.complete:
            return []
        pairs = zip(read.marks, matched.marks, strict=True)
        marks = [mark for was, mark in pairs if not (read.supplementary and was.network == NGS)]
        found = {}
        for start in range(0, len(marks), BATCH):
            stored = self._change.stored(marks[start : start + BATCH])
            for mark in marks[start : start + BATCH]:
                known = stored.get(mark.full_name)
                if known and (move := next(unexplained_moves(known, mark), None)):
                    found[mark.full_name] = (
                        f"The registry already has {mark.full_name}. {move.sentence(self._change.unit)}"
                    )
        if not found:
            return []
        more = len(found) - _MOST_MOVES
        remedy = (
            f"{f'{more:,} more marks move too. ' * (more > 0)}Check the file's CRS, datum and units. If its marks are "
            f"other marks, give them other identifiers{' with --id' * read.supplementary} or another --network. "
            "If the new values are right, give --as-is."
        )
        messages = [*list(found.values())[:_MOST_MOVES], remedy]
        return [Problem(file=file, place=file, message=message, of_file=True) for message in messages]

    def _succeeded(self, batch: Batch) -> Batch:
        """A file may still use the name that a mark had before it was renamed or merged."""
        if not self._successors:
            return batch
        names = (self._successors.get(mark.full_name, mark.full_name).split(":", 1) for mark in batch.marks)
        return replace(
            batch, marks=[_renamed(mark, *name) for mark, name in zip(batch.marks, names, strict=True)]
        )

    def _by_pid(self, file: str, batch: Batch) -> Batch:
        """A PID outranks a name. A mark whose name another PID has taken comes in under its own PID."""
        with_pid = [mark for mark in batch.marks if mark.pids]
        if not with_pid:
            return batch
        no_pids = former_marks.office_ids(self._change.connection) - {
            pid for mark in with_pid for pid in mark.pids
        }
        pids = {name: known.pids - no_pids for name, known in self.stored(with_pid).items()}
        holders = self._holders(with_pid)
        in_file = {mark.full_name for mark in batch.marks}
        marks, parted, joined = [], [], []
        for mark in batch.marks:
            holder = holders.get((mark.network, min(mark.pids, default="")))
            taken = pids.get(mark.full_name)
            if mark.pids and taken and not taken & mark.pids:
                own = holder.id if holder else min(mark.pids)
                parted += [] if holder else [f"{mark.id} as {own}"]
                aliases = tuple(alias for alias in mark.aliases if alias != own)
                mark = replace(mark, id=own, name=mark.name or mark.id, aliases=aliases)
            elif taken is None and holder and holder.full_name not in in_file and _in_one_place(holder, mark):
                joined.append(f"{mark.id} to {holder.id}")
                mark = replace(
                    mark, id=holder.id, aliases=tuple(alias for alias in mark.aliases if alias != holder.id)
                )
            elif mark.pids:
                pids[mark.full_name] = taken or mark.pids
            marks.append(mark)
        warnings = (
            (
                parted,
                f"{file}: imported {listed(parted)}, since that name belongs to a mark with another PID.",
            ),
            (joined, f"{file}: joined {listed(joined)}, which has the same PID and lies in the same place."),
        )
        return replace(
            batch, marks=marks, warnings=batch.warnings + [text for names, text in warnings if names]
        )

    def _warned_of_twins(self, file: str, batch: Batch) -> Batch:
        """Once an office has named its network, a file that it imported before would come in a second time."""
        held = self.stored(batch.marks)
        new = [mark for mark in batch.marks if mark.full_name not in held]
        for network in stored_marks.networks(self._change.connection):
            twins = self.stored([_renamed(mark, network, None) for mark in new])
            if 2 * len(twins) > len(batch.marks):
                warning = (
                    f"{file}: {listed([twin.id for twin in twins.values()])} came in as new, in the network "
                    f"{new[0].network}, but the network {network} has the same names. If they are the same marks, "
                    f"undo this import and give --network {network}."
                )
                return replace(batch, warnings=[*batch.warnings, warning])
        return batch

    def _holders(self, marks: Sequence[Monument]) -> dict[tuple[str, str], Monument]:
        """By network and PID, the stored marks that have these marks' PIDs as an alias or as their identifier."""
        wanted = {(mark.network, pid) for mark in marks for pid in mark.pids}
        connection = self._change.connection
        keys = stored_marks.with_aliases(connection, {pid for _, pid in wanted})
        held = self._change.load([*keys, *stored_marks.keys_of(connection, wanted).values()])
        return {(known.network, name): known for known in held for name in (*known.pids, known.id)}

    def _observed(self, mark: Monument, options: ImportOptions) -> Monument:
        """An observation belongs to whichever mark goes by its name, in any network and under any alias."""
        if options.network:
            return mark
        for name in (mark.full_name, mark.id):
            try:
                known = self._change.mark(name)
            except NotFoundError:
                continue
            return _renamed(mark, known.network, known.id)
        return _renamed(mark, self._change.office.network if mark.network == UNKNOWN else None, None)

    def _respelled(self, file: str, batch: Batch) -> Batch:
        """`bm-7` is the stored `BM-7`. `42` is not the stored `0042`, but a spreadsheet may have made it so."""
        own = {(mark.network, mark.id) for mark in batch.marks}
        wanted = {
            (network, other) for network, name in own for other in (name, *_cases(name), *_paddings(name))
        }
        keys = stored_marks.keys_of(self._change.connection, wanted)
        others = self._change.load([key for name, key in keys.items() if name not in own])
        known = {(mark.network, mark.id) for mark in others}
        marks, unpadded = [], []
        for mark in batch.marks:
            if (mark.network, mark.id) not in keys:
                unpadded += [mark.id] * any((mark.network, other) in known for other in _paddings(mark.id))
                mark = _renamed(
                    mark, None, next((c for c in _cases(mark.id) if (mark.network, c) in known), None)
                )
            marks.append(mark)
        warning = (
            f"{file}: {listed(unpadded)} came in as new, but the registry has the same digits with other leading "
            "zeros. If a spreadsheet dropped them, undo this import and format the column as text."
        )
        return replace(batch, marks=marks, warnings=batch.warnings + [warning] * bool(unpadded))


def _renamed(mark: Monument, network: str | None, name: str | None) -> Monument:
    network, name = network or mark.network, name or mark.id
    return mark if (network, name) == (mark.network, mark.id) else replace(mark, network=network, id=name)


def _in_one_place(known: Monument, mark: Monument) -> bool:
    return bool(known.position and mark.position) and not any(unexplained_moves(known, mark))


def _cases(name: str) -> tuple[str, ...]:
    return name.upper(), name.title(), name.lower()


def _paddings(name: str) -> list[str]:
    return [name.zfill(width) for width in range(len(name) + 1, _LONGEST_PADDING)] if name.isdecimal() else []
