"""Applies a legend such as `D = Destroyed` to the rows that bear its codes."""

import re

from registry.formats.tables.statements import Topic
from registry.formats.tables.table import Table
from registry.records.codes import unfit_condition_in


def spell_out_codes(table: Table) -> None:
    """In a column of conditions, a code becomes its words. A bad condition's code elsewhere is asked about."""
    legend = _legend(table)
    columns = [at for at, heading in enumerate(table.headings) if heading.field == "condition"]
    used = set()
    for index, row in enumerate(table.rows if legend else ()):
        cells = list(row.cells)
        for at in () if row.fault else columns:
            if (code := cells[at].upper().strip("().")) in legend:
                used.add(code)
                cells[at] = legend[code]
        table.rows[index] = row._replace(cells=tuple(cells))
    for code, words in legend.items():
        if not used and unfit_condition_in(words) and _is_borne(table, code):
            table.questions.append(
                f"A note says that {code} means {words}, but no column of conditions has that code. "
                "Head its column Condition, or pass the note over with --as-is."
            )


def _legend(table: Table) -> dict[str, str]:
    """The words for each code. Of two meanings, one that makes a mark unfit holds."""
    remarks = (remark for context in {row.context for row in table.rows} for remark in context.remarks)
    entries = {said.value for remark in remarks for said in remark.statements if said.topic is Topic.LEGEND}
    ordered = sorted(entries, key=lambda entry: (bool(unfit_condition_in(entry.partition("=")[2])), entry))
    return dict(entry.split("=") for entry in ordered)


def _is_borne(table: Table, code: str) -> bool:
    bears = re.compile(rf"{code}|.*[(\[]{code}[)\]].*|\S*\d[ -]?{code}", re.I).fullmatch
    return any(bears(cell) for row in table.rows for cell in row.cells)
