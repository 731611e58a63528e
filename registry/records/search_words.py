"""What the words of a search stand for: `Street` also finds `St`, and `496C` also finds `496-C`."""

import re
from itertools import product
from typing import NamedTuple

from registry.records.spelling import plain_words
from registry.records.street_names import STREET_TYPES, spellings, street_words, whole_numbers

_MOST_WORDS = 50
LONGEST_WORD = 100
_CONNECTIVES = ("and", "at")
_RUN = re.compile(r"\d+|[^\W\d_]+")
_KIND_OF_MARK = re.compile(
    r"^\W*(?:(?:t?b\.? ?m|bench ?mark|monument|mon|mark|station|sta|point|pt|pid|no|number)(?![a-z])\W*)+",
    re.I,
)
_MOST_RUNS = 4


class Term(NamedTuple):
    """One word of a search. A mark that lacks it may instead have all the whole words of one of `others`."""

    word: str
    others: tuple[tuple[str, ...], ...]


def terms(text: str) -> list[Term]:
    words = [word[:LONGEST_WORD] for word in whole_numbers(plain_words(text)[:_MOST_WORDS])]
    # Between two streets a description may as well have `&`, `at` or nothing.
    words[1:-1] = [word for word in words[1:-1] if word not in _CONNECTIVES]
    of_streets = any(w in STREET_TYPES or (w.isdecimal() and w not in words) for w in street_words(text))
    found = []
    for at, word in enumerate(words):
        # Elsewhere than in a street's name, a lone S is more likely the end of SMITH'S than south.
        spelled = sorted(spellings(*words[at : at + 2]) - {word})
        others = [tuple(other.split()) for other in spelled if len(other) > 1 or of_streets]
        if not others and 1 < len(runs := _RUN.findall(word)) <= _MOST_RUNS:
            others.append(tuple(runs))
        for pair in (words[max(at - 1, 0) : at + 1], words[at : at + 2]):
            if len(pair) == 2 and pair[0][-1].isdecimal() != pair[1][0].isdecimal():
                others.append(("".join(pair),))
        found.append(Term(word, tuple(others)))
    return found


def bare_identifier(text: str) -> tuple[str, ...]:
    """The runs of letters and of digits in a mark's number, without `BM` or the like. Empty if it is no number."""
    runs = tuple(_RUN.findall(_KIND_OF_MARK.sub("", text).casefold()))
    return runs if len(runs) <= _MOST_RUNS and any(run.isdecimal() for run in runs) else ()


def identifier_spellings(runs: tuple[str, ...]) -> list[str]:
    """The usual ways to write a number with these runs, in lower case."""
    gaps = product(("", "-", " ", "."), repeat=len(runs) - 1)
    bare = ["".join(map(str.__add__, runs, (*between, ""))) for between in gaps]
    return [kind + number for kind in ("", "bm", "bm ", "bm-") for number in bare]
