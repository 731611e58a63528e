"""The M5 records of a Trimble or Zeiss DiNi level."""

import re

from registry.errors import InputError
from registry.formats.observations.job import Job, not_understood, number
from registry.formats.observations.level_lines import LevelLines, Reading
from registry.geodesy.units import Unit

SIGN = re.compile(r"^For[ _]M5\|Adr", re.M)

_STRUCK_OUT = "#####"
_SIGHTS = {
    "Rb": "back",
    "Lr": "back",
    "Rf": "fore",
    "Lv": "fore",
    "Rz": "side",
    "Lz": "side",
}  # also in German
_DISTANCES = ("HD", "E")
# The level's own sums and closures, and the sigma of repeated readings.
_DERIVED = {"Z", "Sh", "dz", "Db", "Df", "Sr", "Sv", "h", "sR", "sL", "dR", "dL"}
_BLOCK = re.compile(r"\s*([A-Za-z_]+)\s*(\S+)\s+(\S+)\s*")


def read_dini(job: Job) -> None:
    """An inverted rod is recorded as a negative reading, so it needs no care."""
    levels = LevelLines(job)
    for text in job.lines():
        parts = text.split("|")
        if not SIGN.match(text) or len(parts) < 7:
            raise InputError("this is not a whole M5 record. Download the file again.")
        kind, label = parts[2][:3].strip(), parts[2][3:]
        if _STRUCK_OUT in label:
            job.warn("struck out in the field (#####), and left out.")
        elif kind in ("TO", "TI"):
            if re.match(r"\s*(Start|End)-Line|\s*Zug(beginn|ende)", label):
                levels.end_line()
        elif kind.startswith(("KD", "PI")):
            _take(job, levels, label[:9].strip(), _values(job, parts[3:6]))
        else:
            raise not_understood(f"the record {kind!r}")
    levels.finish()


def _values(job: Job, blocks: list[str]) -> dict[str, float]:
    values = {}
    for block in filter(str.strip, blocks):
        match = _BLOCK.fullmatch(block)
        if (
            not match
            or match[1] not in (*_SIGHTS, *_DISTANCES, *_DERIVED, "R", "L")
            or match[3] not in ("m", "ft")
        ):
            raise not_understood(repr(" ".join(block.split())[:40]))
        job.unit = Unit.METRE if match[3] == "m" else job.foot()
        values[match[1]] = job.unit.to_metres(number(match[2], "reading"))
    return values


def _take(job: Job, levels: LevelLines, point: str, values: dict[str, float]) -> None:
    distance = next((values[code] for code in _DISTANCES if code in values), None)
    take = {"back": levels.backsight, "fore": levels.foresight, "side": levels.intermediate}
    for code in values.keys() & _SIGHTS.keys():
        take[_SIGHTS[code]](Reading(job.line, point, values[code], distance))
    if values.keys() & {"R", "L"}:
        levels.single()
    elif "Z" in values and values.keys() <= {"Z", "dR", "dL", "h"}:
        levels.height(point, values["Z"])
