"""A registry of geodetic control monuments. Start with `Registry`.

`registry.geodesy` and `registry.survey` need no database.
"""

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
    from registry.formats.batch import BadRowsError, ImportOptions
    from registry.records.computed import Computed
    from registry.records.edit import Edit, Upload
    from registry.records.entry import Entry
    from registry.records.findings import Audit, Finding
    from registry.records.history import ChangeReport, Difference, MarkChange, Outcome
    from registry.records.monument import Monument
    from registry.records.notes import Attachment, Description, Recovery, Sight
    from registry.records.office import Office
    from registry.records.point import Point
    from registry.records.query import Query, View
    from registry.records.values import Height, Position
    from registry.service.converting import convert_points
    from registry.service.intake import ImportReport
    from registry.service.registry import Registry

__all__ = [
    "AmbiguousError",
    "Attachment",
    "Audit",
    "BadRowsError",
    "ChangeReport",
    "ComputationError",
    "Computed",
    "ConflictError",
    "Description",
    "Difference",
    "Edit",
    "Entry",
    "Finding",
    "Height",
    "ImportOptions",
    "ImportReport",
    "InputError",
    "MarkChange",
    "Monument",
    "NotFoundError",
    "Office",
    "Outcome",
    "OutputError",
    "Point",
    "Position",
    "Query",
    "Recovery",
    "Registry",
    "RegistryError",
    "Sight",
    "StoreError",
    "Upload",
    "View",
    "convert_points",
]

# The modules above, searched in this order on first use, so that `monuments --help` loads none of them.
_HOMES = (
    "errors",
    *(f"records.{name}" for name in ("query", "entry", "notes", "office", "edit", "history", "findings")),
    "formats.batch",
    *(f"service.{name}" for name in ("registry", "converting", "intake")),
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"registry.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'registry' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
