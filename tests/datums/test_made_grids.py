"""NADCON, VERTCON and the geoids on grids of our own making, so that they are tested without NOAA's files."""

import pytest

from registry import Query, View
from tests.builders import height, mark, position, store
from tests.datums import made_grids
from tests.datums.conftest import rows_of
from tests.datums.made_grids import Plane
from tests.datums.real import apart, point_of

HERE = 39.3, -84.6
NORTH, EAST = Plane(0.2, 0.05, -0.01), Plane(0.3, 0.02, 0.09)  # seconds of arc
RISE, SIGMA, GEOID = Plane(-0.2, 0.03, -0.01), Plane(0.02), Plane(-33.0, -0.4, 0.25)
VERTCON = "vertcon_3.0_20190601.ngvd29.navd88.conus.oht"
LATER_STEPS = "nad83_harn_nad83_fbn", "nad83_fbn_nad83_2007", "nad83_2007_nad83_2011"


def step(folder, name):
    return folder / f"us_noaa_nadcon5_{name}_conus.tif"


def test_a_nadcon_step_adds_the_grids_seconds_and_goes_back(convert, own_grids):
    made_grids.shift_grid(step(own_grids, "nad27_nad83_1986"), NORTH, EAST)
    shifted = HERE[0] + NORTH.at(*HERE) / 3600, HERE[1] + EAST.at(*HERE) / 3600

    (row,), _ = convert("lat,lon\n{},{}\n".format(*HERE), "--from", "NAD27", "--to", "NAD83(1986)")
    assert apart(point_of(row), shifted) < 0.0001
    assert (row["position_status"], "NADCON 5" in row["note"]) == ("transformed", True)

    (row,), _ = convert("lat,lon\n{},{}\n".format(*shifted), "--from", "NAD83(1986)", "--to", "NAD27")
    assert apart(point_of(row), HERE) < 0.0001


def test_a_chain_adds_every_step_and_names_one_that_is_missing(registry, monuments, own_grids):
    store(registry, mark(state="OH", positions=(position(*HERE, "NAD83(1995)"),)))
    for name in LATER_STEPS[:2]:
        made_grids.constant_grid(step(own_grids, name), 0.001, -0.002, 0.01)
    assert LATER_STEPS[2] in monuments("show", "1", "--datum", "NAD83(2011)", status=1).stderr

    made_grids.constant_grid(step(own_grids, LATER_STEPS[2]), 0.001, -0.002, 0.01)
    row = registry.show("1", View(datum="NAD83(2011)")).computed
    assert apart((row.latitude, row.longitude), (HERE[0] + 0.003 / 3600, HERE[1] - 0.006 / 3600)) < 0.0001


@pytest.mark.parametrize("model", ["VERTCON 3.0", "VERTCON 2"])
def test_vertcon_raises_a_height_by_the_grids_value(registry, own_grids, model):
    made_grids.vertcon2_grid(own_grids / "us_noaa_vertcone.tif", RISE if model == "VERTCON 2" else Plane(9))
    if model == "VERTCON 3.0":
        made_grids.vertcon3_grid(own_grids / f"{VERTCON}.trn.b", RISE)
        made_grids.vertcon3_grid(own_grids / f"{VERTCON}.err.b", SIGMA)
    store(
        registry,
        mark("old", positions=(position(*HERE),), heights=(height("200.000", "NGVD29"),)),
        mark("new", positions=(position(*HERE),), heights=(height("200.000", "NAVD88"),)),
    )
    raised = registry.show("old", View(vertical_datum="NAVD88"))
    lowered = registry.show("new", View(vertical_datum="NGVD29"))
    assert raised.computed.height == pytest.approx(200 + RISE.at(*HERE), abs=0.0001)
    assert lowered.computed.height == pytest.approx(200 - RISE.at(*HERE), abs=0.0001)
    assert model in raised.steps[0] and raised.computed.height_status == "transformed"
    assert raised.height_sigma_m == (pytest.approx(0.02) if model == "VERTCON 3.0" else None)


def test_a_shifted_height_is_no_finer_than_its_published_digits(registry, own_grids):
    made_grids.vertcon2_grid(own_grids / "us_noaa_vertcone.tif", RISE)
    for value, accuracy_m in (("200.000", 0.07), ("200", (0.07**2 + 0.5**2) ** 0.5)):
        store(registry, mark(value, positions=(position(*HERE),), heights=(height(value, "NGVD29"),)))
        row = registry.show(value, View(vertical_datum="NAVD88")).computed
        assert row.height_accuracy_m == pytest.approx(accuracy_m, abs=0.0001)
        assert ("given only to 1 m" in row.note) == (value == "200")


def test_a_geoid_model_joins_the_two_kinds_of_height(convert, own_grids):
    made_grids.geoid_grid(own_grids / "us_noaa_g2018u0.tif", GEOID)
    table = "lat,lon,height\n{},{},150\n".format(*HERE)
    options = "--from", "NAD83(2011)", "--geoid", "GEOID18", "--height-unit", "m"

    (row,), _ = convert(table, *options, "--from-vertical", "ellipsoid", "--to-vertical", "NAVD88")
    assert float(row["geoid_height"]) == pytest.approx(GEOID.at(*HERE), abs=0.0001)
    assert float(row["height"]) == pytest.approx(150 - GEOID.at(*HERE), abs=0.0001)

    (row,), _ = convert(table, *options, "--from-vertical", "NAVD88")
    assert float(row["ellipsoid_height"]) == pytest.approx(150 + GEOID.at(*HERE), abs=0.0001)


def test_a_table_from_the_gis_cache_is_the_engines_and_follows_the_grids(registry, own_grids, tmp_path):
    def exported(**options):
        registry.export(tmp_path / "marks.csv", **options)
        return rows_of(tmp_path / "marks.csv")

    registry.configure(datum="NAD83(1986)", crs="OH S")
    store(registry, mark(state="OH", positions=(position(*HERE, "NAD27"),), heights=(height("200"),)))
    now = registry.last_changeset().number  # a state that is named is never read from the cache
    assert exported() == exported(as_of=now)
    assert exported()[0]["datum"] == "NAD27"

    made_grids.shift_grid(step(own_grids, "nad27_nad83_1986"), Plane(0.2), Plane(0.3))
    assert apart(point_of(exported()[0]), (HERE[0] + 0.2 / 3600, HERE[1] + 0.3 / 3600)) < 0.0001
    registry.rebuild_gis()
    assert exported() == exported(as_of=now)


@pytest.mark.parametrize("office", [{}, {"crs": "EPSG:3735"}])
def test_a_layer_or_point_file_from_the_gis_cache_is_the_engines(registry, tmp_path, office):
    registry.configure(name="City", **office)
    here = position(39.123456789012, -84.5, "NAD83(2011)")
    store(
        registry,
        mark("posted", zone="OH S", positions=(here,), heights=(height("200", method="POSTED"),)),
        mark("scaled", zone="OH S", positions=(position(*HERE, method="SCALED"),)),
        mark(
            "old", zone="OH S", positions=(position(*HERE, "NAD27"),), heights=(height("9", method="SCALED"),)
        ),
        mark("nowhere", positions=()),
    )
    for name in ("marks.geojson", "marks.kml", "marks.txt"):
        path, query = tmp_path / name, Query(names=("posted", "scaled")) if name.endswith("txt") else None
        cached = registry.export(path, query), path.read_text()
        assert (
            registry.export(path, query, as_of=registry.last_changeset().number),
            path.read_text(),
        ) == cached
        assert "POSTED" in cached[1]
