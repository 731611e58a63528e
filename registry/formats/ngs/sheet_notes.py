"""The parts of a datasheet that describe the mark: grid values, reference objects, history and text."""

import re
from dataclasses import replace
from decimal import Decimal

from registry.formats.ngs import spelling
from registry.formats.ngs.sheet import Line, Sheet
from registry.geodesy.angles import from_dms
from registry.geodesy.units import Unit, parse_unit
from registry.records.merge.notes import with_recovery
from registry.records.notes import Description, Recovery, Sight

_SYSTEM = r"(SPC|UTM)\s*(.+?)\s*-\s*"
_GRID = re.compile(
    _SYSTEM + r"(-?[\d,.]+)\s+(-?[\d,.]+)\s+(MT|sFT|iFT)(?:\s+(\d\.\d+)\s+([-+ ]?[\d*]+ +\d\d +[\d.]+))?.*"
)
_FACTORS = re.compile(_SYSTEM + r"(\d\.\d+)\s*x\s*(\d\.\d+)\s*=\s*(\d\.\d+)")
_GRID_AZIMUTH = re.compile(_SYSTEM + r"(.+?)\s+(\d+ \d\d \d\d\.\d)")
_REFERENCE = re.compile(
    r"(?:(?P<pid>[A-Z]{2}\d{4})\s+)?(?P<name>.+?)"
    r"(?:\s+(?:APPROX\.\s*(?P<km>\d+\.?\d*)\s*KM|(?P<metres>\d+\.?\d*)\s*METERS))?"
    r"(?:\s+(?P<azimuth>[0-3]\d\d[0-5]\d(?:[0-5]\d\.?\d*)?))?"
)
_HISTORY = re.compile(
    r"HISTORY\s*-\s*(UNK|\d{4}(?:  \d\d(?= )|\d*))?\s*"
    r"(MARK NOT FOUND|FIRST OBSERVED|SEE DESCRIPTION|STATION NOT FOUND|[A-Z]+)(?:\s+(\S.*))?"
)
_HISTORY_HEADING = re.compile(r"HISTORY\s*-\s*(?:Date|Year)\b", re.I)  # it ends in Report By or Recov. By
_SECTION = re.compile(r"STATION (DESCRIPTION|RECOVERY)(?:\s*\((\w*)\s*\))?")
_AUTHOR = re.compile(r"DESCRIBED BY\s+(.*?)\s*(\d{4})?\s*(\([^()]*\))?")


def grid_values(sheet: Sheet) -> dict[str, str]:
    """What NGS computed from the position, for `Position.printed`.

    The first State Plane zone has the plain column names; `utm_`, `zone2_` and `utm2_` mark the others.
    """
    printed: dict[str, str] = {}
    prefixes: dict[tuple[str, str], str] = {}

    def prefix(system: str, zone: str) -> str:
        if (system, zone) not in prefixes:
            count = sum(known == system for known, _ in prefixes) + 1
            stem = "utm" if system == "UTM" else "zone"
            prefixes[system, zone] = f"{stem}{count}_" if count > 1 else "utm_" if system == "UTM" else ""
            printed[f"{prefixes[system, zone]}zone"] = zone
        return prefixes[system, zone]

    for line in sheet.of_kind(";!"):
        if match := _GRID.fullmatch(line.text):
            start, unit = prefix(match[1], match[2]), parse_unit(match[5])
            end = "" if unit is Unit.METRE else f"_{unit}"
            printed[f"{start}northing{end}"] = match[3].replace(",", "")
            printed[f"{start}easting{end}"] = match[4].replace(",", "")
            if match[6]:
                printed |= {f"{start}scale_factor": match[6], f"{start}convergence": match[7].strip()}
        elif match := _FACTORS.fullmatch(line.text):
            start = prefix(match[1], match[2])
            printed |= {f"{start}elevation_factor": match[3], f"{start}combined_factor": match[5]}
    return printed


