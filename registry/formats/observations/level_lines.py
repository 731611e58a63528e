"""A digital level's rod readings as differences of height."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from statistics import fmean

from registry.errors import InputError
from registry.formats.observations.job import Job
from registry.survey.network.observations import Kind

_RUNNINGS_M = 0.002  # between the two differences of one setup
_HEIGHT_M = 0.0005  # between the level's own height and the one that its readings give
_OTHER_POINT_M = 0.05


@dataclass(frozen=True)
class Reading:
    line: int
    point: str
    rod: float
    distance: float | None


@dataclass(frozen=True)
class _Run:
    """From the last named point, at `line`, to where the rod now stands."""

    start: str
    line: int
    rise: float = 0.0
    length: float = 0.0


class LevelLines:
    """A setup is all the backsights and foresights between the same two points, in any order."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._back: list[Reading] = []
        self._fore: list[Reading] = []
        self._open: tuple[str, _Run] | None = None  # a turning point, and the run that has reached it
        self._last: tuple[list[Reading], _Run] | None = None  # the backsights of the setup that ended last
        self._height: tuple[str, float] | None = None

    def backsight(self, reading: Reading) -> None:
        if self._back and self._back[0].point != reading.point:
            self._end_setup()
        self._back.append(reading)

    def foresight(self, reading: Reading) -> None:
        if self._fore and self._fore[0].point != reading.point:
            self._end_setup()
        self._fore.append(reading)

    def intermediate(self, reading: Reading) -> None:
        if self._back:
            backs, run = self._back, self._run_to(self._back[0])
        elif self._last:
            backs, run = self._last
        else:
            raise InputError(
                "an intermediate sight comes before any backsight. Take it out, or add the backsight."
            )
        self._add(_onward(run, backs, [reading]), reading.point, reading.line)

    def single(self) -> None:
        self._job.warn("a single reading outside a line gives no difference of height.")

    def height(self, point: str, height: float) -> None:
        """The level's own height of a point ends a setup, and checks its readings."""
        if self._back and self._fore and self._fore[0].point == point:
            start, rise = self._back[0].point, _mean(self._back) - _mean(self._fore)
            miss = abs(self._height[1] + rise - height) if self._height and self._height[0] == start else 0
            if miss > _HEIGHT_M:
                self._job.warn(
                    f"the level's height of {point} is {miss * 1000:,.1f} mm from what the readings give, which are "
                    "used. One may have been edited or taken out."
                )
            self._end_setup()
        self._height = point, height

    def end_line(self) -> None:
        self._end_setup()
        self._close()
        self._last = self._height = None

    def finish(self) -> None:
        self.end_line()
        _warn_of_reused_names(self._job)

    def _end_setup(self) -> None:
        (backs, fores), self._back, self._fore = (self._back, self._fore), [], []
        if not (backs and fores):
            for reading in (backs or fores)[:1]:
                self._job.warn("a rod reading has no other to go with it, and gives no height.", reading.line)
            return
        rises = [back.rod - fore.rod for back, fore in zip(backs, fores, strict=False)]
        if (spread := max(rises) - min(rises)) > _RUNNINGS_M:
            self._job.warn(
                f"the setup's differences of height are {spread * 1000:.1f} mm apart.", backs[0].line
            )
        run = self._run_to(backs[0])
        self._last, self._open = (backs, run), (fores[0].point, _onward(run, backs, fores))
        if not self._is_turning(fores[0].point):
            self._close()

    def _run_to(self, back: Reading) -> _Run:
        if self._open and self._open[0] == back.point:
            return self._open[1]
        self._close()
        return _Run(back.point, back.line)

    def _close(self) -> None:
        if self._open:
            (end, run), self._open = self._open, None
            self._add(run, end, run.line)

    def _add(self, run: _Run, end: str, line: int) -> None:
        if run.start == end:
            self._job.warn(
                f"the run returns to {end} within {abs(run.rise) * 1000:,.1f} mm, and gives no height.", line
            )
        else:
            self._job.add(Kind.LEVEL, run.start, end, value=run.rise, length=run.length or None, line=line)

    def _is_turning(self, name: str) -> bool:
        for pattern in self._job.options.turning_points:
            if span := re.fullmatch(r"(\d{1,9})-(\d{1,9})", pattern):
                if name.isdecimal() and len(name) < 10 and int(span[1]) <= int(name) <= int(span[2]):
                    return True
            elif fnmatchcase(name.upper(), pattern.upper()):
                return True
        return False


def _onward(run: _Run, backs: list[Reading], fores: list[Reading]) -> _Run:
    length = sum(fmean(reading.distance or 0 for reading in side) for side in (backs, fores))
    return _Run(run.start, run.line, run.rise + _mean(backs) - _mean(fores), run.length + length)


def _mean(readings: list[Reading]) -> float:
    return fmean(reading.rod for reading in readings)


def _warn_of_reused_names(job: Job) -> None:
    """Crews number the turning points of each line from 1, which the adjustment would take for the same points."""
    heights: dict[str, tuple[str, float]] = {}  # each with the point that it is reckoned from
    reused: dict[str, int] = {}
    for row in job.observations:
        if row.kind is Kind.LEVEL and row.value is not None:
            origin, height = heights.setdefault(row.start, (row.start, 0.0))
            earlier = heights.get(row.end)
            if earlier and earlier[0] == origin and abs(earlier[1] - height - row.value) > _OTHER_POINT_M:
                reused.setdefault(row.end, row.line)
            heights[row.end] = origin, height + row.value
    if reused:
        job.warn(
            f"the name {', '.join(list(reused)[:8])}{', …' * (len(reused) > 8)} comes again at another height. "
            "If these are turning points, say so, like --turning-points 1-99.",
            min(reused.values()),
        )
