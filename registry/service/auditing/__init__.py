"""Checking what sources printed."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from registry.records.query import Query
from registry.service.base import Service
from registry.service.progress import Progress, silent
from registry.service.snapshot import AsOf

if TYPE_CHECKING:
    from registry.records.findings import Audit


class Auditing(Service):
    def check(
        self,
        query: Query | None = None,
        *,
        rules: Collection[str] = (),
        as_of: AsOf = None,
        progress: Progress = silent,
    ) -> "Audit":
        """Recompute what sources printed, and name the likely cause of each disagreement. Nothing is changed.

        `rules` keeps only the findings of those rules, which `docs/audit.md` lists.
        """
        from registry.service.auditing.run import audit

        with self._reading(as_of) as snapshot:
            return audit(snapshot, query or Query(), rules, progress)
