"""Checks an installation, and names the remedy for whatever is wrong.

It installs and upgrades nothing, and makes no registry. Libraries are imported only once they are known to load.
"""

import os
import platform
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module, metadata
from pathlib import Path
from typing import TYPE_CHECKING

from registry.errors import InputError, RegistryError
from registry.wording import counted

if TYPE_CHECKING:
    from registry.service.registry import Registry
    from registry.service.server import Server

# Those with compiled parts. Most are loaded by only a few commands, so a broken one can go unnoticed for long.
_LIBRARIES = (
    *("numpy", "scipy.linalg", "pyproj", "shapely", "pyogrio", "psycopg", "sqlalchemy"),
    *("PIL.Image", "python_calamine", "reportlab", "argon2", "fastapi", "uvicorn"),
)
_LEAST_FREE_BYTES = 1_000_000_000
_REINSTALL = "Install the program again, in a new virtual environment."


class Verdict(StrEnum):
    OK = "ok"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True)
class Check:
    subject: str
    verdict: Verdict
    finding: str
    remedy: str | None = None


def checks(find_server: Callable[[], "Server"], open_registry: Callable[[], "Registry"]) -> Iterator[Check]:
    """They end at the first error that leaves nothing more to be learned."""
    yield (program := _program())
    if program.verdict is Verdict.ERROR:
        return
    try:
        server = find_server()
        yield _home(server.home)
        yield from (found := list(_database(server)))
        if found[-1].verdict is Verdict.OK:
            with open_registry() as registry:
                yield _grids(registry, server.home)
                yield _backup(registry)
    except RegistryError as error:  # which names its own remedy
        yield Check("Database", Verdict.ERROR, "It cannot be opened.", str(error))


def _program() -> Check:
    for name in _LIBRARIES:
        try:
            import_module(name)
        except Exception as error:  # a compiled library that does not fit the others raises anything
            return Check("Program", Verdict.ERROR, f"The library {name} does not load: {error}", _REINSTALL)
    from registry.geodesy.maps import map_crs

    try:
        map_crs("EPSG:4269")
    except RegistryError:
        remedy = f"Unset PROJ_DATA and PROJ_LIB, which PostGIS and QGIS may have set. Or: {_REINSTALL}"
        return Check("Program", Verdict.ERROR, "PROJ cannot read its list of coordinate systems.", remedy)
    versions = (
        f"Python {platform.python_version()} and pyproj {metadata.version('pyproj')} on {platform.system()}"
    )
    return Check(
        "Program", Verdict.OK, f"monuments {metadata.version('monument-registry')}, with {versions}."
    )


def _home(home: Path) -> Check:
    nearest = next((folder for folder in (home, *home.parents) if os.access(folder, os.F_OK)), None)
    if nearest is None or not nearest.is_dir() or not os.access(nearest, os.W_OK):
        remedy = "Set MONUMENTS_HOME to a folder that you can write to."
        return Check("Home", Verdict.ERROR, f"{home} cannot be written to.", remedy)
    free = shutil.disk_usage(nearest).free
    finding = f"{home}, with {free / 1e9:,.1f} GB free."
    if free < _LEAST_FREE_BYTES:
        return Check(
            "Home", Verdict.WARNING, finding, "Make room on that disk. When it is full, changes are refused."
        )
    return Check("Home", Verdict.OK, finding)


