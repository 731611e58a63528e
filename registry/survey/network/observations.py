"""What was measured. Lengths are meters, angles are degrees, and the sigmas of angles are seconds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from registry.errors import InputError
from registry.survey.books import BookError


class Kind(StrEnum):
    DISTANCE = "distance"  # horizontal, on the ground, at the mean height of its ends
    SLOPE = "slope"
    ZENITH = "zenith"
    DIRECTION = "direction"
    AZIMUTH = "azimuth"
    ANGLE = "angle"
    LEVEL = "level"
    VECTOR = "vector"
    CONTROL = "control"  # in results only: a coordinate of a weighted mark

    @property
    def angular(self) -> bool:
        return self in (Kind.ZENITH, Kind.DIRECTION, Kind.AZIMUTH, Kind.ANGLE)


class North(StrEnum):
    """What an azimuth is measured from."""

    GRID = "grid"
    GEODETIC = "geodetic"
    ASTRONOMIC = "astronomic"


@dataclass(frozen=True, kw_only=True, slots=True)
class Measurement:
    """One observation from `start` to `end`. An angle is turned `at` a third station, to the right.

    `value` is None for a vector, and may be None in a plan. A `sigma` of None takes the options' sigma for the
    kind, and 0 holds the value fixed. `ppm` of a length is added to its sigma. The centering errors are sigmas of
    the setup, added in quadrature; `height_centering` is that of each of the two setup heights.

    Directions of one `file`, `start` and `set` share a circle. `length` is the route of a level run.

    A `vector` is earth-centered ΔX, ΔY, ΔZ in `frame` at `epoch`; with no frame, in the control's. On a plane it
    is east, north, up. `covariance` is xx, xy, xz, yy, yz, zz, and `factors` multiply its horizontal and vertical
    sigmas. `in_session` fills `set`, `place` and `cross_covariance` for vectors that are correlated.

    A `rejected` observation has no weight, but gets a residual where its stations are adjusted.
    """

    kind: Kind
    start: str
    end: str
    at: str | None = None
    value: float | None = None
    sigma: float | None = None
    ppm: float = 0.0
    set: str | None = None
    north: North = North.GRID
    length: float | None = None
    instrument_height: float = 0.0
    target_height: float = 0.0
    instrument_centering: float = 0.0
    target_centering: float = 0.0
    height_centering: float = 0.0
    vector: tuple[float, ...] | None = None
    covariance: tuple[float, ...] | None = None
    factors: tuple[float, float] = (1.0, 1.0)
    frame: str | None = None
    epoch: float | None = None
    place: int | None = None
    cross_covariance: tuple[float, ...] = ()
    file: str = ""
    line: int = 0
    rejected: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.kind, Kind) and isinstance(self.north, North)):
            self._take_words()
        if cause := self._wrong_stations() or self._wrong_numbers() or self._wrong_value():
            raise fault_in(self, cause)

    @property
    def stations(self) -> tuple[str, ...]:
        """The occupied station first."""
        return (self.start, self.end) if self.at is None else (self.at, self.start, self.end)

    def _take_words(self) -> None:
        """A program may write `kind="distance"`."""
        for name, choices in (("kind", Kind), ("north", North)):
            if (word := getattr(self, name)) not in list(choices):
                raise fault_in(
                    self,
                    f"{word!r} is not a {name}. Use one of {', '.join(choices).removesuffix(', control')}.",
                )
            object.__setattr__(self, name, choices(word))

    def _wrong_stations(self) -> str | None:
        if self.kind is Kind.CONTROL:
            return "control is not a kind of observation. Give the mark as control."
        if (self.at is None) == (self.kind is Kind.ANGLE):
            return "an angle has three stations (at, from, to), and any other observation has two (from, to)."
        if not all(self.stations):
            return f"the {self.kind} lacks the name of a station. Add it."
        if len(set(self.stations)) < len(self.stations):
            return f"the {self.kind} names one station twice ({', '.join(self.stations)}). Correct the name."
        return None

    def _wrong_numbers(self) -> str | None:
        errors = self.instrument_centering, self.target_centering, self.height_centering
        if not all(0 <= error < math.inf for error in (self.sigma or 0, self.ppm, *errors)):
            return "a sigma or centering error is negative or not a number. Correct it."
        numbers = self.value or 0, self.instrument_height, self.target_height
        if not math.isfinite(sum((*numbers, *(self.vector or ()), *(self.covariance or ())))):
            return f"the {self.kind} has a value that is not a number. Correct it."
        if self.length is not None and not 0 < self.length < math.inf:
            return "the length is not above zero. Give the length leveled."
        return None

    def _wrong_value(self) -> str | None:
        if self.kind is Kind.VECTOR:
            if len(self.vector or "xyz") != 3 or len(self.covariance or range(6)) != 6:
                return "a vector has three differences and six covariances."
            if len(self.cross_covariance) != 9 * (self.place or 0):
                return "a vector of a session has nine covariances with each vector before it."
        elif self.value is None:
            return None
        elif self.kind in (Kind.DISTANCE, Kind.SLOPE) and self.value <= 0:
            return "the distance is not above zero. Correct it."
        elif self.kind is Kind.ZENITH and not 0 <= self.value <= 360:
            return f"{self.value:g}° is not a zenith angle, which is 90° on a level sight. Correct it."
        return None


def fault_in(observation: Measurement, cause: str) -> BookError:
    return BookError(observation.line, cause, observation.file or None)


def in_session(
    vectors: Sequence[Measurement], name: str, covariance: Sequence[Sequence[float]]
) -> tuple[Measurement, ...]:
    """The vectors as one session, given the whole covariance matrix of their ΔX, ΔY, ΔZ in order.

    Each keeps its own three rows of the matrix, so any of them can later be rejected or left out.
    """
    if {len(covariance), *map(len, covariance)} != {3 * len(vectors)}:
        raise InputError(f"Session {name} needs a covariance matrix with three rows for each of its vectors.")
    members = []
    for place, vector in enumerate(vectors):
        first = 3 * place
        rows = covariance[first : first + 3]
        own = tuple(float(rows[i][first + j]) for i in range(3) for j in range(i, 3))
        cross = tuple(float(value) for row in rows for value in row[:first])
        members.append(replace(vector, set=name, place=place, covariance=own, cross_covariance=cross))
    return tuple(members)
