"""One numbered change to the registry: who, when and why."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Changeset:
    """`action` is the kind of change, such as "import". `undoes` is the changeset that it reverses."""

    number: int
    made_at: datetime
    author: str
    action: str
    reason: str | None = None
    sources: tuple[SourceFile, ...] = ()
    undoes: int | None = None
