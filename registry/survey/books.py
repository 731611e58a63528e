"""What field books and level books share: faults that name their line."""

import difflib
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from registry.errors import InputError


class BookError(InputError):
    """A fault at one line of a book. Whoever knows the book's name can put it in front."""

    def __init__(self, line: int, cause: str, book: str | None = None) -> None:
        super().__init__(f"{f'{book}, line' if book else 'Line'} {line}: {cause}")
        self.line, self.cause = line, cause


@contextmanager
def in_book(name: str) -> Iterator[None]:
    """Gives the book's name to a fault that has only its line."""
    try:
        yield
    except BookError as error:
        raise BookError(error.line, error.cause, name) from None


def like(name: str, names: Collection[str]) -> str:
    """A sentence that suggests the name that was meant, if there is a likely one."""
    by_capitals = {other.upper(): other for other in names if other != name}
    close = difflib.get_close_matches(name.upper(), by_capitals, 1, 0.7)
    return f" Is it {by_capitals[close[0]]}?" if close else ""
