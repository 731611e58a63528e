"""Builds a projection from its parameters, and reads the parameters of any projection back."""

import math
from dataclasses import dataclass
from typing import Any

from pyproj import CRS
from pyproj.enums import WktVersion

from registry.errors import ComputationError, InputError
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, unit_of_length

LAMBERT, TRANSVERSE, OBLIQUE = "lambert", "transverse", "oblique"

_BASES = {"NAD83": 4269, "WGS84": 4326}
_UNIT_NAMES = {Unit.METRE: "metre", Unit.US_FOOT: "US survey foot", Unit.INTERNATIONAL_FOOT: "foot"}
# Names and codes are EPSG's, by which other programs know the methods and their parameters.
_METHODS = {
    LAMBERT: ("Lambert Conic Conformal (1SP)", 9801),
    TRANSVERSE: ("Transverse Mercator", 9807),
    OBLIQUE: ("Hotine Oblique Mercator (variant B)", 9815),
}


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A one-parallel Lambert, a transverse Mercator or an oblique Mercator projection.

    `northing` and `easting`, in `unit`, are those of the origin at `latitude` and `longitude`. `scale` holds on the
    axis, which passes through the origin. `azimuth` is that of an oblique axis.
    """

    kind: str
    latitude: float
    longitude: float
    scale: float = 1.0
    azimuth: float | None = None
    northing: float = 0.0
    easting: float = 0.0
    unit: Unit = Unit.METRE
    datum: str = "NAD83"

    def projection(self, name: str = "custom") -> Projection:
        if self.kind not in _METHODS or (self.kind == OBLIQUE) != (self.azimuth is not None):
            raise InputError(
                "A projection is lambert, transverse or oblique, and only the last has an azimuth."
            )
        if self.datum not in _BASES:
            raise InputError(f"A new projection cannot be put on {self.datum}. Use NAD83 or WGS84.")
        unit = {"type": "LinearUnit", "name": _UNIT_NAMES[self.unit], "conversion_factor": self.unit.metres}
        axes = [
            {"name": title, "abbreviation": title[0], "direction": direction, "unit": unit}
            for title, direction in (("Easting", "east"), ("Northing", "north"))
        ]
        method, code = _METHODS[self.kind]
        conversion = {"name": name, "method": _named(method, code), "parameters": self._values(unit)}
        definition = {
            "type": "ProjectedCRS",
            "name": name,
            "base_crs": CRS.from_epsg(_BASES[self.datum]).to_json_dict(),
            "conversion": conversion,
            "coordinate_system": {"subtype": "Cartesian", "axis": axes},
        }
        return Projection(CRS.from_json_dict(definition))

    def _values(self, unit: dict[str, Any]) -> list[dict[str, Any]]:
        rows: list[tuple[str, int, float | None, Any]] = [
            ("Latitude of natural origin", 8801, self.latitude, "degree"),
            ("Longitude of natural origin", 8802, self.longitude, "degree"),
            ("Scale factor at natural origin", 8805, self.scale, "unity"),
            ("False easting", 8806, self.easting, unit),
            ("False northing", 8807, self.northing, unit),
        ]
        if self.kind == OBLIQUE:
            rows = [
                ("Latitude of projection centre", 8811, self.latitude, "degree"),
                ("Longitude of projection centre", 8812, self.longitude, "degree"),
                ("Azimuth at projection centre", 8813, self.azimuth, "degree"),
                ("Angle from Rectified to Skew Grid", 8814, self.azimuth, "degree"),
                ("Scale factor at projection centre", 8815, self.scale, "unity"),
                ("Easting at projection centre", 8816, self.easting, unit),
                ("Northing at projection centre", 8817, self.northing, unit),
            ]
        return [_named(name, code) | {"value": value, "unit": of} for name, code, value, of in rows]


def _named(name: str, code: int) -> dict[str, Any]:
    return {"name": name, "id": {"authority": "EPSG", "code": code}}


@dataclass(frozen=True)
class Parameter:
    """One defining value. `unit` is "degree", a unit of length, or None for a scale."""

    name: str
    value: float
    unit: str | None


def defining_values(projection: Projection) -> tuple[str, list[Parameter]]:
    """The projection's method and parameters, by EPSG's names."""
    operation = projection.crs.coordinate_operation
    assert operation is not None
    values = []
    for given in operation.params:
        value, factor = float(given.value), given.unit_conversion_factor
        if given.unit_category == "angular":
            values.append(Parameter(given.name, math.degrees(value * factor), "degree"))
        elif given.unit_category == "linear":
            unit = unit_of_length(factor)
            values.append(Parameter(given.name, value if unit else value * factor, unit or Unit.METRE))
        else:
            values.append(Parameter(given.name, value * factor, None))
    return operation.method_name, values


def prj_text(projection: Projection) -> str:
    """The text of a `.prj` file, in Esri's dialect."""
    text = projection.crs.to_wkt(WktVersion.WKT1_ESRI)
    if not text:
        raise ComputationError(f"{projection.name} cannot be written as a .prj file. Use its WKT.")
    return text
