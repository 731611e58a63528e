"""CSV and GeoPackage beside ogr2ogr's copies of gis.monuments, and `check` beside the CSV. Whole processes, in turns.

python -m benchmarks.table_export ../shared/data/ngs-shapefiles/OH.ZIP
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Cost, cost_of, median_cost, monuments, scratch_server

_ROUNDS = 5


def one_round(url: str) -> list[Cost]:
    database, view = ("--database", url), (f"PG:{url}", "gis.monuments")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            cost_of("ogr2ogr", folder / "peer.csv", *view),
            monuments("export", folder / "marks.csv", *database),
            monuments("export", folder / "feet.csv", "--unit", "usft", *database),
            monuments("check", *database, statuses=(0, 1)),
            cost_of("ogr2ogr", folder / "peer.gpkg", *view),
            monuments("export", folder / "marks.gpkg", *database),
        ]


def main(files: list[Path]) -> None:
    with scratch_server() as server:
        monuments("import", *files, "--database", server.url())
        marks = server.status().marks or 0
        rounds = [one_round(server.url()) for _ in range(_ROUNDS)]
    print(f"{marks:,} marks; the median of {len(rounds)} runs")
    peer_table, table, computed, check, peer_layer, layer = map(median_cost, zip(*rounds, strict=True))
    print(f"ogr2ogr, CSV: {peer_table}")
    print(f"  in the office's view: {table.beside(peer_table)}")
    print(f"  in another unit: {computed.beside(peer_table)}")
    print(f"ogr2ogr, GeoPackage: {peer_layer}")
    print(f"  in the office's view: {layer.beside(peer_layer)}")
    print(f"check, beside the CSV in the office's view: {check.beside(table)}")
    print(f"check, beside the CSV in another unit: {check.beside(computed)}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
