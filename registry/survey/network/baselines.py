"""GNSS vectors: brought to the control's frame, weighted by session, and compared in the horizon at their middle."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from registry.geodesy.arrays import Array
from registry.geodesy.datums import parse_datum
from registry.geodesy.transformations.catalog import frame_shifts, frames
from registry.geodesy.transformations.helmert import helmert
from registry.geodesy.transformations.regions import region_at
from registry.geodesy.transformations.routes import route
from registry.survey.network.batches import UP, Batch
from registry.survey.network.equations import Equations
from registry.survey.network.observations import Kind, Measurement, fault_in
from registry.survey.network.options import AdjustmentOptions
from registry.survey.network.space import Space
from registry.survey.stations import Frame

_SYMMETRIC = [[0, 1, 2], [1, 3, 4], [2, 4, 5]]


class Rotations:
    """Turns vectors into a frame. `point` is the network's latitude and longitude, and None on a plane.

    A vector is turned at its own epoch into the frame that is fixed to the plate, where it is taken to be at rest.
    """

    def __init__(self, frame: Frame, point: tuple[float, float] | None) -> None:
        self._frame, self._flat = frame, point is None
        self._region = region = region_at(*point) if point else None
        self._shifts = [s for s in frame_shifts() if not s.regions or (region and region.key in s.regions)]
        self.notes: dict[str, None] = {}

    def applied(self, batch: Batch) -> Array:
        vectors = np.array([one.vector or (np.nan,) * 3 for one in batch.observations], dtype=float)
        groups: dict[tuple[str, float | None], list[int]] = defaultdict(list)
        for row, one in enumerate(batch.observations):
            if one.frame and not self._flat:
                groups[one.frame, one.epoch].append(row)
            elif not self._flat:
                self.notes[f"Vectors that name no frame are taken to be in {self._frame.datum}."] = None
        for (frame, _), rows in groups.items():
            vectors[rows] = vectors[rows] @ self._matrix(frame, batch.observations[rows[0]]).T
        return vectors

    def _matrix(self, frame: str, vector: Measurement) -> Array:
        source, target = self._name(frame), self._name(self._frame.datum)
        stops = [(source, target, vector.epoch)]
        if self._region and self._frame.epoch and vector.epoch and target in frames():
            plate = self._region.frame
            stops = [(source, plate, vector.epoch), (plate, target, self._frame.epoch)]
        corners = np.hstack(
            (np.zeros((3, 1)), np.eye(3) * 1e6)
        )  # the translation drops out of their differences
        for start, end, epoch in stops:
            corners = self._moved(corners, start, end, epoch, vector)
        if source != target:
            self.notes[f"Vectors in {source} are rotated to {target}, each at its own epoch."] = None
        matrix: Array = (corners[:, 1:] - corners[:, :1]) / 1e6
        return matrix

    def _moved(self, xyz: Array, source: str, target: str, epoch: float | None, vector: Measurement) -> Array:
        way = route(self._shifts, source, target, lambda _: 1.0)
        if way is None:
            raise fault_in(
                vector,
                f"the vector is in {vector.frame}, which cannot be rotated to the control's {self._frame.datum}. "
                "Name a realization for each, such as IGS14 and NAD83(2011).",
            )
        for shift, backwards in way:
            if shift.epoch is not None:
                if epoch is None:
                    raise fault_in(
                        vector, f"the vector is in {vector.frame} and has no epoch. Give its date."
                    )
                xyz = helmert(xyz, shift.parameters, shift.rates, epoch - shift.epoch, backwards=backwards)
        return xyz

    def _name(self, tag: str) -> str:
        """The realizations of NAD 83 differ in their coordinates, but share their axes."""
        datum = parse_datum(tag, keep_unknown=True)
        if datum.family == "NAD83" and self._region and str(datum) not in frames():
            return self._region.frame
        return str(datum)


class Baselines:
    """A batch of vectors, each as north, east and up in the mean horizon of its ends.

    That is where NGS scales horizontal and vertical sigmas, and it makes a vector and its reverse weigh the same.
    """

    def __init__(self, batch: Batch, vectors: Array, space: Space, options: AdjustmentOptions) -> None:
        self.batch = batch
        start, end = batch.lines
        left, _, right = np.linalg.svd(space.axes[start] + space.axes[end])
        self._horizons = left @ right  # the mean, made square again
        self.values: Array = np.einsum("gij,gj->gi", self._horizons, vectors)
        self.fixed = np.zeros(len(batch.members), bool)
        lengths = np.linalg.norm(space.xyz[end] - space.xyz[start], axis=1)
        self._covariances = self._weighted(lengths, options)

    def equations(self, space: Space) -> Equations:
        batch, (start, end) = self.batch, self.batch.lines
        raised = batch.column("instrument_height"), batch.column("target_height")
        computed = np.einsum("gij,gj->gi", self._horizons, space.line(space.xyz, start, end, raised))
        moves = space.axes.transpose(0, 2, 1).copy()
        moves[:, :, :UP] *= space.stretch[:, None, None]
        partials = np.concatenate((-self._horizons @ moves[start], self._horizons @ moves[end]), axis=2)
        misclosures = (self.values - computed).reshape(len(batch.members), -1)
        return Equations(misclosures, self._covariances, self._by_session(partials))

    def _weighted(self, lengths: Array, options: AdjustmentOptions) -> Array:
        batch = self.batch
        rows, size = batch.members.shape
        stated = np.array([one.covariance or (np.nan,) * 6 for one in batch.observations])[:, _SYMMETRIC]
        sigmas = np.where(
            np.isnan(own := batch.column("sigma")), options.sigmas.get(Kind.VECTOR, np.nan), own
        )
        ppm = np.where(np.isnan(own), options.ppm.get(Kind.VECTOR, 0.0), batch.column("ppm"))
        usual = ((sigmas + ppm * 1e-6 * lengths) ** 2)[:, None, None] * np.eye(3)
        whole = self._by_session(np.where(np.isnan(stated), usual, stated))
        if size > 1:
            for row in range(rows):
                _correlate(whole[row], batch.observations[row * size : (row + 1) * size])

        factors = (batch.column("factors") * options.vector_factors)[:, [0, 0, 1]]
        turn = self._by_session(factors[:, :, None] * self._horizons)
        across = batch.column("instrument_centering") ** 2 + batch.column("target_centering") ** 2
        centering = np.column_stack((across, across, 2 * batch.column("height_centering") ** 2))
        found: Array = turn @ whole @ turn.transpose(0, 2, 1) + self._by_session(
            centering[:, None] * np.eye(3)
        )
        self._check(found)
        return found

    def _by_session(self, blocks: Array) -> Array:
        """Each vector's block, laid along the diagonal of its session's."""
        rows, size = self.batch.members.shape
        _, high, wide = blocks.shape
        whole = np.zeros((rows, size, high, size, wide))
        for place in range(size):
            whole[:, place, :, place] = blocks[place::size]
        return whole.reshape(rows, size * high, size * wide)

    def _check(self, covariances: Array) -> None:
        size = self.batch.members.shape[1]
        used = np.array([not one.rejected for one in self.batch.observations[::size]])
        if len(lacking := np.flatnonzero(used & np.isnan(covariances).any(axis=(1, 2)))):
            first = self.batch.observations[lacking[0] * size]
            raise fault_in(first, "the vector has no covariance. Give one, or give --sigma vector=VALUE.")
        values = np.linalg.eigvalsh(np.nan_to_num(covariances))
        if len(wrong := np.flatnonzero(used & (values[:, 0] <= 1e-12 * values[:, -1]))):
            whose = "the vector's session" if size > 1 else "the vector"
            raise fault_in(
                self.batch.observations[wrong[0] * size],
                f"the covariance of {whose} is not positive definite. Check its digits and their order: "
                "xx, xy, xz, yy, yz, zz.",
            )


def _correlate(matrix: Array, session: Sequence[Measurement]) -> None:
    places = [one.place or 0 for one in session]
    for row, one in enumerate(session[1:], 1):
        if places[row] == places[row - 1]:
            raise fault_in(
                one, f"session {one.set} has two vectors in one place. Give each session its own name."
            )
        cross = np.reshape(one.cross_covariance, (3, -1, 3))[:, places[:row]].reshape(3, -1)
        matrix[3 * row : 3 * row + 3, : 3 * row] = cross
        matrix[: 3 * row, 3 * row : 3 * row + 3] = cross.T
