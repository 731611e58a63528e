"""`init` and `settings`."""

from pathlib import Path
from typing import Annotated

import typer

from registry.cli.app import KEEP, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.edits import Fields, pairs, report
from registry.cli.options import AsOf, Json, Reason, crs_text, panel
from registry.cli.output import say, say_block, say_json, warn_all
from registry.errors import InputError
from registry.records.plain import plain_values

_option = panel("Settings (empty text clears one)")


def _plain_options(
    name: Annotated[str | None, _option("TEXT", "The office's name.", "--name", "--office")] = None,
    surveyor: Annotated[str | None, _option("TEXT", "Who signs the manual.")] = None,
    surveyor_license: Annotated[str | None, _option("TEXT", "That surveyor's license number.")] = None,
    network: Annotated[str | None, _option("TEXT", "The network of its own marks.")] = None,
    state: Annotated[str | None, _option("XX", "Its state.")] = None,
    crs: Annotated[str | None, _option("ZONE", "A zone, EPSG code, .prj file or custom CRS.")] = None,
    unit: Annotated[str | None, _option("m|usft|ift", "The unit that marks are shown in.")] = None,
    foot: Annotated[str | None, _option("usft|ift", "What a bare 'feet' means.")] = None,
    datum: Annotated[str | None, _option("TAG", "The datum that marks are shown in.")] = None,
    vertical_datum: Annotated[str | None, _option("NAME", "The datum that heights are shown on.")] = None,
    geoid: Annotated[str | None, _option("MODEL", "The geoid model, like GEOID18.")] = None,
    model: Annotated[str | None, _option("NAME", "A fitted shift to use by default.")] = None,
    geoid_height_m: Annotated[
        str | None, _option("METERS", "For elevation factors, failing a better one.")
    ] = None,
    web_address: Annotated[str | None, _option("URL", "Where the public finds the registry.")] = None,
    base_map: Annotated[str | None, _option("URL", "Map tiles, with {z}, {x} and {y}; or none.")] = None,
    base_map_credit: Annotated[str | None, _option("TEXT", "The credit that those tiles need.")] = None,
    traverse_ratio: Annotated[str | None, _option("N", "A traverse must close within 1:N.")] = None,
    level_tolerance_mm: Annotated[str | None, _option("MM", "Levels must close within MM × √km.")] = None,
    unrecovered_years: Annotated[str | None, _option("N", "check lists marks not seen for N years.")] = None,
    public_columns: Annotated[
        str | None, _option("NAME,NAME", "The sources' extra columns that the public may see.")
    ] = None,
) -> Fields:
    return {key: value for key, value in locals().items() if value is not None}


def _other_options(
    boundary: Annotated[str | None, _option("FILE", "A GIS layer of the office's area.")] = None,
    boundary_crs: Annotated[str | None, _option("CRS", "That layer's CRS, if it does not say.")] = None,
    seal: Annotated[str | None, _option("FILE", "An image for datasheets and the manual.")] = None,
    introduction: Annotated[str | None, _option("TEXT|@FILE", "The manual's opening text.")] = None,
    surveyor_seal: Annotated[str | None, _option("FILE", "An image for the certification page.")] = None,
    certification: Annotated[str | None, _option("TEXT|@FILE", "The words that the surveyor signs.")] = None,
    disclaimer: Annotated[str | None, _option("TEXT|@FILE", "For the foot of every sheet.")] = None,
    datum_tag: Annotated[list[str] | None, _option("TAG=DATUM", "Like 'NAD83=NAD83(1986)'.")] = None,
    custom_crs: Annotated[list[str] | None, _option("NAME=CRS", "A .prj file, WKT or PROJ string.")] = None,
    ground_system: Annotated[
        list[str] | None, _option("NAME=SCALING", "Like 'Surface=EPSG:6588 x 1.00013 about 0, 0'.")
    ] = None,
    spcs2022_zone: Annotated[
        list[str] | None, _option("ZONE=CONSTANTS", "Correct or add a zone, like 'OH_HAM=scale 1.00003'.")
    ] = None,
    local_vertical_datum: Annotated[
        list[str] | None, _option("NAME=EQUATION", "Like 'City=NGVD29 - 431.29 usft'.")
    ] = None,
    instrument: Annotated[
        list[str] | None,
        _option("NAME=SIGMAS", "Like 'S7=direction 2, zenith 2, distance 1 mm + 2 ppm, centering 1 mm'."),
    ] = None,
) -> Fields:
    given = {
        "boundary": boundary,
        "boundary_crs": boundary_crs or None,
        "seal": seal,
        "surveyor_seal": surveyor_seal,
    }
    texts = {"introduction": introduction, "certification": certification, "disclaimer": disclaimer}
    entries = {
        "datum_tags": pairs(datum_tag, "--datum-tag"),
        "custom_crs": pairs(custom_crs, "--custom-crs"),
        "local_vertical_datums": pairs(local_vertical_datum, "--local-vertical-datum"),
        "instruments": pairs(instrument, "--instrument"),
        "ground_systems": pairs(ground_system, "--ground-system"),
        "spcs2022_zones": pairs(spcs2022_zone, "--spcs2022-zone"),
    }
    return {key: value for key, value in (given | texts | entries).items() if value not in (None, {})}


