"""The new position and heights that an `Edit` describes. What it leaves out comes from the office's settings."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from registry.errors import InputError
from registry.formats.forms import values as typed
from registry.formats.forms.values import given
from registry.formats.tables.advice import with_reading
from registry.formats.tables.misreadings import Reading, slips
from registry.formats.tables.needs import GEOID_M, ON_LAND_M
from registry.geodesy.crs import find_projection, read_crs
from registry.geodesy.datums import UNKNOWN, Datum, parse_datum, parse_vertical_datum, split_epoch
from registry.geodesy.definitions import Vertical, stated_epoch, vertical_half
from registry.geodesy.projections import ZONE_MARGIN, Projection, datum_of
from registry.geodesy.units import Unit, parse_unit
from registry.records.codes import HeightKind, height_method, position_method
from registry.records.edit import Edit, Typed
from registry.records.office import Office, office_crs
from registry.records.values import Height, Position

# Fields that only describe a value, and the fields that give one.
_DESCRIBING = {
    ("datum", "epoch", "position_method", "position_accuracy_m", "ellipsoid_height"): (
        "latitude",
        "northing",
    ),
    ("vertical_datum", "height_method", "height_accuracy_m"): ("height",),
    ("geoid_model",): ("geoid_height",),
    ("crs", "unit", "height_unit", "date"): ("latitude", "northing", "height", "geoid_height"),
}


def vertical_datum(name: str, office: Office) -> str:
    local = (own for own in office.local_vertical_datums if own.casefold() == name.strip().casefold())
    try:
        return next(local, None) or parse_vertical_datum(name)
    except InputError as error:
        raise InputError(
            f"{error} Define a local datum first, with settings --local-vertical-datum."
        ) from None


def refuse_idle_fields(edit: Edit) -> None:
    """For the command line, where an option is typed on purpose. A form may send its defaults."""
    for describing, giving in _DESCRIBING.items():
        idle = [name for name in describing if given(getattr(edit, name))]
        if idle and not any(given(getattr(edit, name)) for name in giving):
            options = " or ".join(f"--{name}".replace("_", "-") for name in giving)
            raise InputError(
                f"The {idle[0].removesuffix('_m').replace('_', ' ')} describes a new value, and none is given. "
                f"A stored value is never altered: enter it again, with {options}."
            )


@dataclass
class Entered:
    edit: Edit
    office: Office

    def positions(self) -> tuple[Position, ...]:
        edit = self.edit
        geographic = [given(edit.latitude), given(edit.longitude)]
        grid = [given(edit.northing), given(edit.easting)]
        if not any(geographic + grid):
            if given(edit.ellipsoid_height):
                raise InputError("An ellipsoid height belongs to a position. Give the position with it.")
            return edit.positions
        if sum(geographic + grid) != 2 or not (all(geographic) or all(grid)):
            raise InputError("Give a latitude and a longitude, or a northing and an easting, and not both.")
        place = self._geographic() if all(geographic) else self._grid()
        return (*edit.positions, Position(**place, **self._about_position()))

    def heights(self) -> tuple[Height, ...]:
        edit, heights = self.edit, list(self.edit.heights)
        if given(edit.height):
            heights.append(self._orthometric())
        if given(edit.geoid_height):
            heights.append(
                Height(
                    kind=HeightKind.GEOID,
                    value=self._length(edit.geoid_height, "Geoid height", GEOID_M),
                    unit=self._height_unit,
                    model=typed.text(edit.geoid_model, "Geoid model"),
                )
            )
        return tuple(heights)

    @cached_property
    def projection(self) -> Projection | None:
        """The CRS named, else the office's."""
        name = None if self._datum_of_degrees else typed.text(self.edit.crs, "CRS") or self.office.crs
        datum = self._tag and split_epoch(self._tag)[0]
        return find_projection(office_crs(name, self.office), datum=datum) if name else None

    @cached_property
    def _datum_of_degrees(self) -> Datum | None:
        """The datum of the CRS named, if that is a geographic one such as EPSG:6318."""
        with suppress(InputError):  # a zone's name, which PROJ does not read
            name = typed.text(self.edit.crs, "CRS") or ""
            if (":" in name or "[" in name) and (crs := read_crs(name)).is_geographic:
                return datum_of(crs)
        return None

    @cached_property
    def _crs_text(self) -> str:
        return office_crs(typed.text(self.edit.crs, "CRS") or self.office.crs or "", self.office)

    @cached_property
    def _vertical(self) -> Vertical | None:
        """What the CRS that was typed says of heights, if it is a compound one."""
        return vertical_half(self._crs_text) if given(self.edit.crs) else None

    @cached_property
    def _tag(self) -> str | None:
        return typed.text(self.edit.datum, "Datum")

    def _geographic(self) -> dict[str, Any]:
        texts = str(self.edit.latitude).strip(), str(self.edit.longitude).strip()
        latitude, longitude = typed.degrees(*texts)
        names = "latitude", "longitude", "latitude_text", "longitude_text"
        return dict(zip(names, (latitude, longitude, *texts), strict=True)) | self._datum(
            self._datum_of_degrees
        )

    def _grid(self) -> dict[str, Any]:
        if self.projection is None:
            raise InputError(
                "A northing and an easting need a projected CRS. Add --crs, or set the office's."
            )
        projection = self.projection.in_unit(self._grid_unit(self.projection))
        northing, easting = (
            typed.number(self.edit.northing, "Northing"),
            typed.number(self.edit.easting, "Easting"),
        )
        _require_inside(projection, northing, easting)
        place = {
            "northing": northing,
            "easting": easting,
            "unit": projection.unit,
            "crs": projection.definition,
        }
        return place | self._datum(projection.datum)

    def _grid_unit(self, projection: Projection) -> Unit:
        foot = projection.foot or self.office.foot
        if given(self.edit.unit):
            return parse_unit(str(self.edit.unit), foot)
        name = typed.text(self.edit.crs, "CRS") or self.office.crs or ""
        if self.office.unit and name == self.office.crs:
            return self.office.unit
        if projection.zone and not any(sign in name.upper() for sign in ("EPSG", "ESRI", "[")):
            raise InputError(
                f"Zone {projection.name} is used in meters and in feet. Add --unit m, usft or ift."
            )
        return projection.unit

    def _datum(self, of_crs: Datum | None) -> dict[str, Any]:
        """The tag typed; else the realization that the CRS names; else the office's; else the CRS's family."""
        own = of_crs if of_crs and of_crs.known_family else None
        tag = self._tag or (str(own) if own and own.realization else self.office.datum) or (own and str(own))
        if not tag:
            raise InputError("The position has no datum. Add --datum, like NAD83(2011), or say unknown.")
        apart = typed.bounded(self.edit.epoch, "Epoch", 1900, 2200) if given(self.edit.epoch) else None
        tag, epoch = split_epoch(tag, apart)
        datum = parse_datum(tag)
        if own and datum.family not in (own.family, UNKNOWN):
            raise InputError(f"The CRS is on {own}, and the datum is {datum}. Correct --crs or --datum.")
        if epoch is None and own:
            epoch = stated_epoch(self._crs_text)
        return {"datum": str(datum), "datum_text": self._tag, "epoch": epoch}

    def _about_position(self) -> dict[str, Any]:
        edit = self.edit
        about = {
            "method": position_method(typed.text(edit.position_method, "Method")).name,
            "accuracy_m": _accuracy(edit.position_accuracy_m),
            "date": typed.past_date(edit.date),
        }
        if not given(edit.ellipsoid_height):
            return about
        height = self._length(edit.ellipsoid_height, "Ellipsoid height", ON_LAND_M)
        return about | {"ellipsoid_height": height, "ellipsoid_height_unit": self._height_unit}

    def _orthometric(self) -> Height:
        edit = self.edit
        of_crs = self._vertical and self._vertical.datum
        datum = typed.text(edit.vertical_datum, "Vertical datum") or of_crs or self.office.vertical_datum
        if not datum:
            raise InputError("The height has no datum. Add --vertical-datum, like NAVD88, or say unknown.")
        return Height(
            value=self._length(edit.height, "Height", ON_LAND_M),
            unit=self._height_unit,
            datum=vertical_datum(datum, self.office),
            method=height_method(typed.text(edit.height_method, "Method")).name,
            accuracy_m=_accuracy(edit.height_accuracy_m),
            date=typed.past_date(edit.date),
        )

    @cached_property
    def _height_unit(self) -> Unit:
        of_crs = self._vertical.unit if self._vertical else None
        name = next(filter(given, (self.edit.height_unit, of_crs, self.edit.unit, self.office.unit)), None)
        if name is None:
            raise InputError("The height has no unit. Add --height-unit m, usft or ift.")
        return parse_unit(name, self.office.foot or self.office.unit)

    def _length(self, value: Typed, label: str, possible_m: tuple[int, int]) -> Decimal:
        length, unit = typed.number(value, label), self._height_unit
        if not possible_m[0] <= unit.to_metres(float(length)) <= possible_m[1]:
            raise InputError(
                f"{label}: {length} {unit} is not a possible {label.lower()}. Check the value and its unit."
            )
        return length


def _accuracy(value: Typed) -> float | None:
    return typed.bounded(value, "Accuracy", 0, 10_000) if given(value) else None


def _require_inside(projection: Projection, northing: Decimal, easting: Decimal) -> None:
    def fits(reading: Reading) -> bool:
        (place,) = reading.places(np.array([[northing, easting]], dtype=float))
        return not np.isnan(place[0]) and bool(projection.covers(place[0], place[1], ZONE_MARGIN))

    if not fits(Reading(projection)):
        slip = next(filter(fits, slips(projection)), None)
        remedy = f"{with_reading(slip, projection)}, it falls inside. " if slip else ""
        if slip and projection.unit is Unit.METRE and slip.unit is not Unit.METRE:
            remedy += "So it does in the other foot. "
        raise InputError(
            f"N {northing:,f} E {easting:,f} {projection.unit} is outside {projection.name}. "
            f"{remedy}Check the numbers, --crs and --unit."
        )
