"""The sheets of a workbook as rows of text cells."""

import datetime
import io
import math
import re
import warnings
from collections.abc import Iterable, Iterator
from functools import lru_cache

from defusedxml import DefusedXmlException

from registry.errors import InputError
from registry.formats import limits, safe_xml
from registry.formats.source import Source
from registry.formats.tables.numbers import Numeric
from registry.formats.tables.table import Row

_ESCAPED = re.compile("_x(00[01][0-9A-F]|005F)_")  # how a workbook holds control characters
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.content.startswith(_OLD_OFFICE) or "xl/workbook.xml" in source.member_names


def read_sheets(source: Source) -> dict[str, list[Row]]:
    """The sheets that are not hidden, by name."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are not read
            return dict(_xlsx_sheets(source) if source.is_zip else _xls_sheets(source))
    except InputError:
        raise
    except Exception as error:  # both libraries pass on whatever a damaged part makes their parsers raise
        cause = error.__cause__ or error
        if isinstance(cause, DefusedXmlException):
            raise safe_xml.has_entities(source.name) from None
        raise InputError(
            f"{source.name} is a workbook that is damaged or has a password ({type(cause).__name__}). "
            "Open it, and save it again as .xlsx or CSV."
        ) from None


def _xlsx_sheets(source: Source) -> Iterator[tuple[str, list[Row]]]:
    """openpyxl gives each cell's format, which holds the zeros of `0042` and `103.60`."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = (
                ["" if cell.value is None else cell_text(cell.value, cell.number_format) for cell in row]
                for row in sheet.iter_rows()
            )
            yield sheet.title, _numbered(source.name, rows)


def _xls_sheets(source: Source) -> Iterator[tuple[str, list[Row]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    for sheet in book.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet:
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            yield sheet.name, _numbered(source.name, ([cell_text(value) for value in row] for row in rows))


def _numbered(name: str, rows: Iterable[list[str]]) -> list[Row]:
    numbered = []
    for number, cells in enumerate(rows, 1):
        if any(cells):
            limits.check_rows(name, number - 1)
            width = max(index for index, cell in enumerate(cells, 1) if cell)
            limits.check_columns(name, width)
            numbered.append(Row(number, tuple(cells[:width])))
    return numbered


def cell_text(value: object, number_format: str | None = None) -> str:
    """A typed value as text. A format may add zeros, but never rounds."""
    if value is None or isinstance(value, bytes):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        if not math.isfinite(value):
            return "" if math.isnan(value) else str(value)
        digits, places = _zeros(number_format or "")
        text = str(value) if isinstance(value, int) and not places else Numeric.of(value, places)
        return Numeric(text.zfill(digits))
    if isinstance(value, datetime.timedelta):  # what a spreadsheet makes of 37:19:25.4
        minutes, seconds = divmod(abs(round(value.total_seconds(), 6)), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{int(minutes // 60)}:{int(minutes % 60):02d}:{Numeric.of(round(seconds, 6))}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return (
        _ESCAPED.sub(lambda code: chr(int(code[1], 16)), str(value))
        .replace("\r\n", "\n")
        .replace("\x00", "")
        .strip()
    )


@lru_cache(maxsize=256)
def _zeros(number_format: str) -> tuple[int, int]:
    """The digits that a format such as `0000` or `#,##0.000` pads a whole number to, and its decimals."""
    match = re.match(r"[#,]*(0+)(?:\.(0+))?#*(?:$|[_; ])", number_format)
    return (0, 0) if match is None else (0, len(match[2])) if match[2] else (len(match[1]), 0)
