"""`fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from registry.cli.app import COMPUTE, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.options import Json, Reason
from registry.cli.output import say, say_block, say_json, warn, warn_all
from registry.cli.tables import Reading, table_options
from registry.records.query import Query

if TYPE_CHECKING:
    from registry.records.fit_report import FitReport

_MARKS = "marks"


class _Shift(NamedTuple):
    source: str
    target: str
    vertical: bool


class _Field(NamedTuple):
    files: list[Path]
    from_marks: bool
    frame: str | None


Wanted = _Shift | _Field | None


def _which(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Which marks")


def _wanted(
    source: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="TAG", help="A horizontal datum, or the frame of a table of velocities."
        ),
    ] = None,
    target: Annotated[str | None, typer.Option("--to", metavar="TAG", help="Another.")] = None,
    from_vertical: Annotated[str | None, typer.Option(metavar="NAME", help="A vertical datum.")] = None,
    to_vertical: Annotated[str | None, typer.Option(metavar="NAME", help="Another.")] = None,
    velocities: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE|marks",
            help="Fit a velocity field to a table, HTDP's output, a CORS file, or the marks. May be repeated.",
        ),
    ] = None,
) -> Wanted:
    if velocities:
        if target or from_vertical or to_vertical:
            raise typer.BadParameter(
                "A velocity field joins no datums. Give --velocities alone, or with --from."
            )
        return _Field([Path(name) for name in velocities if name != _MARKS], _MARKS in velocities, source)
    if source and target and not (from_vertical or to_vertical):
        return _Shift(source, target, vertical=False)
    if from_vertical and to_vertical and not (source or target):
        return _Shift(from_vertical, to_vertical, vertical=True)
    if source or target or from_vertical or to_vertical:
        raise typer.BadParameter("Give --from and --to, or --from-vertical and --to-vertical.")
    return None


def _marks(
    state: Annotated[str | None, _which("--state", "XX", "A state, which also settles year tags.")] = None,
    county: Annotated[str | None, _which("--county", "NAME", "A county.")] = None,
    network: Annotated[str | None, _which("--network", "NAME", "NGS, or an office's network.")] = None,
    bbox: Annotated[str | None, _which("--bbox", "W,S,E,N", "A box, in degrees.")] = None,
) -> Query:
    return Query(state=state, county=county, network=network, bbox=bbox)


@command(COMPUTE)
def fit(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="What to store it as; alone, a stored shift to show."),
    ] = None,
    pairs: Annotated[
        list[Path] | None,
        _which("--pairs", "FILE", "A NADCON 5 list (.in) in place of the registry's. May be repeated."),
    ] = None,
    exclude: Annotated[
        list[str] | None, _which("--exclude", "ID", "A mark to leave out. May be repeated.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--replace", help="Replace a stored shift of this name.")
    ] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the stored shift.")] = False,
    listing: Annotated[bool, typer.Option("--list", help="List the stored shifts.")] = False,
    reason: Reason = None,
    as_json: Json = False,
    wanted: Wanted = uses(_wanted),
    reading: Reading = uses(table_options),
    query: Query = uses(_marks),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Fit a shift to the marks that have values in two datums, or a velocity field, and measure how well it does.

    With no name it is only tried. A stored one is used only with --model, or as the office's default.

    Example: `monuments fit or91 --from "NAD83(1998)" --to "NAD83(1991)"`, or `monuments fit bay --velocities marks`
    """
    if (remove and (wanted or not name)) or (listing and (wanted or name)) or not (wanted or name or listing):
        raise typer.BadParameter(
            "Give two datums or --velocities to fit, a stored shift's name (with --remove to remove it), or --list."
        )
    if isinstance(wanted, _Field):
        if pairs or (query != Query() and not wanted.from_marks):
            raise typer.BadParameter(
                "With --velocities, the filters apply only to marks, and --pairs to nothing."
            )
        report = registry.fit_velocities(
            name,
            files=wanted.files,
            query=query if wanted.from_marks else None,
            frame=wanted.frame,
            reading=reading,
            exclude=exclude or (),
            overwrite=overwrite,
            reason=reason,
        )
        _show(report, as_json)
    elif wanted:
        source, target, vertical = wanted
        report = registry.fit(
            source,
            target,
            name,
            vertical=vertical,
            query=query,
            pairs=pairs or (),
            exclude=exclude or (),
            overwrite=overwrite,
            reason=reason,
        )
        _show(report, as_json)
    elif name and remove:
        changeset = registry.remove_fitted_shift(name, reason=reason)
        say_json({"changeset": changeset}) if as_json else say(f"Removed {name} in changeset {changeset}.")
    elif name:
        _show(_named(registry.fitted_shifts(), name), as_json)
    else:
        _list(registry.fitted_shifts(), as_json)


def _named(reports: list["FitReport"], name: str) -> "FitReport":
    from registry.service.fits import no_such_shift

    for report in reports:
        if (report.name or "").casefold() == name.casefold():
            return report
    raise no_such_shift(name)


def _show(report: "FitReport", as_json: bool) -> None:
    from registry.reports.fits import fit_document
    from registry.reports.text import render_text

    if as_json:
        say_json(report)
    else:
        say(render_text(fit_document(report)))
    warn_all(report.warnings)
    if report.changeset:
        warn(f"Stored in changeset {report.changeset}.")


def _list(reports: list["FitReport"], as_json: bool) -> None:
    from registry.reports.fits import fits_table

    if as_json:
        say_json(reports)
    elif reports:
        say_block(fits_table(reports))
    else:
        warn("No shift has been fitted.")
