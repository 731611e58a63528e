"""Whole processes: the import of one state, `show` of one of its marks, and `--help`.

python -m benchmarks.commands ../shared/data/ngs-shapefiles/OH.ZIP
"""

import compileall
import statistics
import sys
from pathlib import Path

import registry
from benchmarks.measuring import monuments, scratch_server

RUNS = 9


def main(file: Path) -> None:
    compileall.compile_dir(Path(registry.__file__).parent, quiet=1)  # as an installation does
    with scratch_server() as server:
        database = "--database", server.url()
        print(f"import {file.name}: {monuments('import', file, *database).seconds:.1f} s")
        with registry.Registry(server.url()) as opened:
            name = opened.find(registry.Query(control="both", limit=1))[0].mark.id
        for arguments in (("show", name, *database), ("--help",)):
            seconds = statistics.median(monuments(*arguments).seconds for _ in range(RUNS))
            print(f"{arguments[0]}: {seconds:.2f} s, the median of {RUNS}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
