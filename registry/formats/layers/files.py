"""The features of a layer's file as they stand in it, before any reprojection."""

import json
import math
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from registry.errors import AmbiguousError, InputError
from registry.formats import limits
from registry.formats.gdal import DEFINITIONS, safe_copy, through_gdal
from registry.formats.source import Source
from registry.formats.text import decode

_JSON = (".geojson", ".json")
_FOLDERS_ARE_LAYERS = (".kml", ".kmz", ".gpx")
_REMEDY = "Give a whole Shapefile, GeoPackage, GeoJSON or KML file."


@dataclass(frozen=True)
class Features:
    """`crs` is None if the file does not say. `definition` is the text from which GDAL read it, where there is one."""

    crs: str | None
    fields: list[str]
    geometries: list[Any]
    attributes: list[dict[str, Any]]
    warnings: Sequence[str] = ()
    definition: str | None = None


def read_features(file: Path, layer: str | None) -> list[Features]:
    """One layer of a file on this machine; or all the folders of a KML file, which a user thinks of as one."""
    with _scratch_for(file.name) as scratch:
        if file.suffix.lower() in _JSON:
            return [_read_json(file.name, decode(file.read_bytes()) or "", scratch)]
        chosen = _chosen(file, _sources(file), layer)
        return [replace(_read(*each), definition=_definition(file, *each)) for each in chosen]


def read_upload(source: Source, layer: str | None) -> Features:
    """One layer of a file that anyone may have sent, in a format that cannot name other files or addresses."""
    inner = [
        name for name in source.member_names if name.lower().endswith((*_JSON, ".gpkg", ".shp", ".gdbtable"))
    ]
    if len(inner) == 1 and inner[0].lower().endswith((*_JSON, ".gpkg")):
        (source,) = source.unpack(inner)
    with _scratch_for(source.name) as scratch:
        if copy := safe_copy(source, scratch, layer):
            count = through_gdal(
                source.name, "read_info", copy.path, force_feature_count=True, **copy.options
            )
            limits.check_rows(source.name, count["features"])
            return replace(_read(str(copy.path), **copy.options), definition=copy.definition)
        if (source.text or "").lstrip().startswith("{"):
            return _read_json(source.name, _plain_geojson(source.text or ""), scratch, "GeoJSON:")
    raise InputError(
        f"{source.name} is not a layer that can be uploaded. "
        "Give a zipped Shapefile or file geodatabase, a GeoPackage or GeoJSON."
    )


@contextmanager
def _scratch_for(name: str) -> Iterator[Path]:
    """A folder to read in. Whatever goes wrong meanwhile is told as a fault of the file with this name."""
    # GDAL remarks on open rings and repeated ids, and fixes both.
    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as scratch:
        try:
            yield Path(scratch)
        except InputError:
            raise
        except (
            DataSourceError,
            DataLayerError,
            zipfile.BadZipFile,
            ValueError,
            OSError,
            RecursionError,
        ) as error:
            cause = re.sub(r"^'.*' (?=not recognized)", "", str(error).split(";")[0].rstrip("."))
            cause = cause.replace(f"{scratch}/", "")
            raise InputError(f"{name} cannot be read as a GIS layer ({cause}). {_REMEDY}") from None


def _plain_geojson(text: str) -> str:
    """Only the features, and a CRS that is given by its code. GDAL would fetch one that is given by a link."""
    parsed = json.loads(text, strict=False)
    features = parsed.get("features", [parsed])
    if not isinstance(features, list) or not all(isinstance(f, dict) and "geometry" in f for f in features):
        raise ValueError("it is not a collection of GeoJSON features")

    def bare(geometry: Any) -> Any:
        if not isinstance(geometry, dict):
            return None
        parts = geometry.get("geometries")
        inner = {"geometries": list(map(bare, parts))} if isinstance(parts, list) else {}
        return {key: geometry.get(key) for key in ("type", "coordinates")} | inner

    plain: dict[str, Any] = {"type": "FeatureCollection"}
    if code := re.search(
        r'"name": "(?:urn:ogc:def:crs:)?EPSG:[\d.]*?:?(\d+)"', json.dumps(parsed.get("crs"))
    ):
        plain["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code[1]}"}}
    plain["features"] = [
        {"type": "Feature", "properties": feature.get("properties"), "geometry": bare(feature["geometry"])}
        for feature in features
    ]
    return json.dumps(plain)