@command(KEEP)
def init(
    reason: Reason = None,
    as_json: Json = False,
    plain: Fields = uses(_plain_options),
    other: Fields = uses(_other_options),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Create the registry and describe the office. It is optional, and safe to run again.

    Example: `monuments init --name "City of Cincinnati" --state OH --crs EPSG:3735 --unit usft`
    """
    outcome = registry.configure(reason=reason, **_with_files_read(plain | other))
    warn_all(outcome.warnings)
    if as_json:
        say_json(plain_values(registry.office()) | {"changeset": outcome.changeset})
        return
    _show(registry, None)
    say("\nThe registry is ready. Bring marks in with: monuments import FILE")


@command(KEEP)
def settings(
    changes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=VALUE]...", help="The same as --name VALUE and so on."),
    ] = None,
    as_of: AsOf = None,
    reason: Reason = None,
    as_json: Json = False,
    plain: Fields = uses(_plain_options),
    other: Fields = uses(_other_options),
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Show the office's settings, or change some.

    Example: `monuments settings --vertical-datum NAVD88 --boundary city_limits.shp`
    """
    asked = (
        {key.replace("-", "_"): value for key, value in pairs(changes, "The setting").items()} | plain | other
    )
    if asked and as_of:
        raise typer.BadParameter("Past settings can be shown, but not changed.", param_hint="--as-of")
    if asked:
        report(registry.configure(**{"reason": reason} | _with_files_read(asked)), as_json)
    elif as_json:
        say_json(registry.office(as_of=as_of))
    else:
        _show(registry, as_of)


def _with_files_read(asked: Fields) -> Fields:
    """Only what a local user typed may name a file, so files are read here and not by the library."""
    read = dict(asked)
    layer_crs = read.pop("boundary_crs", None)
    if read.get("boundary"):
        from registry.formats.layers.shapes import read_layer

        layer = read_layer(read["boundary"], crs_text(layer_crs), crs_option="--boundary-crs")
        read["boundary"] = layer.area_geojson()
    for name in filter(read.get, ("seal", "surveyor_seal")):
        read[name] = Path(read[name])
    if read.get("crs"):
        read["crs"] = crs_text(read["crs"])
    for key in ("custom_crs", "ground_systems", "spcs2022_zones"):
        if isinstance(read.get(key), dict):
            read[key] = {name: crs_text(crs) for name, crs in read[key].items()}
    for name in ("introduction", "certification", "disclaimer"):
        if read.get(name, "").startswith("@"):
            read[name] = _text_of(Path(read[name][1:]))
    return read


def _text_of(path: Path) -> str:
    from registry.formats.source import Source

    text = Source.open(path).text
    if text is None:
        raise InputError(f"{path.name} is not plain text. Save it as a .txt file.")
    return text


def _show(registry: OpenRegistry, as_of: str | None) -> None:
    from registry.reports.settings import settings_facts

    say_block(settings_facts(registry.office(as_of=as_of)))
