"""The real data in ../shared, which is read in place and is no part of the project."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]
SHARED = PROJECT.parent / "shared"


def shared(relative):
    """A path in ../shared. Without it the test is skipped, or under CI fails."""
    path = SHARED / relative
    if not path.exists():
        reason = f"needs ../shared/{relative}"
        if os.environ.get("CI"):
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
    return path
