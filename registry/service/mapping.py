"""GIS layers, joins and coverage."""

import functools
from typing import Any

from registry.service.base import Service
from registry.service.progress import Progress, silent
from registry.store import gis_cache


class Mapping(Service):
    @functools.wraps(Service.__init__)
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        with self._database.glancing() as connection:
            built = gis_cache.current_srid(connection) is not None
        if not built:
            self.rebuild_gis()

    def rebuild_gis(self, *, progress: Progress = silent) -> int:
        """Compute the `gis` views' rows again, as after adding a grid. Returns how many marks they show."""
        with self._changing("rebuild") as change:
            return change.refresh_gis(progress)
