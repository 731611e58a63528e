"""What every reader of a raw file is told, and where it gathers what it finds."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from registry.errors import InputError
from registry.formats import limits
from registry.formats.batch import TableOptions
from registry.formats.source import Source
from registry.formats.tables.angles import PACKED_BEYOND_CHANCE, packed_count
from registry.geodesy.angles import from_dms
from registry.geodesy.units import Unit
from registry.records.surveys import Conditions, InstrumentChange, Survey
from registry.survey.books import BookError
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind, Measurement

DEGREES_PER_GON = 0.9
_LARGEST = 1e12
_END_OF_FILE = "\x1a\r\n"  # DOS ended a file with Ctrl-Z


@dataclass(frozen=True, kw_only=True)
class ObservationOptions(TableOptions):
    """What a file of observations leaves open.

    `order` is "NE" or "EN", for Star*Net's coordinates. `station` names the setup of a GSI file that opens
    without one. `turning_points` are names that a level reuses for other points, like `1-99` or `TP*`.
    `vector_frame` is that of GNSS vectors whose file names none that is known.
    """

    order: str | None = None
    station: str | None = None
    turning_points: tuple[str, ...] = ()
    vector_frame: str | None = None


@dataclass(frozen=True)
class Assumed:
    """`unit` is that of lengths whose file states none, and `foot` settles a bare "feet"."""

    options: ObservationOptions
    unit: Unit | None = None
    foot: Unit | None = None


class Job:
    """A survey as its files are read. Faults, warnings and observations are placed at the present `line`."""

    def __init__(self, source: Source, assumed: Assumed) -> None:
        self.source, self.assumed, self.options = source, assumed, assumed.options
        self.line = 1
        self.unit: Unit | None = None
        self.date: str | None = None
        self.crew: str | None = None
        self.conditions = Conditions()
        self.observations: list[Measurement] = []
        self.control: dict[str, Control] = {}
        self.points: dict[str, Control] = {}
        self.aliases: dict[str, str] = {}
        self.instrument_changes: list[InstrumentChange] = []
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self._reasons: dict[int, str] = {}
        self._repeated: dict[tuple[str, str], list[int]] = {}

    def lines(self) -> Iterator[str]:
        """The lines that are not blank."""
        rows = (self.source.text or "").rstrip(_END_OF_FILE).split("\n")
        limits.check_rows(self.source.name, len(rows))
        for self.line, text in enumerate(rows, 1):
            if text.strip():
                yield text

    @contextmanager
    def reading(self, source: Source) -> Iterator[None]:
        """Turn to one of the survey's files. A refusal that names no place is given the present line."""
        before, self.source, self.line = self.source, source, 1
        try:
            yield
        except BookError:
            raise
        except InputError as error:
            raise BookError(self.line, str(error), source.name) from None
        finally:
            self.source = before

    def measurement(self, kind: Kind, start: str, end: str, **fields: Any) -> Measurement:
        return Measurement(
            kind=kind, start=start, end=end, **{"file": self.source.name, "line": self.line, **fields}
        )

    def add(self, kind: Kind, start: str, end: str, **fields: Any) -> None:
        self.keep(self.measurement(kind, start, end, **fields))

    def keep(self, measurement: Measurement, rejected: str | None = None) -> None:
        """`rejected` is the reason that the file gives for leaving it out."""
        self.observations.append(measurement)
        if rejected:
            self.reject(len(self.observations) - 1, rejected)

    def reject(self, place: int, reason: str) -> None:
        self._reasons[place] = reason
        self.observations[place] = replace(self.observations[place], rejected=True)

    def warn(self, message: str, line: int | None = None) -> None:
        """The same message on many lines is given once."""
        self._repeated.setdefault((self.source.name, message), []).append(line or self.line)

    def doubt_packed(self, angles: Iterable[str]) -> None:
        """A table's bare angles are decimal degrees, but a data collector writes DD.MMSS the same way."""
        written = [text for text in angles if not text.isdecimal()]
        if (
            self.options.angles is not None
            or (count := packed_count(written) or 0) < PACKED_BEYOND_CHANCE / 2
        ):
            return
        cause = f"{self.source.name}: every angle, like {max(written, key=len)}, could be packed DD.MMSS."
        if count >= PACKED_BEYOND_CHANCE:
            raise InputError(f"{cause} Give --angles packed or --angles decimal.")
        self.warnings.append(f"{cause} They were read as decimal. If that is wrong, give --angles packed.")

    def length_unit(self) -> Unit:
        """The file's own unit, else the one that was asked for."""
        if unit := self.unit or self.assumed.unit:
            return unit
        raise InputError("the file does not say what unit it is in. Give --unit m, usft or ift, or --crs.")

    def foot(self) -> Unit:
        if self.assumed.foot is None:
            raise InputError(
                "lengths are in feet, which could be US survey feet or international feet. Give --unit usft or ift."
            )
        return self.assumed.foot

    def survey(self, format: str, sources: list[Source]) -> Survey:
        repeated = (
            f"{name}, line {lines[0]}{f' and {len(lines) - 1:,} more' * (len(lines) > 1)}: {message}"
            for (name, message), lines in self._repeated.items()
        )
        return Survey(
            name=self.source.name,
            format=format,
            files=tuple(source.identity for source in sources),
            date=self.date,
            crew=self.crew,
            unit=self.unit,
            observations=tuple(self.observations),
            reasons=self._reasons,
            control=tuple(self.control.values()),
            points=tuple(self.points.values()),
            aliases=self.aliases,
            instrument_changes=tuple(self.instrument_changes),
            conditions=self.conditions,
            warnings=(*self.warnings, *repeated),
            notes=tuple(self.notes),
        )


def number(text: str | None, what: str) -> float:
    """A number as a program writes it."""
    try:
        value = float(text or "") if "_" not in (text or "") else math.nan
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        found = f"{text.strip()[:40]!r} is not a number" if text and text.strip() else "it is missing"
        raise InputError(f"the {what} cannot be read: {found}. Correct it.")
    return value


def packed_angle(text: str | None, what: str) -> float:
    """DDD.MMSSsss in degrees. Instruments round up to 60 seconds now and then, so that much is allowed."""
    value = number(text, what)
    whole, _, digits = f"{abs(value):.12f}".partition(".")
    minutes, seconds = int(digits[:2]), float(f"{digits[2:4]}.{digits[4:]}")
    if minutes >= 60 or seconds > 60:
        raise InputError(f"the {what} {text} is not DDD.MMSS: it has 60 minutes or seconds. Correct it.")
    return math.copysign(from_dms(int(whole), minutes, seconds), value)


def not_understood(what: str) -> InputError:
    return InputError(f"{what} is not understood, and could change the result. Correct it or take it out.")
