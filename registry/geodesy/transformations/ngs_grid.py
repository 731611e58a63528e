"""NGS's `.b` grids, which PROJ does not read: Fortran records of 4-byte floats, south row first."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from registry.geodesy.arrays import Array

# A record's length; south, west (0° to 360°) and the two spacings; rows, columns and kind; the length again.
_HEADER = struct.Struct("<i4d3ii")


@dataclass(frozen=True, eq=False)
class NgsGrid:
    south: float
    west: float
    latitude_step: float
    longitude_step: float
    values: NDArray[np.float32]

    @classmethod
    def read(cls, path: Path) -> "NgsGrid":
        """Raises ValueError or struct.error unless every record is whole."""
        content = path.read_bytes()
        length, south, west, latitude_step, longitude_step, rows, columns, _, _ = _HEADER.unpack_from(content)
        records = np.frombuffer(content, "<f4", offset=_HEADER.size).reshape(rows, columns + 2)
        lengths = records[:, [0, -1]].view("<i4")
        if length != _HEADER.size - 8 or (lengths != 4 * columns).any() or min(rows, columns) < 3:
            raise ValueError("not a grid of NGS's")
        return cls(south, west, latitude_step, longitude_step, records[:, 1:-1])

    def at(self, latitude: Array, longitude: Array) -> Array:
        """Biquadratic about the nearest node, as in NGS's NCAT. NaN outside the grid."""
        nodes, down, across = self._around(latitude, longitude)
        values: Array = np.einsum("pij,pi,pj->p", nodes, _quadratic(down), _quadratic(across))
        return values

    def least_at(self, latitude: Array, longitude: Array) -> Array:
        """The least of the nine nodes that `at` rests on."""
        least: Array = self._around(latitude, longitude)[0].min(axis=(1, 2))
        return least

    def _around(self, latitude: Array, longitude: Array) -> tuple[Array, Array, Array]:
        """The 3 × 3 nodes about each point, and the point's place from the middle one, in spacings."""
        rows, columns = self.values.shape
        y = (latitude - self.south) / self.latitude_step
        x = (longitude - self.west) % 360 / self.longitude_step
        inside = (y >= 0) & (y <= rows - 1 + 1e-9) & (x <= columns - 1 + 1e-9)
        row = np.clip(np.floor(np.where(inside, y, 0) + 0.5), 1, rows - 2).astype(int)
        column = np.clip(np.floor(np.where(inside, x, 0) + 0.5), 1, columns - 2).astype(int)
        near = np.arange(-1, 2)
        nodes = self.values[row[:, None, None] + near[:, None], column[:, None, None] + near]
        return np.where(inside[:, None, None], nodes.astype(float), np.nan), y - row, x - column


def _quadratic(offset: Array) -> Array:
    """Lagrange's weights for nodes at -1, 0 and 1."""
    return np.column_stack([offset * (offset - 1) / 2, 1 - offset**2, offset * (offset + 1) / 2])
