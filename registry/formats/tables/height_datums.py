"""Settles the datum of a row's height: by its cell, heading or row, the remarks, the user, the CRS, or the office."""

import re
from functools import lru_cache

from registry.errors import InputError
from registry.formats.tables.cells import Cells, UnsettledError
from registry.formats.tables.claims import settled
from registry.formats.tables.datum_words import (
    LOOSE,
    VERTICAL,
    initials_of_heights,
    names_of_heights,
    plain_words,
    take_vertical_datum,
    vertical_datum,
    with_family,
)
from registry.formats.tables.fields import MAPPED
from registry.formats.tables.frames import OFFICE, Frames, tag_cell
from registry.formats.tables.headings import heading_key
from registry.formats.tables.height_columns import says_only_height
from registry.formats.tables.remarks import Reach
from registry.formats.tables.statements import ELLIPSOID, Topic
from registry.formats.tables.table import Column
from registry.geodesy.datums import UNKNOWN, parse_vertical_datum

_OPTION = "--vertical-datum"
_ELLIPSOID = "For ellipsoid heights, give --map ellipsoid_height=COLUMN."
_BESIDE_A_DATUM = re.compile(
    r"\b(geoid \d+( [ab])?|heights?|ortho\w*|in|us|survey|intl|international|[usi]*ft(us)?|feet|foot|m|met(er|re)s?)\b"
)
_LOCAL = "A datum of the office's own is defined with monuments settings; until then, say unknown."


def height_datum(frames: Frames, cells: Cells, column: Column) -> tuple[str, str]:
    """The datum, and who gave it unless the column or the row did."""
    text, giver = _stated(frames, cells, column)
    if text is None:
        datum, giver = _unstated(frames, cells)
        _note_mentions(cells, datum, of_file=giver == OFFICE)
        if giver == OFFICE:
            _question_default(cells, column, datum)
        return datum, giver
    datum = _named(frames, cells, text)
    asked = frames.vertical_datum or datum
    if heading_key(asked) != heading_key(datum) and not (
        column.heading.vertical_datum and frames.needs.to_store
    ):
        frames.overruled(cells, "vertical datum", _OPTION, asked, datum)
    if len(cells.columns.heights) == 1:
        _note_mentions(cells, datum, of_file=False)
        _compare_with_remarks(cells, column, datum)
    return datum, giver


def _stated(frames: Frames, cells: Cells, column: Column) -> tuple[str | None, str]:
    heading = column.heading.vertical_datum or _own_datum(frames, column.heading.text.partition("(")[2])
    own = tag_cell(cells, "vertical_datum") or _in_datum_cell(cells.text("datum") or "")
    own = None if own == UNKNOWN and not frames.needs.to_store else own
    if in_cell := take_vertical_datum(cells.value(column) or "")[1]:
        for other in filter(None, (heading, own)):
            if other not in LOOSE and _named(frames, cells, other) != in_cell:
                raise InputError(
                    f"The cell says {in_cell}, but its heading or row says {other}. Correct one."
                )
        heading = in_cell
    if heading in LOOSE and not own and not cells.row.context.firm(Topic.VERTICAL_DATUM):
        return _loose(frames, heading), ""
    if text := (own if heading in LOOSE else heading or own):
        return (None if _is_alias(frames, text) else text), ""
    for doubt in cells.row.context.claims(Topic.VERTICAL_DATUM):
        if not (doubt.firm or frames.vertical_datum) and (local := _own_datum(frames, doubt.value)):
            return local, doubt.remark.where
    try:
        claim = settled(cells, Topic.VERTICAL_DATUM, _OPTION, frames.vertical_datum, as_is=frames.as_is)
    except UnsettledError as error:
        if frames.vertical_datum:
            raise
        if frames.needs.to_store:
            of_ellipsoid = any(c.value == ELLIPSOID for c in cells.row.context.claims(Topic.VERTICAL_DATUM))
            raise UnsettledError(f"{error} {_ELLIPSOID if of_ellipsoid else _LOCAL}") from None
        cells.findings.warn(None, str(error))
        return None, ""
    return (claim.value, claim.remark.where) if claim else (None, "")


def _question_default(cells: Cells, column: Column, datum: str) -> None:
    """Raises whatever the file says of its heights that was not understood, before the office's datum is taken."""
    heading, taken = column.heading.text, f"the heights were taken as {datum}"
    if says_only_height(column) and (column.heading.datum or "global" in heading.casefold()):
        raise UnsettledError(
            f"These may be above the ellipsoid. {_ELLIPSOID} For elevations, give {_OPTION}."
        )
    if own := cells.column("vertical_datum"):
        cells.warn(f"{own.heading.text} is empty, and the height was taken as {datum}, {OFFICE}.")
    if bracketed := column.heading.unread:
        if names := initials_of_heights(heading) or names_of_heights(heading):
            raise UnsettledError(f"{names[0]} may be a vertical datum. Give {_OPTION}. {_LOCAL}")
        cells.findings.warn(None, f"({bracketed}) was not understood, and {taken}.")
    for remark in cells.row.context.remarks:
        if remark.reach is not Reach.ROW and _speaks_of_heights(remark.text):
            cells.findings.warn(
                None,
                f"{remark.quoted()} names no known datum, so {taken}, {OFFICE}. If that is wrong, give {_OPTION}.",
            )


