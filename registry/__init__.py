"""A registry of geodetic control monuments. Start with `Registry`; `registry.geodesy` needs no database."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from registry.errors import (
        AmbiguousError,
        ComputationError,
        ConflictError,
        InputError,
        NotFoundError,
        OutputError,
        RegistryError,
        StoreError,
    )
    from registry.formats.batch import ImportOptions
    from registry.records.computed import Computed
    from registry.records.entry import Entry
    from registry.records.monument import Monument
    from registry.records.notes import Description, Recovery, Sight
    from registry.records.query import Query, View
    from registry.records.values import Height, Position
    from registry.service.registry import Registry

__all__ = [
    "AmbiguousError",
    "ComputationError",
    "Computed",
    "ConflictError",
    "Description",
    "Entry",
    "Height",
    "ImportOptions",
    "InputError",
    "Monument",
    "NotFoundError",
    "OutputError",
    "Position",
    "Query",
    "Recovery",
    "Registry",
    "RegistryError",
    "Sight",
    "StoreError",
    "View",
]

# Searched in this order on first use, so that `monuments --help` loads neither NumPy nor SQLAlchemy.
_HOMES = (
    "errors",
    "records.query",
    "records.entry",
    "records.notes",
    "formats.batch",
    "service.registry",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"registry.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'registry' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
