"""Street names, however they are spelled: Street, St and St.; Av and Ave; First and 1st."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from registry.records.spelling import plain_words, slips
from registry.resources import seed_table

_SEEDS = seed_table("street_words.csv")
DIRECTIONS = frozenset(row["word"] for row in _SEEDS if row["kind"] == "direction")
STREET_TYPES = frozenset(row["word"] for row in _SEEDS if row["kind"] == "type")

_ORDINALS = (
    *("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"),
    *("eleventh", "twelfth", "thirteenth", "fourteenth", "fifteenth", "sixteenth", "seventeenth"),
    *("eighteenth", "nineteenth"),
)
_TENS = {
    name: 10 * place
    for place, name in enumerate(
        ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"), 2
    )
}
_NUMBERS = {name: number for number, name in enumerate(_ORDINALS, 1)} | {
    f"{name[:-1]}ieth": number for name, number in _TENS.items()
}
_NUMBERS |= {
    tens + gap + unit: _TENS[tens] + _NUMBERS[unit]
    for tens, gap, unit in product(_TENS, ("", " "), _ORDINALS[:9])
}
_NUMBERED = re.compile(r"0*(\d{1,3})(?:st|nd|rd|th|d)", re.ASCII)
_OPENING = re.compile(
    r"^(?:(?:at|near) )?(?:the )?(?:[ns]\.? ?[ew]\.? |(?:north|south)[ -]?(?:east|west) )?"
    r"(?:corner|cor\.?|intersection|int\.?|crossing|junction) (?:of )?",
    re.I,
)
# Every spelling of a word of street names, with the one that it is compared by.
_STANDARD = {
    spelling: row["word"]
    for row in _SEEDS
    for spelling in (row["word"], *row["spellings"].split("|"))
    if spelling
} | {name: str(number) for name, number in _NUMBERS.items()}
_SPOKEN_LETTERS = {"eye": "i", "que": "q", "you": "u"}  # Washington writes these for I, Q and U Streets
# In running text, St is either of two words, and ft is feet.
_NOT_ALIKE = {
    "street": {"saint"},
    "saint": {"street", "streets", "str", "sts"},
    "fort": {"ft"},
    "ft": {"fort"},
}
_IN_CAPITALS = {*DIRECTIONS, "us", "sr", "cr", "fm", "mlk", "jfk", "ii", "iii"}
_MOST_WORDS = 10
_SHORTEST_CLIPPED, _LEAST_CLIPPED_OFF = (
    4,
    4,
)  # letters: Penn is short for Pennsylvania, but Park not for Parker


class StreetName(NamedTuple):
    """The parts of `N Capitol St NW`, in standard words. Only `base` is never empty."""

    prefix: str
    base: str
    type: str
    suffix: str


class Fit(IntEnum):
    """How well a typed name fits a street's. The lower, the better."""

    SAME = 0  # but for spelling, and for a type or a direction that was left off
    MORE = 1  # it has a type or a direction that the layer does not record
    LONGER = 2  # the street's name goes on: 12th St Expy, for 12th St
    SLIP = 3  # or a word that was cut short


def street_words(text: str) -> list[str]:
    """Standard words: `Twenty-First Street, N.W.` gives 21, st, nw."""
    return [_standard(word) for word in whole_numbers(_words_as_spelled(text)) if word != "and"]


