"""Gathers the marks for a fit, and keeps fitted shifts among the registry's definitions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from registry.errors import ConflictError, InputError, NotFoundError
from registry.formats.datum_pairs import joined, read_pairs
from registry.formats.source import Source
from registry.geodesy.transformations.fitted import FittedShift
from registry.geodesy.transformations.regions import find_state, parse_state
from registry.records.fit_report import FitReport
from registry.records.monument import Monument
from registry.records.plain import from_plain, plain_values
from registry.records.query import Query
from registry.service.change import Change
from registry.service.computing.context import SHIFT_MODEL, Context
from registry.service.fitting import Fitter
from registry.service.selection import Selection
from registry.service.snapshot import Snapshot

_LONGEST_NAME = 60


def fitted(
    snapshot: Snapshot,
    name: str | None,
    datums: tuple[str, str],
    vertical: bool,
    query: Query,
    pairs: Sequence[str | Path],
    exclude: Sequence[str],
) -> tuple[FittedShift, FitReport]:
    """The query's state leaves out other states' marks, and is taken as that of marks that name none."""
    state, query = parse_state(query.state) if query.state else None, replace(query, state=None)
    marks = _listed(pairs, query, exclude) if pairs else _stored(snapshot, query, exclude)
    marks = (mark for mark in marks if state is None or find_state(mark.state or state.code) is state)
    fitter = Fitter(Context.of(snapshot), state.code if state else None)
    return (fitter.vertical if vertical else fitter.horizontal)(name, marks, *datums)


def require_free(snapshot: Snapshot, name: str | None, overwrite: bool) -> None:
    if name is None:
        return
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == name.strip()) or "," in name:
        raise InputError(
            f"{name[:80]!r} cannot name a shift. Give up to {_LONGEST_NAME} characters, with no comma."
        )
    if _stored_name(snapshot, name) and not overwrite:
        raise ConflictError(
            f"There is already a fitted shift {name!r}, which results may rest on. Rename this, or add --replace."
        )


def store(change: Change, model: FittedShift, report: FitReport, overwrite: bool) -> None:
    require_free(change, model.name, overwrite)
    value = {"model": plain_values(model), "report": plain_values(report)}
    change.define(SHIFT_MODEL, _stored_name(change, model.name) or model.name, value)


def remove(change: Change, name: str) -> None:
    stored = _stored_name(change, name)
    if stored is None:
        raise no_such_shift(name)
    if stored.casefold() in (part.strip().casefold() for part in (change.office.model or "").split(",")):
        raise ConflictError(
            f"{stored!r} is the office's default shift. Unset it with `monuments settings` first."
        )
    change.define(SHIFT_MODEL, stored, None)


def reports(snapshot: Snapshot) -> list[FitReport]:
    """The public is not told the outliers, since any of them may be a restricted mark."""
    found = [
        from_plain(FitReport, value["report"])
        for _, value in sorted(snapshot.definitions(SHIFT_MODEL).items())
    ]
    if not snapshot.public:
        return found
    return [
        replace(report, trials=tuple(replace(trial, outliers=()) for trial in report.trials))
        for report in found
    ]


def no_such_shift(name: str) -> NotFoundError:
    return NotFoundError(
        f"There is no fitted shift {name!r}. `monuments fit --list` shows those that there are."
    )


def _stored_name(snapshot: Snapshot, name: str) -> str | None:
    return next((own for own in snapshot.definitions(SHIFT_MODEL) if own.casefold() == name.casefold()), None)


def _stored(snapshot: Snapshot, query: Query, exclude: Sequence[str]) -> Iterator[Monument]:
    unwanted = set(map(snapshot.key_of, exclude))
    return (
        mark for marks in Selection(snapshot, query).batches() for mark in marks if mark.key not in unwanted
    )


def _listed(paths: Sequence[str | Path], query: Query, exclude: Sequence[str]) -> Iterable[Monument]:
    if query != Query():
        raise InputError("Of the filters, only --state and --exclude apply to --pairs. Leave out the others.")
    marks = list(joined([mark for path in paths for mark in read_pairs(Source.open(Path(path)))]))
    unwanted = {name.upper().removeprefix("NGS:") for name in exclude}
    if unknown := unwanted - {mark.id for mark in marks}:
        raise NotFoundError(f"There is no mark {min(unknown)!r} among the pairs. Check --exclude.")
    return [mark for mark in marks if mark.id not in unwanted]
