"""`observations`: the field measurements that the registry keeps."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from registry.cli.adjusting import raw_options, together
from registry.cli.app import KEEP, app, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.options import AsOf, Json, Reason, crs_text
from registry.cli.output import say, say_json, warn, warn_all
from registry.cli.tables import Reading, table_options
from registry.records.query import View

if TYPE_CHECKING:
    from registry import Survey

observations = typer.Typer(help="Keep field measurements, with their raw files.", no_args_is_help=True)
app.add_typer(observations, name="observations", rich_help_panel=KEEP)

Name = Annotated[str, typer.Argument(metavar="SURVEY", help="The name of a stored survey.")]
Unit = Annotated[
    str | None, typer.Option(metavar="m|usft|ift", help="Of lengths. Default: the file's, or the CRS's.")
]


@command(None, group=observations)
def add(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Any that adjust reads.")],
    name: Annotated[str | None, typer.Option(help="Of the survey. Default: the file's.")] = None,
    date: Annotated[str | None, typer.Option(help="Of the field work. Default: the file's.")] = None,
    crew: Annotated[str | None, typer.Option(metavar="NAMES", help="Who measured.")] = None,
    instrument: Annotated[str | None, typer.Option(metavar="NAME", help="One from the settings.")] = None,
    crs: Annotated[
        str | None, typer.Option(metavar="ZONE", help="Of the file's coordinates and azimuths.")
    ] = None,
    unit: Unit = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Read the files, and store nothing.")] = False,
    reason: Reason = None,
    as_json: Json = False,
    raw: Any = uses(raw_options),
    reading: Reading = uses(table_options, without=("layout", "west", "as_is")),  # those are for points
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Store each file as a survey.

    Example: `monuments observations add job.rw5 --name "Main St" --instrument S7`
    """
    from registry.reports.surveys import contents

    added = registry.add_surveys(
        *files,
        name=name,
        date=date,
        crew=crew,
        instrument=instrument,
        view=View(crs=crs_text(crs), unit=unit),
        reading=together(raw, reading),
        reason=reason,
        dry_run=dry_run,
    )
    warn_all(warning for survey in added for warning in survey.warnings)
    if as_json:
        return say_json({"surveys": list(map(_summary, added)), "changeset": added[0].changeset})
    for survey in added:
        say("\n".join((f"{survey.name} ({survey.format}): {contents(survey)}.", *survey.notes)))
    return say("Dry run: nothing was written." if dry_run else f"Changeset {added[0].changeset}.")


@command(None, "list", observations)
def list_surveys(
    name: Annotated[str | None, typer.Argument(metavar="[SURVEY]", help="One survey's observations.")] = None,
    station: Annotated[str | None, typer.Option(metavar="ID", help="Only the surveys that reach it.")] = None,
    raw: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write the survey's raw files there.")
    ] = None,
    unit: Unit = None,
    as_of: AsOf = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """List the surveys, or the observations of one. In JSON, lengths are meters and angles degrees.

    Example: `monuments observations list "Main St"`
    """
    from registry.geodesy.units import Unit as Length, parse_unit
    from registry.reports.surveys import observation_table, survey_table
    from registry.reports.text import block_lines

    if name is None:
        if raw:
            raise typer.BadParameter("Name the survey whose files are wanted.", param_hint="--raw")
        surveys = [one for one in registry.surveys(as_of=as_of) if station is None or station in one.stations]
        if as_json:
            return say_json({"surveys": list(map(_summary, surveys))})
        return say(
            "\n".join(block_lines(survey_table(surveys), "")) if surveys else "There are no such surveys."
        )
    (survey,), office = registry.surveys(name, as_of=as_of), registry.office()
    if raw:
        return _write_files(registry.survey_files(name, as_of=as_of), raw)
    warn_all(survey.warnings)
    if as_json:
        return say_json(survey)
    shown = parse_unit(unit, office.foot) if unit else survey.unit or office.unit or Length.METRE
    return say("\n".join(block_lines(observation_table(survey, shown), "")))


@command(None, group=observations)
def reject(
    name: Name,
    lines: Annotated[
        list[str], typer.Argument(metavar="LINE...", help="In the raw file: 14, 14-20 or 14:zenith.")
    ],
    restore: Annotated[bool, typer.Option("--restore", help="Take them back in.")] = False,
    reason: Reason = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Leave observations out of later adjustments. They stay in the record, with the reason.

    Example: `monuments observations reject "Main St" 14:slope --reason "wrong prism"`
    """
    from registry.reports.surveys import contents

    survey = registry.reject_observations(name, lines, reason, restore=restore)
    if as_json:
        return say_json(_summary(survey))
    done = f"Changeset {survey.changeset}." if survey.changeset else "Nothing changed."
    return say(f"{survey.name}: {contents(survey)}. {done}")


@command(None, group=observations)
def remove(
    name: Name, reason: Reason = None, as_json: Json = False, registry: OpenRegistry = uses(open_registry)
) -> None:
    """Remove a survey that no published adjustment rests on. Past states keep it.

    Example: `monuments observations remove "Main St" --reason "wrong job"`
    """
    number = registry.remove_survey(name, reason=reason)
    return say_json({"changeset": number}) if as_json else say(f"Removed {name}. Changeset {number}.")


def _summary(survey: "Survey") -> dict[str, Any]:
    named = ("name", "format", "date", "crew", "instrument", "files", "warnings", "changeset")
    counts = {"observations": survey.observations, "rejected": survey.reasons, "stations": survey.stations}
    return {name: getattr(survey, name) for name in named} | {name: len(of) for name, of in counts.items()}


def _write_files(files: dict[str, bytes], folder: Path) -> None:
    from registry.errors import OutputError
    from registry.formats.output import whole_file

    for name, content in files.items():
        path = folder / Path(name.replace("\\", "/")).name
        if path.exists():
            raise OutputError(f"{path} exists already. Choose another folder.")
        with whole_file(path) as temporary:
            temporary.write_bytes(content)
        warn(f"Wrote {path}.")
