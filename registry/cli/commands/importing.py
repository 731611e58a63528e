"""`import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from registry.cli.app import KEEP, command, uses
from registry.cli.connection import open_registry
from registry.cli.options import Json, Reason
from registry.cli.output import say, say_json, shown_progress, warn_all

if TYPE_CHECKING:
    from registry import Registry


@command(KEEP, "import")
def import_files(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="NGS shapefile ZIPs, CSV, JSON or datasheets.")
    ],
    network: Annotated[
        str | None, typer.Option(metavar="NAME", help="The network that the marks join.")
    ] = None,
    date: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM-DD", help="When the file was retrieved, if it does not say."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Report what would change, and change nothing.")
    ] = False,
    reason: Reason = None,
    as_json: Json = False,
    registry: "Registry" = uses(open_registry),
) -> None:
    """Bring marks in from files: all of them, or if one is faulty, none.

    The format is recognised from the content. A newer file supersedes what changed, and nothing is deleted.

    Example: `monuments import OR.ZIP`
    """
    from registry import ImportOptions

    with shown_progress() as progress:
        options = ImportOptions(network=network, date=date)
        report = registry.import_files(
            *files, options=options, reason=reason, dry_run=dry_run, progress=progress
        )
    warn_all(report.warnings)
    if as_json:
        say_json(report)
        return
    outcome = f"Changeset {report.changeset}." if report.changeset else "Nothing was written."
    say(f"{report.added:,} added, {report.updated:,} updated, {report.unchanged:,} unchanged. {outcome}")
