"""Each export format's time and memory, for a tenth of the marks and for all.

python -m benchmarks.exports ../shared/data/ngs-shapefiles/*.ZIP
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import monuments, scratch_server

_TABLES_AND_LAYERS = ("csv", "xlsx", "gpkg", "shp", "geojson", "kml", "gpx")
_ONE_GRID = ("txt", "dxf", "xml")


def main(files: list[Path]) -> None:
    with scratch_server() as server:
        database = "--database", server.url()
        monuments("import", *files, *database)
        marks = server.status().marks or 0
        print(f"{marks:,} marks")
        for suffix in _TABLES_AND_LAYERS + _ONE_GRID:
            with tempfile.TemporaryDirectory() as folder:
                crs = ("--crs", "NE") if suffix in _ONE_GRID else ()  # a Lambert zone takes any longitude
                command = "export", str(Path(folder, f"marks.{suffix}")), *crs, *database
                tenth, whole = monuments(*command, "--limit", str(marks // 10)), monuments(*command)
            print(
                f"{suffix:8}{whole.seconds:6.1f} s ({whole.processor_seconds:.1f} s in Python), "
                f"{whole.megabytes:.0f} MB; a tenth {tenth.megabytes:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
