"""GeoJSON, whole or one feature to a line; ArcGIS's JSON; and plain lists of objects. Digits are kept."""

import json
import re
from typing import Any

from registry.errors import InputError
from registry.formats import limits
from registry.formats.source import Source
from registry.formats.tables import Table
from registry.formats.tables.features import Feature, add_remarks, feature_table, not_a_point
from registry.formats.tables.numbers import Numeric
from registry.formats.tables.remarks import Remark

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def read(source: Source) -> tuple[str, Table] | None:
    if not re.match(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])', source.text or ""):
        return None
    documents = _load(source)
    top = documents[0] if isinstance(documents[0], dict) else {}
    items = [item for document in documents for item in _items(document)]
    if not all(isinstance(item, dict) for item in items):
        raise InputError(f"{source.name} is JSON, but not a list of features. Export it as GeoJSON.")
    table = feature_table(source.name, map(_feature, items), _crs(top))
    if "features" in top:
        add_remarks(table, Remark.of_name(_text(top.get("name")), "the layer's name"))
    if top.get("exceededTransferLimit") or _member(top, "properties").get("exceededTransferLimit"):
        table.warnings.append(f"{source.name} is only part of its layer: the server stopped at its limit.")
    return "GeoJSON" if "type" in top else "JSON", table


def _load(source: Source) -> list[Any]:
    """The file's JSON values, with numbers as text."""
    text = (source.text or "").strip()
    limits.check_json_nesting(source.name, text)
    decoder = json.JSONDecoder(parse_float=Numeric, parse_int=Numeric, parse_constant=str, strict=False)
    documents, at, gap = [], 0, re.compile(r"[\s\x1e]*")
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at += len(next(gap.finditer(text, at))[0])
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.name} is JSON that is cut short or damaged ({error}). Save or download it again."
        ) from None
    return documents


def _items(document: Any) -> list[Any]:
    found = document.get("features", document) if isinstance(document, dict) else document
    return found if isinstance(found, list) else [found]


def _member(item: dict[str, Any], name: str) -> dict[str, Any]:
    return member if isinstance(member := item.get(name), dict) else {}


def _crs(top: dict[str, Any]) -> str | None:
    """GeoJSON that names no CRS should be in degrees, but often is not, so that is left to the numbers."""
    named, esri = _member(_member(top, "crs"), "properties"), _member(top, "spatialReference")
    name = str(named.get("name") or named.get("code") or esri.get("latestWkid") or esri.get("wkid") or "")
    vertical = str(esri.get("latestVcsWkid") or esri.get("vcsWkid") or "")
    if name.isdecimal() and vertical.isdecimal():
        return f"{_code(name)}+{_code(vertical)}"
    if compound := re.fullmatch(r"urn:ogc:def:crs,crs:EPSG:[\d.]*:(\d+),crs:EPSG:[\d.]*:(\d+)", name, re.I):
        return f"EPSG:{compound[1]}+{compound[2]}"
    if code := re.fullmatch(r"(?:.*(?:EPSG|ESRI)\b.*\D)?(\d+)", name, re.I):
        return _code(code[1])
    return "EPSG:4326" if name.endswith("CRS84") else name or _text(esri.get("wkt")) or None


def _code(number: str) -> str:
    return f"{'ESRI' if len(number) > 5 else 'EPSG'}:{number}"


def _feature(item: dict[str, Any]) -> Feature:
    wrapped = any(name in item for name in ("properties", "attributes", "geometry"))
    properties = (_member(item, "properties") or _member(item, "attributes")) if wrapped else item
    attributes = {_text(name): _text(value) for name, value in properties.items()}
    if wrapped and "id" in item and "id" not in attributes:
        attributes["feature_id"] = _text(item["id"])
    geometry = _member(item, "geometry")
    kind, point = geometry.get("type", "Point"), geometry.get("coordinates")
    if "x" in geometry:
        point = [geometry[axis] for axis in "xyz" if geometry.get(axis) is not None]
    if not geometry or point == []:
        return Feature(attributes)
    if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        point = point[0]
    if isinstance(point, list) and len(point) > 1 and all(isinstance(part, str) for part in point[:2]):
        return Feature(attributes, [_text(part) for part in point[:3]])
    return Feature(attributes, fault=not_a_point("shape" if kind == "Point" else kind))


def _text(value: Any) -> str:
    if isinstance(value, Numeric):
        return value
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return _UNSTORABLE.sub("", text).replace("\r\n", "\n").strip()