def sights(sheet: Sheet) -> list[Sight]:
    """The reference objects. The one that NGS calls the primary azimuth mark keeps its grid azimuths."""
    grid_azimuths: dict[str, dict[str, str]] = {}
    for line in sheet.of_kind(":"):
        if match := _GRID_AZIMUTH.fullmatch(line.text):
            grid_azimuths.setdefault(match[3], {})[f"grid_azimuth {match[1]} {match[2]}"] = match[4]
    found = []
    for line in sheet.of_kind("|"):
        text = line.text.strip("|- ")
        match = _REFERENCE.fullmatch(text)
        if match and not re.match(r"PID\s+Reference Object|dddmmss", text):
            found.append(_sight(match, grid_azimuths.pop(match["name"], {})))
    return found + [
        Sight(name=name, kind="azimuth mark", printed=rest) for name, rest in grid_azimuths.items()
    ]


def _sight(match: re.Match[str], printed: dict[str, str]) -> Sight:
    packed = match["azimuth"]
    distance = Decimal(match["metres"]) if match["metres"] else None
    if match["km"]:
        distance = Decimal(round(Decimal(match["km"]) * 1000))
    return Sight(
        target=match["pid"],
        name=match["name"],
        kind="azimuth mark" if printed else "reference object",
        azimuth=from_dms(int(packed[:3]), int(packed[3:5]), float(packed[5:] or 0)) if packed else None,
        azimuth_text=f"{packed[:3]} {packed[3:5]} {packed[5:]}".strip() if packed else None,
        azimuth_kind="geodetic" if packed else None,
        distance=distance,
        distance_unit=None if distance is None else Unit.METRE,
        approximate=bool(match["km"]),
        printed=printed,
    )


def is_history(line: Line) -> bool:
    return line.text.startswith("HISTORY") or bool(_SECTION.fullmatch(line.text))


def history(sheet: Sheet, warnings: list[str]) -> tuple[list[Description], list[Recovery]]:
    """The description, and each line of the history with the recovery note of its year."""
    recoveries = []
    for line in sheet.of_kind(" "):
        if line.text.startswith("HISTORY") and not _HISTORY_HEADING.match(line.text):
            if not (match := _HISTORY.fullmatch(line.text)):
                raise sheet.unreadable(line, "there is no date and condition")
            raised: list[str] = []
            recoveries.append(spelling.recovery(match[1], match[2], match[3], raised))
            warnings.extend(f"{sheet.place(line)}: {warning}." for warning in raised)
    descriptions, unexplained = [], list(range(len(recoveries)))
    unlisted = []
    for kind, year, lines in _sections(sheet):
        if kind == "DESCRIPTION":
            descriptions.append(_description(lines))
            year = descriptions[-1].date
        index = next((i for i in unexplained if (recoveries[i].date or "")[:4] == (year or "")), None)
        if index is not None:
            unexplained.remove(index)
        if kind == "RECOVERY":
            notes = paragraphs([lines[0], "", *lines[1:]])
            if index is None:
                unlisted.append(Recovery(date=year, notes=notes))
            else:
                recoveries[index] = replace(recoveries[index], notes=notes)
    for recovery in unlisted:
        recoveries = list(with_recovery(recoveries, recovery))
    return descriptions, recoveries


def _sections(sheet: Sheet) -> list[tuple[str, str | None, list[str]]]:
    sections: list[tuple[str, str | None, list[str]]] = []
    for line in sheet.of_kind(" '"):
        if line.kind == "'":
            if not sections:
                sections.append(("DESCRIPTION", None, []))
            sections[-1][2].append(line.text)
        elif match := _SECTION.fullmatch(line.text):
            sections.append((match[1], match[2] if (match[2] or "").isdecimal() else None, []))
    return [section for section in sections if any(section[2])]


def _description(lines: list[str]) -> Description:
    match = _AUTHOR.fullmatch(lines[0])
    if not match or not any(lines[1:]):
        return Description(text=paragraphs(lines))
    return Description(
        text=paragraphs(lines[1:]), date=match[2], author=f"{match[1]} {match[3] or ''}".strip()
    )


def paragraphs(lines: list[str]) -> str:
    """Join wrapped lines. A blank line ends a paragraph, and a word broken at its hyphen is made whole."""
    text = re.sub(r"(?<=\w-)\n(?=\w)", "", "\n".join(lines).strip())
    return "\n".join(paragraph.replace("\n", " ") for paragraph in re.split(r"\n{2,}", text))
