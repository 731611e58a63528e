"""NGS's marks as tables: a state's shapefile, its CSV form, and Data Explorer's JSON."""

import csv
import io
import json
import re
import struct
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from registry.errors import InputError
from registry.formats import limits
from registry.formats.batch import Batch, ImportOptions, Problem
from registry.formats.ngs import spelling
from registry.formats.ngs.rows import SYNONYMS, Row, mark_from_row
from registry.formats.source import Source
from registry.records.monument import NGS

if TYPE_CHECKING:
    from registry.formats.tables import Table

PlacedRow: TypeAlias = tuple[str, str, int, Row]  # the file, its word for a row, and the row's number

_TELLTALES = {"pid", "pos_datum", "pos_srce"}
_DBF_HEADER = struct.Struct("<4xIHH")  # rows, and the bytes in the header and in each row
_SHAPEFILE_MAGIC = b"\x00\x00\x27\x0a"
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d*(?: *\([NSEW]\))?$)")
_NOT_NUMBERS = {"name", "stamping", "quad", "county", "marker", "setting"}


def read_shapefile(source: Source, options: ImportOptions) -> Batch | None:
    """Only the attribute table is read: the geometry is coarser, and its `.prj` names no realization."""
    if source.is_zip:
        tables = source.members(".dbf")
    elif source.content.startswith(_SHAPEFILE_MAGIC) and source.path:
        beside = (source.path.with_suffix(suffix) for suffix in (".dbf", ".DBF"))
        tables = [Source.open(path) for path in beside if path.exists()][:1]
    else:
        tables = [source]
    tables = [table for table in tables if _is_ngs_dbf(table.content)]
    if not tables:
        return None
    rows = (row for table in tables for row in _dbf_rows(table))
    return _batch("an NGS shapefile", rows, options, exhaustive=True)


def read_csv(source: Source, options: ImportOptions) -> Batch | None:
    lines = (source.text or "")[:20_000].split("\n")[:20]  # a title may stand above the header
    for number, line in enumerate(lines):
        for separator in ",;\t|":
            if (
                set(_names(next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])))
                >= _TELLTALES
            ):
                batch = _batch("an NGS table", _csv_rows(source, number, separator), options, exhaustive=True)
                return None if batch.problems else batch  # `read_sheet` knows more spellings
    return None


def read_json(source: Source, options: ImportOptions) -> Batch | None:
    text = (source.text or "").lstrip()
    if not re.match(r'\[?\s*\{\s*"', text) or not re.search(r'"posDatum"\s*:', text[:5000], re.I):
        return None
    limits.check_json_nesting(source.name, text)
    try:
        marks = json.loads(text, parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.name} is Data Explorer JSON that is cut short or damaged ({error}). Download it again."
        ) from None
    marks = marks if isinstance(marks, list) else [marks]
    if not all(isinstance(mark, dict) and "pid" in _names(mark) for mark in marks):
        return None
    rows = (
        (source.name, "mark", number, _row(_names(mark), mark.values()))
        for number, mark in enumerate(marks, 1)
    )
    return _batch("Data Explorer JSON", rows, options, exhaustive=False)


def read_sheet(table: "Table", options: ImportOptions) -> Batch | None:
    """NGS's columns in a workbook or a layer, or in text that is too unusual for the quicker `read_csv`."""
    names = _names(table.header)
    if not set(names) >= _TELLTALES:
        return None
    table.require_sound()
    names = ["" if name.startswith("geometry_") else name for name in names]
    rows = (
        (
            table.name,
            table.row_word,
            row.line,
            _row(names, map(partial(_plain, table), count(), names, row.cells)),
        )
        for row in table.rows
    )
    return _batch("an NGS table", rows, options, exhaustive=True)


def _plain(table: "Table", column: int, name: str, cell: str) -> str:
    """A cell as NGS wrote it, before a spreadsheet gave it thousands separators or a decimal comma."""
    if name in _NOT_NUMBERS or not re.fullmatch(r"-?\d[\d.,\s]*", cell):
        return cell
    try:
        number = str(table.read_number(cell, column))
    except InputError:
        return cell
    whole = name.endswith(("_date", "_recv", "_order", "_class"))
    return number.removesuffix(".0") if whole else number


