"""The types of the registry's columns, for layers and tables that must declare them."""

from dataclasses import dataclass, fields
from typing import Any, get_args

from registry.records.computed import COLUMNS, PLACES, Computed, row_values


@dataclass(frozen=True)
class Column:
    """`kind` is `str`, `float`, `int` or `bool`. `places` is how many decimals a float keeps."""

    name: str
    kind: type = str
    places: int | None = None


MARK_COLUMNS = tuple(
    Column(field.name, float if float in get_args(field.type) else str, PLACES.get(field.name))
    for field in fields(Computed)
)

_ROUNDED = [(COLUMNS.index(name), places) for name, places in PLACES.items()]
_UNITS = [COLUMNS.index(name) for name in ("unit", "height_unit")]


def plain_row(computed: Computed) -> list[Any]:
    """The values of `MARK_COLUMNS`: text, floats rounded to their places, and None."""
    values = list(row_values(computed))
    for index, places in _ROUNDED:
        if values[index] is not None:
            values[index] = round(values[index], places) + 0.0  # adding zero takes the sign off -0.0
    for index in _UNITS:
        values[index] = values[index] and str(values[index])
    return values
