"""Makes one table of the points on a file's sheets and blocks, and says what it leaves out."""

from collections.abc import Sequence
from dataclasses import replace

from registry.errors import AmbiguousError, InputError
from registry.formats.source import Source
from registry.formats.tables.header import arrange
from registry.formats.tables.headings import Heading, field_kinds, heading_key
from registry.formats.tables.numbers import is_number
from registry.formats.tables.reading import chosen_sheets, require_tables
from registry.formats.tables.remarks import Context, Reach, Remark, shortened
from registry.formats.tables.sections import text_of
from registry.formats.tables.sheets import TITLE_ROWS, VALUES, Known, Sheet, blocks_of, heads_points
from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Table

_LONGEST_NOTES = 200


def table_of_points(
    source: Source, sheets: list[Sheet], wanted: str | None, known: Known, names: Sequence[str]
) -> Table:
    """`wanted` names one sheet. `names` are the headings that the user has named."""
    chosen = chosen_sheets(source, sheets, wanted)
    tables = require_tables(source, [_of_sheet(sheet, known) for sheet in chosen])
    read = list(zip(chosen, tables, strict=True))
    likely = [(sheet, table) for sheet, table in read if _has_points(table, names)]
    likely = likely or [max(read, key=lambda pair: len(pair[1].rows) * len(pair[1].header))]
    table = likely[0][1] if len(likely) == 1 else _of_sheets(source, likely)
    used = [sheet for sheet, _ in likely]
    others = [sheet for sheet in sheets if not any(sheet is one for one in used)]
    if not wanted:
        table.warnings += map(_passed_over, others)
    return _with_remarks(table, [remark for sheet in others for remark in _notes_on(sheet)])


def _has_points(table: Table, names: Sequence[str]) -> bool:
    if not table.headed:
        return any(sum(is_number(cell) and "." in cell for cell in row.cells) > 1 for row in table.rows[:50])
    return bool(table.rows) and any(h.field in VALUES or h.text in names for h in table.headings)


def _of_sheet(sheet: Sheet, known: Known) -> Table:
    blocks = blocks_of(sheet, known)
    first, *others = (arrange(block, known, of_points=True) for block in blocks)
    if not others:
        return first
    for block, table in zip(blocks[1:], others, strict=True):
        if not _are_alike(first, table):
            line = next(row.line for row in block.rows if any(row.cells))
            raise InputError(
                f"{sheet.name} has another table from line {line}, with other columns: "
                f"{shortened(', '.join(table.header))}. Give them the same headings, or each a sheet or file."
            )
    # The first table's title may be that of all, and the last one's notes too.
    tables = [first, *others]
    shared = [
        r.in_doubt()
        for t in tables
        for row in t.rows[:1]
        for r in row.context.remarks
        if r.reach is Reach.TABLE
    ]
    return _joined(sheet.name, [_with_remarks(table, shared) for table in tables])


def _of_sheets(source: Source, likely: list[tuple[Sheet, Table]]) -> Table:
    """Sheets are joined only where they are plainly parts of one list."""
    titles, tables = tuple(sheet.title or "" for sheet, _ in likely), [table for _, table in likely]
    names = [set(table.cells(table.column("id", "name") or 0)) for table in tables]
    if bare := [title for title, table in zip(titles, tables, strict=True) if not table.headed]:
        cause = f"{bare[0]} has no headings, so it needs --layout"
    elif not all(_are_alike(tables[0], table) for table in tables):
        cause = "their columns differ"
    elif len(set().union(*names)) < sum(map(len, names)):
        cause = "some marks are on more than one"
    else:
        table = _joined(source.name, [_as_part(table) for table in tables])
        table.warnings.insert(0, f"{source.name}: the sheets {', '.join(titles)} were read as one table.")
        return table
    raise AmbiguousError(
        f"{source.name} has marks on the sheets {', '.join(titles)}, and {cause}. Name one with --sheet.",
        titles,
    )


