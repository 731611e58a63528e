"""Shows GDAL a Shapefile, a GeoPackage or a file geodatabase that anyone may have sent.

GDAL chooses its driver by a file's content, and some of its formats name other files and addresses. So it is
only ever shown copies, under names of our own, of files that begin as these three formats do.
"""

import re
import sqlite3
import struct
import tempfile
import warnings
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from registry.errors import InputError
from registry.formats import limits
from registry.formats.output import STYLES_TABLE
from registry.formats.source import Source
from registry.formats.tables.features import chosen_layer
from registry.formats.text import WINDOWS, decode

SHAPES = b"\x00\x00\x27\x0a"
DEFINITIONS = (
    "SELECT table_name, definition FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id)"
)
_SQLITE = b"SQLite format 3\x00"
_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_DBF_HEADER = struct.Struct("<4xIHH")  # rows, and the bytes in the header and in each row
_CATALOG = "a00000001.gdbtable"
_GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtab(le|lx)|gdb")
_RTREE = re.compile(r"""CREATE VIRTUAL TABLE ("[^"]*"|'[^']*'|\w+) USING rtree ?\([\w ,]*\)""", re.I)


class SafeCopy(NamedTuple):
    """A file that GDAL may open, with the `options` of pyogrio that choose its layer or its encoding.

    `definition` is the layer's own WKT, where it has any. `others` are the file's other layers.
    """

    format: str
    path: Path
    options: dict[str, Any]
    definition: str | None = None
    others: tuple[str, ...] = ()


def safe_copy(source: Source, scratch: Path, layer: str | None, shape: str = "") -> SafeCopy | None:
    """None if the file is in none of the three formats. Unless a `layer` is named, one of this `shape` is taken."""
    if source.content.startswith(_SQLITE):
        return _geopackage(source, scratch, layer, shape)
    if catalogs := [name for name in source.member_names if PurePosixPath(name).name == _CATALOG]:
        return _geodatabase(source, catalogs, scratch, layer, shape)
    if parts := _shapefile_parts(source, layer):
        return _shapefile(source, parts, scratch)
    return None


def _shapefile_parts(source: Source, layer: str | None) -> dict[str, bytes]:
    """The files of one shapefile, by suffix."""
    if stems := [name[:-4] for name in source.member_names if name.lower().endswith(".shp")]:
        titles = {PurePosixPath(stem).name: stem for stem in stems}
        stem = titles[chosen_layer(source.name, list(titles), (), layer)].lower()
        names = [name for name in source.member_names if name.lower() in (stem + s for s in _SIDECARS)]
        return {
            name[-4:].lower(): part.content for name, part in zip(names, source.unpack(names), strict=True)
        }
    own = ".shp" if source.content.startswith(SHAPES) else ".dbf" if is_dbf(source.content) else None
    if own is None:
        return {}
    beside = [source.path.with_suffix(c) for s in _SIDECARS for c in (s.upper(), s)] if source.path else []
    return {p.suffix.lower(): Source.open(p).content for p in beside if p.is_file()} | {own: source.content}


def _shapefile(source: Source, parts: dict[str, bytes], scratch: Path) -> SafeCopy:
    if missing := [suffix for suffix in (".shx", ".dbf") if ".shp" in parts and suffix not in parts]:
        raise InputError(
            f"{source.name} lacks its {' and '.join(missing)}. Keep a shapefile's files together, or ZIP them."
        )
    table, shapes = parts[".dbf"], parts.get(".shp")
    if not is_dbf(table) or (shapes is not None and not shapes.startswith(SHAPES)):
        raise InputError(f"{source.name} is not a whole shapefile. Export it again.")
    shown = _checked_encoding(source.name, table)
    if shapes and len(shapes) < 2 * int.from_bytes(shapes[24:28]):
        raise InputError(f"{source.name} is cut short. Export or download it again.")
    for suffix, content in parts.items():
        (scratch / f"layer{suffix}").write_bytes(content)
    encoding = source.encoding or (None if ".cpg" in parts else shown)
    path = scratch / ("layer.shp" if shapes else "layer.dbf")
    return SafeCopy("a Shapefile", path, {"encoding": encoding}, decode(parts.get(".prj", b"")))


