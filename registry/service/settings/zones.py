"""Reads an office's correction to an SPCS2022 zone, or a zone that it adds."""

import re
from collections.abc import Callable
from dataclasses import MISSING, fields, replace
from typing import Any

from registry.errors import InputError
from registry.formats.forms import values as typed
from registry.formats.tables.numbers import parse_number
from registry.geodesy import spcs2022
from registry.geodesy.angles import format_longitude, parse_angle, parse_latitude, parse_longitude
from registry.geodesy.crs import find_projection
from registry.geodesy.custom import OBLIQUE
from registry.geodesy.datums import parse_datum
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, parse_unit
from registry.geodesy.zones2022 import FRAMES, Zone2022, zone_2022_named, zones_2022
from registry.records.office import Office, amended_zones

EXAMPLE = "scale 1.00003, easting 114300 m"

_WORDS = ("code", "name", "frame", "kind", "latitude", "longitude", "scale", "azimuth", "northing", "easting")
_CONSTANT = re.compile(rf"(?:false |origin |skew )?({'|'.join(_WORDS)})[\s:=]+(.+)", re.I)
_KINDS = {"lc1": "lambert", "tm": "transverse", "omc": OBLIQUE}  # NGS's abbreviations
_ORIGIN_MARGIN = 5.0  # degrees of longitude; NGS's own origins lie up to 2° outside their states


def known_zone(name: str, office: Office) -> Zone2022 | None:
    """The office's zone of this name, else NGS's."""
    text = f"SPCS2022:{_bare(name)}"
    return zone_2022_named(text, amended_zones(office)) or zone_2022_named(text)


def read_zone(name: str, definition: object, office: Office) -> Projection:
    """From constants like `EXAMPLE`, or from WKT. Of a known zone, only those that change need be given."""
    text, known = str(definition).strip(), known_zone(name, office)
    given = _of_wkt(text) if "[" in text else _typed_constants(text)
    if given.get("kind", OBLIQUE) != OBLIQUE:
        given.setdefault("azimuth", None)
    zone = replace(known, **given, amended=True) if known else _added(_bare(name), given)
    if zone.frame not in FRAMES:
        raise InputError(f"An SPCS2022 zone is on one of {', '.join(FRAMES)}, not on {zone.frame}.")
    for other in (*zones_2022(), *amended_zones(office)):
        if other.code == zone.code and other.abbreviation != zone.abbreviation:
            raise InputError(
                f"{zone.code} is the code of {other.key}. Correct that zone, or give another code."
            )
    projection = spcs2022.zone_projection(zone)
    if zone.bounds and not projection.covers(zone.bounds[1], zone.longitude, _ORIGIN_MARGIN):
        raise InputError(
            f"Longitude {format_longitude(zone.longitude, 0)} is far from {' and '.join(zone.states)}. "
            "Write a west longitude with W or a minus sign."
        )
    projection.to_grid(zone.latitude, zone.longitude)  # PROJ refuses constants that define nothing
    return projection


def _bare(name: str) -> str:
    return re.sub(r"(?i)^SPCS2022\W*", "", name.strip())


def _added(abbreviation: str, given: dict[str, Any]) -> Zone2022:
    given = {"abbreviation": abbreviation.upper(), "name": abbreviation} | given
    needed = [field.name for field in fields(Zone2022) if field.default is MISSING]
    if lacking := [name.removesuffix("_m") for name in needed if name not in given]:
        raise InputError(
            f"{abbreviation} is not one of NGS's zones. To add it, also give its {', '.join(lacking)}."
        )
    if not re.fullmatch(r"[A-Za-z]{2}\w{0,18}", abbreviation, re.A):
        raise InputError("A new zone goes by an abbreviation that starts with its state, like OH_CIN.")
    return Zone2022(**given, amended=True)


def _of_wkt(text: str) -> dict[str, Any]:
    constants = spcs2022.constants_of(find_projection(text))
    if constants is None:
        raise InputError(
            "An SPCS2022 zone is a Lambert, a transverse Mercator or an oblique Mercator on GRS 80."
        )
    return spcs2022.zone_fields(constants)


def _typed_constants(text: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for part in filter(None, re.split(r"\s*[,;]\s*(?=[A-Za-z])", text)):
        if not (constant := _CONSTANT.fullmatch(part)):
            raise InputError(
                f"{part[:60]!r} is not a zone's constant. Give {', '.join(_WORDS)}, like {EXAMPLE}."
            )
        word = constant[1].lower()
        name = f"{word}_m" if word in ("northing", "easting") else word
        if name in found:
            raise InputError(f"The {word} is given twice. Give it once.")
        found[name] = _value(word, constant[2].strip())
    return found


def _value(word: str, text: str) -> Any:
    if word == "code" and not re.fullmatch(r"[0-9]{6}", text):
        raise InputError(f"{text[:20]!r} is not a zone's code. Give its six digits.")
    if word in ("northing", "easting"):
        length = re.fullmatch(r"(.*?[\d.])\s*([A-Za-z].*)?", text)
        named = length and (length[2] or ("m" if text == "0" else None))
        unit = parse_unit(named, Unit.INTERNATIONAL_FOOT) if named else None
        if length is None or unit is None or unit is Unit.US_FOOT:
            raise InputError(f"Give the {word} in m or ift, like 114300 m.")
        number = parse_number(length[1], ".")  # NGS prints 114,300
        return unit.to_metres(typed.bounded(number, f"The {word}", -100_000_000, 100_000_000))
    if word == "longitude":  # NGS also lists longitudes east, from 0° to 360°
        east = re.fullmatch(r"(\d{3}\b[^A-Za-z]*)E?", text)
        return (parse_angle(east[1]) + 180) % 360 - 180 if east else parse_longitude(text)
    readers: dict[str, Callable[[str], Any]] = {
        "frame": lambda text: parse_datum(text).family,
        "kind": lambda text: _KINDS.get(text.lower(), text.lower().split()[0]),
        "latitude": parse_latitude,
        "scale": lambda text: typed.bounded(text, "The scale", 0.99, 1.01),
        "azimuth": parse_angle,
    }
    return readers[word](text) if word in readers else typed.text(text, f"The {word}")
