"""Which of a mark's values is the one to use. `docs/records.md` states the rule for users."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from registry.geodesy.datums import UNKNOWN, parse_datum, vertical_datums
from registry.records.codes import (
    HeightKind,
    Origin,
    Status,
    conditions,
    is_usable,
    lettered_condition,
    unfit_condition_in,
)
from registry.records.dates import PartialDate, cannot_be_true
from registry.records.notes import Recovery
from registry.records.values import Height, Position

# HARN and FBN name no year. These place them among the years that the states used for them.
_YEARLESS = {"HARN": 1990, "FBN": 1998, "CORS": 1996}


def true_date(day: PartialDate | None) -> PartialDate | None:
    """The date, unless it is a placeholder or has not come. Such a date counts as none, and so outranks nothing."""
    return None if day is None or cannot_be_true(day) else day


def best_position(positions: Iterable[Position]) -> Position | None:
    """Current before superseded; then staff's choice, the stronger method, the newer datum, the later date."""
    usable = [p for p in positions if p.status is not Status.WITHDRAWN]
    return usable[0] if len(usable) == 1 else max(usable, key=_position_key, default=None)


def best_height(heights: Iterable[Height], kind: HeightKind = HeightKind.ORTHOMETRIC) -> Height | None:
    """Current before superseded; then staff's choice, the newer datum, the stronger method, the later date."""
    usable = [h for h in heights if h.kind is kind and h.status is not Status.WITHDRAWN]
    return usable[0] if len(usable) == 1 else max(usable, key=_height_key, default=None)


def positions_best_first(positions: Iterable[Position]) -> list[Position]:
    usable = (position for position in positions if position.status is not Status.WITHDRAWN)
    return sorted(usable, key=_position_key, reverse=True)


def heights_best_first(heights: Iterable[Height]) -> list[Height]:
    """The orthometric ones."""
    usable = (h for h in heights if h.kind is HeightKind.ORTHOMETRIC and h.status is not Status.WITHDRAWN)
    return sorted(usable, key=_height_key, reverse=True)


def current_height(heights: Iterable[Height], kind: HeightKind) -> Height | None:
    """The best height of a kind, unless it is superseded: such a height is never offered unasked."""
    height = best_height(heights, kind)
    return height if height and height.status is Status.CURRENT else None


def present_condition(recoveries: Sequence[Recovery]) -> str | None:
    """The last condition reported. Failing to find a mark that was destroyed does not bring it back."""
    present = None
    for recovery in _in_order(recoveries):
        condition = _meant(recovery.condition)
        if condition in (None, "not found", "see description") and present == "destroyed":
            continue
        present = condition or present
    return present


def last_report_date(recoveries: Sequence[Recovery]) -> PartialDate | None:
    return true_date(_in_order(recoveries)[-1].date) if recoveries else None


def _meant(condition: str | None) -> str | None:
    """A crew's word that was not known when it was stored, such as `dest.`, may be known now."""
    return (
        condition
        if condition is None or condition in conditions()
        else lettered_condition(condition) or unfit_condition_in(condition) or condition
    )


def _in_order(recoveries: Sequence[Recovery]) -> Sequence[Recovery]:
    """A stored history may be sorted by a false date. That report goes first, unless it is bad news."""
    if len(recoveries) < 2:
        return recoveries
    return sorted(recoveries, key=lambda r: r.date == true_date(r.date) or not is_usable(_meant(r.condition)))


def _position_key(position: Position) -> tuple[object, ...]:
    return (
        position.status is Status.CURRENT,
        position.preferred,
        -position.rank,
        position.origin is Origin.PUBLISHED,
        _datum_age(position.datum),
        position.epoch or 0,
        true_date(position.date) or "",
    )


def _height_key(height: Height) -> tuple[object, ...]:
    known = vertical_datums().get(height.datum or UNKNOWN)
    return (
        height.status is Status.CURRENT,
        height.preferred,
        not height.rough,
        height.origin is Origin.PUBLISHED,
        known.age if known else 1,
        -height.rank,
        height.epoch or 0,
        true_date(height.date) or "",
        model_year(height.model) or 0,
    )


@lru_cache(maxsize=256)
def _datum_age(text: str) -> tuple[int, int]:
    datum = parse_datum(text, keep_unknown=True)
    family = datum.known_family
    return family.age if family else 0, datum.year or _YEARLESS.get(datum.realization or "", 0)


@lru_cache(maxsize=64)
def model_year(model: str | None) -> int | None:
    """The year in the name of an NGS geoid model: GEOID99, GEOID12B."""
    digits = (model or "").upper().removeprefix("GEOID").rstrip("AB")
    if len(digits) != 2 or not digits.isdecimal():
        return None
    return int(digits) + (1900 if digits >= "90" else 2000)
