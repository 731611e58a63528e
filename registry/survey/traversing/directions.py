"""Carries grid azimuths along a route, and closes the angles on every known azimuth that it meets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from registry.survey.lines import turn
from registry.survey.traversing.book import Observation
from registry.survey.traversing.route import Setup

Line: TypeAlias = tuple[str, str]


@dataclass(frozen=True)
class Closing:
    """The row on which angles closed, by how many degrees they missed, and the rows of those angles."""

    row: Observation
    known: float
    misclosure: float
    angles: tuple[Observation, ...]
    count: int


@dataclass
class Directions:
    """The grid azimuth of each row, with the share of an angular misclosure that is already in it."""

    azimuths: dict[Observation, float] = field(default_factory=dict)
    corrections: dict[Observation, float] = field(default_factory=dict)
    backsights: dict[Observation, str] = field(default_factory=dict)
    closings: list[Closing] = field(default_factory=list)
    unchecked: list[Observation] = field(default_factory=list)


@dataclass(frozen=True)
class _Circle:
    """`zero` is the azimuth of a projected geodesic at reading zero. `carried` if it rests on the last leg.

    `row` is the sight to the backsight. `set_by` is a leg whose azimuth and angle together gave `zero`.
    """

    backsight: str
    zero: float
    carried: bool
    row: Observation | None = None
    set_by: Observation | None = None


class Carrier:
    """`known` has the control's grid azimuths, and `bend` gives t − T for a line."""

    def __init__(self, known: Mapping[Line, float], bend: Callable[[str, str], float]) -> None:
        self._known = dict(known)
        self._bend = bend
        self._by_one_angle: set[Line] = set()
        self._pending: list[Setup] = []
        self._found = Directions()

    def carry(self, route: Sequence[Setup]) -> Directions:
        for number, setup in enumerate(route):
            arrival = route[number - 1].leg if number else None
            circle = self._circle(setup, arrival) if arrival else self._first_circle(route)
            if circle is None or not circle.carried:
                self._abandon()
            self._observe(setup, circle)
        self._abandon()
        return self._found

    def _known_azimuth(self, row: Observation) -> float | None:
        return self._known.get((row.start, row.target)) if row.azimuth is None else row.azimuth

    def _on(self, row: Observation, azimuth: float, *, carried: bool = False) -> _Circle:
        return _Circle(
            row.target, azimuth - self._bend(row.start, row.target) - (row.angle or 0), carried, row
        )

    def _first_circle(self, route: Sequence[Setup]) -> _Circle | None:
        setup = route[0]
        first, leg = setup.rows[0], setup.leg
        if all(row.angle is None for row in setup.rows):
            return None
        azimuth = self._known_azimuth(first)
        if azimuth is not None and first is not leg:
            return self._on(first, azimuth)
        if leg and leg.azimuth is not None and leg.angle is not None and route[-1].station == setup.station:
            # A loop's first angle is measured from its last station, and so gives the azimuth of its last leg.
            last, zero = route[-2].station, self._on(leg, leg.azimuth).zero
            self._known[last, setup.station] = (zero + self._bend(setup.station, last) + 180) % 360
            self._by_one_angle.add((last, setup.station))
            return _Circle(last, zero, False, first if first.end == last else None, leg)
        if first.azimuth is not None and first.angle is not None:
            return self._on(first, first.azimuth)
        if first.distance is None:
            raise first.fault(
                f"the backsight {first.end} is not a known mark, and no azimuth to it is given or published. "
                "Give its grid azimuth in an azimuth column, or add it to the control."
            )
        angled = next(row for row in setup.rows if row.angle is not None)
        raise angled.fault(
            f"the angle at {setup.station} has no backsight. Begin with a sight: a row with no distance, "
            "to a known mark or with its azimuth."
        )

    def _circle(self, setup: Setup, arrival: Observation) -> _Circle:
        back = self._found.azimuths[arrival] + 180
        first = setup.rows[0] if setup.rows else None
        if first and first is not setup.leg:
            if first.end == arrival.start:
                return self._on(first, back, carried=True)
            azimuth = self._known_azimuth(first)
            more_angles = any(row.angle is not None for row in setup.rows[1:])
            if azimuth is not None and not first.angle and first.distance is None and more_angles:
                return self._on(first, azimuth)
        return _Circle(arrival.start, back - self._bend(setup.station, arrival.start), True)

    def _observe(self, setup: Setup, circle: _Circle | None) -> None:
        last_angle = max(
            (number for number, row in enumerate(setup.rows) if row.angle is not None), default=0
        )
        for number, row in enumerate(setup.rows):
            self._found.azimuths[row] = self._azimuth(row, circle, angles_follow=number < last_angle)
        closings = [
            (row, known)
            for row in setup.rows
            if circle and row not in (circle.row, circle.set_by) and row.angle is not None
            if (known := self._known_azimuth(row)) is not None
        ]
        closings = closings or self._on_own_leg(setup)
        for row, known in closings:
            self._close(setup, row, known)
        for row in setup.rows:
            if row.azimuth is not None:
                self._found.azimuths[row] = row.azimuth
                self._known.setdefault((row.start, row.target), row.azimuth)
        if setup.leg and (setup.leg.azimuth is not None or setup.leg.angle is None):
            self._abandon()
        elif setup.leg and setup.leg not in (row for row, _ in closings):
            self._pending.append(setup)

    def _on_own_leg(self, setup: Setup) -> list[tuple[Observation, float]]:
        """A loop's last angle, turned to a leg that it has already run, closes the angles since that leg.

        The angles that led up to the leg only orient the loop, and nothing checks them.
        """
        angles = {(row.start, row.end): row for row in setup.rows if row.angle is not None}
        for number, earlier in enumerate(self._pending, 1):
            if (leg := earlier.leg) and (row := angles.get((leg.start, leg.end))):
                self._found.unchecked += [before.leg for before in self._pending[:number] if before.leg]
                del self._pending[:number]
                return [(row, self._found.azimuths[leg])]
        return []

    def _azimuth(self, row: Observation, circle: _Circle | None, *, angles_follow: bool) -> float:
        if circle and (row is circle.row or row.angle is not None):
            if row is not circle.row:
                self._found.backsights[row] = circle.backsight
            return (circle.zero + (row.angle or 0) + self._bend(row.start, row.target)) % 360
        if row.distance is None and circle and row.end != circle.backsight and angles_follow:
            raise row.fault(
                f"the sight to {row.end} has no angle, so it could be a new backsight. "
                "A set-up has one backsight, in its first row. Move the row there, or give its angle."
            )
        if row.azimuth is not None:
            return row.azimuth
        if circle and row.end == circle.backsight:
            return (circle.zero + self._bend(row.start, row.target)) % 360
        if (known := self._known_azimuth(row)) is not None:
            return known
        raise row.fault(f"the row from {row.start} to {row.end} has no azimuth and no angle. Fill one in.")

    def _close(self, setup: Setup, row: Observation, known: float) -> None:
        """Spread the misclosure evenly over the angles since the last known azimuth."""
        found = self._found
        misclosure = turn(found.azimuths[row] - known)
        count = len(self._pending) + 1 + ((row.start, row.target) in self._by_one_angle)
        angles = (*(earlier.leg for earlier in self._pending if earlier.leg), row)
        found.closings.append(Closing(row, known, misclosure, angles, count))
        # With no angles behind it, the sight only checks a backsight that is itself known.
        turned = [*self._pending, setup] if self._pending or row is setup.leg else []
        for share, station in enumerate(turned, 1):
            for seen in station.rows:
                if seen in found.backsights and seen.azimuth is None:
                    correction = -misclosure * share / count
                    found.azimuths[seen] = (found.azimuths[seen] + correction) % 360
                    found.corrections[seen] = found.corrections.get(seen, 0.0) + correction
        self._pending = []

    def _abandon(self) -> None:
        self._found.unchecked += [setup.leg for setup in self._pending if setup.leg]
        self._pending = []
