"""The commands, as a user runs them."""

import csv
import json
import os
import re
import subprocess
import sys

import pytest
import typer

import registry as package
from registry import Description, Recovery
from registry.cli import application
from tests.builders import mark, ngs_csv, store
from tests.shared import PROJECT

# The columns that scripts may rely on, in their order.
COLUMNS = [
    "id",
    "network",
    "name",
    "latitude",
    "longitude",
    "datum",
    "epoch",
    "position_method",
    "zone",
    "northing",
    "easting",
    "unit",
    "scale_factor",
    "convergence",
    "elevation_factor",
    "combined_factor",
    "height",
    "height_unit",
    "vertical_datum",
    "ellipsoid_height",
    "geoid_height",
    "condition",
    "last_recovered",
    "description",
    "position_status",
    "position_accuracy_m",
    "height_status",
    "height_accuracy_m",
    "note",
]


@pytest.fixture
def redmond(monuments, tmp_path):
    target = {"PID": "AA8007", "LATITUDE": "44 15 06.52948(N)", "LONGITUDE": "121 08 38.42508(W)"}
    report = monuments.json("import", ngs_csv(tmp_path / "marks.dat", {}, target))
    assert [report[key] for key in ("added", "updated", "unchanged", "rejected", "changeset")] == [
        2,
        0,
        0,
        0,
        1,
    ]
    return monuments


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_show_prints_what_ngs_prints(redmond):
    words = " ".join(redmond("show", "af8301").stdout.split())
    assert "SPC OR S 287,409.917 1,448,144.087 m 1.00007385 -0°26'39.0\"" in words
    assert "SPC OR S 0.99985650 1.00007385 0.99993034" in words
    assert "UTM 10 4,901,531.409 647,753.722 m 0.99986849 +1°17'30.2\"" in words
    assert "936.440 m = 3,072.30 usft" in words
    assert "10TFQ4775301531" in words


def test_show_as_json(redmond):
    shown = redmond.json("show", "AF8301")
    assert {key: shown["positions"][0][key] for key in ("datum", "ellipsoid_height", "status")} == {
        "datum": "NAD83(2011)",
        "ellipsoid_height": 915.319,
        "status": "current",
    }
    assert [shown["heights"][0][key] for key in ("kind", "datum", "value", "unit")] == [
        "orthometric",
        "NAVD88",
        936.44,
        "m",
    ]
    assert list(shown["computed"])[: len(COLUMNS)] == COLUMNS


def test_find_gives_distance_and_bearing(redmond):
    assert "419 m  S 86°43' E" in redmond("find", "--near", "AF8301", "--radius", "2km").stdout
    in_feet = redmond("find", "--near", "AF8301", "--radius", "2km", "--unit", "ift").stdout
    assert re.search(r"1,37[3-6] ift  S 86°43' E", in_feet)
    assert [row["id"] for row in redmond.json("find", "--near", "AF8301", "--radius", "400m")] == ["AF8301"]


def test_export(redmond, tmp_path):
    redmond("export", tmp_path / "out.csv")
    row = rows_of(tmp_path / "out.csv")[1]
    assert list(row)[: len(COLUMNS)] == COLUMNS
    assert (row["latitude"], row["height"], row["position_status"]) == (
        "44.2520300139",
        "936.44",
        "published",
    )
    redmond("export", tmp_path / "out.geojson", "--near", "AF8301", "--limit", "1")
    (feature,) = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"] == [-121.1492459, 44.25203]
    assert feature["properties"]["locator_accuracy_m"] == 2


def test_a_failed_export_leaves_the_old_file(redmond, tmp_path):
    (tmp_path / "out.csv").write_text("earlier")
    assert "Atlantis" in redmond("export", tmp_path / "out.csv", "--crs", "Atlantis", status=1).stderr
    assert (tmp_path / "out.csv").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["marks.dat", "out.csv"]
    assert "Cannot write" in redmond("export", tmp_path / "nowhere/out.csv", status=1).stderr


def test_users_text_stays_text(monuments, registry, tmp_path):
    description = Description(text="[bold]red[/bold] \x1b[2J cleared")
    store(registry, mark("=1+1", descriptions=(description,), recoveries=(Recovery(condition="destroyed"),)))
    sheet = monuments("show", "=1+1").stdout
    assert "[bold]red[/bold]" in sheet and "\x1b" not in sheet and "*** DESTROYED" in sheet
    monuments("export", tmp_path / "out.csv")
    assert rows_of(tmp_path / "out.csv")[0]["id"] == "'=1+1"


def test_refusals_and_bad_usage(monuments):
    assert "in quotes" in monuments("find", "brass", "disk", status=2).output
    result = monuments("show", "ZZ9999", status=1)
    assert (result.stdout, "no mark 'ZZ9999'" in result.stderr) == ("", True)
    assert "No such file" in monuments("import", "absent.zip", status=1).stderr
    assert "--near" in monuments("find", "--radius", "2km", status=1).stderr
    monuments("show", status=2)


def test_the_demo_has_a_registry_of_its_own(monuments):
    assert "287,409.917" in monuments("demo", "--no-serve").stdout
    assert monuments.json("db", "status")["marks"] == 0
    assert monuments.json("--demo", "show", "6903", "--unit", "usft")["computed"][
        "northing"
    ] == pytest.approx(419784.372, abs=1e-5)
    assert monuments.json("db", "status", "--demo")["marks"] == 24 + 151


def test_help_loads_no_heavy_library():
    script = "import sys; from registry.cli import application; application(); print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", script], text=True, cwd=PROJECT, env=os.environ
    ).split()
    assert not {"numpy", "sqlalchemy", "pyproj", "psycopg"} & set(loaded)


def test_every_command_has_an_example():
    def leaves(command):
        children = getattr(command, "commands", None)
        return [leaf for child in children.values() for leaf in leaves(child)] if children else [command]

    assert [c.name for c in leaves(typer.main.get_command(application())) if "Example: `" not in c.help] == []


def test_every_exported_name_exists():
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__


def test_the_overview_lists_every_command():
    listed = subprocess.check_output([sys.executable, "-m", "registry", "--help"], text=True, cwd=PROJECT)
    assert [
        name for name in typer.main.get_command(application()).commands if f"\n  {name} " not in listed
    ] == []
