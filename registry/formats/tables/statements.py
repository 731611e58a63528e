"""What a sentence or a label says of a table's values: `Elevations in feet, NGVD 1929`, `DESTROYED MARKS`.

A statement is firm only if its clause plainly makes it. `Add 0.62 for NGVD29` names a datum and states none.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from registry.errors import AmbiguousError
from registry.formats.tables.datum_words import (
    HORIZONTAL,
    LOOSE,
    VERTICAL,
    horizontal_datum,
    initials_of_heights,
    names_of_heights,
    plain_words,
    take_epoch,
    undotted,
    vertical_datum,
    with_family,
)
from registry.geodesy.zones import zones_named
from registry.geodesy.zones2022 import zone_2022_named
from registry.records.codes import known_condition, unfit_condition_in

GROUND, GRID = "ground", "grid"
ELLIPSOID = "the ellipsoid"


class Topic(Enum):
    DATUM = "horizontal datum"
    EPOCH = "epoch"
    VERTICAL_DATUM = "vertical datum"
    ZONE = "zone"
    UNIT = "unit of the coordinates"
    HEIGHT_UNIT = "unit of the heights"
    DISTANCE_UNIT = "unit of the distances"
    BASIS = "basis"  # GROUND or GRID
    FACTOR = "factor"  # between the two
    LOW_DISTORTION = "low-distortion projection"  # which is no State Plane zone of 1983 or 1927
    CONDITION = "condition"  # one that makes a mark unfit, or "" for a label of marks in use
    LEGEND = "legend"  # a condition's code and its words, as "D=Destroyed"
    STATUS = "status"
    METHOD = "position method"
    MENTION = "vertical datum that a description names"


class Statement(NamedTuple):
    topic: Topic
    value: str
    firm: bool = True


_LONGEST = 2000
_HEDGE = re.compile(
    r"\b(conver\w+|transform\w*|shift\w*|add|subtract\w*|minus|plus|multipl\w+|divid\w+|obtain|get|former\w*"
    r"|previous\w*|prior|old(?:er)?(?= (?:n[ag]v?d|datum|elev|coord|val))"
    r"|original\w*|replac\w+|not|never|no longer|differ\w*|than|except|some|see)\b"
)
_FOOT = "(?:ft|feet|foot)"
_UNIT = re.compile(
    rf"\b(?:(?P<usft>(?:us survey|us|survey|s) ?{_FOOT}|ussurveyfeet|ussft|{_FOOT} ?us|usf)"
    rf"|(?P<ift>(?:international|intl|int|i) ?{_FOOT})|(?P<ft>ft|feet)"
    r"|(?P<m>(?<!(?<!low )(?<!high )water )(?<!parking )(?<!gas )met(?:er|re)s|metric|(?<=\bin )m))\b"
)
_SUBJECTS = {
    Topic.HEIGHT_UNIT: re.compile(r"\b(elev\w*|heights?|vertical|z|n[ag]vd|m[lh]+w|msl|igld|levels?)\b"),
    Topic.UNIT: re.compile(
        r"\b(coord\w*|northings?|eastings?|horizontal|plane|spcs?|utm|zone|grid|nad|xy?)\b"
    ),
    Topic.DISTANCE_UNIT: re.compile(r"\b(distances?|lengths?|ties|offsets?|depths?|accurac\w+|errors?)\b"),
}
_OF_COORDINATES = r"(?:coord\w*|values|northings?|state plane|system)"
_WORD = r"(?:(?!distances?|bearings?)\w+ )"
_SAYS = {
    basis: re.compile(
        rf"\b{word} {_WORD}?{_OF_COORDINATES}\b|\b{_OF_COORDINATES} {_WORD}{{0,5}}?(?:are|is|in|on|at) "
        rf"{_WORD}{{0,2}}?{word}\b(?! (?:\w+ )?factor)|\b{_OF_COORDINATES} {word}$|^{word}$"
    )
    for basis, word in ((GROUND, "(?:surface|ground|locali[sz]ed|modified)"), (GRID, "grid"))
}
# What values can be turned into is what they are not.
_INTO = (
    r"\b(?:to (?:get|obtain|convert to)|for|back to|(?:can|may|must) be \w+ to) (?:the )?(?:state plane )?"
)
_ALSO_GROUND = re.compile(
    rf"{_INTO}grid\b|\b(?:multiply|divide)\b.*\bto (?:get|obtain|convert to) (?:the )?state plane\b"
    r"|\b(?:project|local|assumed) (?:datum )?coord|\bnot (?:on |in )?(?:the )?(?:state plane|grid)\b"
    r"|\b(?:scaled|adjusted|converted|brought|modified) (?:\w+ ){0,2}to (?:the )?(?:surface|ground)\b"
)
_ALSO_GRID = re.compile(
    rf"{_INTO}(?:surface|ground)\b(?! (?:dist|water))|\bnot (?:surface|ground)\b"
    r"|\b(?:surface|ground) (?:coord\w*|values) (?:can|may) be (?:computed|obtained|found|derived)\b"
    r"|\b(?:been|were) (?:scaled|reduced) (?:\w+ ){0,5}to (?:the )?grid\b"
)
_HINTS_GROUND = re.compile(
    r"\b(?:surface|ground|project) (?:\w+ ){0,2}factor|\bsaf\b|\bgrid to (?:ground|surface)"
    r"|\b(?:nad \d+(?: \d+)?|zone|datum|feet|ft) (?:surface|ground)\b|\b(?:surface|ground) (?:nad|us|feet)\b"
)
_SCALED = re.compile(
    r"\b(?:coord\w*|values|northings?) (?:(?!distances?)\w+ ){0,4}?(?:been|were|are) (?:scaled|multiplied|divided) "
    r"(?:by|about|around|up|using|from (?:the )?(?:origin|grid|state plane|0))\b|\bscaled (?:about|around) "
    r"|(?<!\bno )\b(?:datum|project) adjust(?:ed coord|ment factor)|\b[dp]af [01]\b"
    r"|^(?!.*\b(?:no|not|distances?)\b).*\b(?:factor|c[sga]?f)(?: of)?[ \d]* (?:(?:has been|was|is) )?applied"
)
_ELLIPSOID = re.compile(r"\b(?:heights|elevations|z) (?:\w+ )?(?:are|is) (?:\w+ ){0,3}ellipsoid")
_ADJUSTED = r"(?:19)?(?:86|89|9\d)|(?:20)?(?:0[0-7]|11)"
_ADJUSTMENT = re.compile(
    rf"\b(?:nad|ccs|spcs?|(?:datum|system) of|(?=1983 datum)) ?(?:19)?83 (?:(?!n[ag]vd|vert|elev)[a-z]+ ){{0,5}}?"
    rf"(?:({_ADJUSTED}) (?:re)?(?:adj|realiz)|(?:re)?(?:adj|realiz)\w* (?:of )?({_ADJUSTED})\b)"
    r"|\b(?:nad|ccs|spcs?) (?:19)?83 (harn|hpgn|nsrs 2007|cors 96)\b"
    r"|\b(?:ccs|spcs?) (?:19)?83 (1986|199\d|2007|2011)\b"
)
_OF_1927 = re.compile(
    r"\b(?:ccs|spcs?|(?:plane|system)(?: of)?) (?:19)?27\b|\b1927 (?:north american |state )?(?:datum|coord|plane)"
)
# Words that leave the office's datum in doubt, and what a question calls them.
_OTHER_HEIGHTS = {
    "NGVD29": r"^1929$|\b1929 (?:elev|height|bench|general|values)|\b(?:elev\w*|heights?|adjustment of) 1929\b",
    "an adjustment before 1929": r"\b19(?:03|07|12) (?:\w+ ){0,2}adj|\b(?:adj\w*(?: of)?|coe) 19(?:03|07|12)\b",
    "an assumed datum": r"\b(?:elev\w*|heights) (?:\w+ )?(?:are|is) (?:\w+ ){0,3}(?:assumed|arbitrary|local$)"
    r"|\b(?:assumed|arbitrary) (?:elev|height|bench)",
    "a water level": r"\b(?:elev\w*|heights) (?:\w+ ){0,4}above (?:\w+ ){0,2}(?:tide|water|zero|gau?ge|pool)\b",
    "a constant to apply": r"\b(?:add|subtract) \d+ (?:\w+ ){0,2}(?:to|from) (?:\w+ ){0,2}(?:elev|heights)",
}
_OFFSET = re.compile(r"(?i)[-+−=]\s*\d{0,3}\.\d|\d\W*(?:ft|feet|m|meters)?\W*(?:above|below|higher|lower)\b")
_FACTOR = re.compile(r"(?<![\d.])(?:1\.00|0?\.99)\d{2,}")
_OTHER_DATUM = re.compile(
    r"\b((?:(?!(?:on|to|the|in) )[a-z]+ )?(?:city|county|town|village|local|assumed|chart) (?:datum|base))\b"
)
_NAMED_DATUM = re.compile(
    r"\b(city of (?:[a-z]+ ){1,3}?(?:vertical )?datum|[a-z]{3,} datum)\b(?! (?:un)?known)"
)
_LABELED_DATUM = re.compile(
    r"(?i)(?:\b(vert\w*\.?|elev\w*\.?) datum|^\W*datum)(?:\s*[:=]|\s+(?:is|[-–—])\s| (?=\w+$))\s*([a-z][a-z &]{2,30})"
)
_NO_NAME = re.compile(
    r"(vertical|horizontal|geodetic|survey|the|this|that|same|and|with|each|its|elev\w*|height"
    r"|horiz|vert|american|adjustment) "
)
_IN_USE = re.compile(r"\b(active|existing|current|good|usable|found|recovered)\b")
_LABEL_WORDS = re.compile(
    r"\b(the|these|those|following|below|all|are|were|is|have|has|been|or|reported|presumed|list|of|city|county"
    r"|(bench ?)?marks?|monuments?|points?|stations?|control|section|bms?|survey|as|in|since|\d+)\b"
)
_GRAVE = re.compile(r"destr|disturbed|not found|not recovered|missing|obliterated|do not use")
_MARKS = r"(?:marks|monuments|points|stations|bms)"
# A note on what a list leaves out or cannot vouch for, or a count, says nothing of the marks that it has.
DISCLAIMER = re.compile(
    rf"^(?!.*\b(?:these|those|following|below)\b).*?(?:{_MARKS} (?:may|might|could have|can be)\b|\bsome\b"
    rf"|(?:destroyed|found|missing|disturbed) \w*{_MARKS} (?:\w+ ){{0,2}}(?:removed|deleted|dropped)"
    r"(?! (?:during|by|for)\b)|\bnot (?:listed|shown)|\bmissing (?:elev|coord|values|data)|\btotal\b|: \d{1,3}$)",
    re.I,
)
# A key to something other than a code, as in `Italic = destroyed`.
KEY = re.compile(r"(?<!status)(?<!condition)(?<=[\w.]) ?=", re.I)
_ENTRY = re.compile(
    r"""(?<![\w/])["'(]?(?P<code>[A-Z]{1,4}|\d)"""
    r"""(?:["')]?\s*(?P<equals>=|(?i:means|denotes|indicates)\b)|["']?\s*[-–—:]|\))\s*"""
    r"""(?P<words>[A-Za-z][A-Za-z ]*?)(?=\s*(?:$|[^\w ])| +\w{1,4} ?(?:=|- ))"""
)
_ROUGH = re.compile(
    r"\b(?:coord\w*|positions?|locations?|lat\w*|points) (?:\w+ ){0,4}?(?:approx\w*|hand ?held"
    r"|scaled from (?!(?:the )?(?:origin|grid|state|0))|digiti[sz]ed|geocoded|from google)"
    r"|\b(?:approx\w*|hand ?held(?: gps)?) (?:coord|position|location|lat)|\b(?:locational|mapping) purposes only"
)
_LOW_DISTORTION = re.compile(
    r"\b(?:ldps?|low distortion|ocrs|ingcs|iarcs|krcs|wiscrs|wccs|rmtcrs"
    r"|(?:county|regional) coordinate (?:reference )?system)\b"
)
_OF_2022 = re.compile(r"\b(?:spcs?|state plane coordinate system(?: of)?) 2022\b")
_ZONE_WORD = re.compile(r"\b(zone|plane|spcs?|coordinate system|nad|ccs)\b")
_ZONE_FILLER = re.compile(
    r"\b(state|planes?|coordinates?|system|spcs?|zone|of|the|grid|fips|ccs|(19)?(83|27))\b"
)


