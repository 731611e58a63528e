"""Reads the value of each setting as it was typed, and gives it in the registry's own spelling."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from registry.errors import InputError
from registry.formats.forms import values as typed
from registry.formats.forms.edits import vertical_datum
from registry.formats.instruments import read_instrument
from registry.geodesy.authority import renamed
from registry.geodesy.crs import find_projection, is_reserved
from registry.geodesy.datums import UNKNOWN, parse_datum, parse_vertical_datum
from registry.geodesy.definitions import vertical_half
from registry.geodesy.ground import ground_system
from registry.geodesy.units import Unit, parse_unit
from registry.records.monument import NGS, Monument
from registry.records.office import (
    SHIFT_MODEL,
    Instrument,
    office_crs,
)
from registry.records.plain import plain_values
from registry.service.change import Change
from registry.service.settings.ground_systems import read_ground_system

_LONGEST_DISCLAIMER = 1000
_EQUATION = re.compile(r"(?P<datum>.+?)\s*(?P<sign>[-+−])\s*(?P<offset>[\d.,]+)\s*(?P<unit>\D+)")


def as_stored(name: str, known: Iterable[str]) -> str:
    """A name in the letter case that it is known by, if it is known."""
    return next((own for own in known if own.casefold() == name.casefold()), name)


def named_values(entries: Any) -> dict[str, Any]:
    if not isinstance(entries, Mapping) or not all(map(typed.given, entries)):
        raise InputError("Give each entry a name and a value.")
    return {str(typed.text(name, "The name")): value for name, value in entries.items()}


def custom_crs(name: str, definition: Any, change: Change) -> str:
    _require_free(name)
    text = str(definition).strip()
    projection = find_projection(text)
    if vertical_half(text):
        return text
    # Results carry the CRS's own name, so that must be one that finds it again.
    if projection.crs.name == "unknown" and not projection.ground:
        return renamed(projection.crs, name).to_wkt()
    return ground_system(name, projection.ground).definition if projection.ground else projection.crs.to_wkt()


def ground_definition(name: str, definition: Any, change: Change) -> str:
    _require_free(name)
    return read_ground_system(name, definition, change).definition


def _require_free(name: str) -> None:
    if is_reserved(name):
        raise InputError(f"{name} already names a standard CRS. Choose another name.")


def local_datum(name: str, definition: Any, change: Change) -> dict[str, Any]:
    try:
        standard = parse_vertical_datum(name)
    except InputError:
        standard = None
    if standard:
        raise InputError(f"{name} already names {standard}. Choose another name.")
    if isinstance(definition, str) and (match := _EQUATION.fullmatch(definition.strip())):
        definition = match.groupdict() | {"offset": match["sign"] + match["offset"]}
    if not isinstance(definition, Mapping) or not {"datum", "offset", "unit"} <= definition.keys():
        raise InputError(f"Say what a height on {name} equals, like NGVD29 - 431.29 usft.")
    base = parse_vertical_datum(str(definition["datum"]))
    if base == UNKNOWN:
        raise InputError(f"{name} must be tied to a known datum, such as NAVD88 or NGVD29.")
    offset = typed.bounded(definition["offset"], "The offset", -30_000, 30_000)
    return {"datum": base, "offset": offset, "unit": _unit(definition["unit"], change)}


def _datum_tags(entries: Any, change: Change) -> dict[str, str]:
    tags = dict(change.office.datum_tags)
    for written, meaning in named_values(entries).items():
        tag = str(parse_datum(written, keep_unknown=True))
        if not typed.given(meaning):
            if tags.pop(tag, None) is None:
                raise InputError(f"{tag} is not mapped, so it cannot be removed.")
            continue
        datum = parse_datum(meaning)
        if datum.family == UNKNOWN or (datum.family == "NAD83" and datum.realization is None):
            raise InputError(f"{meaning} names no realization. Write it like NAD83(1986) or NAD83(HARN).")
        tags[tag] = str(datum)
    return tags


def _instruments(entries: Any, change: Change) -> dict[str, Any]:
    known = {name: plain_values(instrument) for name, instrument in change.office.instruments.items()}
    for written, definition in named_values(entries).items():
        name = as_stored(written, known)
        if typed.given(definition):
            known[name] = plain_values(Instrument(**read_instrument(definition)))
        elif known.pop(name, None) is None:
            raise InputError(f"{name!r} is not defined, so it cannot be removed.")
    return known


def _public_columns(value: Any, change: Change) -> list[str]:
    """The whole list: names, or text with commas between them."""
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list | tuple):
        raise InputError("Give the columns' names as a list, or with commas between them.")
    return list(dict.fromkeys(filter(None, (typed.text(name, "The name") for name in names))))


def _network(value: Any, change: Change) -> str:
    name = Monument(network=str(value).strip(), id="1").network
    if name.upper() == NGS:
        raise InputError("NGS is the network of NGS's own marks. Choose another name.")
    return name


def _crs(value: Any, change: Change) -> str:
    name = str(value).strip()
    find_projection(office_crs(name, change.office))
    return as_stored(name, change.office.custom_crs)


def _unit(value: Any, change: Change) -> str:
    office = change.office
    foot = office.foot or (find_projection(office_crs(office.crs, office)).foot if office.crs else None)
    return str(parse_unit(str(value), foot))


def _foot(value: Any, change: Change) -> str:
    if (unit := parse_unit(str(value))) is Unit.METRE:
        raise InputError("A meter is not a foot. Write usft or ift.")
    return str(unit)


def _known(datum: str) -> str:
    if datum == UNKNOWN:
        raise InputError("Marks cannot be shown in an unknown datum. Leave the setting out.")
    return datum


def _geoid(value: Any, change: Change) -> str:
    from registry.geodesy.transformations.catalog import parse_geoid

    return parse_geoid(str(value))


def _model(value: Any, change: Change) -> str:
    """One fitted shift, or several with commas between."""
    fitted = {name.casefold(): name for name in change.definitions(SHIFT_MODEL)}
    names = [name.strip() for name in str(value).split(",")]
    for name in names:
        if name.casefold() not in fitted:
            known = f"There is {', '.join(fitted.values())}." if fitted else "Make one with fit."
            raise InputError(f"{name!r} is not a fitted shift. {known}")
    return ",".join(fitted[name.casefold()] for name in names)


def _seal(value: Any, change: Change) -> str:
    from registry.formats.pictures import clean_picture, read_bytes

    if isinstance(value, Path):
        return change.put_blob(clean_picture(value.name, read_bytes(value)).content)
    if isinstance(value, bytes):
        return change.put_blob(clean_picture("The seal", value).content)
    if value not in (change.office.seal, change.office.surveyor_seal):
        raise InputError("Give an image, as bytes or a Path.")
    return str(value)


def _disclaimer(value: Any, change: Change) -> str:
    text = " ".join(str(typed.text(value, "The text", lines=True)).split())
    if len(text) > _LONGEST_DISCLAIMER:
        raise InputError(
            f"The text has {len(text):,} characters, and the foot of a page holds {_LONGEST_DISCLAIMER:,}. "
            "Shorten it, and put the rest in the introduction."
        )
    return text


def _boundary(value: Any, change: Change) -> dict[str, Any]:
    from registry.formats.layers.boundary import read_boundary

    return read_boundary(value)


def _address(value: Any, change: Change) -> str:
    address = str(value).strip()
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = None
    if (
        not parts
        or parts.scheme not in ("http", "https")
        or not parts.hostname
        or re.search(r"[\s\"'<>;]", address)
    ):
        raise InputError(f"{address[:80]!r} is not a web address. Write it like https://control.example.gov.")
    if parts.username or parts.password:
        raise InputError("The address will be published, and holds a user name or a password. Remove them.")
    return address.rstrip("/")


def _base_map(value: Any, change: Change) -> str:
    if str(value).strip().casefold() == "none":
        return "none"
    address = _address(value, change)
    if not all(part in address for part in ("{z}", "{x}", "y}")):
        raise InputError("A base map's address needs {z}, {x} and {y}. For no base map, write none.")
    return address


def _whole(lowest: int, highest: int) -> Callable[[Any, Change], int]:
    def read(value: Any, change: Change) -> int:
        digits = re.sub(r"^1\s*:|,(?=\d{3}\b)", "", str(value).strip())
        number = typed.bounded(digits, "The value", lowest, highest)
        if not number.is_integer():
            raise InputError(f"{value} is not a whole number.")
        return int(number)

    return read


READERS: dict[str, Callable[[Any, Change], Any]] = {
    "name": lambda value, _: typed.text(value, "The name"),
    "network": _network,
    "state": lambda value, _: typed.state(value),
    "crs": _crs,
    "unit": _unit,
    "foot": _foot,
    "datum": lambda value, _: _known(str(parse_datum(str(value)))),
    "vertical_datum": lambda value, change: _known(vertical_datum(str(value), change.office)),
    "geoid": _geoid,
    "model": _model,
    "datum_tags": _datum_tags,
    "seal": _seal,
    "introduction": lambda value, _: typed.text(value, "The text", lines=True),
    "surveyor": lambda value, _: typed.text(value, "The name"),
    "surveyor_license": lambda value, _: typed.text(value, "The number"),
    "surveyor_seal": _seal,
    "certification": lambda value, _: typed.text(value, "The text", lines=True),
    "disclaimer": _disclaimer,
    "geoid_height_m": lambda value, _: typed.bounded(value, "The height in meters", -110, 90),
    "boundary": _boundary,
    "web_address": _address,
    "base_map": _base_map,
    "base_map_credit": lambda value, _: typed.text(value, "The credit"),
    "traverse_ratio": _whole(100, 10_000_000),
    "level_tolerance_mm": lambda value, _: typed.bounded(value, "The tolerance", 0.1, 1000),
    "unrecovered_years": _whole(1, 500),
    "public_columns": _public_columns,
    "instruments": _instruments,
}
