"""What field books and level books share: faults that name their line."""

import difflib
from collections.abc import Collection

from registry.errors import InputError


class BookError(InputError):
    """A fault at one line of a book. Whoever knows the book's name can put it in front."""

    def __init__(self, line: int, cause: str, book: str | None = None) -> None:
        super().__init__(f"{f'{book}, line' if book else 'Line'} {line}: {cause}")
        self.line, self.cause = line, cause


def like(name: str, names: Collection[str]) -> str:
    """A sentence that suggests the name that was meant, if there is a likely one."""
    by_capitals = {other.upper(): other for other in names if other != name}
    close = difflib.get_close_matches(name.upper(), by_capitals, 1, 0.7)
    return f" Is it {by_capitals[close[0]]}?" if close else ""
