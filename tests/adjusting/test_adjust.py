"""`adjust` on files: its control, its weights and its hand-over to Star*Net."""

import pytest
from pytest import approx

from registry import AdjustmentSetup, ComputationError, InputError, NotFoundError, View
from registry.service.adjustments import FileAdjustments
from tests.adjusting import made
from tests.shared import PROJECT

PLANE = """kind,at,from,to,value,sigma
distance,,A,C,50.000,0.01
distance,,B,C,40.000,0.01
angle,B,A,C,90 00 00,5
"""
PLANE_CONTROL = "id,northing,easting\nA,0,0\nB,30,0\n"


def adjusted(*files, crs=made.CRS, control=None, **setup):
    setup = AdjustmentSetup(**{"instruments": (f"S7={made.INSTRUMENT}",)} | setup)
    return FileAdjustments().adjust(*files, view=View(crs=crs), control=control, setup=setup)


def places(result):
    return {one.id: (one.northing, one.easting, one.height) for one in result.stations}


def test_a_raw_file_on_true_geometry_comes_back(job, marks):
    result = adjusted(job, control=marks, free=("BM7",))
    for name, place in places(result).items():
        assert place == approx(made.TRUE[name], abs=0.001)
    assert [one.id for one in result.stations if one.held] == ["CP1", "CP2", "CP3"]


def test_a_plane_needs_neither_a_unit_nor_a_registry(monuments, tmp_path):
    (tmp_path / "a.csv").write_text(PLANE)
    (tmp_path / "c.csv").write_text(PLANE_CONTROL)
    asked = "adjust", tmp_path / "a.csv", "--crs", "plane", "--control", tmp_path / "c.csv"
    found = monuments.json(*asked, "--pair", "A:C")
    (station,) = (one for one in found["stations"] if one["id"] == "C")
    assert (station["northing"], station["easting"], found["degrees_of_freedom"]) == approx(
        (30, -40, 1), abs=1e-4
    )
    assert [(pair["start"], pair["end"]) for pair in found["pairs"]] == [("A", "C")]
    (tmp_path / "a.csv").write_text(PLANE.replace("50.000", "50.500"))
    assert not monuments.json(*asked, status=1)["passed"]
    assert monuments.json(*asked, "--reject", "2")["observations"][0]["rejected"]


def test_a_level_sigma_is_per_root_kilometer():
    result = adjusted(made.levels(), crs=None, control="id,height\nBM1,100", sigmas={"level": "2mm"})
    assert [row.sigma for row in result.observations] == approx([0.002 * 0.5**0.5] * 3)
    assert places(result)["BM2"][2] == approx(101 + 0.001 / 3, abs=1e-6)


def test_a_sigma_that_is_asked_for_comes_before_the_instruments():
    bare = "kind,from,to,value\ndistance,A,C,50\ndistance,B,C,40\nazimuth,B,C,270"
    setup = {"instruments": ("T=direction 3, distance 2 mm",), "sigmas": {"distance": "5mm+100ppm"}}
    result = adjusted(bare, crs="plane", control=PLANE_CONTROL, **setup)
    assert [row.sigma for row in result.observations] == approx([0.010, 0.009, 3 * 2**0.5], rel=1e-4)


def test_a_plan_needs_no_values():
    setup = AdjustmentSetup(plan=True, sigmas={"distance": "0.01"})
    result = FileAdjustments().adjust(
        "kind,from,to\ndistance,A,C\ndistance,B,C",
        view=View(crs="plane"),
        control="id,northing,easting\nA,100,0\nB,0,100",
        approximate="id,northing,easting\nC,0,0",
        setup=setup,
    )
    (station,) = (one for one in result.stations if one.id == "C")
    assert (station.sigma_north, station.sigma_east) == approx((0.01, 0.01))


def test_the_cincinnati_book_lands_near_its_compass_rule_answer():
    book, control = (PROJECT / f"seeds/examples/cincinnati_{name}.csv" for name in ("traverse", "control"))
    assert places(adjusted(book, control=control))["T-2"][:2] == approx((419850.0005, 1370660.000), abs=0.01)


