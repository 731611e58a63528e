"""Counts what `check` finds in NGS's state files, and times it with a backup, a restore and an undo.

python -m benchmarks.audit ../shared/data/ngs-shapefiles/OH.ZIP
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measuring import scratch_server
from registry import Registry
from registry.records.findings import ERROR


@contextmanager
def timed(label: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{label:<10}{time.perf_counter() - start:7.2f} s")


def main(files: list[Path]) -> None:
    with (
        scratch_server() as server,
        Registry(home=server.home) as registry,
        tempfile.TemporaryDirectory() as folder,
    ):
        backup = Path(folder) / "registry.backup"
        with timed("import"):
            registry.import_files(*files)
        with timed("check"):
            audit = registry.check()
        with timed("changes"):
            registry.changes()
        with timed("backup"):
            registry.backup(backup)
        with timed("restore"):
            registry.restore(backup, replace=True)
        with timed("undo"):
            registry.undo(1)
        print(f"\n{audit.marks:,} marks; the backup has {backup.stat().st_size / 1e6:.1f} MB\n")
    for (severity, rule), count in Counter((found.severity, found.rule) for found in audit.findings).items():
        print(f"{severity:<8}{rule:<18}{count:>8,}")
    for found in audit.findings:
        if found.severity == ERROR:
            print(f"{found.id} {found.rule}: {found.message}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
