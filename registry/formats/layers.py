"""Reads any GIS layer, in any CRS, as Shapely geometries in map-grade degrees with their attributes."""

import json
import math
import tempfile
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from registry.errors import AmbiguousError, ComputationError, InputError
from registry.formats.text import decode
from registry.geodesy.arrays import Array
from registry.geodesy.maps import DEGREES, MapCrs, map_crs

Geometry: TypeAlias = Any  # Shapely has no type annotations

# A line that is straight on a grid bends in degrees, by under a centimetre over this length.
_LONGEST_EDGE_M = 400.0
_AREA_MARGIN = 3.0  # degrees beyond the area of its CRS that a layer may lie
_TABLE_OPTIONS = {
    "X_POSSIBLE_NAMES": "longitude,lon,long,lng,long_dec,easting,east,x",
    "Y_POSSIBLE_NAMES": "latitude,lat,lat_dec,northing,north,y",
}
_FOLDERS_ARE_LAYERS = (".kml", ".kmz", ".gpx")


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


def read_layer(path: str | Path, crs: str | None = None, *, crs_option: str = "--layer-crs") -> Layer:
    """Read a Shapefile (zipped or not), GeoPackage, GeoJSON, KML, DXF, CSV or whatever else GDAL reads.

    `city.gpkg:wards` names one layer of several. `crs` is anything that `map_crs` reads, and replaces what
    the file says. A message that asks for it names `crs_option`.
    """
    file, wanted = _file_and_layer(Path(path))
    try:
        # GDAL remarks on open rings and repeated ids, and mends both.
        with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as scratch:
            parts = [_read(file, *layer) for layer in _chosen(file, _sources(file, Path(scratch)), wanted)]
    except InputError:
        raise
    except (DataSourceError, DataLayerError, zipfile.BadZipFile, ValueError, OSError) as error:
        raise InputError(
            f"{file.name} cannot be read as a GIS layer ({str(error).split(';')[0].rstrip('.')}). "
            "Give a whole Shapefile, GeoPackage, GeoJSON or KML file."
        ) from None
    remedy = f"Name its CRS with {crs_option}, such as EPSG:3735 or a .prj file."
    if not (stated := crs or parts[0].crs):
        raise InputError(f"{file.name} does not say what CRS it is in. {remedy}")
    source_crs = map_crs(stated)
    try:
        geometries = _in_degrees(np.concatenate([part.geometries for part in parts]), source_crs)
    except ComputationError as error:
        raise InputError(f"{file.name}: {error} {remedy}") from None
    fields = tuple(dict.fromkeys(field for part in parts for field in part.fields))
    attributes = [dict.fromkeys(fields) | row for part in parts for row in part.attributes]
    return Layer(f"{file.name}:{wanted}" if wanted else file.name, source_crs, fields, geometries, attributes)


def polygons_of(geometries: Any) -> list[Geometry]:
    """The single polygons in one geometry or several, however they are nested."""
    parts = shapely.get_parts(shapely.get_parts(geometries))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def reprojected(geometries: Any, convert: Any) -> Any:
    """Geometries with every vertex passed through `convert(x, y)`, such as `MapCrs.from_degrees`."""

    def vertices(points: Array) -> Array:
        return np.column_stack(convert(points[:, 0], points[:, 1])) if len(points) else points

    return shapely.transform(geometries, vertices)


@dataclass(frozen=True)
class _Part:
    crs: str | None
    fields: list[str]
    geometries: Any
    attributes: list[dict[str, Any]]


def _file_and_layer(path: Path) -> tuple[Path, str | None]:
    if path.exists():
        return path, None
    name, _, layer = path.name.partition(":")
    if name and layer and path.with_name(name).exists():
        return path.with_name(name), layer
    raise InputError(f"{path}: there is no such file. Check its name.")


def _sources(file: Path, scratch: Path) -> list[str]:
    """What GDAL is to open. Text is handed over as UTF-8, however it was saved."""
    if file.suffix.lower() in (".geojson", ".json", ".csv"):
        copy = scratch / f"layer{file.suffix.lower()}"
        copy.write_text(decode(file.read_bytes()) or "", encoding="utf-8")
        return [str(copy)]
    if file.suffix.lower() != ".zip":
        return [str(file.resolve())]
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    members = [name for name in names if name.lower().endswith((".shp", ".gpkg", ".geojson", ".kml"))]
    members += sorted({name[: name.index(".gdb/") + 4] for name in names if ".gdb/" in name})
    return [f"/vsizip/{{{file.resolve()}}}/{member}" for member in members]


def _chosen(file: Path, sources: list[str], wanted: str | None) -> list[tuple[str, str]]:
    if file.suffix.lower() == ".csv":
        return [(sources[0], Path(sources[0]).stem)]
    layers = [
        (source, str(name))
        for source in sources
        for name, kind in pyogrio.list_layers(source)
        if kind and name not in ("route_points", "track_points")
    ]
    names = tuple(name for _, name in layers)
    if not layers:
        raise InputError(f"{file.name} holds no layer with geometry. Give a GIS layer.")
    if wanted:
        layers = [layer for layer in layers if layer[1].casefold() == wanted.casefold()][:1]
    if len(layers) == 1 or (layers and file.suffix.lower() in _FOLDERS_ARE_LAYERS):
        return layers
    raise AmbiguousError(
        f"{file.name} holds the layers {', '.join(names)}. Name one, like {file.name}:{names[0]}.", names
    )


def _read(file: Path, source: str, name: str) -> _Part:
    options = _TABLE_OPTIONS if file.suffix.lower() == ".csv" else {}
    about, _, shapes, columns = pyogrio.raw.read(
        source, layer=name, force_2d=True, datetime_as_string=True, **options
    )
    if shapes is None:
        raise InputError(f"{file.name} has no coordinates. Give it latitude and longitude columns.")
    fields = [str(field) for field in about["fields"]]
    values = [_plain(column, kind) for column, kind in zip(columns, about["dtypes"], strict=True)]
    rows = [
        {field: column[row] for field, column in zip(fields, values, strict=True)}
        for row in range(len(shapes))
    ]
    in_degrees = options and {"lat", "latitude", "lat_dec"} & {field.lower() for field in fields}
    return _Part(
        DEGREES if in_degrees else about["crs"], fields, shapely.from_wkb(shapes, on_invalid="fix"), rows
    )


def _plain(column: Any, kind: str) -> list[Any]:
    """Python values. pyogrio gives a column of integers with gaps as floats, and the gaps as NaN."""
    restore = bool if kind == "bool" else int if kind.startswith("int") else float

    def value(cell: Any) -> Any:
        if isinstance(cell, float):
            return restore(cell) if math.isfinite(cell) else None
        return cell if cell is None or isinstance(cell, str | int) else str(cell)

    return [value(cell) for cell in column.tolist()]


def _in_degrees(geometries: Any, crs: MapCrs) -> list[Geometry | None]:
    geometries[shapely.is_empty(geometries)] = None
    vertices = shapely.get_coordinates(geometries)
    if len(vertices) and not crs.covers(*crs.to_degrees(vertices[:, 0], vertices[:, 1]), _AREA_MARGIN):
        raise ComputationError(f"Read as {crs.name}, it lies far outside the area of that CRS.")
    geometries = shapely.make_valid(geometries)
    if not crs.is_geographic:
        geometries = shapely.segmentize(geometries, _LONGEST_EDGE_M / crs.metres_per_unit)
    return list(shapely.make_valid(reprojected(geometries, crs.to_degrees)))
