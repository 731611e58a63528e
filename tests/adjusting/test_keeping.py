"""Stored surveys and published adjustments: their history, undoing, backup and privacy."""

from dataclasses import replace

import pytest
from pyproj import CRS
from pytest import approx

from registry import (
    AdjustmentSetup,
    ComputationError,
    ConflictError,
    Edit,
    ImportOptions,
    InputError,
    NotFoundError,
    Registry,
    View,
)
from registry.geodesy import transform
from tests.adjusting import made
from tests.adjusting.readers.samples import SAMPLES
from tests.adjusting.reading import read
from tests.builders import height, mark, position, store

HOLD = AdjustmentSetup(hold=("CP1", "CP2", "CP3"), instruments=("S7",))


def test_every_field_comes_back_from_the_store(registry):
    for name in ("table", "starnet", "rtk", "a-file", "gvx"):
        files = [(f"file{place}", text.encode()) for place, text in enumerate(SAMPLES[name], 1)]
        registry.add_surveys(*files, name=name, view=View(unit="m"))
        (stored,) = registry.surveys(name)
        survey = read(*SAMPLES[name])
        assert stored == replace(survey, name=name, unit=survey.unit or "m", changeset=stored.changeset)
        assert registry.survey_files(name) == dict(files)


def test_rejections_and_removals_are_changesets(office, monuments, job, tmp_path):
    assert (
        monuments.json("observations", "add", job, "--name", "Main", "--instrument", "S7")["changeset"] == 3
    )
    assert "already stored" in monuments("observations", "add", job, status=1).stderr
    assert "--reason" in monuments("observations", "reject", "main", "7", status=1).stderr
    assert (
        monuments.json("observations", "reject", "main", "7:slope", "--reason", "wrong prism")["rejected"]
        == 1
    )
    assert "wrong prism" in monuments("observations", "list", "Main").stdout
    asked = "adjust", "--survey", "Main", "--hold", "CP1,CP2,CP3"
    freedom = [monuments.json(*asked, *when)["degrees_of_freedom"] for when in ((), ("--as-of", 3))]
    assert freedom[0] == freedom[1] - 1
    with pytest.raises(ConflictError, match="survey Main has been changed since"):
        office.undo(3)
    monuments("observations", "remove", "Main")
    assert (office.surveys(), len(office.surveys(as_of=4))) == ([], 1)
    office.undo(5)
    office.undo(4)
    assert office.surveys("Main")[0].reasons == {}
    assert [text.text for report in office.changes(2) for text in report.settings] == [
        "Survey Main: 1 observation taken back in (line 7).",
        "Survey Main added.",
        "Survey Main removed.",
        "Survey Main: 1 observation rejected (line 7).",
        "Survey Main added.",
    ]
    monuments("observations", "list", "Main", "--raw", tmp_path, status=1)  # it would overwrite the file


def test_publishing_makes_values_current_and_traceable(office, monuments, job):
    asked = "adjust", job, "--hold", "CP1,CP2,CP3", "--instrument", "S7", "--save", "Main 2026"
    (shift,) = monuments.json(*asked, "--dry-run")["marks"]["shifts"]
    assert (shift["id"], shift["north_m"], shift["east_m"]) == (
        "BM7",
        approx(-0.018, abs=0.001),
        approx(0.012, abs=0.001),
    )
    assert office.last_changeset().number == 2
    assert "1 added, 1 updated" in monuments(*asked).stdout

    old, new = office.get("BM7").positions
    assert (old.status, new.status, new.source) == ("superseded", "current", "adjustment Main 2026")
    assert (float(new.northing), float(new.easting)) == approx(made.TRUE["BM7"][:2], abs=0.001)
    assert 0.001 < new.accuracy_m < 0.01
    assert (office.get("T1").height.method, office.get("CP1").revision) == ("VERT ANG", 2)
    with pytest.raises(NotFoundError):
        office.get("HYD")  # a side shot
    assert "adjustment Main 2026" in " ".join(monuments("show", "T1").stdout.split())
    stored = office.adjustment("main 2026")
    assert any("new height of BM7 is stored but is not current" in hint for hint in stored.result.hints)
    assert (stored.surveys, stored.published) == (("main.rw5",), ("city:BM7", "city:T1"))
    assert stored.result.stations == office.adjust(again="Main 2026").stations
    assert "Held: CP1, CP2, CP3." in monuments("adjustments", "Main 2026").stdout

    with pytest.raises(ConflictError, match="rests on"):
        office.remove_survey("main.rw5")
    office.undo(3)
    assert (office.surveys(), office.adjustments(), len(office.get("BM7").positions)) == ([], [], 1)


