"""Takes the notes, totals and section rows out of a table's rows, and gives each row the remarks that bear on it."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from registry.formats.tables.datum_words import HORIZONTAL, VERTICAL, plain_words
from registry.formats.tables.headings import field_kinds
from registry.formats.tables.numbers import is_number
from registry.formats.tables.remarks import Context, Reach, Remark, shortened
from registry.formats.tables.statements import DISCLAIMER, KEY, Topic, statements_in
from registry.formats.tables.table import Row, Table

SECTION = "# Section:"  # starts a label that owes nothing to those before it

_TOTAL = re.compile(r"(grand |sub)?totals?(:.*| (bench ?)?(marks|monuments|points)\b.*)?", re.I)
_NOTE = re.compile(r"# |(notes?|source|datum|units|legend)( \d)?:|[*†‡]+ ?[^\W\d_]", re.I)
_OF_ALL = re.compile(r"\W*(notes?|all)\b(?!.*\b(following|below)\b)", re.I)
_PLURAL = re.compile(r"(marks|monuments|points|stations|elevations|coordinates)\b", re.I)
_SIGN = re.compile(r"[*†‡]+")
_NUMBERED_NOTE = re.compile(r"(?:note )?[(\[]?(\d\d?)[)\].:]+(?!\d)|([¹²³⁴-⁹])", re.I)
_NUMBER_SIGN = re.compile(r" ?(?:[(\[](?:(?:see )?note )?(\d\d?)[)\]]|⁽?([¹²³⁴-⁹])⁾?)$", re.I)
_COLORS = re.compile(r"\b(red|yellow|gr[ae]y|orange|shad\w+|highlight\w*|italics?|bold|colou?r\w*)\b", re.I)
_CARRIED = (Topic.DATUM, Topic.VERTICAL_DATUM, Topic.ZONE, Topic.UNIT, Topic.HEIGHT_UNIT, Topic.BASIS)
_MOST_LISTED = 12
_A_FULL_LINE = 30


def sort_out(table: Table, above: Sequence[Row], remarks: Sequence[Remark], *, of_points: bool) -> None:
    """`above` are the title rows, and `remarks` the sheet's own. Only a table `of_points` has section rows."""
    if of_points:
        _join_wrapped(table)
    sorter = _Sorter(table, of_points)
    asides = {row.line: row for row in table.rows if sorter.is_aside(row)}
    rows = [row for row in table.rows if row.line not in asides]
    last = rows[-1].line if rows else 0
    wide = [*remarks, *(Remark.of(text_of(row), "the title") for row in above)]
    wide += [remark._replace(reach=Reach.TABLE) for row in above for remark in row.context.remarks]
    labels = {}
    for line, row in asides.items():
        text = text_of(row)
        if line > last or _SIGN.match(text) or _OF_ALL.match(text) or _TOTAL.match(text):
            wide.append(sorter.note(text, f"the note on line {line}"))
        else:
            labels[line] = sorter.note(text, f"line {line}")._replace(reach=Reach.SECTION)
    wide, signed = _footnotes(table, wide, rows)
    wide, numbered = _numbered_footnotes(table, wide, rows)
    table.rows = [_footnoted(row, signed) for row in _in_sections(table.rows, asides, labels, wide)]
    table.rows = [_with_numbered(row, numbered) for row in table.rows] if numbered else table.rows
    table.questions += [
        f"Some marks are {said.value} according to {remark.quoted()}, but their rows do not show it. "
        "Say so in a column of conditions and remove the note, or pass it over with --as-is."
        for remark in (*wide, *labels.values())
        for said in remark.statements
        if of_points
        and said.topic is Topic.CONDITION
        and said.value
        and not said.firm
        and sorter.singles_out(remark)
    ]
    _list(table, "a title", above)
    _list(table, "a section row", [asides[line] for line in labels])
    _list(table, "a note or a total", [row for line, row in asides.items() if line not in labels])


def _join_wrapped(table: Table) -> None:
    """A typed list runs a long description on over rows that hold nothing else.

    A line that speaks of a datum or a condition is left, since it may as well head the rows below it.
    """
    at = table.column("description") if table.headed and table.column("id") is not None else None
    if not at:
        return
    rows: list[Row] = []
    joined: list[Row] = []
    for before, row in zip((None, *table.rows), table.rows, strict=False):
        text = row.cells[at] if at < len(row.cells) and not any(row.cells[:at]) else ""
        if text and before and before.line == row.line - 1 and _runs_on(rows[-1], row, at):
            cells = rows[-1].cells
            rows[-1] = rows[-1]._replace(cells=(*cells[:at], f"{cells[at]} {text}", *cells[at + 1 :]))
            joined.append(row)
        else:
            rows.append(row)
    table.rows = rows
    _list(table, "the rest of the description above it", joined)


def _runs_on(first: Row, row: Row, at: int) -> bool:
    text = row.cells[at]
    if first.fault or row.fault or row.context.remarks or any(row.cells[at + 1 :]) or statements_in(text):
        return False
    start = first.cells[at] if any(first.cells[:at]) else ""
    return bool(start) and (text[0].islower() or (len(start) >= _A_FULL_LINE and not start.endswith(".")))


