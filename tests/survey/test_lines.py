"""Inverses and reductions, on stations and on the registry's marks."""

from decimal import Decimal

import pytest
from hypothesis import given, strategies as st
from pyproj import Geod, Transformer
from pytest import approx

from registry import ComputationError, InputError, Recovery, View, survey
from registry.geodesy import Unit, find_projection, format_azimuth
from registry.records.codes import Status
from registry.survey import Method, Station
from tests.builders import height, mark, ngs_csv, position, store
from tests.shared import shared
from tests.survey.truth import Ground


@given(
    st.floats(0, 360), st.floats(5, 60_000), st.sampled_from([(32127, 44.0, -121.0), (26949, 35.0, -111.2)])
)
def test_an_inverse_agrees_with_the_truth(azimuth, metres, zone):
    ground = Ground(zone[0], "m", *zone[1:], height=25.0)
    ground.go("A", "B", azimuth, metres)
    a, b = (
        Station(id=p.name, latitude=p.latitude, longitude=p.longitude, ellipsoid_height_m=0)
        for p in ground.places.values()
    )
    projection = find_projection(ground.crs)
    line = survey.inverse(a, b, projection)
    assert line.ellipsoid_distance == approx(metres, abs=1e-6)
    rebuilt = line.grid_azimuth + line.convergence - line.arc_to_chord_seconds / 3600
    assert (rebuilt - azimuth + 180) % 360 == approx(180, abs=1e-6)
    assert survey.reduce(a, b, metres, projection).difference == approx(0, abs=0.0005)


def test_arc_to_chord_has_the_sign_and_size_of_the_textbook_formula():
    """In a transverse Mercator zone, t − T = −ΔN (2 E1 + E2) / 6 R², with eastings from the central meridian."""
    utm = find_projection("UTM 17")
    a, b = (
        Station.on_grid(name, utm, northing, 700_000.0) for name, northing in (("A", 4.4e6), ("B", 4.41e6))
    )
    expected = -10_000 * 3 * 200_000 / (6 * 6_371_700**2) * 206_265
    assert survey.inverse(a, b, utm).arc_to_chord_seconds == approx(expected, rel=0.002)


def test_the_mean_of_two_scale_factors_fails_on_a_long_line_where_simpsons_rule_holds():
    utm = find_projection("UTM 17")
    a, b = (
        Station.on_grid(name, utm, 4.4e6, east, 0.0, 0.0)
        for name, east in (("A", 480_000.0), ("B", 520_000.0))
    )
    true = survey.inverse(a, b, utm).ellipsoid_distance
    assert survey.reduce(a, b, true, utm).difference == approx(0, abs=1e-4)
    assert survey.reduce(a, b, true, utm, Method(rule="mean")).difference == approx(0.131, abs=0.002)


@pytest.mark.parametrize(
    ("crs", "latitude", "longitude"), [("NAD27 OH S", 39.1, -84.5), ("NAD27 MI S", 42.3, -83.7)]
)
def test_on_nad27_the_height_is_above_sea_level(crs, latitude, longitude):
    clarke, projection = Geod(ellps="clrk66"), find_projection(crs, unit="m")
    to_longitude, to_latitude, _ = clarke.fwd(longitude, latitude, 50, 2000)
    heights = {"height_m": 300.0, "geoid_height_m": -34.0}
    a = Station(id="A", latitude=latitude, longitude=longitude, **heights)
    b = Station(id="B", latitude=to_latitude, longitude=to_longitude, **heights)
    on_the_ground = 2000 * (1 + 300 / 6_375_000)
    assert survey.inverse(a, b, projection).ground_distance == approx(on_the_ground, abs=1e-4)
    for method in (Method(), Method.of_manual("knoxville")):
        assert survey.reduce(a, b, on_the_ground, projection, method).difference == approx(0, abs=2e-4)


def test_the_azimuth_and_distance_that_ngs_prints_to_an_azimuth_mark(registry, tmp_path):
    target = {"PID": "AA8007", "LATITUDE": "44 15 06.52969(N)", "LONGITUDE": "121 08 38.42361(W)"}
    registry.import_files(ngs_csv(tmp_path / "marks.csv", {}, target))
    line = registry.inverse("AF8301", "AA8007")
    assert (format_azimuth(line.geodetic_azimuth), round(line.ellipsoid_distance, 3)) == (
        "93°17'03.0\"",
        419.133,
    )


def test_laplace_is_taken_from_the_geodetic_azimuth(samples):
    line = samples.inverse("AF8301", "REDM")
    assert (line.geodetic_azimuth - line.astronomic_azimuth) * 3600 == approx(4.39)
    assert samples.inverse("REDM", "AF8301").astronomic_azimuth is None


def test_a_distance_may_name_its_unit_and_go_either_way(samples):
    assert samples.reduce("AF8301", "REDM", "2,842.629 ift").difference == approx(0, abs=0.0003)
    back = samples.reduce("AF8301", "REDM", 2842.433, View(unit="ift"), from_grid=True)
    assert back.ground_distance == approx(2842.629, abs=0.001)
    assert "look like feet" in samples.reduce("AF8301", "REDM", 2842.629).cautions[0]
    with pytest.raises(InputError, match="US survey feet or international"):
        samples.reduce("AF8301", "REDM", "2842.629 ft")


def test_a_vector_in_a_zone_of_feet_must_name_its_unit(samples):
    with pytest.raises(InputError, match="usually come in meters"):
        samples.apply_vector("AF8301", (402.729, 453.153, 619.027), View(crs="EPSG:6795"))
    far = samples.apply_vector("AF8301", ("402.7286m", "453.1529m", "619.0269m"), View(crs="EPSG:6795"))
    assert (far.northing, far.easting) == approx((278_161.558, 289_229.629), abs=0.002)