@lru_cache(maxsize=4096)
def statements_in(text: str) -> tuple[Statement, ...]:
    text = re.sub(r"[(\[]m[)\]]", " meters ", undotted(text[:_LONGEST]))
    text = re.sub(r"(?i)\bnad ?(?:83|27) ?/ ?(?:88|29)\b", lambda both: with_family(both[0]), text)
    found, rest = _legend(text)
    found += [said for part in rest.split("; ") for said in _of_marks(part)]
    for clause in re.split(
        r"(?<!\belev)(?<!\bft)(?<!\b(?i:adj))[.;!]\s|\n|\((?=[^()]*\b(?:add|subtract|to|for|not)\b)", text
    ):
        words = plain_words(clause)
        firm = not _HEDGE.search(words)
        found += [*_datums(clause, words, firm), *_basis(clause, words)]
        if firm:
            found += [*_units(clause), *_zones(words)]
            found += [Statement(Topic.METHOD, "APPROXIMATE")] * bool(_ROUGH.search(words))
            found += [Statement(Topic.LOW_DISTORTION, name) for name in _LOW_DISTORTION.findall(words)]
    return tuple(dict.fromkeys(found))


def _legend(text: str) -> tuple[list[Statement], str]:
    """The codes that the text explains, and the text without them. `B - Destroyed marks` is a section's label."""
    found = []
    for entry in _ENTRY.finditer(text):
        code, words = entry["code"], entry["words"]
        is_code = entry["equals"] or (code[0] in ("X", words[0].upper()) and not words.lower().endswith("s"))
        if is_code and (known_condition(words) or unfit_condition_in(words) or _IN_USE.match(words.lower())):
            found.append(Statement(Topic.LEGEND, f"{code}={words}"))
            text = text.replace(entry[0], " ", 1)
    return found, text


