"""What a column's heading says: its field, and any unit or datum. `seeds/column_names.csv` has the spellings."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from registry.formats.tables.datum_words import (
    HORIZONTAL,
    VERTICAL,
    horizontal_datum,
    take_epoch,
    undotted,
    vertical_datum,
    with_family,
)
from registry.resources import seed_table

_VERTICAL = re.compile(
    rf"{VERTICAL.pattern}|(?:(?<=elev )|(?<=\bel )|(?<=elevation )|(?<=height )|(?<=\bz ))(?:19)?(?:88|29)\b"
    r"|^(?:19)?(?:88|29)(?= (?:datum )?(?:elev|height))"
)
# A city's own datum: "Elev (City Datum)", "Chicago City Datum Elev", "ELEV_CITY", "Elevation (CCD)".
_LOCAL_DATUM = re.compile(
    r"\(([^()]*\b(?i:datum|base)\b[^(),]*|[A-Z]{2,4}D|(?i:local|assumed))[,)]|^(.+ (?i:datum))\W+(?i:elev|height)"
    r"|(?i:^elev\w*?[\W_]+(.+ datum|city))|(?i:^elev(?:ation)?)[\W_]+([A-Z]{1,2}[CV]D)$"
    r"|(?i:^(city)[\W_]+(?:elev|datum))"
)
_RATE = re.compile(r"\b(mm|cm|m) (?:per )?(?:yr|year|y|a)\b")
_VELOCITIES = {
    "northing": "velocity_north",
    "easting": "velocity_east",
    "up": "velocity_up",
    "u": "velocity_up",
}
_AXIS = "lat|latitude|lon|long|longitude|n|e|x|y|north|east|northing|easting"
_TAG = r"(?:19)?(?:27|83(?: [089]\d| 11| \d{4})?)|harn|hpgn|nsrs 2007|1986|199\d|2007|2011"
_SHORT_DATUM = re.compile(rf"^(?P<axis>{_AXIS}) (?P<tag>{_TAG})\b|^(?P<first>{_TAG})(?= (?:{_AXIS})\b)")
_CUT_DATUM = re.compile(r"(?:(?<=navd) 8|(?<=ngvd) 2)$")
_COORDINATES = ("latitude", "longitude", "northing", "easting")
_GEOID = re.compile(r"\bgeoid ?(\d\d) ?([ab])?\b")
_FOOT = r"(?:ft|feet|foot)"
_UNIT = re.compile(
    rf"\b(?:in )?((?:u ?s |us)?(?:survey |s ?)?{_FOOT}(?: ?us)?|(?:international|intl|int|i) ?{_FOOT}|usf"
    r"|m|met(?:er|re)s?)\b"
)
_GROUND = re.compile(r"\b(?:ground|grnd|gnd|local|locali[sz]ed|surface|surf|project|modified|mod|scaled)\b")
_ANGLE_FORM = re.compile(r"\b(?:dd ?mm ?ss\w*(?: s+)?|d+ mm ?ss+|dms|dd|ddm|decimal|dec|degrees?|degs?)\b")
_NOISE = re.compile(
    r"\b(?:state plane|spcs?|sp|grid|geodetic|ecef|geocentric|cartesian|coord(?:inate)?s?|value|the|of|above|adj$)\b"
)
_NUMBER_WORD = re.compile(r"\b(?:no|num|nbr|nr)\b")

_OTHER_QUANTITY = re.compile(
    r"std|sd\b|sigma|err|rms|acc|resid|diff|delta|shift|chang|old|prev|former|superse|ellip|geoid|dynam|datum"
    r"|approx|rim|antenna|ppm|[±σδ]|\+/-|\b(cm|mm|km|in|sec\w*|min\w*|rad\w*)\b"
)
# What heads the degrees, the minutes or the seconds of an angle that is spread over columns.
DEGREES = re.compile(r"\W*(d|dd|deg|degs|degrees?|°)\W*", re.I)
SIXTIETHS = re.compile(r"""(?:.*[\W_])?(m|mm|mins?|minutes?|s|ss|secs?|seconds?|['′"″])[\W\d_]*""", re.I)
REMARKED = 100  # ranks a heading with a remark below every plain one
_RUN_TOGETHER = re.compile(
    r"^(elevation|elev|height|northing|easting)(?=ft|feet|usft|m$|navd|ngvd)|^(lat|long?)(?=dms)"
)


@dataclass(frozen=True)
class Heading:
    """`field` is the registry's name for the column, or None. A lower `rank` is a surer spelling of it.

    `unit` is as written, and may be a bare "ft". `datum` and `vertical_datum` are in the registry's spelling.
    `ground` marks coordinates that call themselves ground or local, and `grid` those that say grid.
    `packed` marks DD.MMSS or DDMMSS.
    """

    text: str
    field: str | None = None
    rank: int = 0
    unit: str | None = None
    datum: str | None = None
    vertical_datum: str | None = None
    epoch: float | None = None
    geoid_model: str | None = None
    ground: bool = False
    grid: bool = False
    packed: bool = False
    utm: bool = False

    @property
    def unread(self) -> str:
        """Words in brackets that are no unit and no datum, as in `Northing (Ohio North)`."""
        return self.text.partition("(")[2].rstrip(")") if self.rank >= REMARKED else ""


def heading_key(text: str) -> str:
    """A heading without case, spaces or punctuation, for comparing it with another."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold().replace("#", "number"))


@cache
def field_kinds() -> dict[str, str]:
    """Every field, and whether it holds `text`, a `number`, an `angle` or a `date`."""
    return {row["field"]: row["kind"] for row in seed_table("column_names.csv")}


@lru_cache(maxsize=4096)
def recognize(text: str) -> Heading:
    """Read a heading such as `Point #`, `LAT_DEC`, `Northing (US ft)` or `NGVD29 Elev`."""
    if len(text) > 120:
        return Heading(text)
    if exact := _spellings().get(heading_key(text)):
        in_meters = exact[0].endswith("_m") and heading_key(text).endswith("m")
        return Heading(text, *exact, unit="m" if in_meters else None)
    undated, epoch = take_epoch(text)
    if epoch and (plain := recognize(undated)).field in _COORDINATES:
        return replace(plain, text=text, epoch=float(epoch))
    words = _SHORT_DATUM.sub(_whole_datum, _CUT_DATUM.sub("", _words(text)))
    if rate := _RATE.search(words):
        return _velocity(text, heading_key(_RATE.sub("", words)), rate[1])
    words, vertical = _take(_VERTICAL, words)
    words, horizontal = _take(HORIZONTAL, words)
    if not (vertical or horizontal) and (local := _on_local_datum(text)):
        return local
    geoid = _GEOID.search(words)
    words, unit = _take(_UNIT, _GEOID.sub("", words))
    words, form = _take(_ANGLE_FORM, words)
    words, ground = _take(_GROUND, words)
    words, utm = _take(re.compile(r"\butm\b"), words)
    key = _key(words, of_datum=bool(vertical), of_geoid=bool(geoid))
    key = "combined" if key == "factor" and "grid" in text.lower() else key
    field, rank = _spellings().get(re.sub(r"(?<=\w\w)(no|num|nbr)$", "number", key), (None, 0))
    if field is None and (stem := _without_remark(text)):
        field, rank = recognize(stem).field, recognize(stem).rank + REMARKED
    if ground and field not in ("northing", "easting"):  # a ground elevation is not the mark's
        field = None
    if (unit or form) and field and field_kinds()[field] == "text":
        field = None
    return Heading(
        text,
        field,
        rank,
        unit=unit and unit.removeprefix("in "),
        datum=horizontal and horizontal_datum(horizontal),
        vertical_datum=vertical and vertical_datum(vertical),
        geoid_model=f"GEOID{geoid[1]}{(geoid[2] or '').upper()}" if geoid else None,
        ground=bool(ground and field),
        grid="grid" in _words(text).split() and not ground,
        packed=bool(re.search(r"dms|mm ?ss", _words(text))),
        utm=bool(utm),
    )


def _key(words: str, *, of_datum: bool, of_geoid: bool) -> str:
    """The spelling to look up, once a vertical datum or a geoid model has been taken out of a heading."""
    key = heading_key(_NUMBER_WORD.sub("number", _NOISE.sub("", words)))
    if of_datum:
        key = key.removeprefix("datum")
        is_cut = len(key) > 1 and "elevation".startswith(key)  # to a shapefile's ten characters
        return "height" if is_cut or not key else key
    return "geoid" if of_geoid and key in ("", "height", "ht") else key


def _whole_datum(short: re.Match[str]) -> str:
    return f"{short['axis'] or ''} {_words(with_family(short['tag'] or short['first']))}".strip()


def _velocity(text: str, key: str, unit: str) -> Heading:
    """With a rate for its unit, `North` is a velocity."""
    field = _spellings().get(key, (key,))[0]
    field = _VELOCITIES.get(field, field)
    return Heading(text, field, unit=unit) if field in _VELOCITIES.values() else Heading(text)


def _on_local_datum(text: str) -> Heading | None:
    if not (match := _LOCAL_DATUM.search(text)) or re.search(
        r"(?i)vert|horiz|\b(std|old|grnd|gnd)\b", match[0]
    ):
        return None
    name = next(filter(None, match.groups()))
    others = _UNIT.sub("", _words(text.replace(name, " "))).replace("datum", "")
    rest = recognize(others.strip() or "height")
    name = _UNIT.sub("", name).strip(" ,")
    unit = _take(_UNIT, _words(text))[1]
    return replace(rest, text=text, vertical_datum=name, unit=unit) if rest.field == "height" else None


def _without_remark(text: str) -> str | None:
    """`Northing (Ohio South)` is a northing, but `Northing (std dev)` and `Elev (old)` are something else."""
    stem, bracket, remark = text.partition("(")
    return stem.strip() if bracket and not _OTHER_QUANTITY.search(remark.casefold()) else None


def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", undotted(text))
    spaced = _RUN_TOGETHER.sub(r"\g<0> ", spaced.casefold().replace("#", " number "))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced))


def _take(pattern: re.Pattern[str], words: str) -> tuple[str, str | None]:
    match = pattern.search(words)
    return (" ".join(pattern.sub(" ", words).split()), match[0]) if match else (words, None)


@cache
def _spellings() -> dict[str, tuple[str, int]]:
    return {
        heading_key(spelling): (row["field"], rank)
        for row in seed_table("column_names.csv")
        for rank, spelling in enumerate((row["field"], *row["spellings"].split("|")))
        if spelling
    }
