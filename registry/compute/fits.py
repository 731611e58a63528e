"""Fits a shift to the marks that have values in both of two datums."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from registry.compute.context import Context
from registry.compute.draft import Draft
from registry.compute.positions import Locating
from registry.errors import ComputationError, InputError
from registry.geodesy.arrays import Array
from registry.geodesy.datums import SAME_EPOCH, UNKNOWN, Datum, parse_datum
from registry.geodesy.ellipsoids import GRS80
from registry.geodesy.transformations.catalog import frames, plate_frames
from registry.geodesy.transformations.fitted import FittedShift
from registry.geodesy.transformations.fitting import FEWEST_MARKS, Figures, Fit, fit
from registry.geodesy.transformations.horizontal import Shifted, Shifter
from registry.geodesy.transformations.planning import Planner
from registry.geodesy.transformations.regions import regions
from registry.geodesy.transformations.vertical import ELLIPSOID, Level, Leveler, Raised
from registry.records.codes import Origin
from registry.records.fit_report import FitReport, Outlier, Trial
from registry.records.monument import Monument
from registry.records.preference import best_height, best_position
from registry.records.published import Published
from registry.records.values import Height, Position


class _Pair(NamedTuple):
    mark: Published
    start: Position
    end: Position


class Fitter:
    """Only surveyed values take part: none from a map, and none that a transformation made."""

    def __init__(self, context: Context, state: str | None = None) -> None:
        office = context.office
        self._locating = Locating(Shifter(context.grids, office.datum_tags), None, (state, office.state))
        self._leveler = Leveler(context.grids, office.local_vertical_datums)

    def horizontal(
        self, name: str | None, marks: Iterable[Monument], source: str, target: str
    ) -> tuple[FittedShift, FitReport]:
        tags = _fixed_datum(source), _fixed_datum(target)
        pairs = [pair for mark in marks if (pair := self._pair(Published.of(mark), *tags))]
        _require_enough(len(pairs), "surveyed positions", *map(str, tags))
        start = np.array([pair.start.geographic() for pair in pairs])
        end = np.array([pair.end.geographic() for pair in pairs])
        shifts = (end - start + 180) % 360 - 180
        latitude, longitude = start.T
        meters = np.radians(
            [
                GRS80.meridian_radius(latitude),
                GRS80.prime_vertical_radius(latitude) * np.cos(np.radians(latitude)),
            ]
        )
        found = fit(latitude, longitude, shifts, meters.T)
        moved = self._locating.shift([(pair.mark, pair.start) for pair in pairs], tags[1])
        national = [
            GRS80.inverse(outcome.latitude, outcome.longitude, *pair.end.geographic()).distance
            if isinstance(outcome, Shifted)
            else outcome
            for outcome, pair in zip(moved, pairs, strict=True)
        ]
        trials = [_trial("position", found, [pair.mark for pair in pairs], national)]
        rises, heights = self._ellipsoid_heights(pairs, moved, trials)
        model = FittedShift(
            name=name or "",
            source=str(tags[0]),
            target=str(tags[1]),
            state=self._one_state(pairs, tags),
            shifts=_rows(start, shifts, found),
            rises=rises,
            accuracy=found.accuracy,
            height_accuracy=heights.accuracy if heights else None,
        )
        return model, FitReport(
            name=name, source=model.source, target=model.target, marks=len(pairs), trials=tuple(trials)
        )

    def vertical(
        self, name: str | None, marks: Iterable[Monument], source: str, target: str
    ) -> tuple[FittedShift, FitReport]:
        source, target = self._leveler.name(source), self._leveler.name(target)
        if source == target or {source, target} & {ELLIPSOID, UNKNOWN}:
            raise InputError("A vertical shift joins two named vertical datums, such as NGVD29 and NAVD88.")
        both = [
            (Draft(Published.of(mark), source=mark.position), start, end)
            for mark in marks
            if (start := self._leveled(mark, source)) and (end := self._leveled(mark, target))
        ]
        places = self._locating.places([draft for draft, _, _ in both])
        placed = [
            (*each, place) for each, place in zip(both, places, strict=True) if isinstance(place, tuple)
        ]
        _require_enough(len(placed), "a position and surveyed heights", source, target)
        points = np.array([place for *_, place in placed])
        rises = np.array([[end.metres - start.metres] for _, start, end, _ in placed])
        found = fit(points[:, 0], points[:, 1], rises, np.ones_like(rises))
        raised = self._leveler.shift(
            [Level(start.metres, source, place) for _, start, _, place in placed], target
        )
        national = [
            abs(outcome.metres - end.metres) if isinstance(outcome, Raised) else outcome
            for outcome, (_, _, end, _) in zip(raised, placed, strict=True)
        ]
        trial = _trial("height", found, [draft.mark for draft, *_ in placed], national)
        model = FittedShift(
            name=name or "",
            source=source,
            target=target,
            vertical=True,
            rises=_rows(points, rises, found),
            height_accuracy=found.accuracy,
        )
        return model, FitReport(name=name, source=source, target=target, marks=len(placed), trials=(trial,))

    def _pair(self, mark: Published, source: Datum, target: Datum) -> _Pair | None:
        surveyed = [p for p in mark.positions if not p.rough and p.origin is not Origin.TRANSFORMED]
        if len(surveyed) < 2:
            return None
        planner = self._locating.planner(mark, surveyed[0])
        start, end = (
            best_position(p for p in surveyed if _is_in(p, tag, planner)) for tag in (source, target)
        )
        return _Pair(mark, start, end) if start and end and start is not end else None

    def _ellipsoid_heights(
        self, pairs: Sequence[_Pair], moved: Sequence[Shifted | ComputationError], trials: list[Trial]
    ) -> tuple[tuple[tuple[float, ...], ...], Fit | None]:
        """The model's rows for ellipsoid heights, where enough marks have both. Their trial joins `trials`."""
        rows = [
            (pair, outcome, end - start, end)
            for pair, outcome in zip(pairs, moved, strict=True)
            if (start := pair.start.ellipsoid_height_m) is not None
            and (end := pair.end.ellipsoid_height_m) is not None
        ]
        points = np.array([pair.start.geographic() for pair, *_ in rows]).reshape(-1, 2)
        rises = np.array([[rise] for _, _, rise, _ in rows])
        try:
            found = fit(points[:, 0], points[:, 1], rises, np.ones_like(rises))
        except ComputationError:  # too few, or on one line: the shift then carries no ellipsoid heights
            return (), None
        national = [_height_miss(outcome, end) for _, outcome, _, end in rows]
        trials.append(_trial("ellipsoid height", found, [pair.mark for pair, *_ in rows], national))
        return _rows(points, rises, found), found

    def _one_state(self, pairs: Sequence[_Pair], tags: tuple[Datum, Datum]) -> str | None:
        """The marks' usual state. A tag must stand for one realization at all of them."""
        planners = Counter(self._locating.planner(pair.mark, pair.start) for pair in pairs)
        for tag in tags:
            meanings = {planner.name(tag) for planner in planners} - {str(tag)}
            if len(meanings) > 1:
                raise ComputationError(
                    f"{tag} stands for {' and '.join(sorted(meanings))} at different marks. Give one --state."
                )
        return next((planner.state for planner, _ in planners.most_common() if planner.state), None)

    def _leveled(self, mark: Monument, datum: str) -> Height | None:
        return best_height(
            height
            for height in mark.heights
            if self._leveler.name(height.datum or UNKNOWN) == datum
            and height.origin is not Origin.TRANSFORMED
            and not (height.rough or (height.method or "").upper().startswith("VERTCON"))
        )


