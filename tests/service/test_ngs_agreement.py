"""Recomputed values against NGS's own. `benchmarks/ngs_agreement.py` does the same for every state."""

import pytest

from benchmarks.ngs_agreement import TOLERANCES, compare
from tests.shared import shared


@pytest.mark.parametrize(
    ("state", "marks"),
    [("DC", 963), ("NH", 1713), ("HI", 3435), ("CT", 4459)],
    ids=["another state's zone", "transverse Mercator", "PA11 and local heights", "Lambert"],
)
def test_a_state(registry, state, marks):
    file, results = shared(f"data/ngs-shapefiles/{state}.ZIP"), {}
    assert registry.import_files(file).added == marks
    assert compare(registry, file, results) == marks
    assert {name: result.beyond for name, result in results.items()} == {name: {} for name in TOLERANCES}
