"""What every survey result has in common."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from registry.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Result:
    """`cautions` must be read before the numbers are used. `notes` say how the numbers were obtained."""

    cautions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The result as plain values for JSON."""
        return asdict(self)


def precision_ratio(length: float, error: float) -> int | None:
    """The X of 1:X. None where there is no error to speak of."""
    return math.floor(length / abs(error)) if abs(error) > length * 1e-12 else None


def printed_ratio(length: float, difference: float) -> int | None:
    """The X of 1:X as the manuals work it: from the difference as printed, to three decimals."""
    return precision_ratio(length, round(difference, 3))


def positive(value: float, name: str) -> float:
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"{value:g} cannot be {name}. Give a number above zero.")
    return value