def text_of(row: Row) -> str:
    return " ".join(filter(None, row.cells))


class _Sorter:
    """Tells a table's own rows from the others."""

    def __init__(self, table: Table, of_points: bool) -> None:
        self._table, self._of_points = table, of_points
        at = table.column("id") if table.headed else 0
        self._name_at = (table.column("name") or 0) if at is None else at
        kinds = [field_kinds().get(heading.field or "") for heading in table.headings]
        self._measured = {at for at, kind in enumerate(kinds) if kind in ("number", "angle")}
        self._names: set[str] | None = None
        self._stems: set[str] = set()

    def is_aside(self, row: Row) -> bool:
        first = next((at for at, cell in enumerate(row.cells) if cell), None)
        if first is None:
            return False
        text, rest = row.cells[first], row.cells[first + 1 :]
        if _TOTAL.fullmatch(text):
            return True
        if any(rest):
            return self._is_split_note(row, first)
        if row.fault or len(row.cells) < 2 or is_number(text):
            return False
        if _NOTE.match(text) or (first == 0 and len(row.cells) > 2 and len(text.split()) > 3):
            return True
        return self._of_points and self._is_label(text, first)

    def note(self, text: str, where: str) -> Remark:
        remark = Remark.of(text, where)
        return remark.in_doubt() if remark.statements and self._names_a_mark(text) else remark

    def singles_out(self, remark: Remark) -> bool:
        """Whether a remark is about some of the marks. Struck rows are left out, so their key is no concern."""
        text = remark.text
        is_key = KEY.search(text) and not re.search("(?i)stri[kc]|struck", text)
        heads_some = remark.reach is Reach.SECTION and DISCLAIMER.search(text)
        return bool(_COLORS.search(text) or is_key or heads_some) or self._names_a_mark(text)

    def _is_split_note(self, row: Row, first: int) -> bool:
        """A sentence that its commas or spaces have spread over the columns of numbers, or a label and its value."""
        text = row.cells[first]
        if "=" in text and any(said.topic is Topic.LEGEND for said in statements_in(text)):
            return not any(map(is_number, row.cells))
        if first or (" " not in text and not _NOTE.match(f"{text} x") and not text.endswith(":")):
            return False
        worded = _NOTE.match(f"{text} x") or text.endswith(":") or len(text.split()) > 3
        if not worded or any(re.search(r"\d[.,°:]\s?\d", cell) or is_number(cell) for cell in row.cells[1:]):
            return False
        return bool(_NOTE.match(f"{text} x") or text.endswith(":") or (row.cells[1] and 1 in self._measured))

    def _is_label(self, text: str, at: int) -> bool:
        """A name alone is a mark without values if it is built like the other names, as `BM 105` is like `BM 7`."""
        if at != self._name_at and at and at not in self._measured:
            if re.search(r"(?i)\b(following|below)\b", text) and _PLURAL.search(text):
                return bool(statements_in(text))
            return (
                bool(statements_in(text))
                and len(text.split()) <= 4
                and self._table.headings[at].field is None
            )
        if at != self._name_at:
            return bool(re.search(r"[^\W\d_]{3}", text))
        self._learn_names()
        wordy = re.search(r"[^\W\d_]{5}|[^\W\d_]{3}.* |:$", text)
        return bool(statements_in(text) or (wordy and _stem(text) not in self._stems))

    def _names_a_mark(self, text: str) -> bool:
        words = VERTICAL.sub(" ", HORIZONTAL.sub(" ", plain_words(text))).split()
        names = self._learn_names()
        for at in range(len(words)):
            introduced = at and re.fullmatch(r"bms?|(bench)?marks?|points?|pt|monuments?|no", words[at - 1])
            for run in (" ".join(words[at : at + size]) for size in (1, 2, 3)):
                telling = len(run) > 2 and re.search(r"\d", run) and not re.fullmatch(r"(19|20)\d\d", run)
                if run in names and (introduced or telling):
                    return True
        return False

    def _learn_names(self) -> set[str]:
        if self._names is None:
            names = [
                r.cells[self._name_at]
                for r in self._table.rows
                if sum(map(bool, r.cells)) > 1 and not r.fault
            ]
            self._names, self._stems = set(map(plain_words, names)), set(map(_stem, names))
        return self._names


def _stem(name: str) -> str:
    return re.sub(r"[\W\d_]+[a-z]?\b|[\W\d_]", "", name.casefold())


def _in_sections(
    rows: Sequence[Row], asides: dict[int, Row], labels: dict[int, Remark], wide: Sequence[Remark]
) -> list[Row]:
    """Labels in a run are a section and its subsections. A shorter run replaces only the innermost."""
    found: list[Row] = []
    stack: list[Remark] = []
    doubts: list[Remark] = []
    for is_aside, run in groupby(rows, key=lambda row: row.line in asides):
        if not is_aside:
            context = Context((*wide, *doubts, *stack))
            found += [row._replace(context=context.adding(row.context.remarks)) for row in run]
        elif new := [labels[row.line] for row in run if row.line in labels]:
            doubts, stack = ([], []) if new[0].text.startswith(SECTION) else (doubts, stack)
            outer, ended = stack[: -len(new)], stack[-len(new) :]
            stack = [*(_without(remark, new) for remark in outer), *new]
            # Whether "NGVD29" still holds after "DISTRICT 2" is a question, unless a title answers it.
            carried = (_only(remark, _CARRIED) for remark in (*doubts, *ended))
            doubts = [left.in_doubt() for r in carried if (left := _without(r, [*stack, *wide])).statements]
    return found


