"""Points of control, and the coordinate system that a computation is made in."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from registry.errors import ComputationError
from registry.geodesy.projections import ZONE_MARGIN, Projection
from registry.geodesy.units import Unit

PLANE = "plane"  # in place of a CRS, for assumed coordinates


@dataclass(frozen=True, kw_only=True)
class Station:
    """A point with a known position. `height_m` is orthometric.

    `laplace` is seconds of arc. `azimuths` are the geodetic azimuths published to other marks.
    `rough_places` is set for a position that only serves to find the mark: the decimals of a meter worth keeping.
    `cautions` and `notes` pass into every result that rests on the station.
    """

    id: str
    latitude: float
    longitude: float
    height_m: float | None = None
    geoid_height_m: float | None = None
    ellipsoid_height_m: float | None = None
    datum: str | None = None
    epoch: float | None = None
    vertical_datum: str | None = None
    laplace: float | None = None
    azimuths: Mapping[str, float] = field(default_factory=dict)
    rough_places: int | None = None
    description: str | None = None
    cautions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def on_grid(
        cls,
        id: str,
        projection: Projection,
        northing: float,
        easting: float,
        height: float | None = None,
        geoid_height: float | None = None,
        **more: Any,
    ) -> "Station":
        """A station from grid coordinates and heights, all in the projection's unit."""
        latitude, longitude = projection.to_geographic(northing, easting)
        height_m, geoid_m = (
            None if v is None else projection.unit.to_metres(v) for v in (height, geoid_height)
        )
        return cls(
            id=id, latitude=latitude, longitude=longitude, height_m=height_m, geoid_height_m=geoid_m, **more
        )

    @property
    def point(self) -> tuple[float, float]:
        return self.latitude, self.longitude

    @property
    def separation_m(self) -> float | None:
        """The geoid height, or what the other two heights imply."""
        if self.geoid_height_m is None and self.ellipsoid_height_m is not None and self.height_m is not None:
            return self.ellipsoid_height_m - self.height_m
        return self.geoid_height_m


@dataclass(frozen=True)
class Frame:
    """The coordinate system of a result. `unit` is that of every length whose name does not give one."""

    crs: str
    unit: Unit
    datum: str
    epoch: float | None = None


def common_frame(projection: Projection, stations: Iterable[Station]) -> Frame:
    """The frame that the stations share. Survey-grade positions on different datum tags are refused."""
    listed = list(stations)
    exact = [station for station in listed if station.rough_places is None] or listed[:1]
    datum = one_datum({station.datum: station.id for station in exact}) or str(projection.datum)
    epochs = {station.epoch for station in exact}
    return Frame(projection.name, projection.unit, datum, epochs.pop() if len(epochs) == 1 else None)


def one_datum(marks: Mapping[str | None, str], option: str = "--datum") -> str | None:
    """The only datum that is stated, given a mark on each. `option` would bring several to one."""
    stated = {tag: name for tag, name in marks.items() if tag}
    if len(stated) > 1:
        held = " and ".join(f"{name} is on {tag}" for tag, name in stated.items())
        raise ComputationError(f"{held}. Bring them to one datum first, with convert or {option}.")
    return next(iter(stated), None)


def cautions_of(projection: Projection, stations: Iterable[Station]) -> list[str]:
    listed = list(stations)
    cautions = [*projection.cautions, *(caution for station in listed for caution in station.cautions)]
    cautions += [
        f"{station.id} lies outside {projection.name}."
        for station in listed
        if not projection.covers(*station.point, ZONE_MARGIN)
    ]
    return list(dict.fromkeys((*cautions, *epoch_cautions(station.epoch for station in listed))))


def epoch_cautions(epochs: Iterable[float | None]) -> Iterator[str]:
    if len(stated := {epoch for epoch in epochs if epoch is not None}) > 1:
        yield (
            f"The positions are at different epochs ({min(stated):.2f} to {max(stated):.2f}). "
            "No motion between them is allowed for."
        )


def notes_of(stations: Iterable[Station]) -> list[str]:
    return list(dict.fromkeys(note for station in stations for note in station.notes))


def in_unit(meters: float | None, unit: Unit) -> float | None:
    return None if meters is None else unit.from_metres(meters)


def grid_of(projection: Projection, station: Station) -> tuple[float, float]:
    """Northing and easting to a micrometer, which gives back the digits of a published grid position."""
    northing, easting = projection.to_grid(*station.point)
    return round(northing, 6), round(easting, 6)