def _meaning(heading: Heading) -> object:
    """What two columns must share to be one."""
    return replace(heading, text="", rank=0) if heading.field else heading_key(heading.text)


def _keys(table: Table) -> list[tuple[object, int]]:
    """Of two columns with one meaning, the surer spelling comes first."""
    ranked = sorted(range(len(table.header)), key=lambda at: table.headings[at].rank)
    meanings = [_meaning(table.headings[at]) for at in ranked]
    keys = {at: (meanings[turn], meanings[:turn].count(meanings[turn])) for turn, at in enumerate(ranked)}
    return [keys[at] for at in range(len(table.header))]


def _are_alike(first: Table, second: Table) -> bool:
    """Whether the same columns name and measure the marks. Those of text may differ."""

    def essentials(table: Table) -> set[object]:
        return {
            _meaning(heading)
            for heading in table.headings
            if heading.field == "id" or field_kinds().get(heading.field or "") in ("number", "angle")
        }

    return essentials(first) == essentials(second)


def _joined(name: str, tables: Sequence[Table]) -> Table:
    header: dict[tuple[object, int], str] = {}
    for table in tables:
        for at, (key, text) in enumerate(zip(_keys(table), table.header, strict=True)):
            if table is tables[0] or table.cells(at):
                header.setdefault(key, text)
    rows = []
    for table in tables:
        own = {key: at for at, key in enumerate(_keys(table))}
        order = [own.get(key) for key in header]
        for row in table.rows:
            cells = tuple("" if at is None else row.cells[at] for at in order)
            rows.append(row if row.fault else row._replace(cells=cells))
    return replace(
        tables[0],
        name=name,
        header=tuple(header.values()),
        rows=rows,
        warnings=list(dict.fromkeys(warning for table in tables for warning in table.warnings)),
        questions=list(dict.fromkeys(question for table in tables for question in table.questions)),
    )


def _as_part(table: Table) -> Table:
    contexts = {row.context: Context(row.context.remarks, table.name) for row in table.rows}
    return replace(table, rows=[row._replace(context=contexts[row.context]) for row in table.rows])


def _with_remarks(table: Table, remarks: Sequence[Remark]) -> Table:
    """Remarks from elsewhere in the file say nothing of the condition of these marks."""
    remarks = [
        remark._replace(reach=Reach.FILE, statements=said)
        for remark in remarks
        if (said := tuple(s for s in remark.statements if s.topic not in (Topic.CONDITION, Topic.STATUS)))
    ]
    if remarks:
        table.add_remarks(remarks)
    return table


def _notes_on(sheet: Sheet) -> list[Remark]:
    """A sheet with no table of numbers, such as a cover or `Read me`, speaks of the others."""
    if sheet.hidden or len(sheet.rows) > _LONGEST_NOTES or _has_numbers(sheet):
        return []
    texts = [
        *map(text_of, sheet.rows),
        *(remark.text for remark in sheet.remarks if remark.text != sheet.title),
    ]
    remarks = [Remark.of(text, f"the sheet {sheet.title}") for text in texts]
    is_a_log = any(sum(map(bool, row.cells)) > 2 for row in sheet.rows)  # its rows may be about single marks
    return [remark.in_doubt() for remark in remarks] if is_a_log else remarks


def _has_numbers(sheet: Sheet) -> bool:
    headed = any(heads_points(row.cells) for row in sheet.rows[:TITLE_ROWS])
    return headed or sum(sum(map(is_number, row.cells)) > 1 for row in sheet.rows) > 1


def _passed_over(sheet: Sheet) -> str:
    cause = "is hidden" if sheet.hidden else "has no columns of coordinates or heights"
    start = shortened(" / ".join(map(text_of, sheet.rows[:5])))
    return f"{sheet.name} {cause}, and no marks were read from it. It starts: {start!r}. --sheet reads it."
