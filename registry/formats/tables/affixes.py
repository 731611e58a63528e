"""Headings that carry a database's own words beside the usual ones, such as `STATN_LAT` or `MONUMENT_COND_DSCR`."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from registry.formats.tables.headings import Heading, recognize

_RANK = 50
_ABBREVIATIONS = {
    "nm": "name",
    "dt": "date",
    "dscr": "desc",
    "cd": "",
    "txt": "",
    "val": "",
    "msr": "",
    "qty": "",
}
_PAIRS = ({"latitude", "longitude"}, {"northing", "easting"})
_LIKELY = {"latitude", "longitude", "northing", "easting", "height", "condition", "vertical_datum"}
# Words that make a column be about another point, or another quantity.
_OTHER = re.compile(
    r"old|prev\w*|orig\w*|former|new|az\w*|ref\w*|rm\d?|bs|from|to|delta|d|diff|err\w*|sd|std|sigma|rms|res\w*|acc\w*"
    r"|min|max|shift|vel\w*|rim|ground|gnd|geometry|witness|tie|offset|origin|false|dynamic|dyn|receiver|raw|target|solution"
)


def without_affixes(headings: Sequence[Heading]) -> list[Heading]:
    """A prefix is the table's own if it stands before a whole pair of coordinates, and no plain pair is there."""
    found, fields = list(headings), {heading.field for heading in headings}
    by_prefix: dict[str, dict[int, Heading]] = defaultdict(dict)
    for at, heading in enumerate(headings):
        words = [] if heading.field else own_words(heading.text)
        if len(words) > 1 and not _OTHER.fullmatch(words[0]):
            by_prefix[words[0]][at] = recognize(" ".join(words[1:]))
        if (
            {"cond", "condition"} & set(words)
            and not any(map(_OTHER.fullmatch, words))
            and "date" not in words
        ):
            found[at] = heading if "condition" in fields else replace(heading, field="condition", rank=_RANK)
    paired = [
        group for group in by_prefix.values() if _has_pair({heading.field for heading in group.values()})
    ]
    if len(paired) == 1 and not _has_pair(fields):
        for at, heading in paired[0].items():
            if heading.field and heading.field not in fields:
                found[at] = replace(heading, text=headings[at].text, rank=heading.rank + _RANK)
    return found


def likely_field(text: str) -> str | None:
    """The field that one of a heading's words names, as a hint to the user."""
    words = own_words(text)
    fields = (recognize(word).field for word in words if len(word) > 1)
    return None if any(map(_OTHER.fullmatch, words)) else next((f for f in fields if f in _LIKELY), None)


def _has_pair(fields: set[str | None]) -> bool:
    return any(pair <= fields for pair in _PAIRS)


def own_words(text: str) -> list[str]:
    """A heading's words, with a database's abbreviations spelled out or dropped."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())
    return [word for word in (_ABBREVIATIONS.get(word, word) for word in words) if word]
