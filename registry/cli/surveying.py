"""What the survey commands share: their options, their way to a registry, and how they hand a result over."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from registry.cli.connection import Database, Demo, OpenRegistry, Yes, find_server, open_registry
from registry.cli.options import Json, panel
from registry.cli.output import say, say_json, warn, warn_all
from registry.errors import InputError, StoreError

if TYPE_CHECKING:
    from registry.service.adjustments import FileAdjustments
    from registry.survey import Method
    from registry.survey.results import Result

_MOST_INDENTED = 5_000  # observations

ControlFile = Annotated[
    Path | None,
    typer.Option(
        "--control",
        metavar="MARKS.csv",
        help="A table of id, northing, easting, height and geoid_height, instead of the registry's marks.",
    ),
]
Free = Annotated[
    list[str] | None,
    typer.Option("--free", metavar="ID", help="A point not to hold, though it is known. May be repeated."),
]
Open = Annotated[
    bool, typer.Option("--open", help="Allow an end that is not on control, and so is unchecked.")
]
Replace = Annotated[bool, typer.Option("--replace", help="With --save: take the place of one of that name.")]


_factor_option = panel("Factors (default: rigorous)")


@dataclass(frozen=True)
class MethodChoice:
    """`rule` is kept apart as well, for a command whose own default is not the method's."""

    method: "Method"
    rule: str | None


def method_options(
    manual: Annotated[
        str | None, _factor_option("NAME", "As in a manual: cincinnati, ann-arbor, knoxville, ncdot.")
    ] = None,
    rule: Annotated[str | None, _factor_option("simpson|mean", "The 1/6 rule, or a mean factor.")] = None,
    factor: Annotated[float | None, _factor_option("F", "A fixed combined factor, ground to grid.")] = None,
    earth_radius: Annotated[
        str | None,
        _factor_option("LENGTH", "A fixed one, like 20906000usft; or azimuth, for that along each line."),
    ] = None,
    geoid_height: Annotated[str | None, _factor_option("LENGTH", "One geoid height for all: -34.2m.")] = None,
    sea_level: Annotated[bool, _factor_option(None, "Use no geoid height.", "--sea-level")] = False,
) -> MethodChoice:
    from registry.survey import Method

    given: dict[str, Any] = {
        "rule": rule,
        "factor": factor,
        "radius_m": None if earth_radius == "azimuth" else _meters(earth_radius, "--earth-radius"),
        "in_azimuth": earth_radius == "azimuth",
        "geoid_height_m": _meters(geoid_height, "--geoid-height"),
        "sea_level": sea_level or None,
    }
    method = Method.of_manual(manual) if manual else Method()
    return MethodChoice(
        replace(method, **{key: value for key, value in given.items() if value is not None}), rule
    )


def _meters(text: str | None, option: str) -> float | None:
    """Either foot will do: 2 ppm of a radius or a geoid height changes no factor."""
    from registry.formats.tables.numbers import parse_number, split_unit
    from registry.geodesy.units import Unit, parse_unit

    if text is None:
        return None
    digits, unit = split_unit(text.strip())
    number = float(parse_number(digits, "."))
    if unit is None and abs(number) < 6e6:
        raise InputError(f"{option} {text} does not say its unit. Write it like {digits}m or {digits}ft.")
    unit = unit or ("m" if number < 1e7 else "ft")  # no other radius of the earth is possible
    return parse_unit(unit, Unit.US_FOOT).to_metres(number)


class Registries(ExitStack):
    """Opens the registry only when a computation needs it."""

    def __init__(self, database: str | None, demo: bool, yes: bool) -> None:
        super().__init__()
        self._which = database, demo, yes

    def registry(self) -> OpenRegistry:
        return self.enter_context(open_registry(*self._which))

    def surveyor(self, *, on_files: bool) -> "FileAdjustments":
        """Files need no registry, and none is made for them. One that exists lends its tolerances and CRSs."""
        from registry.service.adjustments import FileAdjustments

        if not on_files:
            return self.registry()
        try:
            return self.registry() if find_server(*self._which).exists() else FileAdjustments()
        except StoreError:
            warn("Warning: the registry cannot be reached, so the office's settings do not apply.")
            return FileAdjustments()


def registries(database: Database = None, demo: Demo = False, yes: Yes = False) -> Registries:
    return Registries(database, demo, yes)


@dataclass(frozen=True)
class Delivery:
    paths: tuple[Path, ...]
    as_json: bool

    def __call__(self, result: "Result", **more: Any) -> None:
        """Print the result (its JSON with `more` keys) and write its files. Exit with 1 if it is out of tolerance."""
        from registry.reports.text import render_text
        from registry.reports.worksheets import files, worksheet

        written = [files.write(result, path) for path in self.paths]
        if self.as_json:
            say_json(
                result.as_dict() | more, compact=len(getattr(result, "observations", ())) > _MOST_INDENTED
            )
            warn_all((*result.cautions, *getattr(result, "hints", ())))
        else:
            say(render_text(worksheet(result)))
        for message in written:
            warn(message)
        if files.failed(result):
            raise typer.Exit(1)


def delivery(
    out: Annotated[
        list[Path] | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Also write the worksheet (.txt, .html, .pdf), its plot (.svg) or its points (.csv). May be repeated.",
        ),
    ] = None,
    as_json: Json = False,
) -> Delivery:
    from registry.reports.worksheets import files

    for path in out or ():
        files.check_name(path)
    return Delivery(tuple(out or ()), as_json)


def names_in(options: list[str] | None) -> tuple[str, ...]:
    """The names of an option that may be repeated, or list several with commas."""
    return tuple(name.strip() for names in options or () for name in names.split(",") if name.strip())
