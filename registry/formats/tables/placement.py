"""Notices coordinates that put marks in the wrong place, and names the reading that would put them right.

The evidence is the zone's own area, the state, the office's boundary, and any other word on where each mark is:
its latitude and longitude, its geometry, or the registry's own position for it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from registry.formats.batch import ImportOptions
from registry.formats.tables import misreadings
from registry.formats.tables.advice import (
    WEB_MAP_ADVICE,
    assumed_advice,
    describe_grid,
    remedy,
    row_remedy,
    with_reading,
)
from registry.formats.tables.angles import PACKED_BEYOND_CHANCE, packed_evidence
from registry.formats.tables.copies import compare_copies
from registry.formats.tables.frames import OFFICE, Frames, row_state
from registry.formats.tables.located import Located, Point
from registry.formats.tables.misreadings import Mask, Reading, inside, meters_apart
from registry.formats.tables.table import Column
from registry.geodesy.arrays import Array
from registry.geodesy.ellipsoids import GRS80
from registry.geodesy.projections import ZONE_MARGIN, Projection

_BOUNDARY_MARGIN = 0.1
_SAME_PLACE_M = 700.0  # more than any U.S. datum shift, or the error of a scaled position
_SAME_MARK_M = 0.1
_NEARLY_ALL = 0.9
_JOB_SIZE = 60_000
_WEB_MAP_EASTING = -7_000_000
_NOWHERE = (np.nan, np.nan)
# The United States and its territories, as west, south, east, north.
_COUNTRY = (
    (-125, 24, -66, 50),
    (172, 51, -129, 72),
    (-179, 18, -154, 29),
    (-68, 17, -64, 19),
    (144, 13, 146, 21),
)


@dataclass
class Placed:
    """A position that a row gave, and `stored`, where the registry has that mark."""

    id: str
    located: Located
    stored: Point | None = None


def check_placement(placed: Sequence[Placed], frames: Frames, options: ImportOptions) -> None:
    groups: dict[tuple[object, ...], list[Placed]] = defaultdict(list)
    for one in placed:
        located = one.located
        if not located.position and not located.lacks_crs:
            continue
        groups[located.pair, located.projection, located.lacks_crs, located.cells.value("state")].append(one)
    for group in groups.values():
        check = _Group(group, frames, options)
        if group[0].located.lacks_crs:
            check.ask_for_crs()
            continue
        if options.as_is:
            check.refuse_impossible()
        else:
            check.check()
        compare_copies([one.located for one in group], check.places)


class _Group:
    """Rows whose coordinates are in the same columns and the same CRS."""

    def __init__(self, rows: list[Placed], frames: Frames, options: ImportOptions) -> None:
        first = rows[0].located
        self.rows, self.first, self.options, self.office = rows, first, options, frames.office
        self.findings = first.cells.findings
        self.on_grid = not first.position or first.position.northing is not None
        self.zone = first.projection if self.on_grid or first.giver != OFFICE else None
        self.reading = Reading(first.projection if self.on_grid else None)
        self.state = row_state(first.cells) or frames.state
        self.pairs = np.array([row.located.grid if self.on_grid else row.located.degrees for row in rows])

    @cached_property
    def places(self) -> Array:
        return self.reading.places(self.pairs)

    @cached_property
    def expected(self) -> Array:
        """Where each mark should be, by the file's other word on it or else by the registry's."""
        own = ((row.located.degrees if self.on_grid else None) or row.located.on_map for row in self.rows)
        return np.array([place or row.stored or _NOWHERE for place, row in zip(own, self.rows, strict=True)])

    @cached_property
    def center(self) -> Array | None:
        known = self.expected[~np.isnan(self.expected[:, 0])]
        if len(known):
            return np.asarray(known[np.argsort(known[:, 0])[len(known) // 2]])
        box = self._boundary
        return np.array([(box[1] + box[3]) / 2, (box[0] + box[2]) / 2]) if box else None

    @cached_property
    def _boundary(self) -> tuple[float, float, float, float] | None:
        corners = np.array(list(_vertices((self.office.boundary or {}).get("coordinates", []))))
        return (*corners.min(axis=0), *corners.max(axis=0)) if len(corners) else None

    def in_area(self, places: Array, zone: Projection | None, margin: float = ZONE_MARGIN) -> Mask:
        fits = ~np.isnan(places[:, 0]) & (np.abs(places[:, 0]) <= 90)
        boxes = [other.bounds for other in misreadings.zones_of(self.state, "NAD83")] if self.state else []
        for choices in ([zone.bounds] if zone and zone.bounds else [], boxes):
            if choices:
                fits &= np.any([inside(box, places, margin) for box in choices if box], axis=0)
        return np.asarray(fits)

    def fits(self, reading: Reading) -> Mask:
        """Which marks this reading puts where all the evidence says."""
        places = reading.places(self.pairs)
        zone = reading.projection or self.zone
        fits = self.in_area(places, zone, ZONE_MARGIN if reading == self.reading else ZONE_MARGIN / 5)
        if not (zone and zone.bounds):
            fits &= np.any([inside(box, places, ZONE_MARGIN) for box in _COUNTRY], axis=0)
        known = ~np.isnan(self.expected[:, 0])
        bounded = inside(self._boundary, places, _BOUNDARY_MARGIN) if self._boundary else True
        return np.asarray(
            fits & np.where(known, meters_apart(places, self.expected) < _SAME_PLACE_M, bounded)
        )

    def check(self) -> None:
        fits = self.fits(self.reading)
        if not fits.any() and self._look_like_a_web_map():
            self.findings.ask(None, self.first.pair[0], WEB_MAP_ADVICE)
        elif not fits.any() and self._look_assumed():
            self.findings.ask(None, self.first.pair[0], self._assumed_advice())
        elif (~fits).sum() * 2 > len(fits) and (better := self._better_readings()):
            self._refuse_file(int(np.argmin(fits)), better)
        elif not (self._wrong_foot() or self._maybe_packed()):
            self._check_rows(fits)

    def refuse_impossible(self) -> None:
        for index in _where(np.isnan(self.places[:, 0])):
            self._refuse_row(index, "Correct it.")

    def ask_for_crs(self) -> None:
        """Grid coordinates with no CRS. Whatever else places the marks may tell which it is."""
        cells, pair = self.first.cells, self.first.pair
        what = "The geometry is" if pair[0].heading.field == "geometry" else "The coordinates are"
        cause = f"{what} on a grid ({self.pairs[0][0]:,.0f}, {self.pairs[0][1]:,.0f}), and the file does not say which."
        if (zone := cells.column("zone")) and cells.columns.table.cells(zone.at):
            for row in self.rows:
                row.located.cells.fail(
                    zone, "It names no zone for the coordinates. Fill it in, or give --crs."
                )
            return
        readings = self._ranked(list(misreadings.other_grids(self.state or self.office.state, self.center)))
        advice = describe_grid(readings, self.first, certain=not np.isnan(self.expected).all())
        advice = WEB_MAP_ADVICE if self._look_like_a_web_map() else advice
        assumed = f" Or else: {self._assumed_advice()}" if self._look_assumed() else ""
        self.findings.ask(None, pair[0], f"{cause} {advice}{assumed}")

    def _look_like_a_web_map(self) -> bool:
        """No survey grid has eastings so far below zero."""
        return self.on_grid and bool((self.pairs[:, 1] < _WEB_MAP_EASTING).all())

    def _look_assumed(self) -> bool:
        """Crews start a job at 5000, 5000 or 100000, 100000. Small numbers that a slip explains are not that."""
        if not self.on_grid or np.ptp(self.pairs, axis=0).max() > _JOB_SIZE:
            return False
        is_round = (self.pairs % 1000 == 0).all(axis=1).any()
        is_small = np.abs(self.pairs).max() < _JOB_SIZE
        return bool((is_round or is_small) and not (self.first.projection and self._ranked(self._slips())))

    def _assumed_advice(self) -> str:
        return assumed_advice(self.pairs[0], self.zone)

    def _ranked(self, readings: list[Reading]) -> list[Reading]:
        """Those that place nearly all the marks, the closest to where they are expected first."""
        fitting = [reading for reading in readings if self.fits(reading).mean() >= _NEARLY_ALL]
        return sorted(fitting, key=self._miss) if not np.isnan(self.expected).all() else fitting

    def _miss(self, reading: Reading) -> float:
        apart = meters_apart(reading.places(self.pairs), self.expected)
        return float(np.median(apart[~np.isnan(apart)])) if not np.isnan(apart).all() else np.inf

    def _better_readings(self) -> list[Reading]:
        if found := self._ranked(self._slips()):
            return found[:1]
        zone = self.zone.zone if self.zone else None
        state = self.state or (zone.state if zone else self.office.state)
        return self._ranked(list(misreadings.other_grids(state, self.center))) if self.on_grid else []

    def _slips(self) -> list[Reading]:
        """Packed angles are suspected only on the word of each mark's own place."""
        may_be_packed = self.options.angles is None and not np.isnan(self.expected).all()
        return [
            slip for slip in misreadings.slips(self.reading.projection) if may_be_packed or not slip.packed
        ]

    def _refuse_file(self, index: int, better: list[Reading]) -> None:
        fitted, count = int(self.fits(better[0]).sum()), len(self.rows)
        marks = (
            "it falls"
            if count == 1
            else f"all {count:,} marks fall"
            if fitted == count
            else f"{fitted:,} of {count:,} marks fall"
        )
        certain = not np.isnan(self.expected).all()
        fix = f"{with_reading(better[0], self.reading.projection)}, {marks} {'in place' if certain else 'inside'}."
        options = remedy(better[:1] if certain else better, self.reading, self.first)
        if count == 1 and len(self.first.cells.columns.table.rows) > 1:
            self._refuse_row(index, f"{fix} Correct the row.")
        else:
            self.findings.ask(
                self.rows[index].located.cells.row,
                self._blamed(better[0]),
                f"{self._cause(index)} {fix} {options}",
            )

    def _wrong_foot(self) -> bool:
        """The other foot would leave the marks where the registry has them, and this one moves them all."""
        own = self.reading.projection
        if (
            own is None
            or own.unit == "m"
            or any(row.located.degrees or row.located.on_map for row in self.rows)
        ):
            return False
        other = next(slip for slip in self._slips() if slip.unit not in (own.unit, "m"))
        miss = self._miss(self.reading)
        if not 3 * _SAME_MARK_M < miss < np.inf or self._miss(other) > min(_SAME_MARK_M, miss / 10):
            return False
        cause = (
            f"The marks would move {miss:.2f} m, which is what the wrong foot does. "
            f"{with_reading(other, own)}, they stay in place."
        )
        self.findings.ask(None, self.first.pair[0], f"{cause} {remedy([other], self.reading, self.first)}")
        return True

    def _maybe_packed(self) -> bool:
        columns = self.first.cells.columns
        if (
            self.on_grid
            or self.options.angles
            or columns.restated
            or self.first.pair[0].heading.field != "latitude"
        ):
            return False
        if self._miss(self.reading) < _SAME_PLACE_M or self._grid_agrees():
            return False
        evidence = packed_evidence(columns, self.first.pair)
        cause = (
            f"Every latitude and longitude, like {self.first.cells.text(self.first.pair[0])}, could be packed "
            "degrees, minutes and seconds (DD.MMSS) or decimal degrees."
        )
        if evidence >= PACKED_BEYOND_CHANCE:
            self.findings.ask(None, self.first.pair[0], f"{cause} Give --angles packed or --angles decimal.")
        elif evidence >= PACKED_BEYOND_CHANCE / 2:
            self.findings.warn(
                None, f"{cause} They were read as decimal. If that is wrong, give --angles packed."
            )
        return evidence >= PACKED_BEYOND_CHANCE

    def _grid_agrees(self) -> bool:
        if not (self.first.grid and self.first.projection):
            return False
        place = Reading(self.first.projection).places(np.array([self.first.grid]))
        return bool(meters_apart(place, self.places[:1])[0] < 30)

    def _check_rows(self, fits: Mask) -> None:
        """Single rows: one is refused if a slip explains it, or if its grid coordinates are outside their zone."""
        stray, among = self._strays(fits)
        in_area = self.in_area(self.places, self.zone)
        slips = self._slips()[: 1 if self.on_grid else 3] if stray.any() else []
        corrected = {slip: self.fits(slip) & among(slip.places(self.pairs)) for slip in slips}
        for index in _where(stray):
            if slip := next((slip for slip, fitting in corrected.items() if fitting[index]), None):
                self._refuse_row(index, row_remedy(slip), slip)
            elif not in_area[index] and self.on_grid:
                self._refuse_row(index, "Check the value, --crs and --unit. If it is right, give --as-is.")
            elif not in_area[index] and not self.first.cells.columns.restated:
                self.rows[index].located.cells.warn(f"the mark lies outside {self._area_name(index)}.")

    def _strays(self, fits: Mask) -> tuple[Mask, Callable[[Array], Mask]]:
        """The marks that do not fit or lie far from all the rest, and a test for being among the rest."""
        if fits.sum() < 5:
            return ~fits, lambda places: np.ones_like(fits)
        middle = np.median(self.places[fits], axis=0)
        reach = 3 * np.percentile(meters_apart(self.places[fits], middle), 75) + 2000
        far = (meters_apart(self.places, middle) > 10 * reach) & np.isnan(self.expected[:, 0])
        return ~fits | far, lambda places: ~far | (meters_apart(places, middle) < reach)

    def _refuse_row(self, index: int, advice: str, slip: Reading | None = None) -> None:
        self.rows[index].located.cells.fail(self._blamed(slip), f"{self._cause(index)} {advice}")

    def _blamed(self, reading: Reading | None) -> Column:
        return self.first.pair[bool(reading and reading.negated and not reading.swapped)]

    def _cause(self, index: int) -> str:
        row, place = self.rows[index], self.places[index : index + 1]
        numbers = ", ".join(str(row.located.cells.text(column)) for column in self.first.pair)
        apart = meters_apart(place, self.expected[index : index + 1])[0]
        if self.in_area(place, self.zone)[0] and apart > _SAME_PLACE_M:
            witness = (
                "the registry has it"
                if tuple(self.expected[index]) == row.stored
                else "the file also puts it"
            )
            distance = GRS80.inverse(*place[0], *self.expected[index]).distance
            return f"{numbers} puts mark {row.id} {distance / 1000:,.1f} km from where {witness}."
        return f"{numbers} puts mark {row.id} outside {self._area_name(index)}."

    def _area_name(self, index: int) -> str:
        place = self.places[index : index + 1]
        if self.zone and not (self.zone.bounds is None or inside(self.zone.bounds, place, ZONE_MARGIN)[0]):
            return self.zone.zone.name if self.zone.zone else self.zone.name
        if not self.in_area(place, None)[0]:
            return self.state or "the earth"
        if not any(inside(box, place, ZONE_MARGIN)[0] for box in _COUNTRY):
            return "the United States"
        return "the office's boundary" if self._boundary else "the area of the other marks"


def _vertices(coordinates: Any) -> Iterator[list[float]]:
    for part in coordinates:
        yield from [part[:2]] if isinstance(part[0], int | float) else _vertices(part)


def _where(mask: Mask) -> list[int]:
    return [int(index) for index in np.flatnonzero(mask)]