def whole_numbers(words: list[str]) -> list[str]:
    """Plain words, with `twenty` and `first` as one."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _TENS and joined[-1] + word in _NUMBERS:
            word = joined.pop() + word
        joined.append(word)
    return joined


def without_opening(text: str) -> str:
    """The streets alone of `the NE corner of Post St and 1st St`."""
    return _OPENING.sub("", " ".join(text.split())) or text


def spellings(word: str, following: str = "") -> set[str]:
    """All the ways to write one plain word of a street's name, itself among them. Some are two words.

    A bare number has no other, unless the `following` word makes it a street: `24 St`.
    """
    standard = _standard(word)
    bare_number = word.isdecimal() and not (
        _NUMBERED.fullmatch(f"{word}th") and _standard(following) in STREET_TYPES
    )
    if bare_number or (word in DIRECTIONS and len(word) == 1):  # as likely part of a mark's number
        return {word}
    found = {word, *(spelling for spelling, same in _STANDARD.items() if same == standard)}
    if standard.isdecimal():
        found.add(_ordinal(int(standard)))
    return found - _NOT_ALIKE.get(word, set())


@lru_cache(maxsize=20_000)
def parse_street(name: str) -> StreetName:
    """A word is a direction or a type only if something else is left to be the name: `E St`, `Avenue N`."""
    words = street_words(name)
    prefix = type = suffix = ""
    lettered = len(words) == 2 and words[0] == "ave"
    if len(words) > 1 and words[-1] in DIRECTIONS and not lettered:
        suffix = words.pop()
    if len(words) > 1 and words[-1] in STREET_TYPES:
        type = words.pop()
    if len(words) > 1 and words[0] in DIRECTIONS:
        prefix = words.pop(0)
    return StreetName(prefix, " ".join(words), type, suffix)


def whole_name(name: str, prefix: str = "", type: str = "", suffix: str = "") -> str:
    """A name with the parts that a layer keeps in other fields, as a map prints it.

    A part is left out if the name has it already, or if it is a code and no direction or type at all.
    """
    has = parse_street(name)

    def added(part: str, known: frozenset[str], present: str) -> str:
        word = "".join(street_words(part))
        return part if word in known and word != present else ""

    parts = (
        added(prefix, DIRECTIONS, has.prefix),
        name,
        added(type, STREET_TYPES, has.type),
        added(suffix, DIRECTIONS, has.suffix),
    )
    return " ".join(_capitalized(word) for part in parts for word in part.split())


class StreetIndex:
    """Finds the names of a layer that a typed name could mean."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names: dict[str, set[str]] = defaultdict(set)
        self._words = {*_STANDARD, *_TENS}
        for name in names:
            self._words.update(_words_as_spelled(name))
            for key in _keys(parse_street(name)):
                self._names[key].add(name)

    def matches(self, typed: str) -> dict[str, Fit]:
        """A word is corrected only in a name that fits no street as it stands, and a number never is."""
        if len(words := _words_as_spelled(typed)) > _MOST_WORDS:
            return {}
        if found := self._as_typed(typed):
            return found
        corrections = (
            " ".join((*words[:at], other, *words[at + 1 :]))
            for at, word in enumerate(words)
            if word.isalpha() and word not in DIRECTIONS
            for other in self._meant(word, alone=len(words) < 3 or word in self._words)
        )
        return {name: Fit.SLIP for text in corrections for name in self._as_typed(text)}

    def _meant(self, word: str, *, alone: bool) -> set[str]:
        """The layer's words that are one slip from a word, or that it is short for: Penn, Mass."""
        found = slips(word, alone=alone) & self._words
        if len(word) >= _SHORTEST_CLIPPED and word not in _STANDARD:
            longer = (other for other in self._words if len(other) >= len(word) + _LEAST_CLIPPED_OFF)
            found.update(other for other in longer if other.startswith(word) and other not in _STANDARD)
        return found

    def _as_typed(self, typed: str) -> dict[str, Fit]:
        words, parts = street_words(typed), parse_street(typed)
        found = {
            name: Fit.MORE
            for name in self._names.get(parts.base.replace(" ", ""), ())
            if _says_more(parts, parse_street(name))
        }
        for spelled in (words, [_SPOKEN_LETTERS.get(word, word) for word in words]):
            for name in self._names.get("".join(spelled), ()):
                other_type = parts.type and parse_street(name).type not in ("", parts.type)
                found[name] = Fit.LONGER if other_type else Fit.SAME
        if not found and parts.base in _SPOKEN_LETTERS:
            return self._as_typed(" ".join(parts._replace(base=_SPOKEN_LETTERS[parts.base])))
        return found


def _words_as_spelled(text: str) -> list[str]:
    """Plain words, in which `N.W.` and `O'Brien` are one each."""
    text = re.sub(r"(?i)(?<![^\W_])([ns])\. ?([ew])\b(?!\.? (?:st|street)\b)", r"\1\2", text)
    text = re.sub(r"(?i)\b(north|south)[ -](east|west)\W*$", r"\1\2", text)
    return plain_words(re.sub("['’]", "", text).replace("½", " 1/2"))


def _keys(name: StreetName) -> Iterator[str]:
    """The name with any of its lesser parts left off, or its direction at the other end. Spaces do not count."""
    ends = {*product(("", name.prefix), ("", name.suffix))}
    if not (name.prefix and name.suffix):
        ends.add((name.suffix, name.prefix))
    for (before, after), type in product(ends, ("", name.type)):
        yield f"{before}{name.base}{type}{after}".replace(" ", "")


def _says_more(typed: StreetName, stored: StreetName) -> bool:
    parts = (
        (typed.base.replace(" ", ""), stored.base.replace(" ", "")),
        *zip(typed[::2], stored[::2], strict=True),
    )
    agree = all(one == other or not (one and other) for one, other in (*parts, (typed.suffix, stored.suffix)))
    said, known = {typed.prefix, typed.suffix} - {""}, {stored.prefix, stored.suffix} - {""}
    return agree and (said <= known or known <= said)


def _standard(word: str) -> str:
    return numbered[1] if (numbered := _NUMBERED.fullmatch(word)) else _STANDARD.get(word, word)


def _ordinal(number: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th") if not 11 <= number % 100 <= 13 else "th"
    return f"{number}{ending}"


def _capitalized(word: str) -> str:
    """Layers are often all in capitals, which take half as much room again on a map."""
    if not word.isupper() or word.casefold() in _IN_CAPITALS:
        return word
    if word[0].isdecimal():
        return word.lower() if _NUMBERED.fullmatch(word.lower()) else word
    return re.sub(r"^Mc[a-z]|'S$", lambda m: "'s" if m[0] == "'S" else f"Mc{m[0][2].upper()}", word.title())
