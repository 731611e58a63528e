"""What a row's free text says of its values: a column that reads `Surface`, a remark `NGVD29`, a `[DESTROYED]`."""

import re
from collections.abc import Iterator
from functools import lru_cache

from registry.formats.tables.columns import Columns
from registry.formats.tables.datum_words import HORIZONTAL, VERTICAL, plain_words
from registry.formats.tables.remarks import Context, Reach, Remark
from registry.formats.tables.statements import ELLIPSOID, GRID, GROUND, Statement, Topic, statements_in
from registry.formats.tables.table import Column, Row
from registry.records.codes import is_usable, known_condition, unfit_condition_in

_FREE_TEXT = (None, "description", "note", "recovery_notes", "name", "id")
_OF_THE_CRS = ("datum", "realization", "zone", "unit")
_UNFIT = (
    r"destroyed|dest\b|disturbed|not found|missing|obliterated|paved over|do not use|no longer valid|not recovered"
    r"|dnf\b|(?:could|did) not find|could not be found|unable to (?:locate|find|recover)|no longer exists"
)
_UNFIT_OR_NEARBY = "removed|abandoned|lost"  # as often said of a tree or a pole in the ties
_TELLING = re.compile(
    rf"\b(?:n\.?[ag]\.?v\.?d|nad(?![a-z])|wgs|igld|m[lh]+w|msl|datum|coord|gone|{_UNFIT}|{_UNFIT_OR_NEARBY}|locational)|\[",
    re.I,
)
_SAID_UNFIT = re.compile(
    r"(?:^|[.;,:(\[*]|\s[-–—]|(?-i:(?<=[a-z])(?= [A-Z]{3})))\s*"  # or capitals after lower case
    r"(?:(?:this |the )?(?:mark|monument|bm|benchmark|point|elevation) )?"
    r"(?:(?:is|was|has been|reported|presumed|probably|possibly|likely|found) )*"
    rf"({_UNFIT}|gone)(?=\s*(?:$|[-–.;,:)\]*\d]|(?:by|in|on|during|per|as of)\b))"
    r"|(?:^|\] )\[(poor|inaccessible)\]"
    rf"|(?:^|[.;*]|\s[-–—])\s*(?:(?:mark|monument|bm) (?:was )?)?({_UNFIT_OR_NEARBY})"
    r"(?=\s*(?:$|[.;,*]|(?:19|20)\d\d|\d+/|(?:by|in|to|during)\b))",
    re.I,
)
_MAY_BE_UNFIT = re.compile(rf"destroyed|not found|\b(?:{_UNFIT_OR_NEARBY})[\d ]*$")
_SUPERSEDED = re.compile(r"super[sc]eded( (in |by )?.*)?")
_OF_THE_PAST = re.compile(r"\b(old|orig\w*|former\w*|prev\w*)\b")
_OF_REFERENCE = re.compile(
    r"(vert\w*|v|elev\w*|height|horiz\w*|h|datum) ref\w*|ref\w*( (datum|frame|system))?"
)
_OF_ANOTHER = re.compile(
    r"\b(old|orig\w*|former\w*|prev\w*|source|from|replac\w*|reset|witness|ref\w*|az\w*|rm)\b"
)
_FILLER = re.compile(
    r"\b(elev\w*|el|height|z|vert\w*|horiz\w*|datum|coord\w*|on|is|are|in|ft|feet|usft|and)\b"
)
_OWN_TAGS = re.compile(
    r"(?:\[?(?:NAD\S+|WGS\S+|Z=\S+|\d{4}\.\d\d)\]? )+(?:usft|ift|m)$|\[(?:NAD|WGS|Z=)[^\]]*\]"
)
_BASES = {"surface": GROUND, "ground": GROUND, "local": GROUND, "project": GROUND, "localized": GROUND}
_BASES |= {"modified": GROUND, "grid": GRID, "state plane": GRID, "spc": GRID}
_NOT_OF_COORDINATES = re.compile(
    r"set|mount|mark|mon|loc|plac|desc|code|agenc|owner|source|network|class|name"
)
_YES = re.compile(r"y|yes|x|true|t|-?1|.*\d{4}.*|\d+/\d+/\d+", re.I)
_NO = re.compile(r"n|no|false|f|0", re.I)
_IN_USE = re.compile(r"(is )?(active|usable|exists|in use|in service)( y n)?")
_FOUND = re.compile(r"(was |mark )?(found|recovered)( y n)?")
_OF_STANDING = re.compile(r"status|condition|lifecycle", re.I)
_OF_A_PART = re.compile(r"box|lid|cover|casing|post|sign|photo|ties?\b|access|record|doc")
_OF_METHOD = re.compile(r"gps|gnss|solution|method|collect|accura|quality|source", re.I)
_OF_HEIGHTS = re.compile(r"elev|vert|height|\bz\b", re.I)
_OF_HEIGHT_KIND = re.compile(r"(elev\w*|height|ht|vert\w*|z) ?(type|kind|ref|basis|system)|ortho")
_ROUGH = re.compile(
    r"(hand ?held|(mapping|recreational|consumer) grade|phone)( gps| gnss)?|digiti[sz]ed|geocoded|scaled"
    r"|google (earth|maps)|single|autonomous|float"
)
_MEASURES = ("height", "northing", "easting", "latitude", "longitude")
_DATUMS = (Topic.DATUM, Topic.VERTICAL_DATUM)
_OF_A_CRS = (*_DATUMS, Topic.EPOCH, Topic.ZONE, Topic.UNIT, Topic.HEIGHT_UNIT, Topic.LOW_DISTORTION)


