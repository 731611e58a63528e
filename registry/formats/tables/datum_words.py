"""Finds the names of datums among other words. The patterns match lower-case words and numbers, one space apart."""

import re
import unicodedata

from registry.errors import InputError
from registry.geodesy.datums import parse_datum, parse_vertical_datum

# Offices write these for several datums, so they settle nothing. "MSL" is as often NGVD29 as NAVD88.
LOOSE = ("MSL", "IGLD", "USGS", "USC&GS")

_SPELLED_OUT = {
    "mean lower low water": "MLLW",
    "mean low water": "MLW",
    "mean higher high water": "MHHW",
    "mean high water": "MHW",
    "mean tide level": "MTL",
    "low water datum": "LWD",
    "mean sea level": "MSL",
    "sea level": "MSL",
    "amsl": "MSL",
    "asl": "MSL",
    "usgs datum": "USGS",
    "usc gs datum": "USC&GS",
    "international great lakes datum": "IGLD",
    "north american vertical datum": "NAVD",
    "national geodetic vertical datum": "NGVD",
    "sea level datum": "NGVD",
}
_PHRASES = "|".join(sorted(_SPELLED_OUT, key=len, reverse=True))
_BY_YEAR = {"88": "NAVD88", "29": "NGVD29", "navd": "NAVD88", "ngvd": "NGVD29"}

VERTICAL = re.compile(
    rf"\b(?:(?:n[ag]vd|nvgd|ngdv|nadv|msl|sld|igld|{_PHRASES})(?: datum)?(?: of)? ?(?:19)?(?:88|29|85|55)"
    r"|(?:prvd|vivd|guvd|nmvd|asvd|napgd) ?\d+|(?:19)?(?:88|29) (?:n[ag]vd|(?:vertical )?datum|adjustment)"
    r"|vertical datum (?:of )?(?:19)?(?:88|29)"
    rf"|local mean sea level|n[ag]vd|igld|l?msl|mllw|mlw|mhhw|mhw|mtl|lwd|(?:{_PHRASES})(?! factor))\b"
)
HORIZONTAL = re.compile(
    r"\b(?:(?:nad|north american datum(?: of)?) ?(?:(?:19)?27|(?:19)?83"
    r"(?: (?:harn|hpgn|fbn|(?:nsrs|cors|pa|ma|na) ?\d+|(?:19|20)\d\d|[089]\d|11))?)"
    r"|wgs ?(?:19)?84|(?:itrf|igs) ?\d+|(?:na|pa|ca|ma)trf ?(?:20)?22)\b"
)
_YEAR = r"(?:19|20)\d\d"
_EPOCH = re.compile(
    rf"\bepoch(?: date)?(?: of| is)?[\W_]*({_YEAR}(?:\.\d+)?)|({_YEAR}\.\d+)\W*epoch"
    rf"|(?<![a-z])(?:nad|ccs|csrs|igs|[a-z]{{1,2}}trf)[\W_]*\d*(?:[\W_]+(?:[a-z]+ ?)?\d*\))?"
    r"(?:\W+zone \w+)?[\s_,(@]*(?<!\d)(?P<bare>(?:19[89]|20\d)\d\.\d{1,4})(?!\.?\d)",
    re.I,
)
_HEIGHTS = r"(?:elevations?|elevs?|heights)"
_INITIALS = r"[A-Z][A-Z&]{2,5}(?:-?\d\d(?:\d\d)?)?"
_WORDS = r"[A-Z][A-Za-z]{2,}(?: [A-Z][A-Za-z]{2,}){0,2}"
_SHOWN = rf"\b(?i:{_HEIGHTS}(?: (?:shown|listed|given|here(?:on|in)|below|are|is|in (?:feet|ft|meters),?))*"
_UPON = r" on| per| above| based (?:up)?on| (?:refer\w*|relative|tied) to"
_NO_MARK = r"(?![\w&]|[ #-]*\d| (?i:bench|bm|mon|mark|disk|station))"
_INITIALED_HEIGHTS = [
    re.compile(rf"(?<![\w&-])({_INITIALS}) (?i:(?:bench ?mark |bm )?{_HEIGHTS})\b"),
    re.compile(rf"{_SHOWN}(?::| \(|,| in|{_UPON})?(?: the)?) ?(?<![A-Za-z])({_INITIALS}){_NO_MARK}"),
]
_NAMED_HEIGHTS = [
    re.compile(rf"{_SHOWN}(?: are|:| \(| -|{_UPON})(?: the)?) ?(?<![A-Za-z])((?>{_WORDS})){_NO_MARK}"),
    re.compile(
        r"(?<![\w&-])([A-Z][A-Za-z]{2,}) (?:(?i:elevations?|elevs?)|heights)\b"
    ),  # Shaker Heights is a town
]
# Who measured a height, how, in what unit and of what. USGS is not here: offices call a datum by that name.
_NO_DATUM = re.compile(
    r"GPS|GNSS|RTK|RTN|VRS|PPK|OPUS|CORS|LIDAR|DEM|DTM|TRIG|LEVEL|GEOID|ORTHO|NGS|NSRS|NOAA|FEMA|\w*DOT|DPW|GIS|CAD"
    r"|NAD|WGS|ITRF|SPCS?|UTM|HARN|(US|S|I)FT|USF|FEET|FOOT|METERS?|METRES?|[TP]?BMS?|BENCH|MARKS?|POINTS?|PTS|DIS[CK]"
    r"|CAP|TOP|RIM|CITY|TOWN|COUNTY|ALL|THE|AND|ARE|FOR|NOT|NEW|OLD|ONLY|FINAL|DRAFT|THESE|NOTES?|LIST|ADJ|TBD|VALID"
    r"|GOOD|SHOWN|BELOW|FROM|WITH|WERE|HAVE|MAY|MUST|UNKNOWN",
    re.I,
)
# Plain words that stand beside "elevations", by their endings or whole. Any other may be the name of a datum.
_PLAIN_WORD = re.compile(
    r"\w{3,}(ed|al|ic|ary|ing|ive|ate|ble|tion|ly)|\w*(mark|point|ment)s?|control|survey|current|recent|latest|precise"
    r"|record|true|correct|field|ground|surface|spot|street|st|road|rd|ave|avenue|blvd|curb|bridge|hydrant|manhole"
    r"|sewer|invert|project|site|network|engineer|surveyor|works|department|levels|table|sheet|page|subject|use|check"
    r"|verify|other|both|have|has|only|approx|north|south|east|west|downtown|master|see|those|their|some|most",
    re.I,
)
_BESIDE_A_HEIGHT = re.compile(
    r"(?P<height>[-+−]?[\d.,]*\d(?: ?(?:[a-z]{0,2}ft\.?|feet|m|['′’])(?![a-z]))?)"
    r"[ ,]*[(\[]?(?P<datum>[a-z][^\[\]()]*)[)\]]?",
    re.I,
)


