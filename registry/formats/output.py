"""Writes a file so that its name only ever holds the whole of it."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from registry.errors import OutputError


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A temporary name to write to. It takes the place of `path` once all is written and on the disk."""
    temporary = path.with_name(f".{secrets.token_hex(6)}.unfinished{path.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise OutputError(
            f"Cannot write {path}: {error.strerror}. Choose a folder that exists and has room, "
            "and close the file if it is open."
        ) from error
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()
