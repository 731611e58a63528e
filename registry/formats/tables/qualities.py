"""The columns that say how good a position or a height is, its status, and the mark's condition."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

from registry.formats.tables.cells import Cells
from registry.formats.tables.fields import IN_USE, STANDINGS
from registry.formats.tables.remarks import Reach
from registry.formats.tables.statements import Topic
from registry.geodesy.units import Unit, parse_unit
from registry.records.codes import (
    Method,
    Origin,
    Status,
    conditions_lettered,
    is_usable,
    known_condition,
    unfit_condition_in,
    unfit_words_in,
)

_SLIGHT = re.compile(r"\b(buried|covered|paved|dist|hit|cracked|ng|proposed)\b", re.I)


def qualities(
    cells: Cells, kind: str, method: str | None, find: Callable[[str | None], Method]
) -> dict[str, Any]:
    """The fields that `Position` and `Height` share. `kind` is "position" or "height"."""
    known = find(cells.value(f"{kind}_method") or method)
    date, impossible = cells.date(f"{kind}_date")
    if impossible:
        cells.keep(f"{kind}_date")
    accuracy = _accuracy(cells, f"{kind}_accuracy_m")
    fields = {
        "method": known.name and str(known.name),
        "order": cells.value(f"{kind}_order") and str(cells.name(f"{kind}_order")),
        "date": date,
        "accuracy_m": None if accuracy == known.accuracy_m else accuracy,
    }
    return fields | status_fields(cells, f"{kind}_status")


def status_fields(cells: Cells, name: str) -> dict[str, Any]:
    """A value that was computed or transformed says so for ever, with the note that explains it."""
    column = cells.column(name)
    if column is None and (both := cells.column("position_status")) and both.heading.text.lower() == "status":
        column = both
    noted = cells.row.context.firm(Topic.STATUS)
    word = ((column and cells.text(column)) or (noted.value if noted else "published")).casefold().rstrip(".")
    if word not in STANDINGS:
        cells.fail(
            column, f"{word[:40]!r} is not a status. Use published, superseded, computed or transformed."
        )
    elif word in (Origin.COMPUTED, Origin.TRANSFORMED):
        return {"origin": Origin(word), "note": cells.text("note")}
    return {"status": Status(word)} if word in (Status.SUPERSEDED, Status.WITHDRAWN) else {}


def _accuracy(cells: Cells, name: str) -> float | None:
    """In meters. One with no unit stays text: 0.05 could as well be feet."""
    number, unit = cells.length(name)
    if number is None or unit is None or number < 0:
        cells.keep(name)
        return None
    return round(parse_unit(unit, Unit.US_FOOT).to_metres(float(number)), 6)


def read_condition(cells: Cells) -> tuple[str | None, str | None]:
    """The mark's present condition, and the source's words for it where they are not the registry's."""
    own = own_condition(cells)
    return (is_usable(own[0]) and noted_condition(cells)) or own


def own_condition(cells: Cells) -> tuple[str | None, str | None]:
    """What the column of conditions says. A bad condition anywhere in the cell outweighs a good one."""
    if not (text := cells.value("condition")) or IN_USE.fullmatch(text):
        cells.keep("condition")
        return None, None
    text = str(unicodedata.normalize("NFKC", text))
    if re.match("(?i)super[sc]eded", text) and not unfit_condition_in(text):  # said of the values
        cells.keep("condition")
        return None, None
    if meanings := conditions_lettered(text):
        letter = text.upper()
        doubt = f" If it means {meanings[-1]}, write that, or add a note: {letter} = {meanings[-1]}."
        cells.warn(f"the condition {letter} was read as {meanings[0]}.{doubt if meanings[1:] else ''}")
        return meanings[0], text
    words = re.findall(r"[^\W_]+", text) or [text]
    start = known_condition(" ".join(words[:2])) or known_condition(words[0])
    # "Good, buried 0.3 ft" is good, and "Found, fair" is fair.
    unfit = unfit_condition_in(_SLIGHT.sub("", text) if start in ("good", "fair") else text)
    if condition := known_condition(text) or unfit or ("fair" if "fair" in text.casefold() else start):
        return condition, None if text.casefold() == condition else text
    cells.warn(
        f"the condition {text[:40]!r} is not a usual one. It is kept as text, and the mark stays usable."
    )
    return text.lower(), None


def noted_condition(cells: Cells) -> tuple[str, str] | None:
    """What a section, a footnote or another cell says, if that makes the mark unfit to hold."""
    if not (claims := cells.row.context.claims(Topic.CONDITION)) or not (claim := claims[-1]).value:
        return None
    if claim.firm:
        cells.warn(f"the mark was taken as {claim.value}, according to {claim.remark.where}.")
        text, in_a_cell = claim.remark.text, claim.remark.reach is Reach.ROW
        # A recovery is public, and the rest of the cell may not be.
        return claim.value, (unfit_words_in(text, claim.value) or claim.value) if in_a_cell else text
    if claim.remark.reach is Reach.ROW:
        cells.warn(
            f"{claim.remark.where} has the word {claim.value}, which was not taken for the mark's condition."
        )
    return None