def placed(name, latitude=39.1, datum="NAD83(2011)", more=(), **fields):
    exact = {"ellipsoid_height": Decimal("200"), "ellipsoid_height_unit": Unit.METRE}
    about = {key: fields.pop(key) for key in ("method", "accuracy_m", "status", "epoch") if key in fields}
    return mark(
        name,
        zone="OH S",
        state="OH",
        positions=(position(latitude, datum=datum, **exact, **about), *more),
        **fields,
    )


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"method": "SCALED", "datum": "NAD83(1986)"}, "The position of B is SCALED (±180 m)"),
        ({"method": "APPROXIMATE", "accuracy_m": 900}, "The position of B is APPROXIMATE (±900 m)"),
        ({"status": Status.SUPERSEDED}, "position of B is SUPERSEDED"),
        ({"recoveries": (Recovery(date="2020", condition="disturbed"),)}, "B was reported DISTURBED (2020)"),
        ({"recoveries": (Recovery(condition="destroyed"),)}, "B was reported DESTROYED"),
        ({"heights": (height(method="SCALED"),)}, "The height of B is SCALED"),
    ],
)
def test_a_computation_on_an_unfit_mark_says_so(registry, fields, said):
    store(registry, placed("A"), placed("B", 39.11, **fields))
    book = "from,to,azimuth,distance\nA,B,1.27,1110.2\n"
    results = (
        registry.inverse("A", "B"),
        registry.reduce("A", "B", 1110.2),
        registry.traverse(book, View(crs="OH S")),
    )
    for result in results:
        assert said in " ".join(result.cautions)


def test_what_rests_on_a_scaled_position_is_rounded(registry):
    store(registry, placed("A"), placed("B", 39.1123, method="SCALED"))
    line = registry.inverse("A", "B")
    assert (line.grid_distance, line.ellipsoid_distance) == (1370, 1370)
    assert line.grid_bearing.endswith("'00\" E")


def test_marks_meet_on_a_realization_that_both_were_published_on(registry):
    older = position(39.100001, datum="NAD83(1995)", status=Status.SUPERSEDED)
    store(registry, placed("A", more=(older,)), placed("B", 39.11, "NAD83(1995)"))
    line = registry.inverse("A", "B")
    assert (line.frame.datum, line.start.latitude) == ("NAD83(1995)", 39.100001)
    assert "NAD83(1995) position of A is SUPERSEDED" in " ".join(line.cautions)


def test_a_mark_on_nad27_is_transformed_to_meet_one_on_nad83(registry, monkeypatch):
    grids = shared("grids")
    monkeypatch.setenv("MONUMENTS_GRIDS", str(grids))
    store(registry, placed("A", datum="NAD83(1986)"), placed("B", 39.11, "NAD27"))
    line = registry.inverse("A", "B")
    (nadcon,) = grids.rglob("us_noaa_nadcon5_nad27_nad83_1986_conus.tif")
    shifted = Transformer.from_pipeline(f"+proj=gridshift +grids={nadcon}").transform(-84.5, 39.11)
    assert line.ellipsoid_distance == approx(Geod(ellps="GRS80").inv(-84.5, 39.1, *shifted)[2], abs=0.001)
    assert "NAD83(1986) position of B is transformed" in line.cautions[0]


@pytest.mark.parametrize("other", ["NAD83", "NAD83(1986)", "NAD27"])
def test_marks_that_cannot_be_brought_to_one_realization_are_refused(registry, other):
    store(registry, placed("A"), placed("B", 39.11, other))
    with pytest.raises(ComputationError, match=r"A is on NAD83\(2011\) and B is on .* cannot be brought"):
        registry.inverse("A", "B")


def test_heights_on_two_datums_give_no_difference_unless_both_marks_have_one(registry):
    store(
        registry,
        placed("A", heights=(height("200.000"),)),
        placed("B", 39.11, heights=(height("210.200", "NGVD29"),)),
        placed("C", 39.12, heights=(height("220.000"), height("220.190", "NGVD29"))),
    )
    mixed = registry.inverse("A", "B")
    assert mixed.height_difference is None
    assert "A is on NAVD88 and B on NGVD29" in mixed.cautions[0]
    assert registry.inverse("C", "B").height_difference == approx(-9.99)
    assert registry.inverse("A", "C").height_difference == approx(20)


def test_marks_with_no_zone_no_height_or_no_position(registry):
    store(registry, mark("A", positions=(position(),)), mark("B", positions=(position(39.11),)), mark("C"))
    line = registry.inverse("A", "B")
    assert (line.frame.crs, line.ground_distance) == ("UTM 16", None)
    assert "A has no zone" in line.notes[0]
    with pytest.raises(ComputationError, match="A has no height"):
        registry.reduce("A", "B", 1110.0)
    with pytest.raises(ComputationError, match="city:C has no position"):
        registry.inverse("A", "C")
    with pytest.raises(ComputationError, match="at the same place"):
        registry.inverse("A", "a")


def test_the_public_cannot_compute_from_a_restricted_mark(registry):
    store(registry, placed("A"), placed("B", 39.11, restricted=True))
    with pytest.raises(LookupError):
        registry.public().inverse("A", "B")
    with pytest.raises(InputError, match="ends at B, which is not a known mark"):
        registry.public().traverse("from,to,azimuth,distance\nA,B,1.27,1110.2\n", View(crs="OH S"))
