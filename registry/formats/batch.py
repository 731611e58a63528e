"""What a reader is told about a file, and what it hands back."""

from dataclasses import dataclass, field

from registry.records.monument import Monument


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """What the user says of a file.

    `network` replaces the network that its marks would join. `date` is the day it was retrieved,
    for a file that does not say; it decides whether the file is newer than what the registry holds.
    """

    network: str | None = None
    date: str | None = None


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The marks of one file.

    A `complete` source lists every current value that it has for a mark. An `exhaustive` one also lists
    every mark that it has in the area, so one that it leaves out is worth reporting.
    """

    format: str
    marks: list[Monument]
    warnings: list[str] = field(default_factory=list)
    complete: bool = False
    exhaustive: bool = False
