"""Angles as surveyors write them. In code an angle is always signed decimal degrees."""

import re

from registry.errors import InputError

_PLAIN_CHARACTERS = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {",": ".", "\xa0": " "})
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_DEGREE_MARK = r"(?:[°º˚^*]|deg(?:rees?)?\.?|d)"
_MINUTE_MARK = r"(?:['′’‘´`]|min(?:utes?)?\.?|m)"
_SECOND_MARK = r"""(?:["″”“]|['′’]{2}|sec(?:onds?)?\.?)"""
_SEXAGESIMAL = re.compile(
    rf"{_NUMBER}(?:(?:\s*(?:{_DEGREE_MARK}|[:-])\s*|\s+){_NUMBER}"
    rf"(?:(?:\s*(?:{_MINUTE_MARK}|[:-])\s*|\s+){_NUMBER}\s*{_SECOND_MARK}?|\s*{_MINUTE_MARK})?"
    rf"|\s*{_DEGREE_MARK})?"
)
_COMPASS = r"\(?\s*(north|south|east|west|[nsew])\.?\s*\)?"
_LEADING_COMPASS = re.compile(rf"{_COMPASS}\s*(.*)", re.DOTALL)
_TRAILING_COMPASS = re.compile(rf"(.*(?:[^a-z\s(]|sec|min|deg))\s*{_COMPASS}", re.DOTALL)
_LETTERED_SECONDS = re.compile(r"(\dm\s*[\d.]+)s")
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:\.\d*)?)")
_LONGEST = 80


def parse_angle(text: str) -> float:
    """Read decimal degrees, or degrees, minutes and seconds with any usual separators.

    The sign belongs to the whole angle, so `-0 26 39` is negative.
    """
    return _parse(text, "", "an angle")


def parse_latitude(text: str) -> float:
    """Read a latitude. A hemisphere letter may lead or follow, also on NGS's packed `N441507.308`."""
    degrees = _parse(text, "ns", "a latitude")
    if abs(degrees) > 90:
        raise InputError(f"Latitude {text!r} is beyond 90°. Are latitude and longitude swapped?")
    return degrees


def parse_longitude(text: str) -> float:
    """Read a longitude, east positive. Values up to 360° come back between -180° and 180°."""
    degrees = _parse(text, "ew", "a longitude")
    if abs(degrees) > 360:
        raise InputError(f"Longitude {text!r} is beyond 360°. Write degrees, like -121.1492 or 121 08 57 W.")
    return degrees if abs(degrees) <= 180 else (degrees + 180) % 360 - 180


def from_dms(degrees: float, minutes: float = 0, seconds: float = 0) -> float:
    """Decimal degrees from unsigned parts. All readers use it, so equal digits give equal floats."""
    return degrees + minutes / 60 + seconds / 3600


def _parse(text: str, hemispheres: str, kind: str) -> float:
    unreadable = InputError(f"{text!r} is not {kind}. Write it like 44.25203 or 44 15 07.308.")
    if len(text) > _LONGEST:
        raise unreadable
    body, letter = _split_hemisphere(text.translate(_PLAIN_CHARACTERS).strip().lower())
    if letter and letter not in hemispheres:
        raise InputError(f"{text!r} is not {kind}: it is marked {letter.upper()}. Check the order of values.")
    negative = body.startswith("-")
    if negative and letter in ("n", "e"):
        raise InputError(f"{text!r} has both a minus sign and {letter.upper()}. Keep only one of them.")
    body = body[1:].lstrip() if body.startswith(("-", "+")) else body
    match = (letter and _PACKED.fullmatch(body)) or _SEXAGESIMAL.fullmatch(body)
    if not match:
        raise unreadable
    parts = [part for part in match.groups() if part is not None]
    if any("." in part for part in parts[:-1]):
        raise unreadable
    if any(float(part) >= 60 for part in parts[1:]):
        raise InputError(f"{text!r} has minutes or seconds of 60 or more. Correct the value.")
    degrees = from_dms(*map(float, parts))
    return -degrees if negative or letter in ("s", "w") else degrees


def _split_hemisphere(text: str) -> tuple[str, str]:
    text = _LETTERED_SECONDS.sub(r'\1"', text)  # the s of 44d15m07s is seconds, not south
    if match := _LEADING_COMPASS.fullmatch(text):
        return match[2], match[1][0]
    if match := _TRAILING_COMPASS.fullmatch(text):
        return match[1], match[2][0]
    return text, ""


def format_angle(degrees: float, places: int = 1, *, signed: bool = False) -> str:
    """Degrees, minutes and seconds, such as `-0°26'39.0"`. `signed` also prints a plus sign."""
    digits = _unsigned(degrees, places)
    if degrees < 0 and digits != _unsigned(0, places):
        return "-" + digits
    return "+" + digits if signed else digits


def format_latitude(degrees: float, places: int = 5) -> str:
    """A latitude such as `44°15'07.30805"N`."""
    return _unsigned(degrees, places) + ("S" if degrees < 0 else "N")


def format_longitude(degrees: float, places: int = 5) -> str:
    """A longitude such as `121°08'57.28517"W`."""
    return _unsigned(degrees, places) + ("W" if degrees < 0 else "E")


def format_azimuth(degrees: float, places: int = 1) -> str:
    """An azimuth from north, at least 0° and under 360° after rounding."""
    text = _unsigned(degrees % 360, places)
    return _unsigned(0, places) if text.startswith("360°") else text


def format_bearing(azimuth: float, places: int = 1) -> str:
    """An azimuth as a quadrant bearing, such as `S 62°21'51.3" E`."""
    east_of_north = (azimuth + 180) % 360 - 180
    angle = abs(east_of_north)
    start, angle = ("N", angle) if angle <= 90 else ("S", 180 - angle)
    return f"{start} {_unsigned(angle, places)} {'E' if east_of_north >= 0 else 'W'}"


def _unsigned(degrees: float, places: int) -> str:
    # Round once, in units of the last digit, so that 59.999996" carries into minutes and degrees.
    per_second = 10**places
    seconds, fraction = divmod(round(abs(degrees) * 3600 * per_second), per_second)
    minutes, seconds = divmod(seconds, 60)
    whole, minutes = divmod(minutes, 60)
    decimals = f".{fraction:0{places}d}" if places else ""
    return f"{whole}°{minutes:02d}'{seconds:02d}{decimals}\""
