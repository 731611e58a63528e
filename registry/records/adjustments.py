"""How an adjustment is asked for, and what is kept of one that was published."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TypeVar

from registry import survey
from registry.records.query import View

Choices = TypeVar("Choices", "AdjustmentSetup", View)


@dataclass(frozen=True, kw_only=True)
class AdjustmentSetup:
    """The choices of an adjustment, as they are typed.

    `hold` names marks, each whole or like `6903=position`, `6903=height` or `6903=ellipsoid`. With `weighted`
    they get their published sigmas instead. `free` names marks that a table or a file holds, and this run does not.
    `sigmas` maps a kind of observation, or "control", to text like `3mm+2ppm`. `instruments` are names from the
    office's settings, or definitions like `S7=direction 2, distance 1 mm`; the first serves surveys that name none.
    `reject` leaves out observations by `[FILE:]LINE[:KIND]`. `pairs` are like `A:B`. `geoid_height` and
    `project_height` are lengths. `scaling` is "if-failed", "always" or "never". A `plan` needs no measured values.
    """

    hold: tuple[str, ...] = ()
    free: tuple[str, ...] = ()
    weighted: bool = False
    sigmas: Mapping[str, str] = field(default_factory=dict)
    instruments: tuple[str, ...] = ()
    reject: tuple[str, ...] = ()
    pairs: tuple[str, ...] = ()
    refraction: float | None = None
    vector_factors: tuple[float, ...] | None = None
    geoid_height: str | None = None
    project_height: str | None = None
    scaling: str | None = None
    plan: bool = False


@dataclass(frozen=True)
class Transformed:
    position: bool = False
    height: bool = False


@dataclass(frozen=True, kw_only=True)
class StoredAdjustment:
    """A published adjustment. Its observations are those of its `surveys` as of its `changeset`.

    `control` is what it held, and `control_table` the file that this came from, if it was not the registry.
    `starts` are the rough positions and heights that tables gave. Northings and eastings are in the view's unit.
    `transformed` says whether a held position or height was itself transformed from another datum.
    `published` has the full names of the marks that got values. A list of adjustments leaves out the `result`.
    """

    name: str
    surveys: tuple[str, ...]
    view: View
    setup: AdjustmentSetup
    control: "tuple[survey.Control, ...]" = ()
    control_table: str | None = None
    starts: "tuple[survey.Control, ...]" = ()
    transformed: Transformed = Transformed()
    published: tuple[str, ...] = ()
    result: "survey.Adjustment | None" = None
    changeset: int | None = None


def source_of(name: str) -> str:
    """The source of each value that an adjustment publishes."""
    return f"adjustment {name}"


def overridden(stored: Choices, given: Choices) -> Choices:
    """The stored choices, but for those that are given anew."""
    blank = type(given)()
    names = (one.name for one in fields(given) if getattr(given, one.name) != getattr(blank, one.name))
    return replace(stored, **{name: getattr(given, name) for name in names})
