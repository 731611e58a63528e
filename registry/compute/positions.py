"""Each mark's position in the datum wanted: one published in it, else a transformed one, else a refusal."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from registry.cautions import Kind, Note
from registry.compute.draft import Draft
from registry.compute.provenance import degrees, length, origin_note, together
from registry.errors import ComputationError, InputError
from registry.geodesy.crs import find_projection
from registry.geodesy.datums import SAME_EPOCH, UNKNOWN, Datum
from registry.geodesy.transformations.horizontal import Outcome, Shifted, Shifter, Station
from registry.geodesy.transformations.planning import Planner
from registry.geodesy.transformations.regions import State, find_state
from registry.geodesy.transformations.velocity import Velocity
from registry.records.codes import Origin, Status
from registry.records.preference import best_position, positions_best_first
from registry.records.published import Published
from registry.records.values import Position

_FIRST_NAD83 = Datum("NAD83", "1986")


class Locating:
    """Hands marks' positions to a `Shifter`, each with its state and its velocity."""

    def __init__(
        self, shifter: Shifter, velocity: Velocity | None, usual_states: Sequence[str | None]
    ) -> None:
        self._shifter, self._velocity = shifter, velocity
        self._usual_states = tuple(map(_state, usual_states))

    def planner(self, mark: Published, position: Position) -> Planner:
        return self._shifter.planner(*position.geographic(), self._states(mark, position))

    def shift(
        self, starts: Sequence[tuple[Published, Position]], target: Datum, epoch: float | None = None
    ) -> list[Outcome]:
        return self._shifter.shift([self._station(*start) for start in starts], target, epoch)

    def places(self, drafts: Sequence[Draft]) -> list[tuple[float, float] | ComputationError]:
        """Where to look marks up in a vertical grid: at a NAD 83 position, of whichever realization."""
        positions = [_modern(draft) for draft in drafts]
        old = [(draft.mark, p) for draft, p in zip(drafts, positions, strict=True) if p and _on_old_datum(p)]
        shifted = iter(self.shift(old, _FIRST_NAD83))
        places: list[tuple[float, float] | ComputationError] = []
        for position in positions:
            if position is None:
                places.append(
                    ComputationError(
                        "The mark has no position to look up. Give it one with `monuments edit`."
                    )
                )
            elif not _on_old_datum(position):
                places.append(position.geographic())
            elif isinstance(moved := next(shifted), Shifted):
                places.append((moved.latitude, moved.longitude))
            else:
                places.append(ComputationError(f"Heights are looked up at the NAD 83 position. {moved}"))
        return places

    def _station(self, mark: Published, position: Position) -> Station:
        return Station(
            *position.geographic(),
            position.tag,
            position.ellipsoid_height_m,
            position.epoch,
            self._velocity or own_velocity(position),
            self._states(mark, position),
        )

    def _states(self, mark: Published, position: Position) -> tuple[State | None, ...]:
        """A state that the mark names is the only one tried: if it is wrong, another must not quietly serve."""
        if own := _state(mark.state):
            return (own,)
        return (_state_of_zone(position.crs or mark.zone), *self._usual_states)


