"""What a person asks to have changed in a mark, as typed at the command line or into a form."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from typing import TypeAlias

from registry.records.notes import Sight
from registry.records.values import Height, Position

Typed: TypeAlias = str | float | Decimal | None


@dataclass(frozen=True, kw_only=True)
class Edit:
    """None leaves a thing as it is. Empty text clears a detail, or removes an entry of `extra`.

    The fields from `latitude` to `date` describe a new position and new heights, under the registry's
    column names; `positions` and `heights` give the same as records. A new value supersedes the current
    one on its datum. If that was obtained by a stronger method, `supersede` must say so.

    `prefer`, `withdraw` and `reinstate` name values as `P2` and `H1` (counting from 1 in the mark's
    `positions` and `heights`) or by their datum. `prefer` also takes `new`, and `rule` to lift staff's choice.
    Sights are removed by their target or name, attachments by name or checksum, and recoveries as `R3`.
    """

    name: str | None = None
    state: str | None = None
    county: str | None = None
    zone: str | None = None
    marker: str | None = None
    setting: str | None = None
    stamping: str | None = None
    stability: str | None = None
    gravity: Typed = None
    laplace: Typed = None
    replaces: str | None = None
    restricted: bool | None = None
    extra: Mapping[str, str] = field(default_factory=dict)
    description: str | None = None
    to_reach: str | None = None
    ties: str | None = None

    latitude: Typed = None
    longitude: Typed = None
    northing: Typed = None
    easting: Typed = None
    crs: str | None = None
    unit: str | None = None
    datum: str | None = None
    epoch: Typed = None
    position_method: str | None = None
    position_accuracy_m: Typed = None
    ellipsoid_height: Typed = None
    height: Typed = None
    height_unit: str | None = None
    vertical_datum: str | None = None
    height_method: str | None = None
    height_accuracy_m: Typed = None
    geoid_height: Typed = None
    geoid_model: str | None = None
    date: str | None = None
    positions: tuple[Position, ...] = ()
    heights: tuple[Height, ...] = ()
    supersede: bool = False

    prefer: tuple[str, ...] = ()
    withdraw: tuple[str, ...] = ()
    reinstate: tuple[str, ...] = ()
    add_aliases: tuple[str, ...] = ()
    remove_aliases: tuple[str, ...] = ()
    add_sights: tuple[Sight, ...] = ()
    remove_sights: tuple[str, ...] = ()
    remove_recoveries: tuple[str, ...] = ()
    remove_attachments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Upload:
    """A photo or sketch on its way in."""

    name: str
    content: bytes = field(repr=False)
    _: KW_ONLY
    caption: str | None = None
    date: str | None = None
