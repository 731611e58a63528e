"""Imports NGS's state files, exports them, and compares the recomputed values with NGS's own.

    python -m benchmarks.ngs_agreement ../shared/data/ngs-shapefiles/*.ZIP

NGS's values are read straight from the files with GDAL, not through the registry's reader.
"""

import csv
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pyogrio import raw

from benchmarks.measuring import scratch_server
from registry import Query, Registry

TOLERANCES = {
    "northing and easting (m)": 0.0015,
    "convergence (seconds)": 0.06,
    "combined factor, from h": 1.05e-8,
    "combined factor, from H + N": 1e-7,
}
COORDINATES, CONVERGENCE, FROM_ELLIPSOID_HEIGHT, FROM_OTHER_HEIGHT = TOLERANCES


@dataclass
class Agreement:
    """`largest` is the largest difference within the tolerance; `beyond` holds the others, by PID."""

    compared: int = 0
    largest: float = 0.0
    beyond: dict[str, float] = field(default_factory=dict)


def compare(registry: Registry, state_file: Path, results: dict[str, Agreement]) -> int:
    """Add one imported state's differences to `results`. Returns how many marks were exported."""
    layer, _, _, columns = raw.read(f"/vsizip/{state_file}", read_geometry=False)
    published = [dict(zip(layer["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "marks.csv")
        registry.export(path, Query(state=published[0]["STATE"]))
        with path.open(encoding="utf-8", newline="") as file:
            computed = {row["id"]: row for row in csv.DictReader(file)}
    for row in published:
        for name, difference in _differences(row, computed[row["PID"]]):
            result = results.setdefault(name, Agreement())
            result.compared += 1
            if difference > TOLERANCES[name]:
                result.beyond[row["PID"]] = difference
            else:
                result.largest = max(result.largest, difference)
    return len(computed)


def _differences(ngs: dict[str, str], ours: dict[str, str]) -> Iterator[tuple[str, float]]:
    def apart(column: str, name: str) -> float:
        return abs(float(ngs[column]) - float(ours[name] or "inf"))

    if not ngs["SPC_CONV"]:  # NGS prints a convergence only for a surveyed position
        return
    yield COORDINATES, max(apart("SPC_NORTH", "northing"), apart("SPC_EAST", "easting"))
    if "*" not in ngs["SPC_CONV"]:  # ten degrees or more overflow NGS's column
        degrees, minutes, seconds = (abs(float(part)) for part in ngs["SPC_CONV"].split())
        sign = -1 if ngs["SPC_CONV"].startswith("-") else 1
        yield (
            CONVERGENCE,
            abs(sign * (degrees * 3600 + minutes * 60 + seconds) - float(ours["convergence"]) * 3600),
        )
    if ngs["SPC_CSF"] and (ngs["ELLIP_HT"] or ngs["ORTHO_HT"]):  # some rest on a height that NGS withholds
        yield (
            FROM_ELLIPSOID_HEIGHT if ngs["ELLIP_HT"] else FROM_OTHER_HEIGHT,
            apart("SPC_CSF", "combined_factor"),
        )


def main(files: list[Path]) -> None:
    results: dict[str, Agreement] = {}
    added = exported = 0
    with scratch_server() as server, Registry(server.url()) as registry:
        for file in files:
            added += registry.import_files(file).added
            exported += compare(registry, file, results)
            print(f"{file.name}: {added:,} marks so far", file=sys.stderr)
    print(f"{len(files)} files, {added:,} marks imported, {exported:,} exported\n")
    print("| Value | Compared | Tolerance | Largest within it | Beyond it |\n|---|---|---|---|---|")
    for name, result in results.items():
        beyond = ", ".join(
            f"{pid} ({difference:.3g})" for pid, difference in list(result.beyond.items())[:12]
        )
        figures = f"{result.compared:,} | {TOLERANCES[name]:g} | {result.largest:.3g}"
        print(f"| {name} | {figures} | {len(result.beyond)}: {beyond} |")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
