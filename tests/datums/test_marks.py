"""Which value a mark is given in a datum that is asked for, and what is said of it."""

import math
import re
from decimal import Decimal

import pytest

from registry import ComputationError, InputError, View
from registry.geodesy import Unit, find_projection
from registry.records.codes import HeightKind, Status
from tests.builders import configure, height, mark, position, store
from tests.datums.conftest import rows_of
from tests.datums.real import apart
from tests.shared import shared

# NCAT's first row, in Utah.
NAD27, NAD83_1986 = (39.6242023, -111.8684165), (39.6241567991, -111.8691832001)
COURT_HOUSE = {"Court house": {"datum": "NGVD29", "offset": -431.29, "unit": "usft"}}


def with_height(metres, **fields):
    return {"ellipsoid_height": Decimal(metres), "ellipsoid_height_unit": Unit.METRE} | fields


def test_a_published_value_comes_first_and_needs_no_grid(registry):
    registry.import_files(shared("data/datasheets/CO_2019_KK1446.txt"))
    entry = registry.show("KK1446", View(datum="NAD 27", vertical_datum="NGVD 29"))
    row = entry.computed
    assert (row.datum, row.position_status, row.vertical_datum, row.height_status) == (
        "NAD27",
        "superseded",
        "NGVD29",
        "superseded",
    )
    assert entry.position in entry.mark.positions and entry.height in entry.mark.heights and not entry.steps
    assert entry.projection.datum.family == "NAD27"
    harn = registry.show("KK1446", View(datum="NAD83(HARN)"))
    assert (harn.computed.datum, harn.computed.position_status) == ("NAD83(HARN)", "published")
    assert "published as NAD83(1992)" in harn.computed.note


def test_a_transformed_position_says_how_and_includes_its_own_accuracy(registry, monuments, real_grids):
    store(
        registry,
        mark(
            zone="UT C",
            state="UT",
            positions=(position(*NAD83_1986, "NAD83(1986)", accuracy_m=2.0),),
            heights=(height("1500"),),
        ),
    )
    shown = monuments.json("show", "1", "--datum", "NAD27", "--unit", "usft")
    row = shown["computed"]
    assert apart((row["latitude"], row["longitude"]), NAD27) < 0.0001
    assert (row["position_status"], row["position_accuracy_m"]) == (
        "transformed",
        pytest.approx(math.hypot(2, 1.43), abs=1e-4),
    )
    assert (row["northing"], row["easting"]) == pytest.approx(
        find_projection("EPSG:32043").to_grid(*NAD27), abs=0.001
    )
    assert row["elevation_factor"] == pytest.approx(6_374_100 / (6_374_100 + 1500), abs=1e-8)
    assert len(shown["steps"]) == 1 and "nad27_nad83_1986_conus.tif" in shown["steps"][0]
    assert "nad27_nad83_1986_conus.tif" in monuments("show", "1", "--datum", "NAD27").stdout


def test_a_grid_position_moves_to_the_1927_zone_of_its_name(registry, real_grids):
    registry.load_samples()
    configure(registry, crs="EPSG:3735", datum_tags={"NAD83": "NAD83(1995)"})
    row = registry.show("6903", View(datum="NAD27")).computed
    assert (row.zone, row.unit) == ("OH S", "usft")
    assert row.easting - 1369818.747 == pytest.approx(
        2_000_000 - 1_968_500, abs=100
    )  # the false eastings differ
    assert "office's settings take NAD83 as NAD83(1995)" in row.note


def test_a_survey_transformed_beats_a_position_scaled_in_the_datum(registry, real_grids):
    scaled = position(39.62, -111.87, "NAD83(1986)", method="SCALED")
    store(
        registry,
        mark("both", positions=(scaled, position(*NAD27, "NAD27"))),
        mark("scaled", positions=(scaled,)),
    )
    row = registry.show("both", View(datum="NAD83(1986)")).computed
    assert apart((row.latitude, row.longitude), NAD83_1986) < 0.0001
    row = registry.show("scaled", View(datum="NAD27")).computed
    assert (row.position_accuracy_m, row.latitude, row.position_method) == (180, 39.62, "SCALED")


def test_a_superseded_position_is_started_from_only_when_the_current_one_cannot_be(registry, real_grids):
    old = position(*NAD83_1986, "NAD83(1986)", status=Status.SUPERSEDED)
    store(registry, mark(positions=(position(39.62416, -111.86918), old)))
    row = registry.show("1", View(datum="NAD27")).computed
    assert apart((row.latitude, row.longitude), NAD27) < 0.0001
    assert "from the superseded NAD83(1986) position" in row.note


