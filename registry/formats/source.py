"""A file offered for import, which readers may look into before one of them takes it."""

import hashlib
import io
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

from registry.errors import InputError
from registry.formats.text import decode
from registry.records.changeset import SourceFile

# California, NGS's largest state, unpacks to about 300 MB of datasheets.
LARGEST_FILE = 1_000_000_000


class Source:
    """A file's name and bytes. `path` is None for one that came out of an archive."""

    def __init__(self, name: str, content: bytes, path: Path | None = None) -> None:
        self.name = name
        self.content = content
        self.path = path

    @classmethod
    def open(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                content = file.read(LARGEST_FILE + 1)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the file's name.") from None
        if len(content) > LARGEST_FILE:
            raise InputError(
                f"{path.name} is over {LARGEST_FILE // 10**6:,} MB. Split it into smaller files."
            )
        return cls(path.name, content, path)

    @property
    def identity(self) -> SourceFile:
        return SourceFile(self.name, hashlib.sha256(self.content).hexdigest())

    @cached_property
    def text(self) -> str | None:
        return None if self.is_zip else decode(self.content)

    @property
    def is_zip(self) -> bool:
        return self.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))

    def members(self, *suffixes: str) -> list["Source"]:
        """The files of a ZIP archive whose names end so, each checked against its checksum."""
        try:
            with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
                chosen = [
                    member
                    for member in archive.infolist()
                    if member.filename.lower().endswith(suffixes)
                    and not member.filename.startswith("__MACOSX")
                ]
                if sum(member.file_size for member in chosen) > LARGEST_FILE:
                    raise InputError(f"{self.name} unpacks to over {LARGEST_FILE // 10**6:,} MB. Split it.")
                return [Source(f"{self.name} ({member.filename})", archive.read(member)) for member in chosen]
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise InputError(
                f"{self.name} is a ZIP archive that is cut short or damaged ({error}). Download it again."
            ) from None
        except RuntimeError as error:  # a password, or a compression method that Python lacks
            raise InputError(
                f"{self.name} cannot be unpacked ({error}). Unpack it and import its files."
            ) from None