def _datums(clause: str, words: str, firm: bool) -> Iterator[Statement]:
    undated, epoch = take_epoch(clause)
    horizontal = _horizontal_datums(undated)
    yield from (Statement(Topic.DATUM, name, firm) for name in horizontal)
    if firm and epoch:
        yield Statement(Topic.EPOCH, epoch)
    if _ELLIPSOID.search(words):
        yield Statement(Topic.VERTICAL_DATUM, ELLIPSOID, firm=False)
    offset = _OFFSET.search(clause)
    named = [vertical_datum(name) for name in VERTICAL.findall(words)]
    exact = [name for name in named if name not in LOOSE]
    yield from (Statement(Topic.VERTICAL_DATUM, name, firm and not offset) for name in exact)
    if not exact:
        doubtful = [*named, *_unknown_datums(clause, words, beside_known=bool(named))]
        yield from (Statement(Topic.VERTICAL_DATUM, name, firm=False) for name in doubtful)


def _unknown_datums(clause: str, words: str, *, beside_known: bool) -> list[str]:
    """What may name a vertical datum that the registry does not know, by the surest sign that there is."""
    rest = re.sub(rf"(?:\bdatum (?:is )?)?(?:{HORIZONTAL.pattern}|{_OF_1927.pattern})", "0", words)
    called = [
        name.strip().title()
        for name in _OTHER_DATUM.findall(words) or ([] if beside_known else _NAMED_DATUM.findall(rest))
        if f"{name} coord" not in words and not _NO_NAME.fullmatch(name.removesuffix("datum"))
    ]
    described = [name for name, pattern in _OTHER_HEIGHTS.items() if re.search(pattern, words)]
    if beside_known:
        return called or described
    labeled = [
        name.strip().title()
        for kind, name in _LABELED_DATUM.findall(clause)
        if kind or (rest == words and not _ZONE_WORD.search(words))
    ]
    places = [f"{name} (a place or a datum)" for name in names_of_heights(clause)]
    return called or labeled or described or initials_of_heights(clause) or places


