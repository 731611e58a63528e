"""An audit's findings as lines of text."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence

from registry.records.findings import ERROR, INFO, RULES, WARNING, Audit, Dismissal, Finding
from registry.reports.text import WIDTH
from registry.wording import counted

# How many findings of one rule are printed unless all are asked for.
_MOST = {ERROR: 100, WARNING: 10, INFO: 3}


def finding_lines(findings: Sequence[Finding], *, every: bool = False) -> Iterator[str]:
    for (severity, rule), grouped in itertools.groupby(findings, lambda found: (found.severity, found.rule)):
        group = list(grouped)
        shown = group if every else group[: _MOST[severity]]
        yield f"{severity.upper()} {rule} ({len(group):,}): {RULES[rule]}"
        for found in shown:
            yield from _wrapped(found, found.message)
        if len(shown) < len(group):
            yield f"  … and {len(group) - len(shown):,} more. List them with --rule {rule}."
        yield ""


def dismissal_lines(dismissed: Sequence[Dismissal]) -> Iterator[str]:
    for one in dismissed:
        credit = f"Dismissed by {one.author} in changeset {one.changeset}: {one.reason}"
        yield from _wrapped(one.finding, f"{one.finding.rule}: {one.finding.message} {credit}")


def _wrapped(found: Finding, words: str) -> list[str]:
    text = f"{found.network}:{found.id}  {words}"
    return textwrap.wrap(text, WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)


def summary(audit: Audit) -> str:
    errors, warnings = counted(audit.count(ERROR), "error"), counted(audit.count(WARNING), "warning")
    dismissed = f", {len(audit.dismissed):,} dismissed" if audit.dismissed else ""
    return f"Checked {counted(audit.marks)}: {errors}, {warnings}, {audit.count(INFO):,} for information{dismissed}."
