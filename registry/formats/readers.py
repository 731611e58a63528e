"""Recognises a file by its content and hands it to the reader for that format."""

from collections.abc import Callable

from registry.errors import InputError
from registry.formats.batch import Batch, ImportOptions
from registry.formats.ngs import datasheets, tables
from registry.formats.source import Source

# Each returns None for a file that is not of its format.
_READERS: tuple[Callable[[Source, ImportOptions], Batch | None], ...] = (
    tables.read_shapefile,
    tables.read_json,
    tables.read_csv,
    datasheets.read,
)


def read(source: Source, options: ImportOptions) -> Batch:
    """The marks in a file. A file that holds none, or is damaged anywhere, is refused whole."""
    if not source.content or (source.text is not None and not source.text.strip()):
        raise InputError(f"{source.name} is empty. Download or save it again.")
    for reader in _READERS:
        if batch := reader(source, options):
            if not batch.marks:
                raise InputError(f"{source.name} is {batch.format}, but holds no marks. Retrieve it again.")
            return batch
    raise InputError(
        f"{source.name} is {_appearance(source)}, which is not a format that the registry reads. "
        "Give an NGS shapefile ZIP, its CSV form, Data Explorer JSON or text datasheets."
    )


def _appearance(source: Source) -> str:
    if source.content.startswith(b"%PDF"):
        return "a PDF (copy its text into a text file)"
    if source.is_zip:
        return "a ZIP archive with no NGS marks in it"
    return "a binary file" if source.text is None else "text with no NGS marks in it"
