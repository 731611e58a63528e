"""A conformal map projection: grid coordinates, scale factor and convergence. It never shifts a datum."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

import numpy as np
from pyproj import CRS, Transformer
from pyproj.enums import TransformDirection

from registry.errors import ComputationError, InputError
from registry.geodesy import factors, scaling
from registry.geodesy.arrays import Array, Values, finite, latitudes, plain, wrapped
from registry.geodesy.authority import epsg_code, own_conversion
from registry.geodesy.crs_datums import datum_of as datum_of, enlarged_from, epoch_of, own_ellipsoid
from registry.geodesy.datums import Datum
from registry.geodesy.definitions import MICHIGAN_SCALE
from registry.geodesy.ellipsoids import Ellipsoid
from registry.geodesy.units import Unit, unit_of_length
from registry.geodesy.zones import Zone
from registry.geodesy.zones2022 import Zone2022

# Degrees beyond EPSG's box at which a mark is outside its zone: zones are used a little way over.
ZONE_MARGIN = 0.5

# Guam's 1963 zone is not strictly conformal, but on the island it departs by under 1 ppm.
_CONFORMAL = (
    "Lambert Conic Conformal",
    "Transverse Mercator",
    "Hotine Oblique Mercator",
    "Mercator (variant",
    "Stereographic",
    "Oblique Stereographic",
    "Polar Stereographic",
    "Guam Projection",
)

# Half the arc of meridian, 11 m, over which factors are differenced. Rounding in PROJ's coordinates
# (1e-9 m) then costs 1e-10 in the scale factor, and truncation less than 1e-12.
_HALF_STEP = 1e-4

_CHUNK = 16_384  # points whose arrays stay in the processor's cache
_FEWEST_CHUNKS_FOR_THREADS = 8  # each thread must first build its own PROJ object


@dataclass(frozen=True)
class GridPoint(Generic[Values]):
    """Grid coordinates in the projection's unit, with the point scale factor and the convergence.

    Convergence is in degrees, positive east of the central meridian.
    """

    northing: Values
    easting: Values
    scale_factor: Values
    convergence: Values


@dataclass(frozen=True)
class Ground:
    """Ground coordinates are those of `grid`, times `factor`, plus a shift. `str()` says so in the grid's unit."""

    grid: "Projection"
    factor: float
    north_m: float = 0.0
    east_m: float = 0.0

    @classmethod
    def about(cls, grid: "Projection", factor: float, northing: float, easting: float) -> "Ground":
        """Scaled about a point, which keeps its coordinates. They are in the grid's unit."""
        return cls(grid, factor, *(grid.unit.to_metres(each) * (1 - factor) for each in (northing, easting)))

    @cached_property
    def origin(self) -> tuple[float, float] | None:
        """Northing and easting of the point that keeps its coordinates, if that is a place in the grid's zone."""
        north, east = (self.grid.unit.from_metres(m) / (1 - self.factor) for m in (self.north_m, self.east_m))
        placed = 1 < max(abs(north), abs(east)) < 1e8 and in_zone(self.grid, north, east)
        return (north, east) if placed else None

    def __str__(self) -> str:
        unit = self.grid.unit
        point = self.origin or (unit.from_metres(self.north_m), unit.from_metres(self.east_m))
        # A round origin that was found from rounded constants is a foot or so off, which moves no point.
        if self.origin and all(abs((each - round(each, -4)) * (1 - self.factor)) < 0.0005 for each in point):
            point = round(point[0], -4), round(point[1], -4)
        north, east = (f"{each:z,.3f}".rstrip("0").removesuffix(".") for each in point)
        how = "about" if self.origin or north == east == "0" else "about N 0, E 0, plus"
        return f"{self.grid.name} × {self.factor:.12g} {how} N {north}, E {east} {unit}"


