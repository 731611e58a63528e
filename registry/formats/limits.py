"""How much a file may hold. `docs/importing.md` states these for users."""

from registry.errors import InputError

# California, NGS's largest state, unpacks to about 300 MB of datasheets and has under 100,000 marks.
FILE_BYTES = 500_000_000
UNPACKED_BYTES = 1_000_000_000
ARCHIVE_MEMBERS = 20_000
ROWS = 1_000_000
COLUMNS = 1_000
CELL_CHARACTERS = 100_000
NESTING = 64


def check_rows(name: str, count: int) -> None:
    if count > ROWS:
        raise InputError(f"{name} has over {ROWS:,} rows. Split it into smaller files.")


def check_columns(name: str, count: int) -> None:
    if count > COLUMNS:
        raise InputError(f"{name} has over {COLUMNS:,} columns. Remove those that are not needed.")


def too_deep(name: str) -> InputError:
    return InputError(
        f"{name} is nested over {NESTING} levels deep, as no file of marks is. Export it again."
    )
