"""Applies a change to the office's settings, and keeps them in agreement with each other."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields
from itertools import starmap
from typing import Any

from registry.errors import ConflictError, InputError, RegistryError
from registry.formats.forms import values as typed
from registry.geodesy.crs import find_projection
from registry.geodesy.definitions import vertical_half
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.differences import redefinition_words, without
from registry.records.history import Outcome
from registry.records.office import (
    CUSTOM_CRS,
    LOCAL_VERTICAL_DATUM,
    SETTING,
    Office,
    amended_zones,
    ground_systems,
    office_crs,
)
from registry.service.change import Change
from registry.service.settings import readers
from registry.service.settings.ground_systems import factor_warnings
from registry.service.settings.zones import known_zone, read_zone
from registry.store import history

# The last two are kept among the custom CRSs.
_NAMES = (*(field.name for field in fields(Office)), "ground_systems", "spcs2022_zones")
# Definitions come first, since settings may name them; a foot and a CRS settle a bare "feet".
_FIRST = ("foot", "custom_crs", "spcs2022_zones", "ground_systems", "crs", "local_vertical_datums")


def configure(change: Change, settings: Mapping[str, Any]) -> Outcome:
    for name in settings.keys() - _NAMES:
        close = difflib.get_close_matches(name, _NAMES, 1) or _NAMES
        raise InputError(f"There is no setting {name!r}. Try {', '.join(close)}.")
    dangled, grounds = dangling(change), ground_systems(change.office)
    # A ground system may rest on the unit and datum that are being set, and they may rest on it.
    early = [name for name in ("foot", "datum", "unit") if "ground_systems" in settings and name in settings]
    for name in early:
        with suppress(InputError):  # refused below, unless a CRS settles it
            _set(change, name, settings[name])
    faults = []
    for name in dict.fromkeys(name for name in (*_FIRST, *settings) if name in settings):
        try:
            _set(change, name, settings[name])
        except InputError as error:
            faults.append(f"Setting {name}: {error}")
    if faults:
        raise InputError("\n".join(faults) + " Nothing was changed.")
    for problem in without(dangling(change), dangled):
        raise ConflictError(f"{problem} Change that setting too. Nothing was changed.")
    _require_agreement(change.office, settings)
    if "crs" in settings:
        _take_vertical_half(change)
    number = change.number
    made = history.redefinitions(change.connection, number - 1, number).get(number, []) if number else []
    warnings = tuple(_ground_warnings(grounds, ground_systems(change.office)))
    return Outcome(changeset=number, differences=tuple(starmap(redefinition_words, made)), warnings=warnings)


def _ground_warnings(before: dict[str, Projection], now: dict[str, Projection]) -> Iterator[str]:
    for name, system in now.items():
        old = before.get(name)
        if system.ground and (old is None or old.definition != system.definition):
            yield from factor_warnings(name, system.ground)
            if old:
                yield (
                    f"{name} was {old.ground}, and is now {system.ground}. Stored marks stay where they are, "
                    "but files that were written in it no longer match its name."
                )


def _require_agreement(office: Office, settings: Mapping[str, Any]) -> None:
    """The office's CRS may rule out a unit, a datum or a vertical datum."""
    if not (office.crs and settings.keys() & {"crs", "unit", "datum", "vertical_datum"}):
        return
    definition = office_crs(office.crs, office)
    zone = find_projection(definition).on_spcs2022
    if zone and (office.unit is Unit.US_FOOT or office.datum not in (None, zone.frame)):
        raise InputError(
            f"{zone.key} takes only {zone.frame}, in meters or international feet. With it, set the datum "
            f"to {zone.frame} and the unit to m or ift. Nothing was changed."
        )
    vertical = vertical_half(definition)
    if vertical and vertical.datum and office.vertical_datum not in (None, vertical.datum):
        raise InputError(
            f"The office's CRS has heights on {vertical.datum}, and its vertical datum is {office.vertical_datum}. "
            "Change one of the two. Nothing was changed."
        )


def _take_vertical_half(change: Change) -> None:
    """A compound CRS names the office's vertical datum too."""
    office = change.office
    vertical = vertical_half(office_crs(office.crs, office)) if office.crs else None
    if vertical and vertical.datum:
        with suppress(InputError):  # a datum that the registry does not know
            _set(change, "vertical_datum", vertical.datum)


def dangling(change: Change) -> list[str]:
    """The settings that name something which is not defined."""
    problems = []
    for name in ("crs", "vertical_datum", "model"):
        if value := getattr(change.office, name):
            try:
                readers.READERS[name](value, change)
            except RegistryError:
                problems.append(f"The setting {name} names {value}, which would no longer be defined.")
    return problems


def _set(change: Change, name: str, value: Any) -> None:
    if name == "custom_crs":
        _set_entries(change, CUSTOM_CRS, value, readers.custom_crs)
    elif name == "ground_systems":
        every = dict.fromkeys(ground_systems(change.office))
        _set_entries(change, CUSTOM_CRS, value if typed.given(value) else every, readers.ground_definition)
    elif name == "spcs2022_zones":
        _set_zones(change, value)
    elif name == "local_vertical_datums":
        _set_entries(change, LOCAL_VERTICAL_DATUM, value, readers.local_datum)
    else:
        stored = (
            readers.READERS[name](value, change) if isinstance(value, bytes) or typed.given(value) else None
        )
        change.define(SETTING, name, None if stored in ({}, [], getattr(Office(), name)) else stored)


def _set_entries(change: Change, kind: str, entries: Any, read: Callable[[str, Any, Change], Any]) -> None:
    known = change.definitions(kind)
    for written, value in (
        readers.named_values(entries) if typed.given(entries) else dict.fromkeys(known)
    ).items():
        name = readers.as_stored(written, known)
        if typed.given(value):
            change.define(kind, name, read(name, value, change))
        elif name not in known:
            raise InputError(f"{name!r} is not defined, so it cannot be removed.")
        elif kind == LOCAL_VERTICAL_DATUM and (count := history.heights_on(change.connection, name)):
            raise ConflictError(
                f"The datum {name} is in use ({count:,} of the heights). It can only be redefined."
            )
        else:
            change.define(kind, name, None)


def _set_zones(change: Change, entries: Any) -> None:
    every = dict.fromkeys(zone.key for zone in amended_zones(change.office))
    for name, value in (readers.named_values(entries) if typed.given(entries) else every).items():
        if typed.given(value):
            projection = read_zone(name, value, change.office)
            assert projection.zone2022
            change.define(CUSTOM_CRS, projection.zone2022.key, projection.definition)
        elif (zone := known_zone(name, change.office)) and zone.amended:
            change.define(CUSTOM_CRS, zone.key, None)
        else:
            raise InputError(
                f"The office has no constants of its own for {name!r}, so there is nothing to remove."
            )