def _database(server: "Server") -> Iterator[Check]:
    from registry.store.programs import install_advice, usable

    state = server.status(start=True) if server.exists() else None
    # A cluster that runs now still needs its programs for the next start.
    if (state is None or state.home) and usable() is None:
        yield Check("PostGIS", Verdict.ERROR, "It is not installed.", install_advice())
    if state is None or (state.home and state.schema is None):
        yield Check("Database", Verdict.WARNING, "There is none yet.", "`monuments db start` makes it.")
        return
    where = "the private cluster" if state.home else state.url
    if state.schema is None:
        remedy = "Check the database's name. If it is right, `monuments db upgrade` makes the registry in it."
        yield Check("Database", Verdict.WARNING, f"There is no registry yet in {where}.", remedy)
    elif state.schema != state.program_schema:
        finding = f"It has schema {state.schema}, and this program uses {state.program_schema}."
        older = "Back it up with the release that made it, then run `monuments db upgrade`."
        remedy = older if state.schema < state.program_schema else "Upgrade monument-registry."
        yield Check("Database", Verdict.ERROR, finding, remedy)
    else:
        versions = f"PostgreSQL {state.postgresql} with PostGIS {state.postgis}"
        yield Check("Database", Verdict.OK, f"{counted(state.marks or 0)} in {where}, on {versions}.")


def _grids(registry: "Registry", home: Path) -> Check:
    from registry.formats.grids.downloads import files_for
    from registry.formats.grids.folder import DAMAGED, MISSING, statuses
    from registry.geodesy.transformations.catalog import grid_files
    from registry.geodesy.transformations.grids import Grids

    if (more := os.environ.get("MONUMENTS_GRIDS")) and not os.access(Path(more).expanduser(), os.R_OK):
        finding = f"MONUMENTS_GRIDS names {more}, which is not there or cannot be read."
        return Check("Grids", Verdict.WARNING, finding, "Correct that variable, or unset it.")
    every = statuses(Grids(home), grid_files().values())
    if damaged := [grid for grid in every if grid.status == DAMAGED]:
        finding = " ".join(f"{grid.path} is damaged: {grid.damage}." for grid in damaged)
        names = " ".join(grid.name for grid in damaged)
        return Check("Grids", Verdict.ERROR, finding, f"Run `monuments grids fetch {names}`.")
    try:
        areas, geoid = registry.grid_regions(), registry.office().geoid
    except InputError:
        remedy = "Import the marks, or name the state, like `monuments settings --state OH`."
        return Check(
            "Grids", Verdict.WARNING, "The office's area is not known, or no grids cover it.", remedy
        )
    needed = {file.name for file in files_for(areas, [geoid] if geoid else [])}
    if missing := sum(grid.status == MISSING and grid.name in needed for grid in every):
        return Check(
            "Grids",
            Verdict.WARNING,
            f"Missing: {missing} of the {len(needed)} for the office's area. A shift that needs one is refused.",
            "Run `monuments grids fetch`, or with no internet `monuments grids add PATH`.",
        )
    return Check("Grids", Verdict.OK, f"All {len(needed)} for the office's area are installed.")


def _backup(registry: "Registry") -> Check:
    from registry.service.installation import installation_of

    here, changed = installation_of(registry), registry.last_changeset()
    now = "Run `monuments backup FILE`."
    daily = "Daily backups are made only while `monuments serve` runs."
    if here.backup_folder is None:
        daily = "For one every day, choose a folder on the site's Backups page."
    if here.backup_failure:
        finding = f"The daily backup failed. {here.backup_failure}"
        return Check(
            "Backup",
            Verdict.ERROR,
            finding,
            "Mend that, or choose another folder on the site's Backups page.",
        )
    if changed is None:
        return Check("Backup", Verdict.OK, "There is nothing to back up yet.")
    if here.last_backup_at is None or here.last_backup_path is None:
        return Check("Backup", Verdict.WARNING, "None has been made.", f"{now} {daily}")
    finding = f"The last was made {here.backup_age}, to {here.last_backup_path}"
    if not os.access(here.last_backup_path, os.F_OK):
        return Check(
            "Backup", Verdict.WARNING, f"{finding}, and is not there now.", f"Unless you moved it: {now}"
        )
    if here.backup_overdue:
        return Check("Backup", Verdict.WARNING, f"{finding}.", f"{now} {daily}")
    return Check("Backup", Verdict.OK, f"{finding}.")
