"""Everything in a row but its positions and heights: names, description, recoveries and sights."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from registry.errors import InputError
from registry.formats.batch import ImportOptions
from registry.formats.marks.angles import spelled_out
from registry.formats.marks.cells import Cells
from registry.formats.marks.choosing import NGS_PID
from registry.formats.marks.frames import Frames, state_code
from registry.formats.tables.numbers import Numeric
from registry.geodesy.angles import parse_angle
from registry.records.codes import parse_condition, stabilities
from registry.records.notes import Description, Recovery, Sight

_TEXTS = ("name", "county", "marker", "setting", "stamping")
_YES = {"yes", "y", "true", "t", "1", "x", "restricted"}
_NO = {"no", "n", "false", "f", "0", "public"}


def identifier(cells: Cells) -> str | None:
    """Text stays text. Only what a layer held as the number 42.0 is `42`."""
    if not (text := cells.text("id")):
        cells.fail("id", "The identifier is empty. Give one, or remove the row.")
        return None
    if re.fullmatch(r"\d(\.\d+)?E\+\d\d", text):
        cells.warn(f"{text} looks like an identifier that a spreadsheet turned into a number. Check it.")
    return str(text).removesuffix(".0") if isinstance(text, Numeric) else re.sub(r"[^\S ]+", " ", text)


def details(cells: Cells, frames: Frames, options: ImportOptions, network: str) -> dict[str, Any]:
    fields: dict[str, Any] = {name: (text := cells.text(name)) and str(text) for name in _TEXTS}
    replaces = cells.value("replaces")
    if cells.text("note") and not cells.columns.restated:
        cells.keep("note")
    return fields | {
        "aliases": tuple(a.upper() if NGS_PID.fullmatch(a) else a for a in _listed(cells, "alias")),
        "state": row_state(cells) or frames.state,
        "stability": _stability(cells),
        "restricted": _restricted(cells),
        "replaces": replaces and (str(replaces) if ":" in replaces else f"{network}:{replaces}"),
        "descriptions": _descriptions(cells),
        "recoveries": tuple(_recoveries(cells)),
        "sights": tuple(_sights(cells, options)),
    }


def _listed(cells: Cells, name: str) -> list[str]:
    parts = re.split(r"[,;|&\n]| and ", cells.value(name) or "")
    return list(dict.fromkeys(filter(None, (" ".join(part.split()) for part in parts))))


def row_state(cells: Cells) -> str | None:
    if not (text := cells.value("state")):
        return None
    if len(text) == 2 and text.isalpha():
        return text.upper()
    try:
        return state_code(text)
    except InputError:
        cells.keep("state")
        return None


def _stability(cells: Cells) -> str | None:
    if (code := (cells.value("stability") or "").upper()) in stabilities():
        return code
    cells.keep("stability")
    return None


def _restricted(cells: Cells) -> bool:
    word = (cells.text("restricted") or "no").casefold()
    if word not in _YES | _NO:
        cells.fail("restricted", f"{word[:40]!r} is neither yes nor no. Write one of them.")
    return word in _YES


def _descriptions(cells: Cells) -> tuple[Description, ...]:
    text, to_reach, ties = (cells.text(name) for name in ("description", "to_reach", "ties"))
    if text:
        return (Description(text=str(text), to_reach=to_reach, ties=ties),)
    return (Description(text=first, ties=ties if to_reach else None),) if (first := to_reach or ties) else ()


def _recoveries(cells: Cells) -> Iterator[Recovery]:
    set_on, set_text = cells.date("date_set")
    if set_on or set_text:
        yield Recovery(date=set_on, date_text=set_text, condition="monumented")
    date, date_text = cells.date("last_recovered")
    condition, remark = _condition(cells)
    notes = " ".join(filter(None, (remark, cells.text("recovery_notes")))) or None
    if date or date_text or condition or notes:
        by = cells.value("recovered_by")
        yield Recovery(date=date, date_text=date_text, condition=condition, by=by and str(by), notes=notes)
    else:
        cells.keep("recovered_by")


def _condition(cells: Cells) -> tuple[str | None, str | None]:
    """The registry's word, and the cell's own where it says more: `Destroyed by paving, 2019`."""
    if not (text := cells.value("condition")):
        return None, None
    text = unicodedata.normalize("NFKC", text)
    words = text.split() or [text]
    # A bad condition named anywhere in the cell outweighs a good one: "found disturbed".
    grave = re.search(r"(?i)(?<!not )(?<!\w)(destroyed|disturbed|damaged|not found|missing)\b", text)
    for attempt in (text, grave[1] if grave else " ".join(words[:2]), words[0]):
        try:
            return parse_condition(attempt), None if attempt is text else str(text)
        except InputError:
            continue
    cells.warn(f"the condition {text[:40]!r} is not a usual one, and is kept as text.")
    return text.lower(), None


def _sights(cells: Cells, options: ImportOptions) -> Iterator[Sight]:
    target, column = cells.value("azimuth_mark"), cells.column("azimuth")
    if target:
        text = column and cells.attempt(column, spelled_out, cells, column, options)
        azimuth = cells.attempt(column, parse_angle, text) if text else None
        if azimuth is not None and not 0 <= azimuth <= 360:
            cells.fail(column, f"{text} is not an azimuth. Give 0° to 360° from north.")
        kind = re.search("grid|geodetic", column.heading.text.lower()) if column and text else None
        yield Sight(
            target=str(target),
            kind="azimuth mark",
            azimuth=azimuth,
            azimuth_text=text or None,
            azimuth_kind=kind[0] if kind else None,
        )
    else:
        cells.keep("azimuth")
    yield from (Sight(target=other) for other in _listed(cells, "intervisible") if other != target)
