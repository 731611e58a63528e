"""Dates that may be known only to the year or month. They are ISO text, so they sort: `1997`, `1997-05`."""

import re
from datetime import date
from functools import lru_cache
from typing import TypeAlias

from registry.errors import InputError

PartialDate: TypeAlias = str

_EARLIEST_YEAR = 1600


def partial_date(year: int, month: int | None = None, day: int | None = None) -> PartialDate:
    """The date with these parts, if the calendar has it."""
    try:
        full = date(year, 1 if month is None else month, 1 if day is None else day)
    except (ValueError, OverflowError):
        full = None
    if full is None or year < _EARLIEST_YEAR:
        written = "-".join(str(part) for part in (year, month, day) if part is not None)
        raise InputError(f"{written} is not a possible date. Write it like 1997, 1997-05 or 1997-05-14.")
    return full.isoformat()[: 4 if month is None else 7 if day is None else 10]


@lru_cache(maxsize=32768)
def parse_iso_date(text: str) -> PartialDate:
    """Read a date that starts with its year: `1997`, `199705`, `19970514` or `1997-05-14`."""
    match = re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)?|-(\d\d?)(?:-(\d\d?))?)?", text.strip())
    if not match:
        raise InputError(f"{text!r} is not a date. Write it like 1997, 1997-05 or 1997-05-14.")
    return partial_date(*(int(part) for part in match.groups() if part))


def is_before(first: PartialDate | None, second: PartialDate | None) -> bool:
    """Whether `first` is certainly earlier. `1997` is neither before nor after `1997-05`."""
    if first is None or second is None:
        return False
    known = min(len(first), len(second))
    return first[:known] < second[:known]
