"""The lines of one NGS datasheet, and the ways it writes dates."""

import calendar
import re
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from registry.errors import InputError
from registry.records.dates import PartialDate, partial_date

_MONTHS = {name.upper(): number for number, name in enumerate(calendar.month_abbr) if name}


class Line(NamedTuple):
    """`kind` is the character in column 8, after the PID, which gives the line's type."""

    number: int
    kind: str
    text: str


@dataclass
class Sheet:
    """`strays` are lines among the sheet's that lack its PID: page headings, or lines that were wrapped."""

    file: str
    pid: str
    retrieved: PartialDate | None
    lines: list[Line] = field(default_factory=list)
    strays: list[Line] = field(default_factory=list)

    def has(self, words: str) -> bool:
        return any(words in line.text for line in self.lines)

    def of_kind(self, kinds: str) -> list[Line]:
        return [line for line in self.lines if line.kind in kinds]

    def place(self, line: Line) -> str:
        return f"{self.file}, line {line.number}, {self.pid}"

    def unreadable(self, line: Line, cause: str) -> InputError:
        return InputError(
            f"{self.place(line)}: {cause} in {line.text[:80]!r}. The datasheet is cut short or damaged. "
            "Retrieve it again as text."
        )

    def short_date(self, text: str | None) -> PartialDate | None:
        """Read `06/27/12`, `08/??/11` or `??/??/92`. No value is younger than its datasheet."""
        match = re.fullmatch(r"(\d\d|\?\?)/(\d\d|\?\?)/(\d\d)", text or "")
        if not match:
            return None
        year = 2000 + int(match[3])
        if year > int((self.retrieved or date.today().isoformat())[:4]):
            year -= 100
        month = int(match[1]) if match[1].isdecimal() else None
        try:
            return partial_date(year, month, int(match[2]) if month and match[2].isdecimal() else None)
        except InputError:
            return str(year)


def written_date(text: str) -> PartialDate | None:
    """Find `OCTOBER 9, 2019` or `June 2012` in a text."""
    for match in re.finditer(r"([A-Z]{3})[A-Z]*\s+(?:(\d\d?),\s*)?(\d{4})", text.upper()):
        if match[1] in _MONTHS:
            try:
                return partial_date(int(match[3]), _MONTHS[match[1]], int(match[2]) if match[2] else None)
            except InputError:
                return None
    return None