def test_a_failed_adjustment_stores_nothing(office, monuments, job):
    monuments(
        "adjust",
        job,
        "--hold",
        "CP1,CP2,CP3,BM7",
        "--sigma",
        "direction=.5,zenith=1,slope=.3mm",
        "--save",
        "X",
        status=1,
    )
    assert office.last_changeset().number == 2


def test_a_station_is_never_published_onto_another_point_of_its_name(office, job):
    store(office, mark("T1", positions=(position(39.2, -84.6),)))
    with pytest.raises(ConflictError, match="seems another point"):
        office.publish_adjustment("X", job, setup=HOLD)
    assert office.publish_adjustment("X", job, setup=HOLD, only=["BM7", "HYD"]).marks.added == 1
    assert office.get("HYD").position.method == "NO CHECK"


def test_a_stored_adjustment_runs_again_on_another_datum(office, job, tmp_path):
    office.publish_adjustment("First", job, setup=HOLD)
    rows = (f"{name},{n - 0.5},{e + 0.25}" for name, (n, e, _) in made.TRUE.items() if name.startswith("CP"))
    (tmp_path / "old.csv").write_text("\n".join(("id,northing,easting", *rows, "")))
    office.import_files(
        tmp_path / "old.csv", options=ImportOptions(crs=made.CRS, unit="usft", datum="NAD83(1986)")
    )
    result = office.adjust(again="First", view=View(datum="NAD83(1986)"))
    (station,) = (one for one in result.stations if one.id == "T1")
    assert result.frame.datum == "NAD83(1986)"
    assert (station.northing, station.easting) == approx((419_749.5, 1_370_700.25), abs=0.002)


def test_values_are_no_better_than_their_transformed_control(office, job):
    office.publish_adjustment("First", job, setup=HOLD)
    view = View(crs="SPCS2022:OH_HAM", datum="NATRF2022")
    result = office.publish_adjustment("New", again="First", view=view).adjustment
    assert any("stored as transformed" in caution for caution in result.cautions)
    # NAD 83's geoid heights would give ellipsoid heights that are 1.2 m off in the new frame.
    assert {station.ellipsoid_height for station in result.stations} == {None}
    old, new = office.get("T1").positions
    assert (new.datum, new.origin, new.accuracy_m) == ("NATRF2022", "transformed", None)
    assert office.get("T1").position == old
    moved = transform(*old.geographic(), "NAD83(2011)", "NATRF2022", ellipsoid_height=211.5)
    assert new.geographic() == approx((moved.latitude, moved.longitude), abs=5e-9)


def test_going_back_to_earlier_control_makes_the_earlier_values_current(office, job):
    office.publish_adjustment("First", job, setup=HOLD)
    office.publish_adjustment(
        "Second",
        again="First",
        control=made.control(CP3=(419_100.01, 1_370_900, 781)),
        setup=AdjustmentSetup(free=("BM7",)),
    )
    office.publish_adjustment("Third", again="First")
    first, second, third = office.get("T1").positions
    assert first.northing == third.northing != second.northing
    assert (office.get("T1").position, third.source) == (third, "adjustment Third")


def test_a_tables_control_is_kept_but_not_carried_to_another_datum(office, job, marks):
    office.publish_adjustment(
        "First", job, control=marks, setup=AdjustmentSetup(instruments=("S7",), free=("BM7",))
    )
    marks.unlink()
    assert office.adjust(again="First").passed
    with pytest.raises(InputError, match="does not carry over"):
        office.adjust(again="First", view=View(datum="NAD83(1986)"))


