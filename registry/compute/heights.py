"""Each mark's height in the datum wanted: one published in it, else a transformed one, else a refusal."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from registry.cautions import Kind, Note
from registry.compute.draft import Draft
from registry.compute.geoid import GeoidModel, Separation, can_have_ellipsoid_height, with_ellipsoid_heights
from registry.compute.positions import Locating
from registry.compute.provenance import length, origin_note, together
from registry.errors import ComputationError
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.transformations.catalog import NO_2022_HEIGHTS
from registry.geodesy.transformations.vertical import ELLIPSOID, NAPGD2022, Level, Leveler, Raised
from registry.records.codes import HeightKind, Origin, Status
from registry.records.preference import heights_best_first
from registry.records.values import Height, printed_places

_NO_GEOID = ComputationError("That takes a geoid model. Name one, like --geoid GEOID18.")
_NOT_NEEDED = ComputationError("No position was looked for.")


@dataclass(frozen=True)
class _Found:
    """A height, with what is to be said of it if it is used."""

    height: Height
    notes: Sequence[Note] = ()
    steps: Sequence[str] = ()
    sigma_m: float | None = None


@dataclass
class _Task:
    """The search for one mark's height in `target`. `starts` are those still to be tried."""

    draft: Draft
    target: str
    found: _Found | None = None
    starts: list[_Found] = field(default_factory=list)
    refusal: ComputationError | None = None


