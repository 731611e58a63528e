"""Finds the system's PostgreSQL programs with PostGIS, and knows how to install them."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from registry.errors import StoreError
from registry.resources import is_root

_OLDEST = 15
_USUAL_PLACES = (
    ("/usr/lib/postgresql", "*/bin"),
    ("/usr", "pgsql-*/bin"),
    ("/opt/homebrew/opt", "postgresql*/bin"),
    ("/usr/local/opt", "postgresql*/bin"),
    ("/Applications/Postgres.app/Contents/Versions", "*/bin"),
    ("C:/Program Files/PostgreSQL", "*/bin"),
)
_OTHER_ROUTE = "Or set MONUMENTS_DATABASE_URL to a PostGIS server."
_BY_HAND = (
    "Install both (on Windows: the PostgreSQL installer, then PostGIS from its Stack Builder). If they are in an "
    f"unusual place, set MONUMENTS_POSTGRES_BIN to the folder that holds initdb. {_OTHER_ROUTE}"
)


@dataclass(frozen=True)
class Programs:
    """A folder of PostgreSQL programs."""

    folder: Path
    major: int
    has_postgis: bool


def installations() -> list[Programs]:
    """Every usable PostgreSQL on this machine, newest first. MONUMENTS_POSTGRES_BIN names the only one."""
    found = (_inspect(folder) for folder in dict.fromkeys(_folders()))
    return sorted((p for p in found if p and p.major >= _OLDEST), key=lambda p: p.major, reverse=True)


def require_programs(major: int | None, consent: Callable[[str], bool] | None) -> Programs:
    """Programs with PostGIS, of the `major` version if one is named. They are installed on consent."""
    if programs := usable(major):
        return programs
    command = install_command(major)
    if command is None:
        raise StoreError(
            f"PostgreSQL {major or f'{_OLDEST} or later'} with PostGIS is not installed. {_BY_HAND}"
        )
    if consent is None or not consent(command):
        raise StoreError(
            f"PostGIS is not installed. Run the command again with --yes, or install it with:\n  {command}\n"
            + _OTHER_ROUTE
        )
    # The command is one of this module's own. Its output is progress, so it goes to standard error.
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(command, shell=True, check=False, stdout=sys.__stderr__, env=environment)
    if programs := usable(major):
        return programs
    raise StoreError(f"PostGIS is still missing after:\n  {command}\nSee its messages above. {_OTHER_ROUTE}")


def install_advice() -> str:
    if chosen := os.environ.get("MONUMENTS_POSTGRES_BIN"):
        return f"MONUMENTS_POSTGRES_BIN names {chosen}, and only that is searched. Correct or unset it. {_OTHER_ROUTE}"
    command = install_command()
    return (
        f"Install it with:\n  {command}\n{_OTHER_ROUTE}"
        if command
        else f"It needs PostgreSQL too. {_BY_HAND}"
    )


def install_command(major: int | None = None) -> str | None:
    """The one command that installs PostgreSQL and PostGIS here; None where there is no such command."""
    sudo = "" if is_root() else "sudo "
    if shutil.which("apt-get"):
        major = major or next((programs.major for programs in installations()), None)
        packages = (
            f"postgresql-{major} postgresql-{major}-postgis-3" if major else "postgresql postgresql-postgis"
        )
        return f"{sudo}apt-get update -q; {sudo}apt-get install -qy --no-install-recommends {packages}"
    if shutil.which("dnf"):
        return f"{sudo}dnf install -y postgresql-server postgis"
    if shutil.which("pacman"):
        return f"{sudo}pacman -S --needed --noconfirm postgresql postgis"
    if shutil.which("brew"):
        return "brew install postgresql@17 postgis"
    return None


def usable(major: int | None = None) -> Programs | None:
    return next((p for p in installations() if p.has_postgis and major in (None, p.major)), None)


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("MONUMENTS_POSTGRES_BIN"):
        yield Path(chosen)
        return
    if on_path := shutil.which("initdb"):
        yield Path(on_path).resolve().parent
    for parent, pattern in _USUAL_PLACES:
        yield from Path(parent).glob(pattern)


def _inspect(folder: Path) -> Programs | None:
    server = shutil.which("postgres", path=folder)
    if not server or not shutil.which("initdb", path=folder):
        return None
    version = re.search(r"\d+", _output(server, "--version"))
    if not version:
        return None
    shares = [folder.parent / "share", folder.parent / "share/postgresql", folder.parent / "share/pgsql"]
    if pg_config := shutil.which("pg_config", path=folder):
        shares.append(Path(_output(pg_config, "--sharedir")))
    elif folder.parent.parent == Path("/usr/lib/postgresql"):
        shares.append(Path("/usr/share/postgresql", version[0]))
    has_postgis = any((share / "extension/postgis.control").exists() for share in shares)
    return Programs(folder, int(version[0]), has_postgis)


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
