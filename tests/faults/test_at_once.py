"""Work that overlaps gives the results of work done in turn."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor

from registry import Registry
from tests.builders import ngs_csv
from tests.faults.conftest import MARKS, finished, python


def test_two_first_starts_that_import_the_same_file(home, tmp_path):
    file = ngs_csv(tmp_path / "a.csv")
    both = [python("-m", "registry", "import", file, "--json", home=home) for _ in range(2)]
    reports = [json.loads(finished(process)[0]) for process in both]
    assert sorted((report["added"], report["unchanged"]) for report in reports) == [(0, 1), (1, 0)]
    with Registry(home=home) as registry:
        assert (registry.count(), registry.last_changeset().number) == (1, 1)


def test_two_imports_of_different_ages(registry, tmp_path):
    files = [
        ngs_csv(
            tmp_path / f"{year}.csv",
            *({"PID": f"ZZ{n:04d}", "DATA_DATE": year, "ORTHO_HT": year} for n in range(300)),
        )
        for year in ("2025", "2026")
    ]
    with ThreadPoolExecutor() as threads:
        reports = list(threads.map(registry.import_files, files))
    assert sorted((r.changeset, r.added, r.updated) for r in reports) == [(1, 300, 0), (2, 0, 300)]
    assert {entry.computed.height for entry in registry.find()} == {2026}


def test_an_export_does_not_see_an_edit_made_while_it_runs(registry, many_marks, tmp_path):
    registry.import_files(many_marks)
    last = f"ZZ{MARKS - 1}"
    edit = ngs_csv(
        tmp_path / "edit.csv", {"PID": last, "DATA_DATE": "20260601", "ORTHO_HT": "1.000"}, {"PID": "ZZ9999"}
    )
    registry.export(
        tmp_path / "out.csv", progress=lambda task, done, total: done and registry.import_files(edit)
    )
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), rows[-1]["id"], rows[-1]["height"]) == (MARKS, last, "936.44")
    assert registry.show(last).computed.height == 1