def test_the_file_for_starnet_adjusts_to_the_same_answer(tmp_path, marks):
    files = (
        ("main.rw5", made.rw5(seed=1).encode()),
        ("more.csv", b"kind,from,to,value,sigma\nlevel,CP1,T1,6.002,0.003\n"),
    )
    choices = {"view": View(crs=made.CRS), "control": marks}
    choices["setup"] = AdjustmentSetup(
        instruments=(f"S7={made.INSTRUMENT}",), free=("BM7",), reject=("7:slope",)
    )
    ours = FileAdjustments().adjust(*files, **choices)
    assert FileAdjustments().write_starnet(tmp_path / "out.dat", *files, **choices) == []
    again = adjusted(tmp_path / "out.dat", instruments=(), geoid_height=str(made.GEOID))
    assert again.degrees_of_freedom == ours.degrees_of_freedom
    assert again.sum_of_squares == approx(ours.sum_of_squares, rel=0.002)
    for name, place in places(again).items():
        assert place == approx(places(ours)[name], abs=0.0001)


def test_weighted_control_goes_to_starnet_with_and_without_heights(tmp_path, job):
    marks = made.control().replace("781.000", "")
    setup = AdjustmentSetup(instruments=(f"S7={made.INSTRUMENT}",), sigmas={"control": "0.02"})
    choices = {"view": View(crs=made.CRS), "control": marks, "setup": setup}
    ours = FileAdjustments().adjust(job, **choices)
    FileAdjustments().write_starnet(tmp_path / "out.dat", job, **choices)
    again = adjusted(tmp_path / "out.dat", instruments=(), geoid_height=str(made.GEOID))
    assert again.degrees_of_freedom == ours.degrees_of_freedom
    for name, place in places(again).items():
        assert place == approx(places(ours)[name], abs=0.0001)


def test_given_control_takes_the_place_of_the_files():
    data = ".2D\nC A 0 0 ! !\nC B 30.5 0 ! !\nD A-C 50 0.01\nD B-C 40 0.01\nA B-A-C 90-00-00 5"
    assert not adjusted(data, crs="plane").passed
    result = adjusted(data, crs="plane", control=PLANE_CONTROL)
    assert result.passed
    assert any("only the control that was given" in caution for caution in result.cautions)


@pytest.mark.parametrize(
    ("setup", "error", "words"),
    [
        ({"hold": ("CP9",)}, NotFoundError, "No observation names CP9"),
        ({"free": ("T9",)}, NotFoundError, "no such station"),
        ({"instruments": ("S9",)}, NotFoundError, "no instrument 'S9'"),
        ({"sigmas": {"height": "1"}}, InputError, "not a kind"),
        ({"sigmas": {"zenith": "3mm"}}, InputError, "Give seconds"),
        ({"pairs": ("CP1:X",)}, NotFoundError, "two stations"),
        ({"reject": ("999",)}, NotFoundError, "no observation at 999"),
    ],
)
def test_a_choice_that_names_nothing_is_refused(job, marks, setup, error, words):
    with pytest.raises(error, match=words):
        adjusted(job, control=marks, **setup)


def test_one_file_cannot_count_twice(job, marks):
    with pytest.raises(InputError, match="count twice"):
        adjusted(job, ("copy.rw5", job.read_bytes()), control=marks)


def test_the_ppm_of_a_horizontal_distance_does_not_depend_on_the_controls_heights():
    control = "id,northing,easting,height\nA,0,0,1600\nB,30,0,1610\n"
    bare = "kind,from,to,value\ndistance,A,C,50\ndistance,B,C,40\ndistance,A,B,30\nazimuth,B,C,270"
    result = adjusted(
        bare, crs="plane", control=control, instruments=(), sigmas={"distance": "5mm+100ppm", "azimuth": "3"}
    )
    assert [row.sigma for row in result.observations[:3]] == approx([0.010, 0.009, 0.008], rel=1e-4)


def test_an_intersection_by_angles_alone_is_sighted_at_the_height_of_its_control(monkeypatch):
    for name in ("CP1", "CP2", "BM7"):
        monkeypatch.setitem(made.TRUE, name, (*made.TRUE[name][:2], 12_000.0))
    rows = (
        f"angle,{at},{back},BM7,{(made.sight(at, 'BM7', 0, 0)[0] - made.sight(at, back, 0, 0)[0]) % 360:.9f},1"
        for at, back in (("CP1", "CP2"), ("CP2", "CP1"))
    )
    result = adjusted(
        "\n".join(("kind,at,from,to,value,sigma", *rows)), control=made.control().replace("BM7", "X")
    )
    assert places(result)["BM7"][:2] == approx(made.TRUE["BM7"][:2], abs=0.0001)


