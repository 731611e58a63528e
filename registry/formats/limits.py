"""How much a file may hold. `docs/tables.md` states these for users."""

import re
from itertools import accumulate

from registry.errors import InputError

# California, NGS's largest state, unpacks to about 300 MB of datasheets and has under 100,000 marks.
FILE_BYTES = 500_000_000
UNPACKED_BYTES = 1_000_000_000
ARCHIVE_MEMBERS = 20_000
ROWS = 1_000_000
COLUMNS = 1_000
CELLS = 100_000_000
CELL_CHARACTERS = 100_000
NESTING = 64
PDF_PAGES = 5_000

_NOT_BRACKETS = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[^\[\]{}"]+', re.S)


def check_rows(name: str, count: int) -> None:
    if count > ROWS:
        raise InputError(f"{name} has over {ROWS:,} rows. Split it into smaller files.")


def check_columns(name: str, count: int) -> None:
    if count > COLUMNS:
        raise InputError(f"{name} has over {COLUMNS:,} columns. Remove those that are not needed.")


def check_cells(name: str, count: int) -> None:
    if count > CELLS:
        raise InputError(f"{name} has over {CELLS:,} cells. Split it, or remove columns that are not needed.")


def check_separators(name: str, content: bytes) -> None:
    """Counting a text file's separators takes a moment, where splitting it would take minutes."""
    if len(content) > CELLS and b"\0\0" not in content[:2000]:
        check_cells(name, content.count(b"\n") + max(map(content.count, (b",", b";", b"\t", b"|"))))


def check_json_nesting(name: str, text: str) -> None:
    steps = (1 if bracket in "[{" else -1 for bracket in _NOT_BRACKETS.sub("", text))
    if any(depth > NESTING for depth in accumulate(steps)):
        raise too_deep(name)


def too_deep(name: str) -> InputError:
    return InputError(
        f"{name} is nested over {NESTING} levels deep, as no file of marks is. Export it again."
    )
