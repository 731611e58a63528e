"""The control of a network as arrays over its stations, in meters."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from registry.errors import InputError
from registry.geodesy.arrays import Array
from registry.geodesy.projections import ZONE_MARGIN, Projection
from registry.survey.network.batches import EAST, NORTH, UP
from registry.survey.network.control import Control
from registry.survey.network.elimination import Mask
from registry.survey.network.graph import Network
from registry.survey.network.options import AdjustmentOptions
from registry.survey.stations import PLANE, Frame, epoch_cautions, one_datum
from registry.wording import listed


class Known:
    """`marks` has one for each station, and then the rest of the control, which may lend its heights.

    `place` is each mark's northing, easting and orthometric height, with NaN where it is not known.
    `curved_on` is the projection, unless there are only levels, which need none.
    """

    def __init__(
        self,
        network: Network,
        control: Sequence[Control],
        projection: Projection | None,
        options: AdjustmentOptions,
    ) -> None:
        by_name = {mark.id: mark for mark in control}
        if len(by_name) < len(control):
            twice = [name for name, count in Counter(mark.id for mark in control).items() if count > 1]
            raise InputError(f"The control lists {listed(twice)} more than once. Keep one row for each.")
        self.count = len(network.names)
        self.marks = [by_name.pop(name, _NOTHING) for name in network.names] + list(by_name.values())
        self._projection, self._options = projection, options
        self.curved_on = projection if network.dimensions > 1 else None
        self.unit = projection.unit if projection else options.unit
        self.place = np.column_stack((self._positions(network), self.column("height_m")))
        self.ellipsoid_heights, self.geoid_heights = (
            self.column("ellipsoid_height_m"),
            self.column("geoid_height_m"),
        )

        given = np.isfinite(self.place[: self.count])
        heights = self.ellipsoid_heights if self.curved_on else self.ellipsoid_heights - self.geoid_heights
        given[:, UP] |= np.isfinite(heights[: self.count])
        given &= network.active
        own = self.marks[: self.count]
        self.sigmas: Array = np.where(given, np.array([mark.sigmas for mark in own], dtype=float), np.nan)
        self.held: Mask = self.sigmas == 0
        self.weighted: Mask = self.sigmas > 0
        self.constrained: Mask = self.held | self.weighted
        self.defines_datum: Mask = given & np.array([mark.defines_datum for mark in own])[:, None]

    def column(self, name: str) -> Array:
        return np.array([getattr(mark, name) for mark in self.marks], dtype=float)

    def _positions(self, network: Network) -> Array:
        grid = np.column_stack((self.column("northing"), self.column("easting")))
        latitude, longitude = self.column("latitude"), self.column("longitude")
        angular = np.isnan(grid[:, NORTH]) & np.isfinite(latitude)
        if self._projection and angular.any():
            grid[angular] = np.column_stack(self._projection.to_grid(latitude[angular], longitude[angular]))
        elif len(lost := np.flatnonzero(angular[: self.count] & network.active[:, NORTH])):
            raise InputError(
                f"Latitude and longitude are given for {listed([network.names[s] for s in lost])}, but a plane has "
                "none. Name a projection with --crs."
            )
        return self.unit.to_metres(grid)

    def _relied_on(self, *axes: int) -> list[Control]:
        chosen = (self.constrained | self.defines_datum)[:, axes].any(axis=1)
        return [self.marks[station] for station in np.flatnonzero(chosen)]

    def frame(self) -> Frame:
        marks = self._relied_on(NORTH, EAST)
        datum = one_datum({mark.datum: mark.id for mark in marks}) or self._options.datum
        epochs = {mark.epoch for mark in marks} - {None}
        epoch = epochs.pop() if len(epochs) == 1 else None
        if self._projection is None:
            return Frame(PLANE, self.unit, datum or "assumed", epoch)
        return Frame(self._projection.name, self.unit, datum or str(self._projection.datum), epoch)

    def vertical_datum(self) -> str | None:
        marks = (mark for mark in self._relied_on(UP) if mark.height_m is not None)
        return one_datum({mark.vertical_datum: mark.id for mark in marks}, "--vertical-datum")

    def cautions(self) -> Iterator[str]:
        yield from (caution for mark in self._relied_on(NORTH, EAST, UP) for caution in mark.cautions)
        yield from epoch_cautions(mark.epoch for mark in self._relied_on(NORTH, EAST))
        yield from self.curved_on.cautions if self.curved_on else ()
        stations = np.flatnonzero(self.constrained[:, NORTH])
        if (projection := self._projection) and len(stations):
            north, east = self.unit.from_metres(self.place[stations, :UP]).T
            points = zip(stations, *projection.to_geographic(north, east), strict=True)
            if outside := [
                self.marks[s].id for s, lat, lon in points if not projection.covers(lat, lon, ZONE_MARGIN)
            ]:
                yield f"Control lies outside {projection.name}: {listed(outside)}. Check the zone and the unit."

    def notes(self) -> Iterator[str]:
        yield from (note for mark in self._relied_on(NORTH, EAST, UP) for note in mark.notes)


_NOTHING = Control(id="")
