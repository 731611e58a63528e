"""Marks joined to the features of a GIS layer."""

from dataclasses import dataclass
from typing import Any

from registry.records.columns import Column
from registry.records.entry import Entry


@dataclass(frozen=True, slots=True)
class Match:
    """A mark, and its value for each of the join's columns."""

    entry: Entry
    values: dict[str, Any]

    def as_dict(self) -> dict[str, Any]:
        return self.entry.computed.as_dict() | self.values


@dataclass(frozen=True, kw_only=True)
class Joined:
    """`columns` are those that the join adds to a mark's own, and `fields` names the layer's among them.

    With `nearest`, the matches run feature by feature; otherwise mark by mark.
    """

    layer: str
    nearest: int | None
    columns: tuple[Column, ...]
    fields: tuple[str, ...]
    matches: tuple[Match, ...]
    warnings: tuple[str, ...]