def _horizontal_datums(clause: str) -> list[str]:
    """In `NAD83 - 2019 edition` the year is no realization, but in `NAD 83, 1995 adjustment` it is."""
    apart = plain_words(re.sub(r",|\s[-–—]\s|\s(?=20(?:1[2-9]|[2-9]\d))", " and ", clause))
    names, words = [horizontal_datum(name) for name in HORIZONTAL.findall(apart)], plain_words(clause)
    if not any(name.startswith("NAD83(") for name in names) and (year := _ADJUSTMENT.search(words)):
        names = [name for name in names if name != "NAD83"]
        names.append(horizontal_datum(f"nad 83 {year[year.lastindex or 0]}"))
    return names or ["NAD27"] * bool(_OF_1927.search(words))


def _units(clause: str) -> Iterator[Statement]:
    """Each unit is that of whatever was named since the last one. With nothing named, it is that of all."""
    measured = r"(?i)(?<![\w.])(?!(?:19)?(?:83|27|88|29)\b|\d{4}\b)[\d.,]*\d\s*(?:ft|feet|met(?:er|re)s)\b"
    words, start = plain_words(re.sub(measured, "", re.sub(r"(?i)(zone) \d+", r"\1", clause))), 0
    matches = list(_UNIT.finditer(words))
    for match in matches:
        before = words[start : match.start()]
        topics = _subjects(before) or (_subjects(words[match.end() :]) if len(matches) == 1 else [])
        if re.search(r"\b(units?|all values)\b", before) and not re.search(
            r"(vertical|horizontal|elev\w*) un", before
        ):
            topics = []
        yield from (Statement(topic, match.lastgroup or "") for topic in topics or _SUBJECTS)
        start = match.end()


