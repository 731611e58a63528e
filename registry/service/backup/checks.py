"""Proves that what a backup brought is something the registry could itself have written."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from registry.errors import ComputationError, InputError
from registry.formats.backup import DamageError
from registry.formats.instruments import read_instrument
from registry.geodesy.crs import find_projection
from registry.geodesy.units import Unit
from registry.records.dates import parse_iso_date
from registry.records.layers import LAYER
from registry.records.monument import Monument
from registry.records.office import CUSTOM_CRS, LOCAL_VERTICAL_DATUM, SETTING
from registry.service.layers.checks import prove_layer
from registry.service.snapshot import Snapshot
from registry.service.surveys.history import prove_surveys
from registry.store import changesets, dumping, history

# A web page must never be served from the registry's address as if it were a photo.
_MEDIA_TYPES = ("image/jpeg", "image/png", "application/pdf")
_NUMERIC_SETTINGS = ("geoid_height_m", "traverse_ratio", "level_tolerance_mm", "unrecovered_years")


@contextmanager
def readable(what: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ComputationError, ValueError, TypeError, KeyError, AttributeError) as error:
        raise DamageError(f"{what} cannot be read ({str(error).partition('. ')[0].rstrip('.')})") from None


def prove_tables(snapshot: Snapshot) -> None:
    connection = snapshot.connection
    for rule in dumping.broken_rules(connection):
        raise DamageError(rule)
    last = changesets.latest(connection)
    with readable("a changeset"):
        for changeset in changesets.between(connection, 1, last):
            for source in changeset.sources:
                _require_texts(vars(source))
    with readable("a survey or an adjustment"):
        prove_surveys(snapshot)
    for made in history.redefinitions(connection, 0, last).values():
        for kind, name, _, value in made:
            with readable(f"the {kind} {name}"):
                if value is not None and kind == LAYER:
                    prove_layer(connection, name, value)
                elif value is not None:
                    _prove_definition(kind, name, value)


def prove_mark(mark: Monument) -> None:
    with readable(mark.full_name):
        values: list[Any] = [*mark.positions, *mark.heights]
        dated = (*values, *mark.descriptions, *mark.recoveries, *mark.attachments)
        for date in (mark.source_date, *(part.date for part in dated)):
            _require(date is None or parse_iso_date(date) == date, "a date is not in ISO form")
        _require_texts(mark.extra)
        for part in (*values, *mark.sights):
            _require_texts(part.printed)
        for position in mark.positions:
            _require(position.tag and position.geographic(), "a position is nowhere")
        for attachment in mark.attachments:
            _require(attachment.media_type in _MEDIA_TYPES, "an attachment is neither an image nor a PDF")


def _prove_definition(kind: str, name: str, value: Any) -> None:
    if kind == CUSTOM_CRS:
        find_projection(value)
    elif kind == LOCAL_VERTICAL_DATUM:
        _require(Unit(value["unit"]) and isinstance(value["datum"], str), "it names no datum")
        _require(type(value["offset"]) in (int, float), "its offset is not a number")
    elif kind == SETTING:
        _prove_setting(name, value)


def _prove_setting(name: str, value: Any) -> None:
    if name in _NUMERIC_SETTINGS:
        _require(type(value) in (int, float), "it is not a number")
    elif name == "datum_tags":
        _require_texts(value)
    elif name == "public_columns":
        _require(type(value) is list and all(type(one) is str for one in value), "it is not a list of names")
    elif name == "instruments":
        for instrument in value.values():
            read_instrument(dict(instrument))
    elif name == "boundary":
        from registry.formats.layers.boundary import read_boundary

        read_boundary(dict(value))
    elif name in ("unit", "foot"):
        Unit(value)
    elif name in ("web_address", "base_map"):
        _require(re.fullmatch(r"(?i)https?://[^\s\"'<>;]+|none", value), "it is not a web address")
    else:
        _require(isinstance(value, str), "it is not text")


def _require_texts(values: Mapping[str, Any]) -> None:
    _require(all(type(value) is str for value in values.values()), "a value is not text")


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
