"""`zones`: the zones of SPCS2022, and the constants of any CRS."""

from pathlib import Path
from typing import Annotated

import typer

from registry.cli.app import LOOK, command, uses
from registry.cli.options import Json, crs_text
from registry.cli.output import say_block, say_json, warn
from registry.cli.surveying import Registries, registries


@command(LOOK)
def zones(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="A state, to list its SPCS2022 zones; or one zone or CRS."),
    ] = None,
    near: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="List the zones that may serve this place.")
    ] = None,
    unit: Annotated[str | None, typer.Option(metavar="m|usft|ift", help="The unit of one CRS.")] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write one CRS as .prj or .wkt.")
    ] = None,
    as_json: Json = False,
    at: Registries = uses(registries),
) -> None:
    """List the zones of SPCS2022, or give the constants of one zone, ground system or other CRS.

    Example: `monuments zones SPCS2022:OH_HAM --unit ift -o hamilton.prj`
    """
    from registry.formats.exports.crs_file import write_crs
    from registry.geodesy.crs import find_projection
    from registry.geodesy.transformations.regions import find_state
    from registry.records.office import Office, office_crs
    from registry.reports.zones import crs_facts, crs_values, zone_rows, zone_table

    surveyor = at.surveyor(on_files=True)
    office = surveyor.office() if hasattr(surveyor, "office") else Office()
    definition = name and office_crs(name, office)
    state = find_state(name) if name and definition == name.strip() else None
    if definition and not state:
        if near:
            raise typer.BadParameter(
                "It lists zones. Give a state beside it, or nothing.", param_hint="--near"
            )
        projection = find_projection(crs_text(definition) or definition, unit=unit)
        if out:
            write_crs(out, projection)
            warn(f"Wrote {out}.")
        values, block = crs_values(projection), crs_facts(projection)
        say_json(values) if as_json else say_block(block)
        return
    if out or unit:
        raise typer.BadParameter("--out and --unit are for one zone. Name it, like SPCS2022:OH_HAM.")
    rows = zone_rows(office, state.code if state else None, _place(near) if near else None)
    if as_json:
        say_json({"beta": True, "zones": rows})
        return
    say_block(zone_table(rows))
    warn("SPCS2022 is in beta." + " NGS's bounds are not known here, so check them." * bool(near))


def _place(text: str) -> tuple[float, float]:
    from registry.formats.forms.values import degrees

    latitude, comma, longitude = text.partition(",")
    if not comma:
        raise typer.BadParameter("Write it like 39.1,-84.5.", param_hint="--near")
    return degrees(latitude.strip(), longitude.strip())
