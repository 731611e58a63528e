"""The State Plane zones of 1983 and 1927, found by any of their names."""

import re
from dataclasses import dataclass
from functools import cache

from registry.resources import seed_table


@dataclass(frozen=True)
class Zone:
    """A State Plane zone on one datum family."""

    number: str
    abbreviation: str
    name: str
    family: str
    epsg: int

    @property
    def state(self) -> str:
        return self.abbreviation[:2]


@cache
def state_plane_zones() -> tuple[Zone, ...]:
    """Every zone of both systems, in the order of their numbers."""
    return tuple(
        Zone(row["number"], row["abbreviation"], row["name"], row["family"], int(row["epsg"]))
        for row in seed_table("zones.csv")
    )


def zones_named(text: str) -> tuple[Zone, ...]:
    """The zones, one for each datum family, with this abbreviation, number or name."""
    return _by_spelling().get(_key(text), ())


def zones_starting(text: str) -> tuple[Zone, ...]:
    """The zones of the state that `text` names in full or by its two letters."""
    key = _key(text)
    return tuple(
        zone
        for zone in state_plane_zones()
        if key == zone.state.lower() or (len(key) > 3 and _key(zone.name).startswith(key))
    )


_NOISE = {"spc", "spcs", "state", "plane", "stateplane", "zone", "fips", "coordinate", "system"}
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7"}


def _key(text: str) -> str:
    words = [word for word in re.findall(r"[a-z]+|\d+", text.lower()) if word not in _NOISE]
    if words and words[0] in ("ca", "california"):
        words = [_ROMAN.get(word, word) for word in words]
    return "".join(word.lstrip("0") for word in words)


@cache
def _by_spelling() -> dict[str, tuple[Zone, ...]]:
    found: dict[str, tuple[Zone, ...]] = {}
    for zone in state_plane_zones():
        for key in {_key(spelling) for spelling in _spellings(zone)}:
            found[key] = (*found.get(key, ()), zone)
    return found


def _spellings(zone: Zone) -> list[str]:
    spellings = [zone.number, zone.abbreviation, zone.name, f"{zone.name} {zone.number}"]
    part = re.fullmatch(
        r"(.+?) ((?:(?:North|South|East|West|Old) )?Central|North|South|East|West|zone \d+|Long Island)",
        zone.name,
    )
    if part:  # "OH South" and "Ohio S"
        spellings += [f"{zone.state} {part[2]}", f"{part[1]} {zone.abbreviation[2:]}"]
    return spellings