class HeightStage:
    """With no `target` a height keeps its datum. Unless `insist`, a mark that is refused keeps its height.

    `loose` points are no registry's marks, so nobody has published their heights.
    """

    def __init__(
        self,
        leveler: Leveler,
        locating: Locating,
        target: str | None,
        geoid: GeoidModel | None,
        *,
        insist: bool,
        loose: bool,
    ) -> None:
        self._leveler, self._locating, self._loose = leveler, locating, loose
        self._target, self._geoid, self._insist = target, geoid, insist

    def apply(self, drafts: Sequence[Draft]) -> None:
        separations = self._separations(drafts)
        if self._geoid and self._geoid.insist:
            self._exchange_models(self._geoid, drafts, separations)
        tasks = [task for pair in zip(drafts, separations, strict=True) if (task := self._task(*pair))]
        self._search(tasks)
        for task in tasks:
            if task.found:
                _use(task.draft, task.found)
            elif task.refusal:
                self._refuse(task.draft, task.target, task.refusal)
        reasons = self._add_ellipsoid_heights(drafts, separations)
        if self._target == ELLIPSOID:
            for draft, reason in zip(drafts, reasons, strict=True):
                self._show_ellipsoid_height(draft, reason)

    def _separations(self, drafts: Sequence[Draft]) -> list[Separation | ComputationError]:
        if self._geoid is None:
            return [_NO_GEOID] * len(drafts)
        separations = self._geoid.separations(drafts)
        for draft, separation in zip(drafts, separations, strict=True):
            if isinstance(separation, Separation):
                draft.geoid_height = separation.height
            elif self._geoid.insist:
                draft.geoid_height = None
                draft.note(Kind.REFUSAL, f"No {self._geoid.name} geoid height. {separation}")
            elif draft.source:
                draft.note(
                    Kind.TRANSFORMATION,
                    f"The office's geoid model, {self._geoid.name}, was not used. {separation}",
                )
        return separations

    def _exchange_models(
        self, geoid: GeoidModel, drafts: Sequence[Draft], separations: Sequence[Separation | ComputationError]
    ) -> None:
        """A height that GNSS gave with another geoid model must not pass for one of the model asked for.

        It is derived again, unless a mark publishes it beside its ellipsoid height: NGS adjusts the two apart.
        """
        waiting = []
        for draft, separation in zip(drafts, separations, strict=True):
            if not (
                draft.height and isinstance(separation, Separation) and geoid.made_by_another(draft.height)
            ):
                continue
            if not with_ellipsoid_heights(draft):
                waiting.append((draft, separation))
            elif self._loose:
                _replace_height(draft, None)
            else:
                _note_former_model(draft, geoid)
        formers = geoid.former_separations([draft for draft, _ in waiting])
        for (draft, separation), former in zip(waiting, formers, strict=True):
            assert draft.height
            height = geoid.exchanged(draft, former, separation) if isinstance(former, Separation) else former
            if isinstance(height, Height):
                _replace_height(draft, height)
            elif self._loose:
                draft.note(
                    Kind.REFUSAL,
                    f"No {geoid.name} height: it was derived with {draft.height.model}. {height}",
                )
                _replace_height(draft, None)
            else:
                _note_former_model(draft, geoid)

    def _task(self, draft: Draft, separation: Separation | ComputationError) -> _Task | None:
        own, target = draft.height, None if self._target == ELLIPSOID else self._target
        if own and (target is None or (own.datum == target and own.origin is Origin.PUBLISHED)):
            return None
        task = self._among_stored(draft, target) if target else _Task(draft, UNKNOWN)
        if task.found or not with_ellipsoid_heights(draft) or self._target == ELLIPSOID:
            return task
        if self._geoid and isinstance(separation, Separation):
            height, notes, step = self._geoid.orthometric(draft, separation)
            task.target = target or separation.grid.vertical_datum
            # An ellipsoid height and a model give a better height than a map, and a worse one than leveling.
            surveyed = sum(not start.height.rough for start in task.starts)
            task.starts.insert(surveyed, _Found(height, notes, [step]))
        elif target == NAPGD2022 and not task.starts:
            task.refusal = ComputationError(f"The mark has only an ellipsoid height. {NO_2022_HEIGHTS}")
        elif target and not task.starts and isinstance(separation, ComputationError):
            task.refusal = ComputationError(
                f"The mark has only an ellipsoid height. {self._unsaid(separation)}"
            )
        return task

    def _among_stored(self, draft: Draft, target: str) -> _Task:
        """A height on the target, if it is as good as any; and the heights to start from, best first."""
        # A superseded height is never offered unasked where no current one has taken its place.
        ordered = heights_best_first(draft.mark.heights if draft.height or self._insist else ())
        there = [height for height in ordered if self._leveler.name(height.datum or UNKNOWN) == target]
        published = next(
            (height for height in there if height.origin is Origin.PUBLISHED), there[0] if there else None
        )
        if published and (ordered[0].rough or not published.rough):
            return _Task(draft, target, _Found(published))
        usable = [
            height for height in ordered if height not in there and (not height.rough or height is ordered[0])
        ]
        # A height that needs only a constant offset comes before one that needs a grid.
        usable.sort(key=lambda height: self._leveler.needs_place(height.datum or UNKNOWN, target))
        return _Task(draft, target, starts=[_Found(height) for height in (*usable, *there)])

    def _search(self, tasks: Sequence[_Task]) -> None:
        """Try each task's heights in turn. The reason that is kept is the one for its first."""
        while waiting := [task for task in tasks if task.starts and not task.found]:
            groups: dict[tuple[str, str], list[_Task]] = defaultdict(list)
            for task in waiting:
                groups[task.starts[0].height.datum or UNKNOWN, task.target].append(task)
            for (source, target), group in groups.items():
                starts = [task.starts.pop(0) for task in group]
                needed = self._leveler.needs_place(source, target)
                places = (
                    self._locating.places([task.draft for task in group])
                    if needed
                    else [_NOT_NEEDED] * len(group)
                )
                levels = [
                    Level(start.height.metres, source, place)
                    for start, place in zip(starts, places, strict=True)
                ]
                for task, start, outcome in zip(
                    group, starts, self._leveler.shift(levels, target), strict=True
                ):
                    if isinstance(outcome, Raised):
                        task.found = _raised(start, outcome, target, loose=self._loose)
                    else:
                        task.refusal = task.refusal or outcome

    def _add_ellipsoid_heights(
        self, drafts: Sequence[Draft], separations: Sequence[Separation | ComputationError]
    ) -> list[ComputationError | None]:
        """Give h = H + N to the positions that have no h. Returns why not, for each mark where that failed."""
        reasons = [self._unsaid(s) if isinstance(s, ComputationError) else None for s in separations]
        tasks: dict[int, tuple[_Task, Separation]] = {}
        for index, (draft, separation) in enumerate(zip(drafts, separations, strict=True)):
            position = draft.position
            if position and not can_have_ellipsoid_height(position):
                reasons[index] = ComputationError(f"{position.datum} has none. Ask for NAD83(2011) too.")
            elif position and position.ellipsoid_height is None and isinstance(separation, Separation):
                tasks[index] = self._among_stored(draft, separation.grid.vertical_datum), separation
        self._search([task for task, _ in tasks.values()])
        ready = []
        for index, (task, separation) in tasks.items():
            if task.found:
                task.draft.steps += [step for step in task.found.steps if step not in task.draft.steps]
                ready.append((task.draft, separation, task.found.height))
            reasons[index] = task.refusal
        if self._geoid:
            self._geoid.add_ellipsoid_heights(ready)
        return reasons

    def _show_ellipsoid_height(self, draft: Draft, reason: ComputationError | None) -> None:
        position = draft.position
        if position and position.ellipsoid_height is not None and position.ellipsoid_height_unit:
            draft.height = Height(
                kind=HeightKind.ELLIPSOID,
                value=position.ellipsoid_height,
                unit=position.ellipsoid_height_unit,
                datum=ELLIPSOID,
                accuracy_m=position.ellipsoid_accuracy_m,
                status=position.status,
                origin=position.origin,
            )
        elif draft.ellipsoid_height:
            draft.height = draft.ellipsoid_height
        elif draft.height or with_ellipsoid_heights(draft):
            self._refuse(draft, ELLIPSOID, reason or ComputationError("The position asked for has none."))

    def _unsaid(self, reason: ComputationError) -> ComputationError:
        """Why a geoid model gave no value is already among the notes."""
        return ComputationError("The geoid model gave no value.") if self._geoid else reason

    def _refuse(self, draft: Draft, target: str, refusal: ComputationError) -> None:
        if self._insist:
            draft.height = None
            draft.note(Kind.REFUSAL, f"No {target} height. {refusal}")
        elif draft.height:
            draft.note(Kind.TRANSFORMATION, f"The height is not on the office's datum, {target}. {refusal}")