def test_a_backup_holds_it_all(office, job, databases, tmp_path):
    office.publish_adjustment("First", job, setup=HOLD)
    office.reject_observations("main.rw5", ["7"], "a test")
    office.backup(tmp_path / "all.backup")
    with Registry(databases.holding()) as copy:
        copy.restore(tmp_path / "all.backup")
        assert (copy.surveys(), copy.surveys(as_of=3)) == (office.surveys(), office.surveys(as_of=3))
        assert copy.adjustment("First") == office.adjustment("First")
        assert copy.survey_files("main.rw5") == {"main.rw5": job.read_bytes()}


def test_the_public_learns_nothing_of_a_restricted_mark_that_was_held(office, job):
    office.edit("CP3", Edit(restricted=True))
    office.publish_adjustment("First", job, setup=HOLD, reason="Tied to CP3")
    public = office.public()
    for asked in (public.surveys, public.adjustments, lambda: public.adjust(again="First")):
        with pytest.raises(InputError, match="public view"):
            asked()
    assert "CP3" not in repr((public.changes(), public.get("T1"), public.history("T1")))
    assert "main.rw5" not in repr(public.changes())


def test_repeated_levels_show_the_benchmark_that_sinks(registry, monuments):
    store(registry, mark("BM1", heights=(height("100.000"),)))
    for year, sunk in ((2020, 0), (2022, 0.010), (2024, 0.020)):
        registry.add_surveys((f"{year}.csv", made.levels(sunk).encode()), date=f"{year}-07-01")
    asked = "--hold", "BM1", "--sigma", "level=1mm"
    sinking, steady = monuments.json("movement", *asked)["marks"]
    assert (sinking["mark"], sinking["moved"], sinking["rate_mm"]) == ("BM2", True, approx(-5, abs=0.02))
    assert (steady["mark"], steady["moved"]) == ("BM3", False)
    published = monuments.json("adjust", "--survey", "2024.csv", *asked, "--save", "Levels")
    assert sinking["statement"] in published["cautions"]
    assert (registry.get("BM2").height.method, registry.get("BM2").height.datum) == ("ADJUSTED", "NAVD88")
    assert registry.get("BM2").height.metres == approx(100.9803, abs=0.0001)


def test_a_stored_survey_keeps_the_unit_that_it_was_read_in(monuments, tmp_path):
    files = {"a": "kind,from,to,value,sigma\nlevel,A,B,2,0.01\n", "c": "id,height\nA,100\n"}
    files["b"] = files["a"].replace("A,B", "B,C")
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    monuments("observations", "add", tmp_path / "a.csv", "--unit", "usft")
    found = monuments.json("adjust", tmp_path / "b.csv", "--survey", "a.csv", "--control", tmp_path / "c.csv")
    assert found["frame"]["unit"] == "usft"
    assert [one["height"] for one in found["stations"]] == approx([100, 102, 104])


def test_levels_of_one_week_give_no_rate_and_stop_nothing(registry):
    store(registry, mark("BM1", heights=(height("100.000"),)))
    files = {"2020-07-01": made.levels().replace("BM3", "TP"), "2024-07-01": made.levels(0.02)}
    for day, text in (files | {"2024-07-02": made.levels(0.0202)}).items():
        registry.add_surveys((day, text.encode()), date=day)
    setup = AdjustmentSetup(hold=("BM1",), sigmas={"level": "1mm"})
    assert [(one.mark, one.moved) for one in registry.movement(setup)] == [("BM2", True)]
    assert (
        registry.publish_adjustment("X", surveys=["2024-07-01", "2024-07-02"], setup=setup).marks.added == 2
    )


def test_a_surveys_coordinates_are_not_held_in_another_crs_of_the_same_name(registry):
    def site(easting):
        definition = f"+proj=tmerc +lat_0=39 +lon_0=-84.5 +x_0={easting} +datum=NAD83 +units=m"
        return View(crs=CRS(definition).to_wkt())

    registry.add_surveys(("a.dat", b"C A 1000 1000 ! !\nBM A-B 90-00-00 100 1 0.01\n"), view=site(0))
    setup = AdjustmentSetup(geoid_height="-34", project_height="34")
    assert registry.adjust(surveys=["a.dat"], view=site(0), setup=setup).stations[1].easting == approx(1100)
    with pytest.raises(ComputationError, match="gives its azimuths in"):
        registry.adjust(surveys=["a.dat"], view=site(500), setup=setup)
