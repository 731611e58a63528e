"""Where things lie on this machine: the user's home for registries, and the program's own data."""

import csv
import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# `seeds/` and `migrations/` are inside the package in a wheel, and beside it in a checkout.
_ROOT = _PACKAGE if (_PACKAGE / "seeds").is_dir() else _PACKAGE.parent

SEEDS = _ROOT / "seeds"
MIGRATIONS = _ROOT / "migrations"


def seed_table(name: str) -> list[dict[str, str]]:
    """The rows of a table in `seeds/`. Lines that start with # are its notes."""
    with (SEEDS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def default_home() -> Path:
    """MONUMENTS_HOME, else the user's data folder. Root's is one that the server's account can reach."""
    if chosen := os.environ.get("MONUMENTS_HOME"):
        return Path(chosen).expanduser().absolute()
    if is_root():
        return Path("/var/lib/monuments")
    from platformdirs import user_data_path

    return user_data_path("monuments", appauthor=False)


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0