def _without(remark: Remark, others: Sequence[Remark]) -> Remark:
    topics = {said.topic for other in others for said in other.statements if said.firm}
    return _only(remark, [topic for topic in Topic if topic not in topics])


def _only(remark: Remark, topics: Sequence[Topic]) -> Remark:
    return remark._replace(statements=tuple(said for said in remark.statements if said.topic in topics))


def _footnotes(
    table: Table, remarks: list[Remark], rows: Sequence[Row]
) -> tuple[list[Remark], dict[str, Remark]]:
    """The remarks about the whole table; and by their signs, the footnotes to single rows."""
    wide, signed = [], {}
    starts = [sign[0] for text in {remark.text for remark in remarks} if (sign := _SIGN.match(text))]
    for remark in remarks:
        sign = _SIGN.match(remark.text)
        if (
            not sign
            or remark.text.endswith(sign[0])
            or any(_sign_of(text) == sign[0] for text in table.header)
        ):
            wide.append(remark)
        elif any(_sign_of(cell) == sign[0] for row in rows for cell in row.cells):
            if starts.count(sign[0]) > 1:
                table.questions.append(
                    f"Several notes start with {sign[0]}, so it is not clear which a row's {sign[0]} means. "
                    "Give each its own sign, or give --as-is to take the last."
                )
            signed[sign[0]] = Remark.of(remark.text, remark.where, Reach.ROW)._replace(is_footnote=True)
        else:  # nothing bears its sign, so it may be a bullet
            wide.append(_only(remark, [t for t in Topic if t not in (Topic.CONDITION, Topic.STATUS)]))
    return wide, signed


def _numbered_footnotes(
    table: Table, remarks: list[Remark], rows: Sequence[Row]
) -> tuple[list[Remark], dict[str, Remark]]:
    """As `_footnotes`, for `513.34 (1)`. A number counts if one note has it, and only elevations bear it.

    After a name or in a description it may mean anything, and on a heading it speaks of every row.
    """
    notes = [(_number(_NUMBERED_NOTE.match(remark.text)), remark) for remark in remarks]
    numbers = [number for number, _ in notes if number]
    heights = {at for at, heading in enumerate(table.headings) if heading.field == "height"}
    on_heights: set[str | None] = set()
    elsewhere = {_number(_NUMBER_SIGN.search(text)) for text in table.header}
    for row in rows if numbers else ():
        for at, cell in enumerate(row.cells):
            if sign := _NUMBER_SIGN.search(cell):
                (on_heights if at in heights and sign.start() else elsewhere).add(_number(sign))
    numbered = {
        number: remark._replace(reach=Reach.ROW, is_footnote=True)
        for number, remark in notes
        if number and number in on_heights - elsewhere and numbers.count(number) == 1
    }
    return [remark for number, remark in notes if number not in numbered], numbered


def _number(sign: re.Match[str] | None) -> str | None:
    return unicodedata.normalize("NFKC", sign[sign.lastindex or 0]) if sign else None


def _with_numbered(row: Row, numbered: dict[str, Remark]) -> Row:
    for at, cell in enumerate(row.cells):
        if (sign := _NUMBER_SIGN.search(cell)) and (note := numbered.get(_number(sign) or "")):
            cells = (*row.cells[:at], cell[: sign.start()], *row.cells[at + 1 :])
            row = row._replace(cells=cells, context=row.context.adding([note]))
    return row


def _sign_of(cell: str) -> str | None:
    if not any(sign in cell for sign in "*†‡"):
        return None
    return cell[len(cell.rstrip("*†‡")) :] or cell[: -len(cell.lstrip("*†‡"))] or None


def _footnoted(row: Row, signed: dict[str, Remark]) -> Row:
    if not signed or not (signs := [sign for sign in map(_sign_of, row.cells) if sign in signed]):
        return row
    cells = tuple(cell.strip("*†‡ ") if _sign_of(cell) in signed else cell for cell in row.cells)
    return row._replace(
        cells=cells, context=row.context.adding(signed[sign] for sign in dict.fromkeys(signs))
    )


def _list(table: Table, what: str, rows: Sequence[Row]) -> None:
    table.warnings += [
        f"{table.place(row)} is {what}, not a row of values: {shortened(text_of(row))!r}."
        for row in rows[:_MOST_LISTED]
    ]
    if more := [str(row.line) for row in rows[_MOST_LISTED:]]:
        table.warnings.append(
            f"{table.name}: so are lines {', '.join(more[:200])}{', …' * (len(more) > 200)}."
        )
