"""Import beside ogr2ogr, then the export of all marks beside that of a tenth.

python -m benchmarks.bulk ../shared/data/ngs-shapefiles/*.ZIP
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import cost_of, monuments, scratch_server


def peer_seconds(files: list[Path]) -> float:
    """ogr2ogr with COPY, into one flat table with no checks."""
    with scratch_server() as server:
        options = "--config", "PG_USE_COPY", "YES", "-append", "-nln", "flat", "-f", "PostgreSQL"
        return sum(
            cost_of("ogr2ogr", *options, f"PG:{server.url()}", f"/vsizip/{file}").seconds for file in files
        )


def main(files: list[Path]) -> None:
    peer = peer_seconds(files)
    with scratch_server() as server, tempfile.TemporaryDirectory() as folder:
        database = "--database", server.url()
        ours, marks = monuments("import", *files, *database), server.status().marks or 0
        print(f"Import of {marks:,} marks: ogr2ogr {peer:.1f} s, registry {ours.seconds:.1f} s")
        print(
            f"  ratio {ours.seconds / peer:.1f}; {ours.processor_seconds:.1f} s in Python; {ours.megabytes:.0f} MB",
            flush=True,
        )
        out = Path(folder, "marks.csv")
        tenth, whole = (
            monuments("export", out, "--limit", str(marks // 10), *database),
            monuments("export", out, *database),
        )
        print(f"Export: a tenth {tenth.seconds:.1f} s and {tenth.megabytes:.0f} MB")
        print(
            f"  all {whole.seconds:.1f} s and {whole.megabytes:.0f} MB; ratio {whole.seconds / tenth.seconds:.1f}"
        )


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