def test_show_refuses_and_an_export_keeps_the_row(registry, monuments, real_grids, tmp_path):
    store(
        registry,
        mark("1", positions=(position(*NAD27, "NAD27"),)),
        mark("2", positions=(position(datum="NAD83"),), heights=(height(),)),
        mark("3", positions=(position(),)),
    )
    assert "monuments grids fetch" in monuments("show", "3", "--datum", "NAD83(1986)", status=1).stderr
    assert "names no realization" in monuments("show", "3", "--datum", "NAD83", status=1).stderr
    result = monuments("export", tmp_path / "a.csv", "--datum", "NAD83(1986)")
    good, plain, gridless = rows_of(tmp_path / "a.csv")
    assert "2 marks" in result.stderr and good["position_status"] == "transformed"
    assert [(row["latitude"], row["datum"], row["northing"]) for row in (plain, gridless)] == [
        ("", "", "")
    ] * 2
    assert (
        "no realization" in plain["note"] and plain["height"] == "200" and "not installed" in gridless["note"]
    )


def test_the_offices_datums_give_way_to_the_published_value(registry):
    store(registry, mark(positions=(position(*NAD27, "NAD27"),), heights=(height(datum="NGVD29"),)))
    configure(registry, datum="NAD83(2011)", vertical_datum="NAVD88", geoid="GEOID18")
    entry = registry.show("1")
    assert (entry.computed.datum, entry.computed.vertical_datum, entry.refusals) == ("NAD27", "NGVD29", ())
    assert (
        "not in the office's datum" in entry.computed.note
        and "not on the office's datum" in entry.computed.note
    )
    for view in (View(datum="NAD83(2011)"), View(vertical_datum="NAVD88"), View(geoid="GEOID18")):
        with pytest.raises(ComputationError, match="not installed"):
            registry.show("1", view)


def test_the_offices_datum_is_met_where_it_can_be(registry, real_grids):
    store(registry, mark(positions=(position(*NAD27, "NAD27"),)))
    configure(registry, datum="NAD83(1986)")
    assert registry.show("1").computed.position_status == "transformed"
    assert registry.show("1", View(crs="EPSG:32043")).computed.datum == "NAD27"


def test_a_stored_velocity_changes_the_epoch(registry):
    registry.load_samples()
    row = registry.show("REDM", View(datum="IGS08 epoch 2005.00")).computed
    assert (
        apart(
            (row.latitude, row.longitude), (44 + 15 / 60 + 35.16273 / 3600, -(121 + 8 / 60 + 52.37145 / 3600))
        )
        < 0.001
    )
    assert (row.epoch, row.ellipsoid_height) == (2005, pytest.approx(3018.130 * 0.3048, abs=0.001))
    with pytest.raises(ComputationError, match="--velocity"):
        registry.show("AF8301", View(epoch=2020))
    assert registry.show("AF8301", View(epoch=2020, velocity="zero")).computed.epoch == 2020
    assert registry.show("AF8301", View(epoch=2010)).computed.position_status == "published"


def test_a_local_datum_is_a_constant_offset(registry, real_grids):
    registry.load_samples()
    registry.configure(local_vertical_datums=COURT_HOUSE)
    plain, local = (
        registry.show("6903", View(vertical_datum=name)).computed for name in (None, "court house")
    )
    assert (local.height, local.vertical_datum, local.height_status) == (
        pytest.approx(454.34),
        "Court house",
        "transformed",
    )
    assert local.combined_factor == plain.combined_factor
    store(
        registry,
        mark(positions=(position(35.96, -83.92),), heights=(height("500", "Court house", Unit.US_FOOT),)),
    )
    row = registry.show("1", View(vertical_datum="NAVD88")).computed
    assert row.height == pytest.approx(500 + 431.29 - 0.135 / 0.3048, abs=0.002)
    with pytest.raises(InputError, match="monuments settings"):
        registry.show("1", View(vertical_datum="Post office"))


