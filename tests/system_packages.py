"""Installs what the tests need from the system, saying so first. `scripts/test` runs it."""

import sys

from registry.errors import StoreError
from registry.store.programs import require_programs


def announce(command):
    print(f"PostGIS is missing. Installing it with:\n  {command}", file=sys.stderr)
    return True


if __name__ == "__main__":
    try:
        require_programs(None, announce)
    except StoreError as error:
        sys.exit(str(error))