class CellRemarks:
    """Gives a row the remarks that its own cells make. `unread_zone` is a column of zones that names no CRS."""

    def __init__(self, columns: Columns, unread_zone: Column | None) -> None:
        table = self._table = columns.table
        fields = {at: column.heading.field for column in columns.used() for at in column.cells}
        meant = [fields.get(at) or _unread(heading.field) for at, heading in enumerate(table.headings)]
        self._free = [] if columns.restated else [at for at, field in enumerate(meant) if field in _FREE_TEXT]
        self._of_crs = [at for at, field in enumerate(meant) if field in _OF_THE_CRS]
        self._unread_zone, self._of_headings = unread_zone, tuple(_of_headings(columns))
        self._vertical_datum = None if columns.restated else columns.single.get("vertical_datum")
        self._measures = [at for at, field in fields.items() if field in _MEASURES]
        words = {at: plain_words(table.header[at]) for at in self._free}
        self._denials = {at: "poor" for at in self._free if _IN_USE.fullmatch(words[at])}
        self._denials |= {at: "not found" for at in self._free if _FOUND.fullmatch(words[at])}
        own = [at for at in self._free if not _OF_ANOTHER.search(words[at])]
        self._standings = [
            at for at in own if _OF_STANDING.search(words[at]) and not _OF_A_PART.search(words[at])
        ]
        self._methods = [
            at
            for at, heading in words.items()
            if _OF_METHOD.search(heading)
            and not (_OF_HEIGHTS.search(heading) or _OF_THE_PAST.search(heading))
        ]
        self._statuses = [*self._standings, *(at for at, field in fields.items() if field == "condition")]
        self._height_kinds = [at for at in own if _OF_HEIGHT_KIND.search(words[at])]
        self._bases = [at for at in self._free if self._holds_bases(at)]
        self._flags = {at: unfit for at in self._free if (unfit := _flag(table.header[at]))}
        self._contexts: dict[tuple[Context, tuple[Remark, ...]], Context] = {}

    def added_to(self, row: Row) -> Row:
        header, remarks = self._table.header, (*self._of_headings, *self._of(row.cells))
        for at in self._measures:
            if row.cells[at][:1].isalpha() and (unfit := _in_place_of_a_value(row.cells[at])):
                remarks += (_remark(header[at], row.cells[at], Statement(Topic.CONDITION, unfit)),)
                row = row._replace(cells=(*row.cells[:at], "", *row.cells[at + 1 :]))
        if not remarks:
            return row
        if (key := (row.context, remarks)) not in self._contexts:
            self._contexts[key] = row.context.adding(remarks)
        return row._replace(context=self._contexts[key])

    def _of(self, cells: tuple[str, ...]) -> Iterator[Remark]:
        header = self._table.header
        for at in self._free:
            if _TELLING.search(cells[at]) and (remark := _free_text(header[at], cells[at])):
                yield remark
        for at in self._bases:
            if basis := _BASES.get(cells[at].casefold()):
                yield _remark(header[at], cells[at], Statement(Topic.BASIS, basis))
        for at in self._of_crs:
            if re.search("(?i)surface|ground", cells[at]):
                yield _remark(header[at], cells[at], Statement(Topic.BASIS, GROUND))
        yield from self._beside_names(cells)
        for at in self._methods:
            if _ROUGH.fullmatch(plain_words(cells[at])):
                yield _remark(header[at], cells[at], Statement(Topic.METHOD, "APPROXIMATE"))
        yield from self._of_values(cells)
        yield from self._conditions(cells)

    def _beside_names(self, cells: tuple[str, ...]) -> Iterator[Remark]:
        """The unit in `NAVD88 (meters)`. A CRS that is described in words counts as a title does."""
        for column, topics in ((self._vertical_datum, (Topic.HEIGHT_UNIT,)), (self._unread_zone, _OF_A_CRS)):
            if column and (said := [one for one in statements_in(cells[column.at]) if one.topic in topics]):
                remark = _remark(column.heading.text, cells[column.at], *said)
                yield remark._replace(reach=Reach.TABLE) if column is self._unread_zone else remark

    def _of_values(self, cells: tuple[str, ...]) -> Iterator[Remark]:
        header = self._table.header
        for at in self._height_kinds:
            if re.match("(?i)ellip|hae$", cells[at]):
                yield _remark(header[at], cells[at], Statement(Topic.VERTICAL_DATUM, ELLIPSOID, firm=False))
        for at in self._statuses:
            if _SUPERSEDED.fullmatch(cells[at].casefold()):
                yield _remark(header[at], cells[at], Statement(Topic.STATUS, "superseded"))

    def _conditions(self, cells: tuple[str, ...]) -> Iterator[Remark]:
        header = self._table.header
        for at in self._standings:
            if not is_usable(condition := known_condition(cells[at])):
                yield _remark(header[at], cells[at], Statement(Topic.CONDITION, condition or ""))
        for at, condition in self._denials.items():
            if _NO.fullmatch(cells[at]):
                yield _remark(header[at], f"{header[at]}: {cells[at]}", Statement(Topic.CONDITION, condition))
        for at, condition in self._flags.items():
            if _YES.fullmatch(cells[at]):
                yield _remark(header[at], header[at], Statement(Topic.CONDITION, condition))

    def _holds_bases(self, at: int) -> bool:
        """A `Mount` of "ground" says nothing of coordinates, unless others in its column say "grid"."""
        heading = self._table.header[at].casefold()
        words = {cell.casefold() for row in self._table.rows[:5000] for cell in row.cells[at : at + 1]} - {""}
        if not words & _BASES.keys():
            return False
        if "grid" in words or re.search("coord|grid|system|basis", heading):
            return True
        return (
            bool(words & {"surface", "ground"})
            and not _NOT_OF_COORDINATES.search(heading)
            and (words <= _BASES.keys() or bool(re.search("note|remark|comment", heading)))
        )


