"""What a surveyor must be told before building on a mark."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from registry.cautions import Kind, Note
from registry.records.codes import LEVELED_RANK, SCALED_RANK, conditions, height_method, position_method

# The extra columns that hold a datasheet's unlabeled lines and its remarks, where NGS warns of moving ground.
MOTION_COLUMNS = ("other_lines", "remarks")
_MOTION = re.compile(r"(?:suspected|known)\s+(?:vertical\s+motion|subsidence)|subsidence\s+area", re.I)
# By method. NGS defines its codes in the metadata of its shapefiles, under VERT_SRCE and DIST_RATE.
_SUSPECT_METHODS = {
    "POSTED": "It was left out of NAVD 88's general adjustment, and NGS says to use it with caution.",
    "U HEIGHT": "It is unvalidated, and its leveling is tied to only one bench mark.",
    "N HEIGHT": "Its leveling is tied to only one bench mark.",
    "ADJ UNCH": "NGS keyed it in by hand, and has not verified it.",
    "NOT PUB": "NGS does not publish it as control.",
}


class HeightWarning(NamedTuple):
    """`label` stands for `text` where there is room for only a word or two."""

    label: str
    text: str


def tells_of_motion(*texts: str | None) -> bool:
    """Whether a mark's `MOTION_COLUMNS` put it in an area where the ground sinks or rises."""
    return any(text and _MOTION.search(text) for text in texts)


def height_labels(method: str | None, in_motion: bool) -> list[str]:
    """The labels of `height_warnings`, and SCALED, for a list that does not print the method."""
    scaled = height_method(method).rank >= SCALED_RANK
    return ["SCALED"] * scaled + [warning.label for warning in height_warnings(method, in_motion)]


def height_warnings(
    method: str | None, in_motion: bool = False, name: str | None = None
) -> list[HeightWarning]:
    """NGS's warnings on a height that was obtained by this method. `name` is the mark's, where several are told of."""
    what, code = f"The height of {name}" if name else "The height", (height_method(method).name or "").upper()
    found = []
    if code in _SUSPECT_METHODS:
        found.append(HeightWarning(code, f"{what} is {code}. {_SUSPECT_METHODS[code]}"))
    if in_motion:
        text = f"{what} is in an area of suspected VERTICAL MOTION, and may no longer hold."
        found.append(HeightWarning("VERTICAL MOTION", text))
    return found


def condition_cautions(name: str, condition: str | None, date: str | None = None) -> Iterator[Note]:
    known = conditions().get(condition or "")
    if known and not known.usable:
        yield Note(
            f"{name} was reported {known.name.upper()}{f' ({date})' if date else ''}. {known.meaning}",
            Kind.CONDITION,
        )


def position_cautions(
    name: str, method: str | None, status: str | None, datum: str | None, accuracy_m: float | None = None
) -> Iterator[Note]:
    how = position_method(method)
    if how.places is not None:
        yield Note(
            f"The position of {name} is {how.name} (±{accuracy_m or how.accuracy_m:g} m), "
            "and only serves to find the mark. Nothing computed from it is fit for a survey.",
            Kind.ROUGH,
        )
    yield from _standing(name, "position", status, datum, accuracy_m)


def height_cautions(
    name: str,
    method: str | None,
    status: str | None,
    datum: str | None,
    accuracy_m: float | None = None,
    *,
    in_motion: bool = False,
) -> Iterator[Note]:
    if height_method(method).rank >= SCALED_RANK:
        yield Note(f"The height of {name} is SCALED from a map, and may be off by meters.", Kind.ROUGH)
    yield from (Note(warning.text, Kind.SUSPECT) for warning in height_warnings(method, in_motion, name))
    yield from _standing(name, "height", status, datum, accuracy_m)


def benchmark_cautions(name: str, method: str | None) -> Iterator[Note]:
    """Levels ask more of a height than an elevation factor does."""
    how = height_method(method)
    if LEVELED_RANK < how.rank < SCALED_RANK and how.name not in _SUSPECT_METHODS:
        yield Note(f"The height of {name} is {how.name}, not leveled control. {how.meaning}.", Kind.ROUGH)


def _standing(
    name: str, value: str, status: str | None, datum: str | None, accuracy_m: float | None
) -> Iterator[Note]:
    what = f"The {f'{datum} ' if datum else ''}{value} of {name}"
    if status in ("superseded", "withdrawn"):
        yield Note(f"{what} is {status.upper()}.", Kind.STATUS)
    if status == "transformed":
        yield Note(
            f"{what} is transformed, not published{f' (±{accuracy_m:.3g} m)' if accuracy_m else ''}.",
            Kind.TRANSFORMED_POSITION if value == "position" else Kind.TRANSFORMED_HEIGHT,
        )