def test_a_list_labels_transformed_values_and_rounds_them(registry, monuments):
    heights = (height("200.000", "NGVD29"),)
    store(registry, mark(positions=(position(method="ADJUSTED", epoch=2010.0),), heights=heights))
    registry.configure(local_vertical_datums={"City": "NGVD29 - 431.29 usft"})
    listed = monuments("find", "--datum", "ITRF2014", "--vertical-datum", "City").stdout
    assert "ITRF2014 ADJUSTED TRANSFORMED" in listed
    (shown,) = re.findall(r" (\d+\.\d{3}) m City TRANSFORMED", listed)
    assert float(shown) == pytest.approx(200 - 431.29 * 1200 / 3937, abs=0.001)


def test_a_height_is_looked_up_at_the_nad_83_position(registry, install):
    install("vertcon_3")
    old = (height("100", "NGVD29", accuracy_m=0.03),)
    store(
        registry,
        mark("27", positions=(position(*NAD27, "NAD27"),), heights=old),
        mark("83", positions=(position(*NAD83_1986),), heights=old),
        mark("none", heights=old),
    )
    view = View(vertical_datum="NAVD88")
    with pytest.raises(ComputationError, match=r"looked up at the NAD 83 position.*grids fetch"):
        registry.show("27", view)
    with pytest.raises(ComputationError, match="no position"):
        registry.show("none", view)
    install("nad27_nad83_1986_conus")
    first, second = (registry.show(name, view) for name in ("27", "83"))
    assert first.computed.height == second.computed.height
    assert first.computed.height_accuracy_m == pytest.approx(
        math.hypot(0.03, 1.96 * first.height_sigma_m), abs=1e-4
    )


def test_a_geoid_model_joins_ellipsoid_and_orthometric_heights(registry, real_grids):
    n = -40.2285  # the node of GEOID18 at 18.3 N, 66 W, as GDAL reads it
    store(
        registry,
        mark("h", positions=(position(18.3, -66.0, **with_height("100")),)),
        mark("H", positions=(position(18.3, -66.0),), heights=(height("100", "PRVD02"),)),
        mark("old", positions=(position(18.3, -66.0, "NAD83(1993)", **with_height("100")),)),
    )
    row = registry.show("h", View(geoid="GEOID18")).computed
    assert (row.height, row.vertical_datum, row.height_status) == (
        pytest.approx(100 - n),
        "PRVD02",
        "transformed",
    )
    assert (row.geoid_height, row.geoid_model) == (n, "GEOID18") and "Warning" not in row.note
    row = registry.show("H", View(geoid="GEOID18", vertical_datum="ellipsoid")).computed
    assert (row.height, row.ellipsoid_height) == pytest.approx((100 + n, 100 + n))
    assert row.ellipsoid_height_status == "transformed"
    row = registry.show("old", View(geoid="GEOID18")).computed
    assert "GEOID18 belongs with NAD83(2011), not NAD83(1993)" in row.note and row.height_accuracy_m >= 0.2
    row = registry.show("old", View(geoid="GEOID18", datum="NAD83(2011)")).computed
    assert "Warning" not in row.note and row.height == pytest.approx(row.ellipsoid_height - n, abs=0.001)
    for name, target in (("h", "PRVD02"), ("H", "ellipsoid")):
        with pytest.raises(ComputationError, match="--geoid"):
            registry.show(name, View(vertical_datum=target))


def test_a_geoid_height_published_in_the_model_needs_no_grid(registry):
    registry.load_samples()
    assert registry.show("AF8301", View(geoid="GEOID12B")).computed.geoid_height == -21.118


def test_an_elevation_factor_borrows_a_geoid_height_and_says_whose(registry, install):
    def lender(name, latitude, metres, **fields):
        return mark(
            name,
            positions=(position(latitude),),
            heights=(height(metres, None, kind=HeightKind.GEOID),),
            **fields,
        )

    def geoid_and_note():
        entry = registry.show("bare")
        assert entry.computed.geoid_height is None
        return entry.factor_height_m - 200, entry.computed.note

    store(
        registry,
        mark("bare", zone="OH S", positions=(position(),), heights=(height(),)),
        lender("far", 39.4, "-20"),
    )
    install("g1999u07")
    metres, note = geoid_and_note()
    assert metres == pytest.approx(-34.1, abs=0.1) and "GEOID99" in note
    configure(registry, geoid_height_m=-33.0)
    assert geoid_and_note()[0] == -33
    store(
        registry,
        lender("near", 39.2, "-32"),
        lender("nearer", 39.15, "-31"),
        lender("secret", 39.101, "-30", restricted=True),
    )
    metres, note = geoid_and_note()
    assert metres == -31 and "nearby mark city:nearer (5.6 km away)" in note
