"""What computing draws on besides the marks themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from registry.records.office import Office

if TYPE_CHECKING:
    from registry.geodesy.transformations.grids import Grids
    from registry.service.snapshot import Snapshot

SHIFT_MODEL = "shift model"


@dataclass(kw_only=True)
class Context:
    """With no `snapshot` there is no registry: only the `models` given here, as they are stored."""

    office: Office = field(default_factory=Office)
    snapshot: "Snapshot | None" = None
    home: Path | None = None
    models: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, snapshot: "Snapshot") -> "Context":
        return cls(office=snapshot.office, snapshot=snapshot, home=snapshot.home)

    @cached_property
    def grids(self) -> "Grids":
        from registry.geodesy.transformations.grids import Grids

        return Grids(self.home)

    def stored_models(self) -> Mapping[str, Any]:
        return self.snapshot.definitions(SHIFT_MODEL) if self.snapshot else self.models
