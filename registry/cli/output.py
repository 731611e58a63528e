"""Results go to standard output; progress and warnings to standard error. Users' text is never markup."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from registry.records.plain import plain_values
from registry.reports.document import Block
from registry.reports.text import block_lines, harmless

if TYPE_CHECKING:
    from registry.progress import Progress

_MOST_WARNINGS = 20
_QUIET_SECONDS = 2.0


def say(text: str) -> None:
    print(harmless(text))


def say_block(block: Block) -> None:
    """A table or a list of facts, by itself."""
    say("\n".join(block_lines(block, indent="")))


def warn(text: str) -> None:
    print(harmless(text), file=sys.stderr)


def say_json(value: Any, *, compact: bool = False) -> None:
    """Python indents JSON several times as slowly as it writes it `compact`."""
    print(json.dumps(value, indent=None if compact else 2, default=plain_values))


def warn_all(warnings: Iterable[str]) -> None:
    listed = list(warnings)
    for warning in listed[:_MOST_WARNINGS]:
        warn(f"Warning: {warning}")
    if len(listed) > _MOST_WARNINGS:
        warn(f"… and {len(listed) - _MOST_WARNINGS:,} more warnings, which --json lists.")


@contextmanager
def shown_progress() -> Iterator["Progress"]:
    """A bar on a terminal. Elsewhere, a line every few seconds, so that a log shows that work goes on."""
    if not sys.stderr.isatty():
        yield _logged_progress()
        return
    from rich import progress as rich
    from rich.console import Console

    columns = rich.TextColumn("{task.description}", markup=False), rich.BarColumn(), rich.MofNCompleteColumn()
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda doing, done, total: bar.update(
            task, description=harmless(doing), completed=done, total=total
        )


def _logged_progress() -> "Progress":
    last = time.monotonic()

    def report(doing: str, done: int, total: int | None) -> None:
        nonlocal last
        if done and time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            warn(f"{doing}: {done:,}" + (f" of {total:,}" if total else ""))

    return report
