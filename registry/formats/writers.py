"""Chooses a writer by a file's extension."""

from collections.abc import Callable, Iterable
from pathlib import Path

from registry.errors import InputError
from registry.formats import csv_writer, geojson_writer
from registry.records.entry import Entry

Writer = Callable[[Path, Iterable[Entry]], None]

_WRITERS: dict[str, Writer] = {
    ".csv": csv_writer.write,
    ".geojson": geojson_writer.write,
    ".json": geojson_writer.write,
}


def writer_for(path: Path) -> Writer:
    try:
        return _WRITERS[path.suffix.lower()]
    except KeyError:
        raise InputError(
            f"{path.name}: the extension chooses the format, and this one names none. Use {', '.join(_WRITERS)}."
        ) from None