def is_dbf(content: bytes) -> bool:
    """The zeros also end the text in which GDAL would look for a format that names other files."""
    return len(content) > 64 and content[0] in (3, 0x83) and content[12:14] == b"\0\0"


def dbf_columns(table: Source) -> tuple[list[str], list[Any]]:
    """The names and the arrays of an attribute table."""
    encoding = _checked_encoding(table.name, table.content)
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "layer.dbf")).write_bytes(table.content)
        about, _, _, columns = through_gdal(table.name, "read", path, read_geometry=False, encoding=encoding)
    return about["fields"], columns


def _checked_encoding(name: str, table: bytes) -> str:
    """The encoding that a .dbf's rows show, once it is known to have them all."""
    count, header_size, row_size = _DBF_HEADER.unpack_from(table)
    limits.check_rows(name, count)
    if len(rows := table[header_size:]) < count * row_size:
        raise InputError(
            f"{name} is cut short: it holds {len(rows) // row_size:,} of {count:,} marks. Export or download it again."
        )
    try:
        rows.decode()
    except UnicodeDecodeError:
        return "ISO-8859-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", rows) else WINDOWS.upper()
    return "UTF-8"


def _geopackage(source: Source, scratch: Path, layer: str | None, shape: str) -> SafeCopy:
    """A view may compute for ever, and a virtual table may open other files, so only plain tables are read."""
    path = scratch / "layers.gpkg"
    path.write_bytes(source.content)
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            schema = database.execute("SELECT type, name, sql, rootpage FROM sqlite_master").fetchall()
            foreign = [
                name
                for kind, name, sql, page in schema
                if (kind == "table" and not page and not _RTREE.fullmatch(str(sql)))
                or (kind == "view" and str(name).lower().startswith(("gpkg", "rtree")))
            ]
            if foreign:
                raise InputError(
                    f"{source.name} has the virtual table {foreign[0]}, which could read other files. "
                    "Export the layer to a new GeoPackage."
                )
            listed = database.execute("SELECT table_name FROM gpkg_contents").fetchall()
            shaped = database.execute(
                "SELECT table_name FROM gpkg_geometry_columns WHERE geometry_type_name LIKE ?", [f"%{shape}"]
            ).fetchall()
            definitions = database.execute(DEFINITIONS).fetchall()
    except sqlite3.Error as error:
        raise InputError(f"{source.name} is not a whole GeoPackage ({error}). Export it again.") from None
    names = [name for kind, name, _, _ in schema if kind == "table" and (name,) in listed]
    likely = [name for name in names if (name,) in shaped]
    chosen = chosen_layer(source.name, names, likely, layer)
    others = tuple(name for name in names if name not in (chosen, STYLES_TABLE))
    return SafeCopy("a GeoPackage", path, {"layer": chosen}, str(dict(definitions).get(chosen)), others)


def _geodatabase(
    source: Source, catalogs: list[str], scratch: Path, layer: str | None, shape: str
) -> SafeCopy:
    if len(catalogs) > 1:
        raise InputError(f"{source.name} holds several geodatabases. Import them one at a time.")
    folder, copy = catalogs[0].removesuffix(_CATALOG), scratch / "layers.gdb"
    names = [name for name in source.member_names if _GEODATABASE_PART.fullmatch(name.removeprefix(folder))]
    copy.mkdir()
    for name, part in zip(names, source.unpack(names), strict=True):
        (copy / name.removeprefix(folder)).write_bytes(part.content)
    layers = through_gdal(source.name, "list_layers", copy).tolist()
    likely = [name for name, kind in layers if kind and shape in kind]
    chosen = chosen_layer(source.name, [name for name, _ in layers], likely, layer)
    others = tuple(name for name, _ in layers if name != chosen)
    return SafeCopy("a file geodatabase", copy, {"layer": chosen}, others=others)


def through_gdal(name: str, function: str, path: Path, **options: Any) -> Any:
    import pyogrio
    from pyogrio import errors, raw

    try:
        with warnings.catch_warnings(action="ignore"):  # of measures that are dropped, and the like
            return getattr(raw if function == "read" else pyogrio, function)(path, **options)
    except (errors.DataSourceError, errors.DataLayerError, ValueError, LookupError) as error:
        cause = str(error).replace(f"{path.parent}/", "").split(";")[0].rstrip(".")
        raise InputError(f"{name} is damaged ({cause}). Export or download it again.") from None