class Projection:
    """A conformal projected CRS, working in one unit. Get one from `find_projection`.

    It may be a State Plane `zone` of 1927 or 1983, a `zone2022`, or a `ground` system.
    """

    def __init__(
        self,
        crs: CRS,
        *,
        unit: Unit | None = None,
        zone: Zone | None = None,
        zone2022: Zone2022 | None = None,
        ground: Ground | None = None,
        definition: str | None = None,
    ) -> None:
        self.crs = crs
        self.zone, self.zone2022, self.ground, self._definition = zone, zone2022, ground, definition
        self._metres_per_axis_unit = crs.axis_info[0].unit_conversion_factor
        self.unit = unit or unit_of_length(self._metres_per_axis_unit) or Unit.METRE
        self._check()

    def __repr__(self) -> str:
        return f"<Projection {self.name} on {self.datum}, {self.unit}>"

    def in_unit(self, unit: Unit) -> "Projection":
        """The same projection, giving and taking coordinates in another unit."""
        if unit is self.unit:
            return self
        return Projection(
            self.crs,
            unit=unit,
            zone=self.zone,
            zone2022=self.zone2022,
            ground=self.ground,
            definition=self._definition,
        )

    @cached_property
    def name(self) -> str:
        """A short name that `find_projection` reads again: `OH S`, `UTM 17`, `EPSG:6794`.

        A custom CRS has only the name that its definition gives it.
        """
        if self.zone:
            return self.zone.abbreviation
        if self.zone2022:
            return self.zone2022.label
        if self.crs.utm_zone:
            return f"UTM {self.crs.utm_zone.removesuffix('N')}"
        return f"EPSG:{self.epsg}" if self.epsg else self.crs.name

    @cached_property
    def epsg(self) -> int | None:
        """The EPSG code that the CRS carries. Its unit may differ from `unit`."""
        return epsg_code(self.crs)

    @cached_property
    def definition(self) -> str:
        """Text that defines the CRS with no help from any registry's settings: an EPSG code, or WKT."""
        return self._definition or (f"EPSG:{self.epsg}" if self.epsg else self.crs.to_wkt())

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """What must be said wherever coordinates in this projection are given."""
        if self.ground:
            return f"These are ground coordinates, not grid: {self.ground}.", *self.ground.grid.cautions
        return (self.zone2022.caution,) if self.zone2022 else ()

    @cached_property
    def datum(self) -> Datum:
        """The datum that the CRS is defined on. EPSG's plain "NAD83" has no realization."""
        if self.zone and self.epsg == self.zone.epsg:
            return Datum(self.zone.family)
        return datum_of(self.crs)

    @cached_property
    def ellipsoid(self) -> Ellipsoid:
        """The datum's ellipsoid, which heights and factors refer to, even if the CRS enlarges it."""
        return enlarged_from(self.crs) or own_ellipsoid(self.crs)

    @property
    def on_spcs2022(self) -> Zone2022 | None:
        """The SPCS2022 zone that this is, or is scaled from."""
        return (self.ground.grid if self.ground else self).zone2022

    @property
    def foot(self) -> Unit | None:
        """What a bare "feet" means in this projection, if it says."""
        if self.on_spcs2022:
            return Unit.INTERNATIONAL_FOOT
        return None if self.unit is Unit.METRE else self.unit

    @cached_property
    def epoch(self) -> float | None:
        """The epoch that the CRS fixes, if any."""
        return epoch_of(self.crs)

    def to_grid(self, latitude: Values, longitude: Values) -> tuple[Values, Values]:
        """Northing and easting."""
        north, east = self._meters(latitudes(latitude), wrapped(longitude))
        return plain(north / self.unit.metres), plain(east / self.unit.metres)

    def to_geographic(self, northing: Values, easting: Values) -> tuple[Values, Values]:
        """Latitude and longitude."""
        north, east = np.broadcast_arrays(finite(northing, "northing"), finite(easting, "easting"))
        ratio = self.unit.metres / self._metres_per_axis_unit
        longitude, latitude = self._conversion.transform(
            east * ratio, north * ratio, direction=TransformDirection.INVERSE
        )
        self._require_finite(latitude, longitude)
        return plain(latitude), plain(longitude)

    def project(self, latitude: Values, longitude: Values) -> GridPoint[Values]:
        """Grid coordinates, scale factor and convergence.

        A conformal projection stretches and turns every direction alike, so one short arc of the
        meridian gives both: its grid length over its true length, and its grid direction.
        """
        phi, lam = np.broadcast_arrays(latitudes(latitude), wrapped(longitude))
        flat_phi, flat_lam, found = phi.ravel(), lam.ravel(), np.empty((4, phi.size))

        def fill(start: int) -> None:
            part = slice(start, start + _CHUNK)
            found[:, part] = self._along_meridian(flat_phi[part], flat_lam[part])

        starts = range(0, phi.size, _CHUNK)
        if len(starts) < _FEWEST_CHUNKS_FOR_THREADS:
            for start in starts:
                fill(start)
        else:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(min(os.cpu_count() or 1, len(starts) // 2)) as pool:  # PROJ frees the GIL
                list(pool.map(fill, starts))
        return GridPoint(*(plain(row.reshape(phi.shape)) for row in found))

    def _along_meridian(self, latitude: Array, longitude: Array) -> tuple[Array, Array, Array, Array]:
        """The values of a `GridPoint`. The middle of so short an arc is the point itself, to a micrometer."""
        south_north, south_east = self._meters(latitude - _HALF_STEP, longitude)
        north_north, north_east = self._meters(latitude + _HALF_STEP, longitude)
        rise, run = north_north - south_north, north_east - south_east
        arc = self.ellipsoid.meridian_radius(latitude) * np.radians(2 * _HALF_STEP)
        return (
            (south_north + rise / 2) / self.unit.metres,
            (south_east + run / 2) / self.unit.metres,
            np.sqrt(rise * rise + run * run) / (arc * self._ellipsoid_scale),
            np.degrees(np.arctan2(-run, rise)),
        )

    def elevation_factor(self, latitude: Values, height: Values) -> Values:
        """The elevation factor that goes with this projection's scale factor.

        `height` is in meters: the ellipsoid height, or on NAD 27 the height above sea level.
        """
        return self._ellipsoid_scale * factors.elevation_factor(latitude, height, self.ellipsoid)

    def covers(self, latitude: float, longitude: float, margin: float = 0.0) -> bool:
        """Whether a point lies in EPSG's box for the CRS, widened by `margin` degrees. True with no box."""
        if self.bounds is None:
            return True
        west, south, east, north = self.bounds
        # Measured eastward from the west edge, so that a box across 180° needs no special case.
        width = east - west + (360 if east < west else 0) + 2 * margin
        return (longitude - west + margin) % 360 <= width and south - margin <= latitude <= north + margin

    @cached_property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of EPSG's box for the CRS, or for the zone that it is.

        A ground system has its grid's box, and an SPCS2022 zone its state's.
        """
        if self.ground:
            return self.ground.grid.bounds
        if self.zone2022:
            return self.zone2022.bounds
        code = self.epsg or (self.zone and self.zone.epsg)
        area = self.crs.area_of_use or (code and CRS.from_epsg(code).area_of_use)
        return area.bounds if area else None

    @cached_property
    def _ellipsoid_scale(self) -> float:
        """Michigan's 1927 zones enlarge the ellipsoid, and NGS's scale factors refer to the larger one."""
        scale = scaling.parameter_values(self.crs).get(scaling.ELLIPSOID_SCALE, 1.0)
        scale *= own_ellipsoid(self.crs).semimajor_axis / self.ellipsoid.semimajor_axis
        return MICHIGAN_SCALE if abs(scale - MICHIGAN_SCALE) < 1e-8 and self.datum.family == "NAD27" else 1.0

    @cached_property
    def _conversion(self) -> Transformer:
        return own_conversion(self.crs)

    def _meters(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        longitude, latitude = np.broadcast_arrays(longitude, latitude)
        east, north = self._conversion.transform(longitude, latitude)
        self._require_finite(north, east)
        return north * self._metres_per_axis_unit, east * self._metres_per_axis_unit

    def _require_finite(self, first: Array, second: Array) -> None:
        if not (np.isfinite(first).all() and np.isfinite(second).all()):
            raise ComputationError(
                f"A point lies too far from {self.name} to be projected. Check its coordinates and the zone."
            )

    def _check(self) -> None:
        crs, operation, base = self.crs, self.crs.coordinate_operation, self.crs.geodetic_crs
        if not crs.is_projected or operation is None or base is None:
            raise InputError(f"{crs.name} is not a map projection. Name a zone, such as OH S or EPSG:3735.")
        if not operation.method_name.startswith(_CONFORMAL):
            raise InputError(
                f"{crs.name} ({operation.method_name}) is not conformal, so a point has no single scale "
                "factor in it. Use a Lambert conformal, transverse Mercator or oblique Mercator CRS."
            )
        mirrored = "Orientated" in operation.method_name or "west" in {a.direction for a in crs.axis_info}
        in_degrees = np.isclose(base.axis_info[0].unit_conversion_factor, np.radians(1))
        if mirrored or not in_degrees or (crs.prime_meridian and crs.prime_meridian.longitude):
            raise InputError(
                f"{crs.name} does not use northings, eastings and degrees from Greenwich. "
                "Use a CRS that does."
            )
        family = self.datum.known_family
        if family and abs(family.ellipsoid.semiminor_axis - self.ellipsoid.semiminor_axis) > 0.01:
            raise InputError(
                f"{crs.name} names the datum {self.datum}, but its ellipsoid is not {family.ellipsoid.name}, "
                "nor that one enlarged. Correct the datum or the ellipsoid."
            )
        if self.unit is Unit.US_FOOT and self.on_spcs2022:
            raise InputError(f"{self.name} is not defined in US survey feet. Use --unit m or --unit ift.")


def in_zone(grid: Projection, northing: float, easting: float) -> bool:
    """Whether grid coordinates are those of a place in the grid's zone, or a little way over its edge."""
    try:
        return grid.covers(*grid.to_geographic(northing, easting), ZONE_MARGIN)
    except ComputationError:
        return False
