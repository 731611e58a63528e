"""The code lists in `seeds/`: conditions, methods and stabilities."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache

from registry.errors import InputError
from registry.resources import seed_table

LEVELED_RANK = 1  # a height of this rank or better is vertical control
SCALED_RANK = 4  # and one of this rank or worse was only read from a map


class Status(StrEnum):
    """Whether a stored value still holds. A withdrawn value was wrong; a superseded one was once right."""

    CURRENT = "current"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"


class Origin(StrEnum):
    """How a value was obtained."""

    PUBLISHED = "published"
    COMPUTED = "computed"
    TRANSFORMED = "transformed"


class HeightKind(StrEnum):
    """An ellipsoid height is normally part of its position. It stands alone only when that is not known."""

    ORTHOMETRIC = "orthometric"
    DYNAMIC = "dynamic"
    GEOID = "geoid"
    ELLIPSOID = "ellipsoid"


@dataclass(frozen=True)
class Condition:
    name: str
    usable: bool
    meaning: str


@dataclass(frozen=True)
class Method:
    """A row of `seeds/position_methods.csv` or `height_methods.csv`, which explain the fields."""

    name: str | None
    rank: int = 0
    accuracy_m: float | None = None
    places: int | None = None
    meaning: str | None = None


@cache
def conditions() -> dict[str, Condition]:
    return {
        row["condition"]: Condition(row["condition"], row["usable"] == "yes", row["meaning"])
        for row in seed_table("conditions.csv")
    }


def is_usable(condition: str | None) -> bool:
    known = conditions().get(condition or "")
    return known is None or known.usable


@lru_cache(maxsize=256)
def parse_condition(text: str) -> str:
    """The registry's word for a condition: `MARK NOT FOUND` gives `not found`."""
    if len(meanings := conditions_lettered(text)) > 1:
        raise InputError(f"{text!r} could mean {' or '.join(meanings)}. Write the word.")
    if (condition := known_condition(text) or lettered_condition(text)) is None:
        raise InputError(f"{text!r} is not a condition. Use one of: {', '.join(conditions())}.")
    return condition


def known_condition(text: str) -> str | None:
    row = _by_spelling("conditions.csv", "condition").get(_key(text))
    return row["condition"] if row else None


def lettered_condition(text: str) -> str | None:
    """What a code of one letter stands for; of two things, the milder. In `N side of curb`, N is no code."""
    return next(iter(conditions_lettered(text)), None)


@lru_cache(maxsize=256)
def conditions_lettered(text: str) -> tuple[str, ...]:
    """All that a code of one letter may stand for, from the best to the worst."""
    rows, letter = seed_table("conditions.csv"), text.strip(" .").upper()
    return tuple(row["condition"] for row in rows if letter and letter in row["letters"].split("|"))


def unfit_condition_in(text: str) -> str | None:
    """The worst condition that a phrase names and does not deny: `Paved over in 2019`, but not `not disturbed`."""
    found = (name for name, words in _unfit_words().items() if words.search(text.replace("’", "'")))
    return next(found, None)


def unfit_words_in(text: str, condition: str) -> str | None:
    """The words with which a phrase names a bad condition."""
    match = _unfit_words()[condition].search(text.replace("’", "'"))
    return match[0] if match else None


@cache
def _unfit_words() -> dict[str, re.Pattern[str]]:
    def pattern(row: dict[str, str]) -> re.Pattern[str]:
        spellings = "|".join(map(re.escape, (row["condition"], *row["spellings"].split("|"))))
        return re.compile(
            rf"(?<!not )(?<!never )(?<!not been )(?<![^\W_])(?:{spellings})(?![^\W\d_])".replace(
                "\\ ", r"[\s_-]*"
            ),
            re.I,
        )

    rows = reversed(list(seed_table("conditions.csv")))
    return {row["condition"]: pattern(row) for row in rows if row["usable"] == "no"}


@lru_cache(maxsize=256)
def position_method(name: str | None) -> Method:
    return _method("position_methods.csv", name)


@lru_cache(maxsize=256)
def height_method(name: str | None) -> Method:
    return _method("height_methods.csv", name)


def rough_position_methods() -> list[str]:
    """Every spelling of them, in small letters and digits only. For a program that cannot ask `position_method`."""
    return [
        key
        for key in _by_spelling("position_methods.csv", "method")
        if position_method(key).places is not None
    ]


def unleveled_height_methods() -> list[str]:
    """The same for the methods that give no vertical control."""
    return [
        key for key in _by_spelling("height_methods.csv", "method") if height_method(key).rank > LEVELED_RANK
    ]


@cache
def stabilities() -> dict[str, str]:
    return {row["code"]: row["meaning"] for row in seed_table("stabilities.csv")}


def _method(table: str, name: str | None) -> Method:
    row = _by_spelling(table, "method").get(_key(name or ""))
    if row is None:
        return Method(name)
    accuracy = float(row["accuracy_m"]) if row["accuracy_m"] else None
    places = int(row["places"]) if row["places"] else None
    return Method(row["method"], int(row["rank"]), accuracy, places, row["meaning"])


@cache
def _by_spelling(table: str, column: str) -> dict[str, dict[str, str]]:
    return {
        _key(spelling): row
        for row in seed_table(table)
        for spelling in (row[column], *row["spellings"].split("|"))
        if spelling
    }


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
