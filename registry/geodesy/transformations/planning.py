"""Plans the steps from one horizontal datum and epoch to another, for points of one place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from registry.errors import ComputationError
from registry.geodesy.datums import SAME_EPOCH, Datum, parse_datum
from registry.geodesy.transformations import catalog
from registry.geodesy.transformations.catalog import FrameShift, GridShift
from registry.geodesy.transformations.epochs import (
    FieldStep,
    RestStep,
    Span,
    StandInStep,
    VelocityStep,
    no_velocity,
)
from registry.geodesy.transformations.fitted import FittedShift
from registry.geodesy.transformations.grids import Grids
from registry.geodesy.transformations.regions import Region, State, realization, states, unresolved
from registry.geodesy.transformations.routes import route
from registry.geodesy.transformations.steps import FittedStep, FrameStep, GridStep, Step
from registry.geodesy.transformations.velocity import Velocity
from registry.geodesy.transformations.velocity_field import VelocityField, outside_field

# Meters a year: about the least that US ground moves in the ITRF, or in another plate's frame.
_PLATE_SPEED = 0.01


@dataclass
class Plan:
    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    epoch: float | None = None


@dataclass(frozen=True)
class _Fitted:
    """A fitted shift between the realizations that its tags stand for."""

    source: str
    target: str
    model: FittedShift


_Link = GridShift | FrameShift | _Fitted
_Way = list[tuple[_Link, bool]]


class Planner:
    """`tags` says what an office's tags stand for. `models` are preferred to the national grids.

    A change of epoch takes the velocity that comes with the point; else that of one of the `fields`; else, to or
    from a 2022 frame and where the plate is stable, none.
    """

    def __init__(
        self,
        grids: Grids,
        region: Region | None,
        state: State | None,
        tags: Mapping[Datum, Datum],
        models: Sequence[FittedShift],
        fields: Sequence[VelocityField] = (),
    ) -> None:
        self._grids, self._region, self._state, self._tags = grids, region, state, tags
        self._fields = fields
        self._links: list[_Link] = [
            _Fitted(self._end(m, m.source), self._end(m, m.target), m) for m in models
        ]
        self._links += [shift for shift in catalog.grid_shifts() if shift.region is region]
        self._frame_links: list[_Link] = [
            shift
            for shift in catalog.frame_shifts()
            if not shift.regions or (region and region.key in shift.regions)
        ]
        self._links += self._frame_links

    @property
    def state(self) -> str | None:
        return self._state.code if self._state else None

    def name(self, datum: Datum) -> str:
        """The realization that a tag stands for here. A year that the state used needs no word from the office."""
        name = realization(datum, self._region, self._state)
        if name == str(datum) and datum in self._tags:
            return realization(self._tags[datum], self._region, self._state)
        return name

    def in_a_model(self, datum: Datum) -> bool:
        return any(
            self.name(datum) in (link.source, link.target)
            for link in self._links
            if isinstance(link, _Fitted)
        )

    def own_epoch(self, datum: Datum) -> float | None:
        """The epoch that coordinates in a datum have unless they say otherwise."""
        return self._own_epoch(self.name(datum))

    def is_exact(self, source: Datum, epoch: float | None, target: Datum, to_epoch: float | None) -> bool:
        """Whether a position reaches a 2022 frame by rotation alone, at the epoch that is wanted there."""
        start, end = self.name(source), self.name(target)
        if end not in catalog.plate_frames() or start not in catalog.frames() or _is_nad83(start):
            return False
        return _same(epoch or self._own_epoch(start) or 0, to_epoch or catalog.plate_frames()[end])

    def plan(
        self,
        source: Datum,
        epoch: float | None,
        target: Datum,
        to_epoch: float | None,
        velocity: Velocity | None,
    ) -> Plan:
        """A grid or a fitted shift knows a frame only at the epoch of its published coordinates.

        So the way is cut at each of those, and every stretch between frames is brought to the epoch that comes next.
        """
        here, end = self.name(source), self.name(target)
        plan = Plan(notes=[note for datum in (source, target) if (note := self._meaning(datum))])
        way = self._way(source, target)
        if end not in catalog.frames():
            self._refuse_epoch(target, to_epoch)
        if epoch is None and here in catalog.plate_frames() and (way or to_epoch):
            plan.notes.append(
                f"The {here} position states no epoch, and is taken as at {self._own_epoch(here):.2f}."
            )
        plan.epoch = (epoch or self._own_epoch(here)) if here in catalog.frames() else None
        for link, backwards in way:
            if not isinstance(link, FrameShift):
                near, far = (link.target, link.source) if backwards else (link.source, link.target)
                self._between_frames(plan, here, near, self._published_epoch(near), velocity)
                plan.steps += self._steps([(link, backwards)], None)
                here, plan.epoch = far, self._published_epoch(far)
        usual = self._own_epoch(end) if _old_and_new(here, end) else None
        self._between_frames(plan, here, end, to_epoch or usual or plan.epoch, velocity)
        if not any(isinstance(step, VelocityStep | FieldStep | RestStep) for step in plan.steps):
            plan.notes += self._off_epoch(target, plan.epoch)
        self._grids.require(step.shift.grid for step in plan.steps if isinstance(step, GridStep))
        return plan

    def _between_frames(
        self, plan: Plan, start: str, end: str, to_epoch: float | None, velocity: Velocity | None
    ) -> None:
        """Add the steps from a frame, at the plan's epoch, to another or the same one at `to_epoch`."""
        if start not in catalog.frames():
            return
        way, epoch = self._frame_way(start, end), plan.epoch
        if epoch is None and (
            to_epoch or any(isinstance(link, FrameShift) and link.rates for link, _ in way)
        ):
            raise ComputationError(
                f"The {start} position has no epoch, and in that frame it moves about 2 cm a year. "
                "Give the date of the coordinates: --from-epoch for convert, --epoch for import."
            )
        plan.epoch = to_epoch
        if epoch is None or to_epoch is None or _same(epoch, to_epoch):
            plan.steps += self._steps(way, epoch)
            return
        may_rest = bool({start, end} & catalog.plate_frames().keys())
        motion = self._motion(Span(epoch, to_epoch), velocity, may_rest=may_rest)
        plan.steps += self._steps(self._frame_way(start, motion.frame), epoch)
        plan.steps += [motion, *self._steps(self._frame_way(motion.frame, end), to_epoch)]
        plan.steps += [StandInStep()] * _old_and_new(start, end)
        if isinstance(motion, VelocityStep) and motion.velocity.zero and self._region:
            plan.notes.append(
                f"The ground here moves centimeters a year in {motion.frame}, so a velocity of zero is likely "
                f"{_PLATE_SPEED * motion.span.years:.2f} m or more wrong. Plain --velocity zero rests in NAD 83."
            )

    def _motion(
        self, span: Span, velocity: Velocity | None, *, may_rest: bool
    ) -> VelocityStep | FieldStep | RestStep:
        region = self._region
        if velocity:
            frame = self.name(self._frame_of(velocity))
            if velocity.zero and region and frame in (region.frame, region.plate):
                return RestStep(frame, region, span, assumed=False)
            return VelocityStep(frame, velocity, span)
        patches = [patch for field in self._fields if (patch := field.patch(region))]
        if len(patches) > 1:
            raise ComputationError(
                f"The velocity fields {patches[0].name!r} and {patches[1].name!r} are of the same region. "
                "Give --model only one, or fit one field to all their points."
            )
        if region and patches:
            return FieldStep(region.frame, patches[0], span)
        if self._fields:
            raise outside_field(self._fields[0].name)
        if region and may_rest:
            return RestStep(region.plate, region, span, assumed=True)
        raise no_velocity(span)

    def _own_epoch(self, name: str) -> float | None:
        if self._region and name == self._region.frame:
            return self._region.epoch
        return catalog.plate_frames().get(name)

    def _published_epoch(self, name: str) -> float | None:
        """The epoch at which a grid or a fitted shift knows a datum. One that is no frame has none."""
        if name not in catalog.frames():
            return None
        return self._own_epoch(name) or (self._region.epoch if self._region else None)

    def _end(self, model: FittedShift, tag: str) -> str:
        datum = parse_datum(tag, keep_unknown=True)
        name = realization(datum, self._region, states().get(model.state or ""))
        return self.name(datum) if name == tag else name

    def _meaning(self, datum: Datum) -> str | None:
        name = self.name(datum)
        if name == str(datum):
            return None
        if realization(datum, self._region, self._state) == str(datum):
            return f"The office's settings take {datum} as {self._tags[datum]}."
        assert self._region
        return f"In {self._state.code if self._state else self._region.name}, {datum} is {name}."

    def _way(self, source: Datum, target: Datum) -> _Way:
        """Frames are tied exactly. A fitted shift is preferred to that only between NAD 83 and a 2022 frame."""
        start, end = self.name(source), self.name(target)
        for links in (self._links,) if _old_and_new(start, end) else (self._frame_links, self._links):
            if (way := route(links, start, end, _cost)) is not None:
                return way
        known = {name for link in self._links for name in (link.source, link.target)}
        stranded = [datum for datum in (source, target) if self.name(datum) not in known]
        # With both ends known, one of them is joined only to another fitted tag.
        stranded = stranded or [source if self.in_a_model(source) else target]
        raise unresolved(self._tags.get(stranded[0], stranded[0]), self._region, self._state)

    def _frame_way(self, start: str, end: str) -> _Way:
        way = route(self._frame_links, start, end, _cost)
        if way is None:
            known = {name for link in self._frame_links for name in (link.source, link.target)}
            raise unresolved(parse_datum(end if start in known else start), self._region, self._state)
        return way

    def _refuse_epoch(self, target: Datum, to_epoch: float | None) -> None:
        if to_epoch is not None:
            raise ComputationError(
                f"Coordinates in {target} cannot be brought to an epoch. "
                "Leave the epoch out, or ask for NAD83(2011), NATRF2022 or an ITRF frame."
            )

    def _off_epoch(self, target: Datum, epoch: float | None) -> list[str]:
        usual = self.own_epoch(target)
        if usual is None or epoch is None or _same(usual, epoch):
            return []
        return [
            f"The result is at epoch {epoch:.2f}; NGS publishes {target} at {usual:.2f}, which takes a velocity."
        ]

    def _frame_of(self, velocity: Velocity) -> Datum:
        frame = velocity.frame
        if frame == Datum("NAD83") and self._region:
            return parse_datum(self._region.frame)
        if self.name(frame) not in catalog.frames():
            raise ComputationError(
                f"A velocity in {frame} cannot be used here. Give --velocity in NAD83(2011) or an ITRF frame."
            )
        return frame

    def _steps(self, way: _Way, epoch: float | None) -> list[Step]:
        return [
            GridStep(link, backwards, self._grids, self.state)
            if isinstance(link, GridShift)
            else FrameStep(link, backwards, epoch)
            if isinstance(link, FrameShift)
            else FittedStep(link.model, backwards)
            for link, backwards in way
        ]


def _same(epoch: float, other: float) -> bool:
    return abs(epoch - other) < SAME_EPOCH


def _is_nad83(name: str) -> bool:
    return parse_datum(name, keep_unknown=True).family == "NAD83"


def _old_and_new(first: str, second: str) -> bool:
    """Whether one datum is NAD 83 and the other a 2022 frame. Between these, NGS's route also changes the epoch."""
    plates = catalog.plate_frames()
    return (_is_nad83(first) and second in plates) or (first in plates and _is_nad83(second))


def _cost(link: _Link) -> float:
    return 0.01 if isinstance(link, _Fitted) else 1.0