class PositionStage:
    """With no `target` each mark keeps its datum. Unless `insist`, a mark that is refused keeps its position."""

    def __init__(
        self, locating: Locating, target: Datum | None, epoch: float | None, *, insist: bool
    ) -> None:
        self._locating, self._target, self._epoch, self._insist = locating, target, epoch, insist

    def apply(self, drafts: Sequence[Draft]) -> None:
        groups: dict[Datum, list[Draft]] = defaultdict(list)
        for draft in drafts:
            if position := draft.position:
                target = self._target or position.tag
                if (
                    position.tag != target
                    or self._epoch is not None
                    or position.origin is not Origin.PUBLISHED
                ):
                    groups[target].append(draft)
        for target, group in groups.items():
            self._bring(group, target)

    def _bring(self, drafts: Sequence[Draft], target: Datum) -> None:
        attempts = []
        for draft in drafts:
            assert draft.position
            planner = self._locating.planner(draft.mark, draft.position)
            published, starts = (
                self._published(draft.mark, target, planner),
                self._starts(draft.mark, target, planner),
            )
            # A position scaled from a map is no match for a transformed survey.
            if published and (starts[0].rough or not published.rough):
                _show_published(draft, published, target)
            else:
                attempts.append((draft, starts, published))
        refusals = self._transform([(draft, starts) for draft, starts, _ in attempts], target)
        for (draft, _, published), refusal in zip(attempts, refusals, strict=True):
            if refusal and published:
                _show_published(draft, published, target)
            elif refusal:
                self._refuse(draft, target, refusal)

    def _published(self, mark: Published, target: Datum, planner: Planner) -> Position | None:
        def at_the_epoch(position: Position) -> bool:
            epoch = position.epoch or planner.own_epoch(target) or 0
            return self._epoch is None or abs(epoch - self._epoch) < SAME_EPOCH

        # An office that works in plain NAD 83 is content with any realization of it. A request is not.
        name = planner.name(target)
        whole_family = name == target.family and not (self._insist or planner.in_a_model(target))
        found = [
            position
            for position in mark.positions
            if (planner.name(position.tag) == name or (whole_family and position.tag.family == name))
            and at_the_epoch(position)
        ]
        return best_position(p for p in found if p.origin is Origin.PUBLISHED) or best_position(found)

    def _starts(self, mark: Published, target: Datum, planner: Planner) -> list[Position]:
        """The positions to transform from, best first.

        One that needs no model at all comes before the rest, and then one that a fitted shift starts from.
        """
        ordered = positions_best_first(mark.positions)
        usable = [position for position in ordered if not position.rough or position is ordered[0]]

        def needs(position: Position) -> tuple[bool, bool]:
            as_good = position.status is Status.CURRENT and position.rank <= usable[0].rank
            exact = as_good and planner.is_exact(position.tag, position.epoch, target, self._epoch)
            return not exact, not planner.in_a_model(position.tag)

        return sorted(usable, key=needs) if usable[1:] else usable

    def _transform(
        self, attempts: Sequence[tuple[Draft, list[Position]]], target: Datum
    ) -> list[ComputationError | None]:
        """Try each mark's positions in turn. The reason that is kept is the one for its first."""
        refusals: list[ComputationError | None] = [None] * len(attempts)
        waiting, turn = list(range(len(attempts))), 0
        while waiting := [index for index in waiting if turn < len(attempts[index][1])]:
            starts = [(attempts[index][0].mark, attempts[index][1][turn]) for index in waiting]
            for index, (_, start), outcome in zip(
                waiting, starts, self._locating.shift(starts, target, self._epoch), strict=True
            ):
                if isinstance(outcome, Shifted):
                    _show_transformed(attempts[index][0], start, outcome, target)
                refusals[index] = None if isinstance(outcome, Shifted) else refusals[index] or outcome
            waiting, turn = [index for index in waiting if refusals[index]], turn + 1
        return refusals

    def _refuse(self, draft: Draft, target: Datum, refusal: ComputationError) -> None:
        if self._insist:
            draft.position = draft.point = None
            draft.note(Kind.REFUSAL, f"No {target} position. {refusal}")
        else:
            draft.note(Kind.TRANSFORMATION, f"The position is not in the office's datum, {target}. {refusal}")


def _show_published(draft: Draft, position: Position, target: Datum) -> None:
    """Under the tag that was asked for, unless that says less than the position's own."""
    if position.tag != target and (target.realization or position.tag.family != target.family):
        draft.note(
            Kind.TRANSFORMATION, f"The position was published as {position.datum}, which here is {target}."
        )
        position = replace(position, datum=str(target))
    draft.show(position)


def _show_transformed(draft: Draft, start: Position, moved: Shifted, target: Datum) -> None:
    latitude, longitude = degrees(moved.latitude, moved.longitude, start)
    unit, note = start.ellipsoid_height_unit, origin_note(start, "position", start.stated_accuracy_m)
    height = None if moved.ellipsoid_height is None or unit is None else length(moved.ellipsoid_height, unit)
    position = Position(
        datum=str(target),
        epoch=moved.epoch,
        latitude=latitude,
        longitude=longitude,
        ellipsoid_height=height,
        ellipsoid_height_unit=None if height is None else unit,
        method=start.method,
        accuracy_m=together(start.stated_accuracy_m, moved.accuracy_m),
        ellipsoid_accuracy_m=None
        if height is None
        else together(start.ellipsoid_accuracy_m, moved.height_accuracy_m),
        status=Status.CURRENT,
        origin=Origin.TRANSFORMED,
        source=start.source,
        note=str(note),
    )
    draft.show(position, start)
    draft.notes.append(note)
    draft.note(Kind.TRANSFORMATION, *moved.notes)
    draft.steps += moved.steps


def own_velocity(position: Position) -> Velocity | None:
    if position.velocity_north is None or position.velocity_east is None:
        return None
    try:
        return Velocity(
            position.velocity_north, position.velocity_east, position.velocity_up or 0.0, position.tag
        )
    except InputError:  # an impossible velocity is no velocity, and a change of epoch is then refused
        return None


def _on_old_datum(position: Position) -> bool:
    family = position.tag.known_family
    return family is not None and not family.geocentric


def _modern(draft: Draft) -> Position | None:
    """The position to look a mark up at. One on an old datum, or an unknown one, serves only for want of another."""
    for position in (draft.source, draft.position, *draft.mark.positions):
        usable = position is not None and position.status is not Status.WITHDRAWN
        if position and usable and not _on_old_datum(position) and position.datum != UNKNOWN:
            return position
    if draft.source and draft.source.tag.known_family is None:
        caution = f"The position (datum {draft.source.datum}) is taken as NAD 83 for looking up heights."
        draft.notes += [Note(caution, Kind.ASSUMPTION)] * (caution not in draft.notes)
    return draft.source


@lru_cache(maxsize=256)
def _state(text: str | None) -> State | None:
    return find_state(text) if text else None


@lru_cache(maxsize=256)
def _state_of_zone(crs: str | None) -> State | None:
    try:
        zone = find_projection(crs).zone if crs else None
    except InputError:
        return None
    return _state(zone.state) if zone else None
