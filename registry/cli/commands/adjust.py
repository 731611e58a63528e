"""`adjust`, and the commands that look at what it has published: `adjustments` and `movement`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from registry.cli.adjusting import Hold, Setup, Sigmas, raw_options, setup_options, together
from registry.cli.app import COMPUTE, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.options import AsOf, Reason, panel
from registry.cli.output import say, say_json, warn, warn_all
from registry.cli.surveying import Delivery, Registries, delivery, names_in, registries
from registry.cli.tables import Reading, table_options
from registry.cli.view import view_options
from registry.records.query import View

if TYPE_CHECKING:
    from registry import Publication

_control, _publishing = panel("Control"), panel("Publishing")
Surveys = Annotated[
    list[str] | None, typer.Option("--survey", metavar="NAME", help="A stored survey. May be repeated.")
]
ControlFile = Annotated[
    Path | None, _control("MARKS.csv", "Hold every value in this table. Needs no registry.")
]


@command(COMPUTE)
def adjust(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="An observation table, a field or level book, Star*Net, RW5, JobXML, GSI, DiNi, GVX or a G-file.",
        ),
    ] = None,
    surveys: Surveys = None,
    again: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Run a published adjustment again, with any options given anew."),
    ] = None,
    starnet: Annotated[
        Path | None,
        typer.Option(metavar="FILE.dat", help="Also write the observations and control for Star*Net."),
    ] = None,
    control: ControlFile = None,
    approximate: Annotated[
        Path | None, _control("POINTS.csv", "Starting values. Default: worked out.")
    ] = None,
    save: Annotated[
        str | None, _publishing("NAME", "If it passes, store it and make its values current.")
    ] = None,
    dry_run: Annotated[bool, _publishing(None, "Show each shift, and store nothing.", "--dry-run")] = False,
    only: Annotated[list[str] | None, _publishing("ID", "Publish only these stations.")] = None,
    side_shots: Annotated[
        bool, _publishing(None, "Also the stations that nothing checks.", "--side-shots")
    ] = False,
    network: Annotated[str | None, _publishing("NAME", "Of the marks. Default: the office's.")] = None,
    reason: Reason = None,
    as_of: AsOf = None,
    deliver: Delivery = uses(delivery),
    setup: Setup = uses(setup_options),
    view: View = uses(view_options),
    raw: Any = uses(raw_options),
    reading: Reading = uses(table_options),
    at: Registries = uses(registries),
) -> None:
    """Adjust measurements by least squares. Exits with 1 if the residuals are too large for the sigmas.

    `--crs plane` is for assumed coordinates.

    Example: `monuments adjust job.rw5 --crs EPSG:3735 --hold 6903,6904 --instrument S7 -o worksheet.pdf`
    """
    if not (files or surveys or again):
        raise typer.BadParameter("Give a file of observations, --survey or --again.")
    if (save is None and (dry_run or only or side_shots or network)) or (save is not None and as_of):
        raise typer.BadParameter(
            "--dry-run, --only, --side-shots and --network go with --save, and --as-of does not."
        )
    asked: dict[str, Any] = {"surveys": surveys or (), "view": view, "setup": setup, "again": again}
    asked |= {"control": control, "approximate": approximate, "reading": together(raw, reading)}
    surveyor = at.surveyor(on_files=not (surveys or again or as_of or save is not None))
    if starnet:
        warn_all(surveyor.write_starnet(starnet, *files or (), **asked, as_of=as_of))
        warn(f"Wrote {starnet}.")
    if save is None:
        return deliver(surveyor.adjust(*files or (), **asked, as_of=as_of))
    asked |= {"only": names_in(only), "side_shots": side_shots, "network": network, "reason": reason}
    registry, asking = at.registry(), sys.stdin.isatty() and not (dry_run or deliver.as_json)
    publication = registry.publish_adjustment(save, *files or (), **asked, dry_run=dry_run or asking)
    _show(publication, deliver, dry_run or asking)
    if asking and typer.confirm("Publish these values?", err=True):
        publication = registry.publish_adjustment(save, *files or (), **asked)
        say(f"Published in changeset {publication.adjustment.changeset}.")
    return None


def _show(publication: "Publication", deliver: Delivery, dry_run: bool) -> None:
    from registry.reports.importing import summary
    from registry.reports.surveys import publication_lines

    deliver(publication.adjustment, marks=publication.marks)
    if publication.marks and not deliver.as_json:
        say(
            "\n".join(
                ("", *publication_lines(publication.marks), summary(publication.marks, dry_run=dry_run))
            )
        )


@command(COMPUTE)
def adjustments(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="As a datasheet gives it.")] = None,
    as_of: AsOf = None,
    deliver: Delivery = uses(delivery),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """List the published adjustments, or print the worksheet of one as it was published.

    Example: `monuments adjustments "Downtown 2026" -o worksheet.pdf`
    """
    from registry.reports.surveys import adjustment_table, provenance
    from registry.reports.text import block_lines

    if name is not None:
        stored = registry.adjustment(name, as_of=as_of)
        assert stored.result
        result = replace(stored.result, notes=(*provenance(stored), *stored.result.notes))
        return deliver(result, stored=replace(stored, result=None))
    listed = registry.adjustments(as_of=as_of)
    if deliver.as_json:
        return say_json({"adjustments": listed})
    return say(
        "\n".join(block_lines(adjustment_table(listed), "")) if listed else "No adjustment is published."
    )


@command(COMPUTE)
def movement(
    mark: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="One benchmark, with its heights and plot.")
    ] = None,
    surveys: Surveys = None,
    hold: Hold = None,
    control: ControlFile = None,
    sigmas: Sigmas = None,
    unit: Annotated[str | None, typer.Option(metavar="m|usft|ift", help="Of the heights.")] = None,
    vertical_datum: Annotated[str | None, typer.Option(metavar="NAME", help="Of the held heights.")] = None,
    as_of: AsOf = None,
    deliver: Delivery = uses(delivery),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Find the benchmarks that have moved between the stored level surveys, and their rates.

    Example: `monuments movement --hold BM1 --sigma level=1mm --unit usft`
    """
    from registry import AdjustmentSetup, NotFoundError
    from registry.formats.observations.sigmas import sigmas_in
    from registry.reports.surveys import motion_table
    from registry.reports.text import block_lines

    if deliver.paths and mark is None:
        raise typer.BadParameter("A worksheet or plot is of one benchmark. Name it.", param_hint="--out")
    setup = AdjustmentSetup(hold=names_in(hold), sigmas=sigmas_in(sigmas or ()))
    view = View(unit=unit, vertical_datum=vertical_datum)
    found = registry.movement(setup, view, surveys=surveys or (), control=control, as_of=as_of)
    if mark is not None:
        if (one := next((one for one in found if one.mark == mark), None)) is None:
            raise NotFoundError(
                f"{mark} is held, or was not leveled on two dates a month apart. Leave it out to list the others."
            )
        return deliver(one)
    warn_all(dict.fromkeys(caution for one in found for caution in one.cautions if caution != one.statement))
    if deliver.as_json:
        return say_json({"marks": [one.as_dict() for one in found]})
    return say(
        "\n".join((*block_lines(motion_table(found), ""), *(one.statement for one in found if one.moved)))
    )
