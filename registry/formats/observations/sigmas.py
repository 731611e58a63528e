"""Standard deviations as people write them: `3mm+2ppm`, `0.01`, `5"`."""

import re
from collections.abc import Iterable
from functools import lru_cache

from registry.errors import InputError
from registry.formats.tables.numbers import parse_number
from registry.geodesy.units import Unit, length_in

_TERM = re.compile(r"±?\s*(\d*[.,]?\d+(?:e[-+]?\d+)?)\s*(\D*)", re.I)
_SECONDS = re.compile(r"[\"″”]?|''|s|(?:arc)?\s*sec(?:ond)?s?")
_SMALL_UNITS = {"mm": 0.001, "cm": 0.01}
_PER_ROOT_KM = re.compile(r"\s*(/|per|×|x|\*)\s*(√|sqrt|root)?\s*\(?km\)?$", re.I)


@lru_cache
def angle_sigma(text: str) -> float:
    """In seconds."""
    term = _TERM.fullmatch(text.strip())
    if not term or not _SECONDS.fullmatch(term[2].lower()):
        raise InputError(f"{text[:40]!r} is not the sigma of an angle. Give seconds, like 2.5.")
    return _size(term[1])


@lru_cache
def length_sigma(text: str, unit: Unit) -> tuple[float, float]:
    """Meters and parts per million. A bare number is in `unit`, and either foot will do for a sigma."""
    if without_per_km(text) != text:
        raise InputError(f"{text[:40]!r}: only a level's sigma is per √km. Write another like 3mm+2ppm.")
    meters = ppm = 0.0
    for part in re.split(r"(?<!\de)\+", text.lower()):
        if not (term := _TERM.fullmatch(part.strip())):
            raise InputError(
                f"{text[:40]!r} is not the sigma of a length. Write it like 0.01, 3mm or 3mm+2ppm."
            )
        size, written = _size(term[1]), term[2].strip()
        if written == "ppm":
            ppm += size
        elif written in _SMALL_UNITS:
            meters += size * _SMALL_UNITS[written]
        else:
            meters += unit.to_metres(length_in(unit, size, written, Unit.INTERNATIONAL_FOOT))
    return meters, ppm


def without_per_km(text: str) -> str:
    """`2mm` for a level's `2mm/√km`."""
    return _PER_ROOT_KM.sub("", text)


def _size(digits: str) -> float:
    return float(parse_number(digits, "," if "," in digits else "."))


def sigmas_in(texts: Iterable[str]) -> dict[str, str]:
    """Each kind's sigma, from texts like `direction=2` or `direction=2, zenith=3`."""
    sigmas = {}
    for text in filter(str.strip, re.split(r"[;\n]|,(?=\s*[A-Za-z])", "\n".join(texts))):
        kind, equals, sigma = text.partition("=")
        if not equals:
            raise InputError(
                f"{text[:40]!r} names no kind. Write a sigma like direction=2 or distance=2mm+2ppm."
            )
        sigmas[kind.strip().lower()] = sigma.strip()
    return sigmas


def factors_in(text: str | None) -> tuple[float, ...] | None:
    return tuple(float(parse_number(part.strip(), ".")) for part in text.split(",")) if text else None
