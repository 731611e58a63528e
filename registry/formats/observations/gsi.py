"""Leica's GSI-8 and GSI-16, from total stations and digital levels. A block is a line of numbered words."""

import re
from dataclasses import dataclass

from registry.errors import InputError
from registry.formats.observations.job import DEGREES_PER_GON, Job, not_understood, number, packed_angle
from registry.formats.observations.level_lines import LevelLines, Reading
from registry.formats.observations.pointings import Pointing, Setups
from registry.geodesy.units import Unit
from registry.survey.network.control import Control

SIGN = re.compile(r"^\*?[14]1[\d.]{4}[-+].{8}(?:.{8})? +(?:\d\d[\d.]{4}[-+]|\n\*?11)", re.M)

_WORD = re.compile(r"(\d\d)([\d.])([\d.]{2})([\d.])([-+])(.*)")
# By a word's last digit of information: whether it is in feet, and its decimals.
_LENGTHS = {"0": (False, 3), "1": (True, 3), "6": (False, 4), "7": (True, 4), "8": (False, 5)}
_DEGREES = {"2": DEGREES_PER_GON / 1e5, "3": 1e-5, "5": 360 / 6400 / 1e4}
_BACK, _FORE, _SIDE = ("331", "335"), ("332", "336"), ("333", "334")
_STATION_CODES = {"1", "2", "20", "21", "ST", "STN", "STATION"}
_USED = {"11", "21", "22", "31", "32", "33", "41", "42", "43", "81", "82", "83", "84", "85", "86", "87", "88"}
_USED |= {*_BACK, *_FORE, *_SIDE, "330"}
# Serial numbers, times, remarks, corrections that are already applied, and the instrument's own statistics.
_INFORMATIVE = re.compile(r"1[236-9]|25|4[4-9]|5[1-389]|7[1-9]|9[015]|290|35|37\d|39\d|5[0136-9]\d|91\d")


@dataclass(frozen=True)
class _Word:
    unit: str
    sign: str
    data: str

    @property
    def name(self) -> str:
        return self.data.strip().lstrip("0") or "0"

    @property
    def blank(self) -> bool:
        return self.data.endswith("--")


def read_gsi(job: Job) -> None:
    reader = _Reader(job)
    for text in job.lines():
        reader.take(_words(text))
    reader.setups.finish()
    reader.levels.finish()


def _words(text: str) -> dict[str, _Word]:
    text, words = text.strip(), {}
    width = 24 if text.startswith("*") else 16
    text = text.removeprefix("*")
    for at in range(0, len(text), width):
        word = text[at : at + width]
        match = _WORD.fullmatch(word[: width - 1])
        if not match or word[width - 1 :].strip() or (len(word) < width - 1 and match[1][0] not in "47"):
            raise InputError(
                f"{word.strip()!r} is not a GSI word. The line is cut short or damaged: correct it."
            )
        index = match[1] if match[1] in ("11", "41") or match[2] == "." else match[1] + match[2]
        if index not in _USED and not _INFORMATIVE.fullmatch(index):
            raise not_understood(f"the word {index}")
        words[index] = _Word(match[4], match[5], match[6])
    return {index: word for index, word in words.items() if not word.blank}


class _Reader:
    def __init__(self, job: Job) -> None:
        self._job, self.setups, self.levels = job, Setups(job), LevelLines(job)
        self._instrument_height: _Word | None = None
        self._target_height = 0.0

    def take(self, words: dict[str, _Word]) -> None:
        if "41" in words:
            return self._take_code(words)
        if "11" not in words:
            if any(index in _USED for index in words):
                raise InputError("the block has no point number (word 11). Add it.")
            return None
        name = words["11"].name
        if "87" in words:
            self._target_height = self._length(words["87"])
        measured = bool(words.keys() & {"21", "22", "31"})
        if any(index.startswith("33") and len(index) == 3 for index in words):
            return self._take_rod(name, words)
        if not measured and words.keys() & {"84", "85", "88"}:
            self.setups.occupy(name)
            self._instrument_height = words.get("88")
            return self._take_point(name, words, "85", "84", "86")
        if measured:
            return self._take_pointing(name, words)
        if "83" in words and "81" not in words:
            return self.levels.height(name, self._length(words["83"]))
        if words.keys() & {"32", "33"}:
            self._job.warn("a distance with no angle or rod reading is left out.")
        return self._take_point(name, words, "82", "81", "83")

    def _take_code(self, words: dict[str, _Word]) -> None:
        code = words["41"].name.upper()
        if code.startswith("?"):  # a level's line begins
            self.levels.end_line()
        elif code in _STATION_CODES and "42" in words and ("43" in words or code != "1"):
            self.setups.occupy(words["42"].name)
            self._instrument_height = words.get("43")
        else:
            self._job.warn(f"the code {code} is taken as a remark, not as a setup or an offset.")

    def _take_rod(self, name: str, words: dict[str, _Word]) -> None:
        distance = self._length(words["32"]) if "32" in words else None
        sights = (
            (_BACK, self.levels.backsight),
            (_FORE, self.levels.foresight),
            (_SIDE, self.levels.intermediate),
        )
        for indices, take in sights:
            for index in words.keys() & indices:
                take(Reading(self._job.line, name, self._length(words[index]), distance))
        if "330" in words:
            self.levels.single()

    def _take_pointing(self, name: str, words: dict[str, _Word]) -> None:
        if self.setups.station is None:
            self.setups.occupy(self._job.options.station or f"setup at line {self._job.line}")
            if not self._job.options.station:
                self._job.warn(
                    "no record names the station, so these shots are taken as one setup. Name it with --station."
                )
        lengths = {index: self._length(words[index]) for index in ("31", "32", "33", "88") if index in words}
        stated = self._length(self._instrument_height) if self._instrument_height else 0.0
        self.setups.point(
            Pointing(
                line=self._job.line,
                target=name,
                circle=_angle(words["21"]) if "21" in words else None,
                zenith=_angle(words["22"]) if "22" in words else None,
                slope=lengths.get("31") or None,
                distance=lengths.get("32") or None,
                instrument_height=lengths.get("88", stated),
                target_height=self._target_height,
            )
        )

    def _take_point(self, name: str, words: dict[str, _Word], north: str, east: str, up: str) -> None:
        if north in words and east in words:
            northing, easting = self._length(words[north]), self._length(words[east])
            height = self._length(words[up]) if up in words else None
            self._job.points[name] = Control(id=name, northing=northing, easting=easting, height_m=height)

    def _length(self, word: _Word) -> float:
        """A code's word has no unit. It is thousandths of the unit of the distances, unless it has a point."""
        value = number(word.sign + word.data, "length")
        if word.unit == ".":
            return self._job.length_unit().to_metres(value if "." in word.data else value / 1000)
        if word.unit not in _LENGTHS:
            raise not_understood(f"a length in the unit {word.unit}")
        feet, decimals = _LENGTHS[word.unit]
        self._job.unit = self._job.foot() if feet else Unit.METRE
        return self._job.unit.to_metres(value / 10.0**decimals)


def _angle(word: _Word) -> float:
    value = number(word.sign + word.data, "angle")
    if word.unit == "4":
        return packed_angle(f"{value / 1e5:.5f}", "angle")
    if word.unit not in _DEGREES:
        raise not_understood(f"an angle in the unit {word.unit}")
    return value * _DEGREES[word.unit]