def initials_of_heights(clause: str) -> list[str]:
    """The initials in `CRGS elevations` or `Elevations are CRGS`, which may be a datum's.

    Where all is in capitals, only a word without vowels can be told from a town's name or a plain word.
    """
    names = []
    for found in (found for pattern in _INITIALED_HEIGHTS for found in pattern.finditer(clause)):
        letters = found[1].rstrip("-0123456789")
        is_word = found[0].isupper() and re.search("[AEIOUY]", letters) and letters not in LOOSE
        if not (is_word or _NO_DATUM.fullmatch(letters)):
            names.append(found[1])
    return names


def names_of_heights(clause: str) -> list[str]:
    """The name in `Memphis elevations` or `ELEVATIONS REFER TO MEAN GULF LEVEL`: a datum's, or only a place's."""

    def is_plain(word: str) -> bool:
        return bool(_NO_DATUM.fullmatch(word) or _PLAIN_WORD.fullmatch(word))

    names = (found[1].split() for pattern in _NAMED_HEIGHTS for found in pattern.finditer(clause))
    return [
        " ".join(words).title()
        for words in names
        if not is_plain(words[0]) and not _PLAIN_WORD.fullmatch(words[-1])
    ]


def take_vertical_datum(cell: str) -> tuple[str, str | None]:
    """The height and the datum in `513.34 ft (NGVD 29)`. Any other cell comes back whole."""
    found = None if len(cell) > 80 else _BESIDE_A_HEIGHT.fullmatch(cell)
    if found and VERTICAL.fullmatch(words := re.sub(r"(?<=\d) datum$", "", plain_words(found["datum"]))):
        return found["height"], vertical_datum(words)
    return cell, None


def undotted(text: str) -> str:
    """`N.G.V.D.29` as `NGVD 29`."""
    initials = r"\b(?:[A-Za-z]\.){2,}(?:[A-Za-z]\b)?"
    return re.sub(
        initials, lambda found: f"{found[0].replace('.', '')} ", unicodedata.normalize("NFKC", text)
    )


def plain_words(text: str) -> str:
    """Lower-case words and numbers, one space apart. `N.G.V.D.29` gives `ngvd 29`."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", undotted(text).casefold()))


def with_family(text: str) -> str:
    """A datum as crews shorten it, `83/95` or `HARN`, written whole. In `83/29`, the second is the vertical datum."""
    if both := re.fullmatch(r"(?i)(?:nad ?)?(83|27) ?/ ?(88|29)", text):
        return f"NAD{both[1]}/{_BY_YEAR[both[2]]}"
    if re.fullmatch(r"(?i)harn|hpgn|fbn|nsrs\W?2007|cors\W?96|1986|199\d|2007|2011", text):
        return f"NAD83({text})"
    return f"NAD{text}" if re.fullmatch(r"(19)?(27|83(\W+\w+\)?)?)", text) else text


def take_epoch(text: str) -> tuple[str, str | None]:
    """The text without the epoch that it states, and that epoch. In `NAD83 (1991.35)`, 1991 is no realization."""
    if not (found := _EPOCH.search(text)):
        return text, None
    start = found.start("bare") if found["bare"] else found.start()
    return f"{text[:start]} {text[found.end() :]}", found[found.lastindex or 0]


def horizontal_datum(words: str) -> str:
    """The registry's spelling of what `HORIZONTAL` matched."""
    return str(parse_datum(re.sub("north american datum( of)?", "nad", words), keep_unknown=True))


def vertical_datum(words: str) -> str:
    """The registry's spelling of what `VERTICAL` matched. A datum that it does not know goes by its initials."""
    if words != "local mean sea level":
        words = re.sub(_PHRASES, lambda phrase: _SPELLED_OUT[phrase[0]].lower(), words)
    words = re.sub(r" datum| of| |19(?=\d\d\b)", "", words)
    if year := re.search("88|29", words):
        return _BY_YEAR[year[0]]
    try:
        return _BY_YEAR.get(words) or parse_vertical_datum(words)
    except InputError:
        return words.upper()