def _of_headings(columns: Columns) -> Iterator[Remark]:
    """`Northing (Ohio North)` and `Latitude (handheld)` speak as titles do, where a row has one position."""
    for both in columns.coordinates if len(columns.coordinates) == 1 else ():
        heading = (both.grid or both.columns)[0].heading
        said = [one for one in statements_in(f"zone {heading.unread}") if one.topic is Topic.ZONE]
        if _ROUGH.fullmatch(plain_words(heading.unread)):
            said.append(Statement(Topic.METHOD, "APPROXIMATE"))
        if said:
            yield Remark(heading.text, "the heading", Reach.TABLE, tuple(said))


def _unread(field: str | None) -> str | None:
    """A column of conditions or of visits that was not borne out is free text."""
    return None if field in ("condition", "last_recovered") else field


def _in_place_of_a_value(text: str) -> str | None:
    """The bad condition that is written where an elevation or a coordinate should be."""
    condition = unfit_condition_in(text) if _SAID_UNFIT.match(text) else known_condition(text)
    return None if is_usable(condition) else condition


def _flag(heading: str) -> str | None:
    """The condition of which a column such as `Destroyed?` or `Date destroyed` says yes or no."""
    words = re.sub(r"^is ?|date|year|\b[yn]\b", "", plain_words(heading)).strip()
    return unfit_condition_in(words) if re.fullmatch(f"{_UNFIT}|retired|abandoned|removed", words) else None


def _remark(heading: str, text: str, *said: Statement) -> Remark:
    return Remark(text, f"the column {heading}", Reach.ROW, said)


@lru_cache(maxsize=4096)
def _free_text(heading: str, text: str) -> Remark | None:
    """Only a cell that is no more than a datum's name states it. One in a description is a mere mention."""
    words, headed = plain_words(text), plain_words(heading)
    of_another = bool(_OF_ANOTHER.search(headed))
    said = [s for s in statements_in(text) if s.topic in (Topic.BASIS, Topic.METHOD) and s.firm]
    said = said if re.search("coord|purposes", words) else []
    if "[GROUND]" in text or _OWN_TAGS.search(text):  # as the registry's point files are written
        said.append(Statement(Topic.BASIS, GROUND if "[GROUND]" in text else GRID))
    bare = not _FILLER.sub("", VERTICAL.sub("", HORIZONTAL.sub("", words))).strip()
    of_another = of_another and not (bare and _OF_REFERENCE.fullmatch(headed))
    tags = text if bare else " ".join(_OWN_TAGS.findall(text))
    if not (of_another or re.search(r"\d", heading.removeprefix("column ").lstrip("0123456789"))):
        stated = statements_in(re.sub(r" (\d{4}\.\d\d)", r" epoch \1;", tags))
        said += [s for s in stated if s.topic in (*_DATUMS, Topic.EPOCH)]
    if (unfit := _SAID_UNFIT.search(text)) and not (
        of_another or _OF_ANOTHER.search(plain_words(text[: unfit.end()]))
    ):
        said.append(Statement(Topic.CONDITION, unfit_condition_in(unfit[unfit.lastindex or 0]) or ""))
    elif not of_another and (word := _MAY_BE_UNFIT.search(words)):
        said.append(Statement(Topic.CONDITION, word[0].rstrip("0123456789 "), firm=False))
    if not of_another or (bare and not _OF_THE_PAST.search(headed)):
        said += [
            s._replace(topic=Topic.MENTION) for s in statements_in(text) if s.topic is Topic.VERTICAL_DATUM
        ]
    return _remark(heading, text, *said) if said else None
