"""Datum shifts for programs, on single values and arrays. One point that cannot be shifted refuses them all.

Grids are looked for under `home` (default: the registry's usual one) and in MONUMENTS_GRIDS. The machinery is
in `registry.geodesy.transformations`, which is loaded on first use.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from registry.errors import ComputationError
from registry.geodesy.arrays import Array, Values, finite, latitudes, plain, wrapped
from registry.geodesy.datums import checked_epoch, parse_datum

_Result = TypeVar("_Result")


@dataclass(frozen=True, kw_only=True)
class Transformed(Generic[Values]):
    """`accuracy_m` is that of the steps alone, at 95%. `steps` and `notes` hold each distinct sentence once.

    There is no `ellipsoid_height` unless one was given and every step carries it.
    """

    latitude: Values
    longitude: Values
    ellipsoid_height: Values | None
    epoch: float | None
    accuracy_m: Values
    steps: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class TransformedHeight(Generic[Values]):
    """Meters. The other fields are as in `Transformed`."""

    height: Values
    accuracy_m: Values
    steps: tuple[str, ...]
    notes: tuple[str, ...]


def transform(
    latitude: Values,
    longitude: Values,
    source: str,
    target: str,
    *,
    ellipsoid_height: Values | None = None,
    epoch: float | None = None,
    to_epoch: float | None = None,
    velocity: str | None = None,
    state: str | None = None,
    home: str | Path | None = None,
) -> Transformed[Values]:
    """A position in another horizontal datum or at another epoch.

    `state` settles a year tag such as NAD83(1995). `velocity` is "zero" (in NAD 83), or north, east and up
    with unit and frame: "4.6,2.3,-2.6 mm/yr NAD83".
    """
    from registry.geodesy.transformations.grids import Grids
    from registry.geodesy.transformations.horizontal import Shifter, Station
    from registry.geodesy.transformations.regions import parse_state
    from registry.geodesy.transformations.velocity import parse_velocity

    heights = np.nan if ellipsoid_height is None else finite(ellipsoid_height, "ellipsoid height")
    shape, rows = _rows(latitude, longitude, heights)
    shared = (
        checked_epoch(epoch),
        parse_velocity(velocity) if velocity else None,
        (parse_state(state),) if state else (),
    )
    datum = parse_datum(source)
    stations = [
        Station(north, east, datum, None if np.isnan(up) else up, *shared) for north, east, up in rows
    ]
    moved = _all_of(Shifter(Grids(home)).shift(stations, parse_datum(target), checked_epoch(to_epoch)))
    carried = ellipsoid_height is not None and all(point.ellipsoid_height is not None for point in moved)
    return Transformed(
        latitude=_column(moved, "latitude", shape),
        longitude=_column(moved, "longitude", shape),
        ellipsoid_height=_column(moved, "ellipsoid_height", shape) if carried else None,
        epoch=moved[0].epoch if moved else None,
        accuracy_m=_column(moved, "accuracy_m", shape),
        steps=_sentences(moved, "steps"),
        notes=_sentences(moved, "notes"),
    )


def transform_height(
    latitude: Values,
    longitude: Values,
    height: Values,
    source: str,
    target: str,
    *,
    home: str | Path | None = None,
) -> TransformedHeight[Values]:
    """A height in meters on another vertical datum, looked up at a NAD 83 position.

    A local datum is written out, like "NGVD29-431.29usft".
    """
    from registry.geodesy.transformations.grids import Grids
    from registry.geodesy.transformations.vertical import Level, Leveler

    leveler, (shape, rows) = Leveler(Grids(home)), _rows(latitude, longitude, finite(height, "height"))
    start, end = leveler.known(source), leveler.known(target)
    raised = _all_of(
        leveler.shift([Level(meters, start, (north, east)) for north, east, meters in rows], end)
    )
    return TransformedHeight(
        height=_column(raised, "metres", shape),
        accuracy_m=_column(raised, "accuracy_m", shape),
        steps=_sentences(raised, "steps"),
        notes=_sentences(raised, "notes"),
    )


def geoid_height(
    latitude: Values, longitude: Values, model: str, *, home: str | Path | None = None
) -> Values:
    """N in meters, from one of NGS's models, such as "GEOID18". An ellipsoid height is H + N."""
    from registry.geodesy.transformations.catalog import parse_geoid
    from registry.geodesy.transformations.geoids import geoid_grid, geoid_heights
    from registry.geodesy.transformations.grids import Grids

    name, (shape, rows) = parse_geoid(model), _rows(latitude, longitude, 0.0)
    wanted = [(geoid_grid(name, north, east), north, east) for north, east, _ in rows]
    heights: Values = _column(_all_of(geoid_heights(Grids(home), wanted)), "metres", shape)
    return heights


def _rows(
    latitude: Values, longitude: Values, height: Array | float
) -> tuple[tuple[int, ...], list[list[float]]]:
    columns = np.broadcast_arrays(latitudes(latitude), wrapped(longitude), height)
    return columns[0].shape, np.column_stack([column.ravel() for column in columns]).tolist()


def _all_of(outcomes: Sequence[_Result | ComputationError]) -> list[_Result]:
    results = []
    for index, outcome in enumerate(outcomes):
        if isinstance(outcome, ComputationError):
            raise ComputationError(f"Point {index + 1}: {outcome}" if len(outcomes) > 1 else str(outcome))
        results.append(outcome)
    return results


def _column(results: Sequence[object], name: str, shape: tuple[int, ...]) -> Any:
    return plain(np.reshape([getattr(result, name) for result in results], shape))


def _sentences(results: Sequence[object], name: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sentence for result in results for sentence in getattr(result, name)))