def _batch(kind: str, rows: Iterable[PlacedRow], options: ImportOptions, *, exhaustive: bool) -> Batch:
    batch = Batch(format=kind, marks=[], complete=True, exhaustive=exhaustive)
    rejected = []
    for file, word, number, row in rows:
        warnings: list[str] = []
        try:
            mark = mark_from_row(dict(row), options.network or NGS, warnings)
        except InputError as error:
            column = re.match(r"([A-Z_]+): ", str(error))
            place = f"{file}, {word} {number}"
            batch.problems.append(
                Problem(file=file, line=number, column=column and column[1], place=place, message=str(error))
            )
            rejected.append(row)
            continue
        batch.marks.append(spelling.dated(mark, options))
        batch.warnings.extend(f"{file}, {word} {number}, {mark.id}: {warning}." for warning in warnings)
        limits.check_rows(file, len(batch.marks))
    return replace(batch, rejected_rows=_as_csv(rejected)) if rejected else batch


def _as_csv(rows: list[Row]) -> str:
    names = list(dict.fromkeys([*(name for row in rows for name in row), *sorted(_TELLTALES)]))
    text = io.StringIO()
    csv.writer(text).writerows([map(str.upper, names), *([row.get(name) for name in names] for row in rows)])
    return text.getvalue()


def _names(header: Iterable[str]) -> list[str]:
    names = (re.sub(r"[ -]", "_", name.strip().lower()) for name in header)
    return [SYNONYMS.get(name, name) for name in names]


def _row(names: Sequence[str], cells: Iterable[Any]) -> Row:
    return {
        name: text
        for name, cell in zip(names, cells, strict=False)
        if name and cell is not None and (text := str(cell).strip())
    }


def is_dbf(content: bytes) -> bool:
    """The zeros also end the text in which GDAL would look for a format that names other files."""
    return len(content) > 64 and content[0] in (3, 0x83) and content[12:14] == b"\0\0"


def _is_ngs_dbf(content: bytes) -> bool:
    header = content[:8192].upper()
    return all(name.upper().encode() + b"\0" in header for name in _TELLTALES) and is_dbf(content)


def _dbf_rows(table: Source) -> Iterator[PlacedRow]:
    from pyogrio import errors, raw

    total, header_size, row_size = _DBF_HEADER.unpack_from(table.content)
    limits.check_rows(table.name, total)
    if len(table.content) < header_size + total * row_size:
        whole = max(0, (len(table.content) - header_size) // row_size)
        raise InputError(
            f"{table.name} is cut short: it holds {whole:,} of {total:,} marks. Download it again."
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "marks.dbf")
        path.write_bytes(table.content)
        try:
            layer, _, _, columns = raw.read(
                path, read_geometry=False, encoding=_dbf_encoding(table, header_size)
            )
        except (errors.DataSourceError, errors.DataLayerError, errors.FeatureError) as error:
            raise InputError(f"{table.name} is damaged ({error}). Download it again.") from None
    names = _names(layer["fields"])
    # GDAL gives an empty numeric cell as NaN, the only value unequal to itself.
    cells = [[v if v == v else None for v in c.tolist()] if c.dtype.kind == "f" else c for c in columns]
    for number, row in enumerate(zip(*cells, strict=True), 1):
        yield table.name, "row", number, _row(names, row)


def _dbf_encoding(table: Source, header_size: int) -> str:
    try:
        table.content[header_size:].decode()
    except UnicodeDecodeError:
        return "ISO-8859-1"
    return "UTF-8"


def _csv_rows(source: Source, title_lines: int, separator: str) -> Iterator[PlacedRow]:
    file = io.StringIO(source.text)
    for _ in range(title_lines):
        file.readline()
    reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        header = _names(next(reader))
        for cells in reader:
            place = f"{source.name}, line {title_lines + reader.line_num}"
            if not (row := _row(header, cells)) or _names(cells) == header:
                continue
            if any(header[len(cells) :]) or any(cells[len(header) :]):
                raise InputError(
                    f"{place} has {len(cells)} cells under {len(header)} headings. The file is cut short or "
                    "damaged. Download it again."
                )
            has_commas = "," in row.get("dec_lat", "") + row.get("latitude", "")
            yield source.name, "line", title_lines + reader.line_num, _with_points(row) if has_commas else row
    except csv.Error as error:
        raise InputError(
            f"{source.name}, line {title_lines + reader.line_num}: {error}. The file is cut short or damaged. "
            "Download it again."
        ) from None


def _with_points(row: Row) -> Row:
    """A row that a spreadsheet saved with decimal commas."""
    return {
        name: cell if name in _NOT_NUMBERS else _DECIMAL_COMMA.sub(".", cell) for name, cell in row.items()
    }
