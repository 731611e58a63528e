"""What publishing an adjustment did."""

from dataclasses import dataclass

from registry import survey
from registry.service.imports.report import ImportReport


@dataclass(frozen=True, kw_only=True)
class Publication:
    """`marks` says what was, or in a dry run would be, added and shifted. It is None if the test was failed."""

    adjustment: "survey.Adjustment"
    marks: ImportReport | None = None
