"""Finds `seeds/` and `migrations/`: inside the package in a wheel, beside it in a checkout."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "seeds").is_dir() else _PACKAGE.parent

SEEDS = _ROOT / "seeds"
MIGRATIONS = _ROOT / "migrations"


def seed_table(name: str) -> list[dict[str, str]]:
    """The rows of a table in `seeds/`. Lines that start with # are its notes."""
    with (SEEDS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))