def _note_former_model(draft: Draft, geoid: GeoidModel) -> None:
    assert draft.height
    draft.note(
        Kind.TRANSFORMATION,
        f"The published height was derived with {draft.height.model}, not with {geoid.name}.",
    )


def _replace_height(draft: Draft, height: Height | None) -> None:
    """The row goes on as if this were the mark's only orthometric height."""
    others = (own for own in draft.mark.heights if own.kind is not HeightKind.ORTHOMETRIC)
    draft.mark = replace(draft.mark, heights=(*others, *filter(None, [height])))
    draft.height = height


def _raised(start: _Found, outcome: Raised, target: str, *, loose: bool) -> _Found:
    if not outcome.steps:
        return start
    own = start.height
    note, start_m = origin_note(own, "height", own.accuracy_m), own.accuracy_m
    # A shift must not make a height look finer than its digits. Those of a loose point say nothing.
    last_digit = Decimal(1).scaleb(-printed_places(own.value))
    rounding_m = own.unit.to_metres(float(last_digit)) / 2
    if start_m is None and not (loose or own.rough) and 0 < outcome.accuracy_m < rounding_m:
        note, start_m = (
            Note(f"{note} It is given only to {last_digit} {own.unit}, and that is included.", note.kind),
            rounding_m,
        )
    height = replace(
        own,
        value=length(outcome.metres, own.unit, rough=own.rough),
        datum=target,
        order=None,
        date=None,
        accuracy_m=None if own.rough and start_m is None else together(start_m, outcome.accuracy_m),
        status=Status.CURRENT,
        origin=Origin.TRANSFORMED,
        preferred=False,
        note=str(note),
        printed={},
    )
    return _Found(
        height,
        [*(start.notes or [note]), *(Note(text, Kind.TRANSFORMATION) for text in outcome.notes)],
        [*start.steps, *outcome.steps],
        outcome.sigma_m,
    )


def _use(draft: Draft, found: _Found) -> None:
    draft.height, draft.height_sigma_m = found.height, found.sigma_m
    if found.height.status is not Status.CURRENT:
        draft.note(Kind.STATUS, f"The {found.height.datum} height is superseded.")
    draft.notes += found.notes
    draft.steps += found.steps
