"""Every equation of a network, weighted control included, at any place of its stations."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from registry.geodesy.arrays import Array
from registry.survey.gravity import orthometric_correction
from registry.survey.network.baselines import Baselines
from registry.survey.network.batches import EAST, NORTH, UP, Batch
from registry.survey.network.datum import Datum
from registry.survey.network.elimination import Indices
from registry.survey.network.equations import Equations, Scalars, orientations, wrapped
from registry.survey.network.graph import Network
from registry.survey.network.known import Known
from registry.survey.network.observations import Kind, fault_in
from registry.survey.network.options import AdjustmentOptions, GeoidModel
from registry.survey.network.site import Site
from registry.survey.network.space import Space

Measured: TypeAlias = Scalars | Baselines
_SIGMA_EXAMPLES = {Kind.DISTANCE: "3mm", Kind.SLOPE: "3mm", Kind.LEVEL: "1.5mm"}


class WeightedMarks:
    """The published coordinates of marks, as observations of those `axes`."""

    def __init__(self, stations: Indices, axes: tuple[int, ...], known: Known, given: Array) -> None:
        self.stations, self.axes = stations, axes
        self.values = given[stations][:, axes]
        self.fixed = np.zeros(len(stations), bool)
        sigmas = known.sigmas[stations][:, axes]
        correlations = np.array([known.marks[station].correlation for station in stations])[:, None, None]
        self._covariances = (
            sigmas[:, :, None] * sigmas[:, None] * np.where(np.eye(len(axes)), 1, correlations)
        )

    def equations(self, space: Space) -> Equations:
        partials = np.broadcast_to(np.eye(len(self.axes)), self._covariances.shape)
        return Equations(self.values - space.place[self.stations][:, self.axes], self._covariances, partials)


class Model:
    """`groups` are the `measured` batches and then the weighted marks. `columns` has the unknowns of each one's rows,
    and `entries` where their products go in the normal equations. In a plan, nothing has a misclosure.
    """

    def __init__(
        self,
        network: Network,
        known: Known,
        options: AdjustmentOptions,
        geoid: GeoidModel | None,
        *,
        planned: bool,
    ) -> None:
        self.network, self.known, self.options, self.planned = network, known, options, planned
        self.datum = Datum(network, known)
        self.site = Site(network, known, options, geoid, planned=planned)
        self.notes: list[str] = []
        space = self.site.space(self.site.start)
        self.measured = [self._measured(batch, space) for batch in network.batches]
        for group in self.measured:
            self._check(group)
        self.marks = self._weighted_marks()
        self.groups: list[Measured | WeightedMarks] = [*self.measured, *self.marks]
        self.columns = [network.columns(batch) for batch in network.batches]
        self.columns += [network.unknowns[marks.stations][:, marks.axes] for marks in self.marks]
        self.entries = [network.elimination.locate(some[:, :, None], some[:, None]) for some in self.columns]

    def equations(self, place: Array, *, released: bool = False) -> list[Equations]:
        """With the control `released`, those of the measurements alone."""
        space, found = self.site.space(place), []
        for group in self.measured if released else self.groups:
            equations = group.equations(space)
            if self.planned:
                equations = replace(equations, misclosures=np.zeros_like(equations.misclosures))
            elif isinstance(group, Scalars) and group.batch.kind is Kind.DIRECTION:
                equations = _oriented(
                    equations, orientations(equations, group.batch.circles)[group.batch.circles]
                )
            found.append(equations)
        return found

    def rejected(self, place: Array) -> list[tuple[Measured, Equations]]:
        """How the observations that had no weight fit the adjusted stations."""
        found: list[tuple[Measured, Equations]] = []
        for batch in self.network.unused_batches():
            space = self.site.space(place)
            group = self._measured(batch, space)
            equations = group.equations(space)
            if batch.kind is Kind.DIRECTION:
                used = [one for one in self.measured if one.batch.kind is Kind.DIRECTION]
                turns = [orientations(one.equations(space), one.batch.circles) for one in used]
                equations = _oriented(equations, np.concatenate([*turns, [np.nan]])[batch.circles])
            found.append((group, equations))
        return found

    def _measured(self, batch: Batch, space: Space) -> Measured:
        if batch.kind is Kind.VECTOR:
            vectors = (
                self.site.vectors[batch] if batch in self.site.vectors else self.site.rotations.applied(batch)
            )
            return Baselines(batch, vectors, space, self.options)
        if batch.kind is not Kind.LEVEL:
            return Scalars(batch, self.options)
        start, end = batch.lines
        straight = np.linalg.norm(space.place[end, :UP] - space.place[start, :UP], axis=1)
        straight[~(self.site.located[start] & self.site.located[end]) | (straight == 0)] = np.nan
        lengths = batch.column("length")
        if (np.isnan(lengths) & np.isnan(batch.column("sigma")) & np.isfinite(straight)).any():
            self.notes.append("A level run with no length is weighted by the straight line between its ends.")
        levels = Scalars(batch, self.options, np.where(np.isnan(lengths), straight, lengths))
        levels.values = levels.values + self._gravity_corrections(levels, space.place[start, UP])
        return levels

    def _gravity_corrections(self, levels: Scalars, heights: Array) -> Array | float:
        """All or nothing, since a loop that is corrected in part does not close."""
        gravity = self.known.column("gravity")[levels.batch.stations]
        if self.planned or np.isnan(gravity).all():
            return 0.0
        if np.isnan(gravity).any() or np.isnan(levels.values).any():
            self.notes.append(
                "Levels have no orthometric correction, since some of their marks have no gravity."
            )
            return 0.0
        self.notes.append("Levels have Helmert's orthometric correction, from the marks' gravity.")
        return orthometric_correction(heights, levels.values, gravity[:, 0], gravity[:, 1])

    def _check(self, group: Measured) -> None:
        kind, observations = group.batch.kind, group.batch.observations
        empty = np.isnan(group.values.reshape(len(observations), -1)).any(axis=1)
        if empty.any() and not self.planned:
            raise fault_in(
                observations[int(empty.argmax())], f"the {kind} has no value. Give one, or ask for --plan."
            )
        if isinstance(group, Scalars) and np.isnan(group.sigmas).any():
            first = observations[np.isnan(group.sigmas).argmax()]
            if kind in self.options.sigmas:
                raise fault_in(
                    first,
                    "the level has no length, so a sigma per √km cannot weight it. Give it a length or a sigma.",
                )
            example = _SIGMA_EXAMPLES.get(kind, "3")
            raise fault_in(
                first,
                f"the {kind} has no sigma. Give it one, or give one for all, like --sigma {kind}={example}.",
            )

    def _weighted_marks(self) -> list[WeightedMarks]:
        north, east, up = self.known.weighted.T
        shapes = {(NORTH, EAST): north & east, (NORTH,): north & ~east, (EAST,): east & ~north, (UP,): up}
        return [
            WeightedMarks(np.flatnonzero(chosen), axes, self.known, self.site.given)
            for axes, chosen in shapes.items()
            if chosen.any()
        ]


def _oriented(directions: Equations, turns: Array) -> Equations:
    return replace(directions, misclosures=wrapped(directions.misclosures - turns[:, None]))
