"""A table of text cells, each row with its place in the file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from registry.errors import AmbiguousError, InputError
from registry.formats.batch import TableOptions
from registry.formats.tables.headings import Heading, field_kinds, heading_key, recognize
from registry.formats.tables.numbers import DecimalMark, decimal_marks, is_blank, is_doubtful, parse_number
from registry.formats.tables.remarks import NO_CONTEXT, Context, Remark
from registry.records.dates import DateOrder, PartialDate, date_order, parse_date

Choice = TypeVar("Choice")
_DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ",", ".": ".", ",": ","}
_DATE_ORDERS: dict[str, DateOrder] = {"mdy": "mdy", "dmy": "dmy"}


class Row(NamedTuple):
    """`fault` says why the cells may not stand under their headings. Such a row must not be used.

    `context` holds what the titles, notes and section rows say of it.
    """

    line: int
    cells: tuple[str, ...]
    fault: str | None = None
    context: Context = NO_CONTEXT


class Column(NamedTuple):
    """An angle may go on into `parts`, which are its minutes and seconds, and have its hemisphere at `letter`."""

    at: int
    heading: Heading
    parts: tuple[int, ...] = ()
    letter: int | None = None

    @property
    def cells(self) -> tuple[int, ...]:
        return self.at, *self.parts, *(() if self.letter is None else (self.letter,))


Pair = tuple[Column, Column]


@dataclass(kw_only=True)
class Table:
    """Cells are trimmed, and every sound row is as wide as `header`.

    A file with no headings has `headed` false and the header `column 1`, `column 2`... `title` holds the lines
    above the header. `layout` is set where letters such as PNEZD gave the header.
    `decimal` and `date_order` come from the user, or else from the cells. `questions` are about notes that
    seem to matter and cannot be applied.
    """

    name: str
    header: tuple[str, ...]
    rows: list[Row]
    headed: bool = True
    title: tuple[str, ...] = ()
    row_word: str = "line"
    separator: str | None = None
    layout: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    warnings: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    _decimals: dict[int, set[DecimalMark]] = field(default_factory=dict, init=False, repr=False)
    _orders: dict[int, DateOrder | None] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def headings(self) -> tuple[Heading, ...]:
        return tuple(map(recognize, self.header))

    def settle(self, options: TableOptions) -> None:
        """Apply the user's choices for decimal marks and dates."""
        self.decimal = _choice("--decimal", options.decimal, _DECIMAL_MARKS)
        self.date_order = _choice("--date-order", options.date_order, _DATE_ORDERS)
        _choice("--angles", options.angles, {"decimal": True, "packed": True})

    def mapped(self, column: str) -> int:
        """The column that --map names, by its heading or its number."""
        keys = [heading_key(text) for text in self.header]
        if column in self.header:
            return self.header.index(column)
        if heading_key(column) in keys:
            return keys.index(heading_key(column))
        if column.isdecimal() and 1 <= int(column) <= len(keys):
            return int(column) - 1
        raise InputError(f"--map: {self.name} has no column {column!r}. It has: {', '.join(self.header)}.")

    def lacking(self, wanted: str) -> InputError:
        """The refusal of a table that does not have these columns."""
        found = (
            f"Its columns are: {', '.join(self.header)[:200]}" if self.headed else "It has no row of headings"
        )
        return InputError(
            f"{self.name} needs the columns {wanted}. {found}. Name any with --map FIELD=COLUMN."
        )

    def column(self, *names: str) -> int | None:
        """The column headed by one of these names; failing that, the likeliest one for such a field."""
        keys = [heading_key(text) for text in self.header]
        for name in names:
            if name in self.header:
                return self.header.index(name)
            if heading_key(name) and heading_key(name) in keys:
                return keys.index(heading_key(name))
        fitting = [
            (h.rank, index) for index, h in enumerate(self.headings) if h.field in names and not h.ground
        ]
        return min(fitting)[1] if fitting else None

    def cells(self, column: int) -> list[str]:
        """A column's cells that are not blank."""
        return [row.cells[column] for row in self.rows if not row.fault and not is_blank(row.cells[column])]

    def place(self, row: Row, column: int | None = None) -> str:
        """`marks.csv, line 14, Northing`."""
        return f"{row.context.part or self.name}, {self.row_word} {row.line}" + (
            "" if column is None else f", {self.header[column]}"
        )

    def add_remarks(self, remarks: Sequence[Remark]) -> None:
        """Give them to every row."""
        contexts = {context: context.adding(remarks) for context in {row.context for row in self.rows}}
        self.rows = [row._replace(context=contexts[row.context]) for row in self.rows]

    def require_sound(self) -> None:
        """Refuse a table that has a faulty row."""
        for row in self.rows:
            if row.fault:
                raise InputError(f"{self.place(row)}: {row.fault}")

    def read_number(self, text: str, column: int) -> Decimal:
        """Text from a column as a number. The rest of the column, then of the table, settles `1,234`."""
        if not is_doubtful(text):
            return parse_number(text, self.decimal)
        if self.decimal:  # the option may have been meant for the command's other table
            return parse_number(text, self._proven or self.decimal)
        shown = self._shown(column) or self._shown_anywhere
        if (
            shown == {","}
            and "." in text
            and not any(re.search(r"\.\d{3}[.,]", c) for c in self.cells(column))
        ):
            raise AmbiguousError(
                f"{text!r} has a point, where other numbers have decimal commas. Write them all one way.",
                (".", ","),
            )
        return parse_number(text, next(iter(shown)) if len(shown) == 1 else None)

    def read_date(self, text: str, column: int) -> PartialDate:
        """Text from a column as a date. The rest of the column, then of the table, settles `03/04/2020`."""
        if column not in self._orders:
            self._orders[column] = date_order(self.cells(column)) or self._order_anywhere
        return parse_date(text, self.date_order or self._orders[column])

    def _shown(self, column: int) -> set[DecimalMark]:
        if column not in self._decimals:
            self._decimals[column] = decimal_marks(self.cells(column))
        return self._decimals[column]

    @cached_property
    def _order_anywhere(self) -> DateOrder | None:
        dates = (
            at for at, heading in enumerate(self.headings) if field_kinds().get(heading.field or "") == "date"
        )
        return date_order(cell for at in dates for cell in self.cells(at))

    @cached_property
    def _numeric_columns(self) -> list[int]:
        kinds = [field_kinds().get(heading.field or "") for heading in self.headings]
        return [index for index, kind in enumerate(kinds) if kind not in ("text", "date")]

    @cached_property
    def _shown_anywhere(self) -> set[DecimalMark]:
        return {mark for index in self._numeric_columns for mark in self._shown(index)}

    @cached_property
    def _proven(self) -> DecimalMark | None:
        """The decimal mark that the cells put beyond doubt, or else commas that only ever separate cells."""
        if len(shown := self._shown_anywhere) == 1:
            return next(iter(shown))
        commas = any("," in cell for index in self._numeric_columns for cell in self.cells(index))
        return "." if self.separator == "," and not shown and not commas else None


def _choice(option: str, text: str | None, choices: dict[str, Choice]) -> Choice | None:
    if text and text not in choices:
        raise InputError(f"{option} cannot be {text!r}. Give {' or '.join(list(choices)[:2])}.")
    return choices[text] if text else None