def _read_json(name: str, text: str, scratch: Path, driver: str = "") -> Features:
    """GDAL takes only UTF-8, and passes over a feature that it cannot read: a ward would just be missing."""
    parsed = json.loads(text, strict=False)
    (scratch / "layer.geojson").write_text(text, encoding="utf-8")
    found = _read(f"{driver}{scratch / 'layer.geojson'}")
    listed = parsed.get("features") if isinstance(parsed, dict) else None
    if isinstance(listed, list):
        written = sum(isinstance(feature, dict) and bool(feature.get("geometry")) for feature in listed)
        if lost := max(written - sum(shape is not None for shape in found.geometries), 0):
            raise InputError(
                f"{name}: {lost:,} of its {len(listed):,} features cannot be read. "
                "Check that each has the type Feature, and only numbers in its coordinates."
            )
    return found


def _sources(file: Path) -> list[str]:
    """What GDAL is to open."""
    if file.suffix.lower() != ".zip":
        return [str(file.resolve())]
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    members = [name for name in names if name.lower().endswith((".shp", ".gpkg", ".geojson", ".kml"))]
    members += sorted({name[: name.index(".gdb/") + 4] for name in names if ".gdb/" in name})
    return [f"/vsizip/{{{file.resolve()}}}/{member}" for member in members]


def _chosen(file: Path, sources: list[str], wanted: str | None) -> list[tuple[str, str]]:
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


def _definition(file: Path, source: str, layer: str) -> str | None:
    """A GeoPackage's WKT for a layer, or the text of a shapefile's `.prj`."""
    if source.lower().endswith(".gpkg"):
        names, definitions = pyogrio.raw.read(source, sql=DEFINITIONS)[3]
        return dict(zip(names, definitions, strict=True)).get(layer)
    if file.suffix.lower() == ".zip":
        wanted = source.rpartition("}/")[2].lower().removesuffix(".shp") + ".prj"
        with zipfile.ZipFile(file) as archive:
            return next((decode(archive.read(n)) for n in archive.namelist() if n.lower() == wanted), None)
    if not file.is_dir() and file.suffix.lower() not in (".shp", ".shx", ".dbf"):
        return None
    beside = ((file if file.is_dir() else file.parent) / f"{layer}.{suffix}" for suffix in ("prj", "PRJ"))
    return next((decode(path.read_bytes()) for path in beside if path.is_file()), None)


def _read(source: str, layer: str | None = None, **options: Any) -> Features:
    about, _, shapes, columns = pyogrio.raw.read(
        source, layer=layer, force_2d=True, datetime_as_string=True, **options
    )
    if shapes is None:
        raise ValueError("it has no geometry")
    fields = [str(field) for field in about["fields"]]
    values = [_plain(column, kind) for column, kind in zip(columns, about["dtypes"], strict=True)]
    rows = [
        {field: column[row] for field, column in zip(fields, values, strict=True)}
        for row in range(len(shapes))
    ]
    return Features(about["crs"], fields, list(shapely.from_wkb(shapes, on_invalid="fix")), rows)


def _plain(column: Any, kind: str) -> list[Any]:
    """Python values. pyogrio gives a column of integers with gaps as floats, and the gaps as NaN."""
    restore = bool if kind == "bool" else int if kind.startswith("int") else float

    def value(cell: Any) -> Any:
        if isinstance(cell, float):
            return restore(cell) if math.isfinite(cell) else None
        return cell if cell is None or isinstance(cell, str | int) else str(cell)

    return [value(cell) for cell in column.tolist()]