def _subjects(words: str) -> list[Topic]:
    return [topic for topic, pattern in _SUBJECTS.items() if pattern.search(words)]


def _basis(clause: str, words: str) -> Iterator[Statement]:
    """`Divide by 1.00013 for grid` says that the values are ground, and `multiply for surface` that they are not."""
    if _ALSO_GRID.search(words):
        said = [Statement(Topic.BASIS, GRID)]
    elif _ALSO_GROUND.search(words):
        said = [Statement(Topic.BASIS, GROUND)]
    else:
        said = [Statement(Topic.BASIS, basis) for basis, pattern in _SAYS.items() if pattern.search(words)]
    is_hinted = _HINTS_GROUND.search(words) or _SCALED.search(words)
    yield from said or [Statement(Topic.BASIS, GROUND, firm=False)] * bool(is_hinted)
    yield from (Statement(Topic.FACTOR, factor) for factor in _FACTOR.findall(clause))


def _zones(words: str) -> Iterator[Statement]:
    yield from (Statement(Topic.ZONE, f"EPSG:{code}") for code in re.findall(r"\bepsg (\d{4,5})\b", words))
    if "epsg" not in words and _OF_2022.search(words):
        yield _zone_of_2022(_ZONE_FILLER.sub(" ", HORIZONTAL.sub(" ", _OF_2022.sub(" ", words))).split())
        return
    if "epsg" in words or not _ZONE_WORD.search(words):
        return
    if utm := re.search(r"\butm (?:zone )?(\d\d?)\b", words):
        yield Statement(Topic.ZONE, f"UTM {utm[1]}N")
    rest = _ZONE_FILLER.sub(" ", HORIZONTAL.sub(" ", re.sub(r"^ccs\b", "california", words))).split()
    runs = (" ".join(rest[at : at + size]) for at in range(len(rest)) for size in (4, 3, 2))
    # A state's name alone may be only the office's address, and a number alone may be a year.
    names = [
        zones[0].name
        for run in (*runs, *re.findall(r"\b(?:zone|fips) (\d{4})\b", words))
        if (zones := zones_named(run)) and (run.isdecimal() or not re.match(r"(in|or|me|la|de)\b|\d", run))
    ]
    for name in dict.fromkeys(names):
        if not any(other.startswith(f"{name} ") for other in names):
            yield Statement(Topic.ZONE, name)


def _zone_of_2022(words: list[str]) -> Statement:
    """The longest name wins: `Ohio Hamilton` is not the statewide `Ohio`."""
    for size in range(5, 0, -1):
        for run in (" ".join(words[at : at + size]) for at in range(len(words) - size + 1)):
            with suppress(AmbiguousError):
                if not re.fullmatch(r"in|or|me|la|de|as|\d{1,5}", run) and (
                    zone := zone_2022_named(f"SPCS2022:{run}")
                ):
                    return Statement(Topic.ZONE, zone.key)
    return Statement(Topic.ZONE, "SPCS2022", firm=False)


def _of_marks(text: str) -> Iterator[Statement]:
    """A label such as `Destroyed marks` speaks of all that it heads. A sentence about destroyed marks does not."""
    words = plain_words(text)
    label = " ".join(_LABEL_WORDS.sub(" ", words).split())
    condition = unfit_condition_in(label)
    mixed = _IN_USE.search(label.replace("not found", "").replace("not recovered", "")) or re.search(
        r"\b(includ|exclud|omit|report|except|without|if\b|no\b|non\b|red\b|shaded|highlight|gr[ae]y|yellow)",
        label,
    )
    if condition and (
        _GRAVE.search(label) or all(map(unfit_condition_in, re.split(" and | (?!over)", label)))
    ):
        is_label = len(label.split()) <= 5 or re.search(r"\b(following|below)\b", words)
        in_passing = mixed or DISCLAIMER.search(text) or KEY.search(text)
        yield Statement(Topic.CONDITION, condition, bool(is_label and not in_passing))
    elif _IN_USE.match(label) and len(label.split()) == 1:
        yield from (Statement(Topic.CONDITION, ""), Statement(Topic.STATUS, "published"))
    if re.fullmatch(r"super[sc]eded( (values|elevations|coordinates|heights|n[ag]vd|nad))*", label):
        yield Statement(Topic.STATUS, "superseded")
