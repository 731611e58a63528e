"""Datum tags: reading their many spellings and printing one. Any tag can be kept, known or not."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from registry.errors import InputError
from registry.geodesy.ellipsoids import ELLIPSOIDS, Ellipsoid
from registry.resources import seed_table

UNKNOWN = "unknown"
# Years. Epochs are printed to two decimals, and two days move no mark by half a millimeter.
SAME_EPOCH = 0.005
_EPOCHS = (1980, 2100)


@dataclass(frozen=True)
class Family:
    """A row of `seeds/datum_families.csv`, which explains the fields."""

    name: str
    spellings: re.Pattern[str]
    ellipsoid: Ellipsoid
    geocentric: bool
    age: int
    locator_accuracy_m: float


@cache
def families() -> dict[str, Family]:
    return {
        row["family"]: Family(
            row["family"],
            re.compile(f"(?:{row['spellings']})(.*)"),
            ELLIPSOIDS[row["ellipsoid"]],
            row["geocentric"] == "yes",
            int(row["age"]),
            float(row["locator_accuracy_m"]),
        )
        for row in seed_table("datum_families.csv")
    }


@dataclass(frozen=True)
class Datum:
    """A horizontal datum tag. `str()` gives the registry's spelling, such as `NAD83(2011)`.

    Plain NAD 83 has no `realization`: it is unknown, not 1986.
    """

    family: str
    realization: str | None = None

    def __str__(self) -> str:
        if self.realization is None:
            return self.family
        joined = self.family in _NUMBERED_FRAMES
        return f"{self.family}{self.realization}" if joined else f"{self.family}({self.realization})"

    @property
    def known_family(self) -> Family | None:
        """What the registry knows of the family; None for a tag that it only keeps."""
        return families().get(self.family)

    @property
    def year(self) -> int | None:
        """The year that the realization is named for, where it names one."""
        digits = re.fullmatch(r"(?:NSRS|PA|MA|CORS|PACP|MARP)?(\d\d|\d{4})", self.realization or "")
        return int(_four_digits(digits[1])) if digits else None


_NUMBERED_FRAMES = ("ITRF", "IGS", "IGb")
_NAD83_REALIZATIONS = {
    "2007": "NSRS2007",
    "NSRS": "NSRS2007",
    "NSRS07": "NSRS2007",
    "NATIONALSPATIALREFERENCESYSTEM2007": "NSRS2007",
    "NA2011": "2011",
    "NSRS2011": "2011",
    "NATIONALSPATIALREFERENCESYSTEM2011": "2011",
    "NATIONALSPATIALREFERENCESYSTEMPA11": "PA11",
    "NATIONALSPATIALREFERENCESYSTEMMA11": "MA11",
    "HPGN": "HARN",
    "HIGHACCURACYREFERENCENETWORK": "HARN",
    "FEDERALBASENETWORK": "FBN",
    "ORIGINAL": "1986",
}
_EPOCH = re.compile(r"[\s,;(]*(?:EPOCH|@)[\s:=]*(\d{4}(?:\.\d*)?)\)?\s*$|[\s,(]+(\d{4}\.\d+)\)?\s*$", re.I)


def split_epoch(text: str, epoch: float | None = None) -> tuple[str, float | None]:
    """Separate `NAD83(2011) epoch 2010.00` into the tag and its epoch. An `epoch` given apart must agree."""
    if not (match := _EPOCH.search(text)):
        return text, epoch
    written = float(match[1] or match[2])
    if epoch not in (None, written):
        raise InputError(f"{text!r} names another epoch than {epoch:g}. Give only one.")
    return text[: match.start()], written


def checked_epoch(epoch: float | None) -> float | None:
    if epoch is not None and not _EPOCHS[0] <= epoch <= _EPOCHS[1]:
        raise InputError(f"{epoch:g} is not an epoch. Give a decimal year since 1980, like 2010.00.")
    return epoch


@lru_cache(maxsize=1024)
def parse_datum(text: str, *, keep_unknown: bool = False) -> Datum:
    """Read a horizontal datum tag in any usual spelling: `NAD 83(2011)`, `nad83/91`, `ITRF 2014`.

    A tag of no known family is refused, or with `keep_unknown` kept as it is written.
    """
    if split_epoch(text)[1] is not None:
        raise InputError(f"{text!r} holds an epoch as well as a datum. Give the epoch separately.")
    letters = _capitals(text)
    if letters == "UNKNOWN":
        return Datum(UNKNOWN)
    for family in families().values():
        if match := family.spellings.fullmatch(letters):
            return Datum(family.name, _realization(family.name, match[1]))
    if keep_unknown and letters:
        return Datum(" ".join(text.split()))
    raise InputError(
        f"{text!r} is not a horizontal datum that the registry knows. "
        "Write it like NAD27, NAD83(1986), NAD83(HARN), NAD83(2011) or ITRF2014."
    )


def _realization(family: str, tag: str) -> str | None:
    if not tag:
        return None
    if family == "NAD83":
        tag = re.sub("^ADJ(?:USTMENT)?|ADJ(?:USTMENT)?$", "", tag) or tag
        return _NAD83_REALIZATIONS.get(_four_digits(tag), _four_digits(tag))
    if family == "ITRF":  # the frames are named ITRF97, but ITRF2008
        return _four_digits(tag).removeprefix("19")
    return tag[-2:] if family in _NUMBERED_FRAMES and len(tag) == 4 else tag


def _four_digits(year: str) -> str:
    if not re.fullmatch(r"\d\d", year):
        return year
    return ("19" if year >= "80" else "20") + year


@dataclass(frozen=True)
class VerticalDatum:
    """A row of `seeds/vertical_datums.csv`, which explains the fields."""

    spellings: str
    age: int
    on_geoid: bool
    slack_m: float


@cache
def vertical_datums() -> dict[str, VerticalDatum]:
    return {
        row["datum"]: VerticalDatum(
            row["spellings"], int(row["age"]), row["on_geoid"] == "yes", float(row["slack_m"])
        )
        for row in seed_table("vertical_datums.csv")
    }


@lru_cache(maxsize=1024)
def parse_vertical_datum(text: str, *, keep_unknown: bool = False) -> str:
    """The registry's spelling of a vertical datum: `NAVD 88` gives `NAVD88`.

    Any other name is refused, or with `keep_unknown` kept as it is written.
    """
    letters = _capitals(text)
    for name, known in vertical_datums().items():
        if re.fullmatch(known.spellings, letters):
            return name
    if keep_unknown and letters:
        return " ".join(text.split())
    raise InputError(f"{text!r} is not a vertical datum that the registry knows. Write NAVD88 or NGVD29.")


def _capitals(text: str) -> str:
    return re.sub(r"[\W_]", "", text.upper())
