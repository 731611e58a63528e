"""Two versions of one record, field by field."""

from dataclasses import fields, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeVar

from registry.records.dates import PartialDate

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")

# San Jose's shapefile cuts text at 20 characters, less any space before the cut. NGS's cuts later.
_SHORTEST_CUT = 18


class Age(Enum):
    """A file's date against that of the newest file that the stored mark came from."""

    OLDER = auto()
    SAME = auto()
    NEWER = auto()
    UNDATED = auto()

    @classmethod
    def of(cls, incoming: PartialDate | None, stored: PartialDate | None) -> "Age":
        if incoming is None:
            return cls.UNDATED
        if stored is None or incoming > stored:
            return cls.NEWER
        return cls.SAME if incoming == stored else cls.OLDER


def blend(first: Record, second: Record) -> Record:
    """`first`, with its blanks filled and its cut text made whole from `second`."""
    changes = {}
    for field in fields(first):
        own, other = getattr(first, field.name), getattr(second, field.name)
        if own != other and (better := _blend_value(own, other)) is not own:
            changes[field.name] = better
    return replace(first, **changes) if changes else first


def is_cut_from(text: str, whole: str) -> bool:
    """Whether `text` looks like `whole` cut to fit a column."""
    return _SHORTEST_CUT <= len(text) < len(whole) and squeezed(whole).startswith(squeezed(text))


def squeezed(text: str) -> str:
    return " ".join(text.split())


def _blend_value(own: Any, other: Any) -> Any:
    if own is None:
        return other
    if isinstance(own, dict):
        return {key: _blend_value(own.get(key), other.get(key)) for key in other | own}
    if isinstance(own, str) and isinstance(other, str) and is_cut_from(own, other):
        return other
    return own