def test_on_a_plane_a_file_with_no_unit_is_in_that_of_the_others():
    control, shots = (
        ("c.dat", b"C A 5000 7000 ! !\n"),
        ("o.dat", b".UNITS FeetUS\nBM A-B 90-00-00 100 1 0.01\n"),
    )
    result = adjusted(control, shots, crs="plane")
    assert (result.frame.unit, places(result)["B"][:2]) == ("usft", approx((5000, 7100), abs=1e-6))


def test_control_is_held_though_its_name_is_in_other_capitals():
    result = adjusted(PLANE.replace(",A,", ",a,"), crs="plane", control=PLANE_CONTROL)
    assert [one.id for one in result.stations if one.held] == ["a", "B"]
    assert any(caution.startswith("a is taken to be A of") for caution in result.cautions)


def test_a_mark_that_holds_only_its_height_is_named_when_the_network_floats():
    data = "C A 0 0 9 ! ! !\nC B 30 0 9 * * !\nDV A-B 30 90-00-00 0.01 5\n"
    with pytest.raises(ComputationError, match=r"Only A holds .* Only the height is held at B"):
        adjusted(data, crs="plane")


def test_levels_with_no_length_are_weighted_by_the_line_between_their_ends():
    result = FileAdjustments().adjust(
        "kind,from,to,value\nlevel,A,C,1.000\nlevel,B,C,0.005",
        view=View(crs="plane"),
        control="id,northing,easting,height\nA,1000,0,10\nB,0,4000,11",
        approximate="id,northing,easting\nC,0,0",
        setup=AdjustmentSetup(sigmas={"level": "2mm"}),
    )
    assert [row.sigma for row in result.observations] == approx([0.002, 0.004])
    assert places(result)["C"] == (None, None, approx(11.001))


def test_one_file_may_hold_a_marks_position_and_another_its_height():
    plan = "a.dat", b"C A 5000 7000 ! !\nBM A-B 90-00-00 100 1 0.01\n"
    levels = "b.dat", b"E A 50 !\nL A-B 2 100 0.001\n"
    for files in ((plan, levels), (levels, plan)):
        assert places(adjusted(*files, crs="plane"))["B"] == approx((5000, 7100, 52))
    with pytest.raises(InputError, match="hold A at different values"):
        adjusted(plan, levels, ("c.dat", b"E A 50.1 !\n"), crs="plane")


@pytest.mark.parametrize("crs", [made.CRS, "plane"])
def test_a_vector_between_antennas_goes_to_starnet_between_the_marks(tmp_path, marks, crs):
    vector = (made.in_space("T1", 6.5)[0] - made.in_space("CP1", 4.0)[0]) / made.FOOT
    vector = (700, -250, 6 + 6.5 - 4) if crs == "plane" else vector
    table = "kind,from,to,dx,dy,dz,sigma,hi,ht\nvector,CP1,T1,{},{},{},0.01,4,6.5\n".format(*vector)
    view = View(crs=crs, unit="usft")
    FileAdjustments().write_starnet(tmp_path / "out.dat", table, view=view, control=marks)
    again = adjusted(tmp_path / "out.dat", crs=crs, instruments=(), geoid_height=str(made.GEOID))
    assert places(again)["T1"] == approx(made.TRUE["T1"], abs=0.0002)


@pytest.mark.parametrize(("heading", "cell"), [("sigma", "2mm/√km"), ("sigma (mm per root km)", "2")])
def test_a_table_may_give_a_levels_sigma_per_root_kilometer(heading, cell):
    table = f"kind,from,to,value (m),length (km),{heading}\nlevel,A,B,1,4,{cell}\n"
    assert adjusted(table, crs=None, control="id,height\nA,100").observations[0].sigma == approx(0.004)
    with pytest.raises(InputError, match=r"line 2.* needs the length"):
        adjusted(table.replace(",4,", ",,"), crs=None, control="id,height\nA,100")


def test_a_distances_sigma_per_kilometer_is_not_taken_for_a_constant():
    with pytest.raises(InputError, match="ppm"):
        adjusted(PLANE, crs="plane", control=PLANE_CONTROL, sigmas={"distance": "2mm/km"})
