"""Reads any GIS layer, in any CRS, as Shapely geometries in map-grade degrees with their attributes."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from registry.errors import ComputationError, InputError
from registry.formats.batch import TableOptions
from registry.formats.layers import point_tables
from registry.formats.layers.files import Features, read_features, read_upload
from registry.formats.source import Source, file_and_sheet
from registry.formats.stated_crs import stated_crs
from registry.formats.tables.crs_names import ground_title
from registry.geodesy.maps import MapCrs, map_crs
from registry.geodesy.shapes import Geometry, polygons_of, reprojected

# A line that is straight on a grid bends in degrees, by under a centimeter over this length.
_LONGEST_EDGE_M = 400.0
_AREA_MARGIN = 3.0  # degrees beyond the area of its CRS that a layer may lie


@dataclass(frozen=True)
class Layer:
    """Features in their file's order. A geometry is valid, two-dimensional and longitude first, or None.

    `crs` is the CRS that the file was in, and `crs.accuracy_m` how good the degrees are.
    """

    name: str
    crs: MapCrs
    fields: tuple[str, ...]
    geometries: list[Geometry | None]
    attributes: list[dict[str, Any]]
    warnings: tuple[str, ...] = ()

    def area(self) -> Geometry:
        """All of the layer's polygons as one."""
        polygons = polygons_of(self.geometries)
        if not polygons:
            raise InputError(f"{self.name} holds no polygons. Give a layer of areas, such as a boundary.")
        return shapely.union_all(polygons)

    def area_geojson(self) -> dict[str, Any]:
        """`area` as a GeoJSON geometry, which is how queries and settings hold it."""
        geometry: dict[str, Any] = json.loads(shapely.to_geojson(self.area()))
        return geometry

    def field(self, name: str) -> str:
        """The field with this name, whatever its letter case."""
        for field in sorted(self.fields, key=lambda field: field != name):
            if field.casefold() == name.casefold():
                return field
        raise InputError(f"{self.name} has no field {name!r}. It has {', '.join(self.fields) or 'none'}.")


def read_layer(
    path: str | Path | Source,
    crs: str | None = None,
    *,
    crs_option: str = "--layer-crs",
    reading: TableOptions | None = None,
) -> Layer:
    """Read a Shapefile (zipped or not), GeoPackage, GeoJSON, KML, a table of points, or whatever else GDAL reads.

    `city.gpkg:wards` names one layer of several. `crs` is anything that `map_crs` reads, and replaces what
    the file says. A message that asks for it names `crs_option`. A `Source` is an upload, and may be in
    fewer formats.
    """
    reading = reading or TableOptions()
    file, wanted = (Path(path.name), path.sheet) if isinstance(path, Source) else file_and_sheet(Path(path))
    if not isinstance(path, Source) and not file.exists():
        raise InputError(f"{path}: there is no such file. Check its name.")
    if file.suffix.lower() in point_tables.SUFFIXES:
        source = path if isinstance(path, Source) else Source.open(Path(path), reading.encoding)
        parts = [point_tables.table_features(source, reading, crs, crs_option)]
    else:
        layer = wanted or reading.sheet
        read = [read_upload(path, layer)] if isinstance(path, Source) else read_features(file, layer)
        parts = [replace(part, crs=crs or _own_crs(file.name, part, crs_option)) for part in read]
    remedy = f"Name its CRS with {crs_option}, such as EPSG:3735 or a .prj file."
    if not (stated := parts[0].crs):
        raise InputError(f"{file.name} does not say what CRS it is in. {remedy}")
    source_crs = map_crs(stated)
    shapes = np.array([shape for part in parts for shape in part.geometries], dtype=object)
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError(
            f"{file.name} has a coordinate that is not a number. Correct that feature, or remove it."
        )
    try:
        geometries = _in_degrees(shapes, source_crs)
    except ComputationError as error:
        raise InputError(f"{file.name}: {error} {remedy}") from None
    fields = tuple(dict.fromkeys(field for part in parts for field in part.fields))
    attributes = [dict.fromkeys(fields) | row for part in parts for row in part.attributes]
    name = f"{file.name}:{wanted}" if wanted else file.name
    return Layer(name, source_crs, fields, geometries, attributes, tuple(parts[0].warnings))


def _own_crs(name: str, features: Features, crs_option: str) -> str | None:
    try:
        crs = stated_crs(features.crs, features.definition)
    except InputError as error:
        raise InputError(f"{name}: {error} Give it with {crs_option}.") from None
    if title := crs and ground_title(crs):
        raise InputError(
            f"{name} is in ground or local coordinates, according to its CRS ({title!r}), which does not say how "
            f"they differ from a grid's. Name the ground system with {crs_option}, or the grid if they are on it."
        )
    return crs


def _in_degrees(geometries: Any, crs: MapCrs) -> list[Geometry | None]:
    geometries[shapely.is_empty(geometries)] = None
    vertices = shapely.get_coordinates(geometries)
    if len(vertices) and not crs.covers(*crs.to_degrees(vertices[:, 0], vertices[:, 1]), _AREA_MARGIN):
        raise ComputationError(f"Read as {crs.name}, it lies far outside the area of that CRS.")
    geometries = shapely.make_valid(geometries)
    if not crs.is_geographic:
        geometries = shapely.segmentize(geometries, _LONGEST_EDGE_M / crs.metres_per_unit)
    return list(shapely.make_valid(reprojected(geometries, crs.to_degrees)))