@lru_cache(maxsize=256)
def _speaks_of_heights(text: str) -> bool:
    return bool(re.search(r"(?i)\b(elev|heights|vertical|bench ?marks? (on|per)\b)", text))


def _loose(frames: Frames, name: str) -> str | None:
    """`Elev (MSL)` rules out the office's default, and leaves the rest to the user."""
    if frames.needs.to_store and not (frames.vertical_datum or _own_datum(frames, name)):
        raise UnsettledError(
            f"{name} has stood for several vertical datums. Say which with {_OPTION}: NGVD29, NAVD88, LMSL, IGLD85 "
            "or unknown."
        )
    return _own_datum(frames, name)


def _is_alias(frames: Frames, text: str) -> bool:
    """Whether `City Datum` is the file's name for the local datum that the user has named."""
    is_local = frames.vertical_datum in frames.office.local_vertical_datums
    return (
        is_local
        and bool(re.search(r"(?i)city|datum", text))
        and not _own_datum(frames, text)
        and not _beside(text)
    )


def _own_datum(frames: Frames, text: str) -> str | None:
    """The office's local datum that some words name."""

    def core(words: str) -> str:
        return re.sub(r"\b(datum|of|the|vertical)\b", "", plain_words(words)).replace(" ", "")

    names = frames.office.local_vertical_datums
    return next(
        (name for name in names if core(name) and core(name) in (core(text), core(text).replace("city", ""))),
        None,
    )


def _in_datum_cell(text: str) -> str | None:
    """The vertical datum in `NAD83/NGVD29` or `NAD83/City`."""
    city = re.search(r"(?i)(?:^|[/,;&+] ?)(city(?: datum)?)$", text)
    return _beside(with_family(text)) or (city[1] if city else None)


def _beside(text: str) -> str | None:
    return vertical_datum(found[0]) if text and (found := VERTICAL.search(plain_words(text))) else None


def _named(frames: Frames, cells: Cells, text: str) -> str:
    spelled = {"88": "NAVD88", "29": "NGVD29"}.get(text[-2:], text) if text.isdecimal() else text
    try:
        return _own_datum(frames, text) or frames.known_vertical(spelled)
    except InputError:
        words = " ".join(_BESIDE_A_DATUM.sub("", plain_words(text)).split())
        if VERTICAL.fullmatch(words) and (name := vertical_datum(words)) != text:
            if "geoid" in text.casefold():
                cells.keep("vertical_datum")
            return _named(frames, cells, name)
        cells.warn(
            f"{text[:60]!r} is not a vertical datum that the registry knows. It is kept as a local one."
        )
        return parse_vertical_datum(text, keep_unknown=True)


def _unstated(frames: Frames, cells: Cells) -> tuple[str, str]:
    vertical, giver = frames.vertical_half(cells)
    if vertical and vertical.datum not in (None, UNKNOWN) and giver != OFFICE:
        assert vertical.datum
        if frames.vertical_datum not in (None, vertical.datum) and not frames.as_is:
            raise UnsettledError(
                f"The heights are on {vertical.datum} according to {giver}, but {_OPTION} says "
                f"{frames.vertical_datum}. Correct one of them. If {_OPTION} is right, give --as-is."
            )
        if not frames.vertical_datum:
            return vertical.datum, giver
    for datum, giver in (
        (frames.vertical_datum, _OPTION),
        (frames.office.vertical_datum, OFFICE),
        (None if frames.needs.to_store else UNKNOWN, "no one"),
    ):
        if datum:
            return datum, giver
    remedy = f"{_OPTION} NAVD88 or NGVD29, or {_OPTION} unknown"
    raise frames.lacking(cells, "vertical_datum", "No vertical datum is stated.", remedy)


def _compare_with_remarks(cells: Cells, column: Column, datum: str) -> None:
    """A column outranks a title. A section or a footnote that contradicts a heading may be an exception to it."""
    claims = [claim for claim in cells.row.context.claims(Topic.VERTICAL_DATUM) if claim.firm]
    if not claims or datum in (claim.value for claim in claims):
        return
    said = f"{claims[0].remark.where} says {claims[0].value}"
    if (
        claims[0].remark.reach < Reach.TABLE
        and column.heading.vertical_datum
        and column.heading.rank != MAPPED
    ):
        raise InputError(f"The heading says {datum}, but {said}. Correct one, or give each datum a column.")
    cells.warn(f"{said}, but the height was taken as {datum}.")


def _note_mentions(cells: Cells, datum: str, *, of_file: bool) -> None:
    """A description, or the file's name, may speak of another datum without being about this height."""
    for claim in cells.row.context.claims(Topic.MENTION):
        if claim.value != datum != UNKNOWN:
            cells.warn(f"{claim.remark.where} mentions {claim.value}, but the height was taken as {datum}.")
    if of_file and (named := _beside(cells.columns.table.name)) not in (None, datum):
        cells.findings.warn(
            None, f"its name mentions {named}, but the heights were taken as {datum}. Check {_OPTION}."
        )