def _fixed_datum(text: str) -> Datum:
    datum = parse_datum(text, keep_unknown=True)
    on_plates = {region.frame for region in regions().values()} | plate_frames().keys()
    if datum.family == UNKNOWN or str(datum) in frames() - on_plates:
        raise InputError(
            f"A shift cannot be fitted to {datum}, where a mark has no fixed place. "
            "Use one like NAD83(2011) or NATRF2022."
        )
    return datum


def _is_in(position: Position, datum: Datum, planner: Planner) -> bool:
    usual = planner.own_epoch(datum)
    at_the_epoch = usual is None or position.epoch is None or abs(position.epoch - usual) < SAME_EPOCH
    return at_the_epoch and planner.name(position.tag) == planner.name(datum)


def _require_enough(count: int, what: str, source: str, target: str) -> None:
    if count < FEWEST_MARKS:
        raise ComputationError(
            f"A fit takes at least {FEWEST_MARKS} marks with {what} in both {source} and {target}, and there are "
            f"{count}. Bring in the values in each datum with `monuments import`, or give --pairs."
        )


def _height_miss(outcome: Shifted | ComputationError, published: float) -> float | ComputationError:
    if isinstance(outcome, ComputationError):
        return outcome
    if outcome.ellipsoid_height is None:
        return ComputationError("The grids carry no ellipsoid heights between these datums.")
    return abs(outcome.ellipsoid_height - published)


def _rows(points: Array, values: Array, found: Fit) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.column_stack([points, values])[found.kept].round(12).tolist()))


def _trial(
    quantity: str, found: Fit, marks: Sequence[Published], national: Sequence[float | ComputationError]
) -> Trial:
    misses = [miss for miss in national if not isinstance(miss, ComputationError)]
    outliers = sorted(np.flatnonzero(~found.kept).tolist(), key=lambda index: -found.misses[index])
    return Trial(
        quantity=quantity,
        leave_one_out=Figures.of(found.misses),
        far=Figures.of(found.far_misses),
        gap_m=found.accuracy.gap_m,
        national=Figures.of(np.array(misses)) if misses else None,
        national_refusal=None if misses else str(national[0]),
        outliers=tuple(
            Outlier(f"{marks[index].network}:{marks[index].id}", round(float(found.misses[index]), 4))
            for index in outliers
        ),
    )
