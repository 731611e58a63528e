"""The datum of adjusted heights: a geoid model ties only its own vertical datum to the ellipsoid."""

from dataclasses import replace

import pytest
from pytest import approx

from registry import AdjustmentSetup, ImportOptions, View
from registry.geodesy.transformations.catalog import checksums
from tests.adjusting import made
from tests.datums.made_grids import Plane, geoid_grid

SETUP = AdjustmentSetup(instruments=(f"S7={made.INSTRUMENT}",))
HEIGHT = made.TRUE["T1"][2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("grids") / "us_noaa_g2018u0.tif"
    return geoid_grid(path, Plane(made.GEOID * made.FOOT)).parent


@pytest.fixture(autouse=True)
def geoid18(folder, monkeypatch):
    for name in list(checksums()):
        monkeypatch.delitem(checksums(), name)
    monkeypatch.setenv("MONUMENTS_GRIDS", str(folder))


def control(column, above=0.0):
    rows = (f"{name},{n},{e},{h + above}" for name, (n, e, h) in made.TRUE.items() if name.startswith("CP"))
    return "\n".join((f"id,northing,easting,{column}", *rows))


@pytest.mark.parametrize(
    ("table", "asked", "datum", "height", "ellipsoid_height"),
    [
        (control("height"), "NAVD88", "NAVD88", HEIGHT, HEIGHT + made.GEOID),
        (control("ellipsoid_height", made.GEOID), None, "NAVD88", HEIGHT, HEIGHT + made.GEOID),
        (control("height", 0.6), "NGVD29", "NGVD29", HEIGHT + 0.6, None),
        (control("height", 0.6), None, "unknown", HEIGHT + 0.6, None),
    ],
    ids=["the model's datum", "ellipsoid heights", "another datum", "no datum"],
)
def test_published_heights_are_on_the_datum_of_their_control(
    registry, job, table, asked, datum, height, ellipsoid_height
):
    view = View(crs=made.CRS, datum="NAD83(2011)", vertical_datum=asked)
    result = registry.publish_adjustment("X", job, view=view, setup=SETUP, control=table).adjustment
    assert "Geoid heights are from GEOID18." in result.notes
    mark = registry.get("T1")
    assert (mark.height.datum, float(mark.height.value)) == (datum, approx(height, abs=0.001))
    stored = mark.position.ellipsoid_height
    assert (stored and float(stored)) == approx(ellipsoid_height, abs=0.001)
    if asked == "NGVD29":
        assert {station.ellipsoid_height for station in result.stations} == {None}


def test_a_files_heights_are_on_the_datum_that_is_named(registry):
    data = ".UNITS Meters\nE A 100 !\nL A-B 1 100 0.001\nL B-A -1 100 0.001\n"
    registry.publish_adjustment("X", data, view=View(vertical_datum="ngvd 29"))
    assert (registry.get("B").height.datum, registry.get("B").height.metres) == ("NGVD29", 101)


def test_marks_on_a_local_datum_are_reduced_from_their_true_height(registry, job, tmp_path):
    """Taken for NAVD88's, heights that are 500 ft too small would stretch the network by 24 ppm."""
    registry.configure(local_vertical_datums={"City": {"datum": "NAVD88", "offset": -500, "unit": "usft"}})
    (tmp_path / "city.csv").write_text(control("height", -500))
    options = ImportOptions(
        crs=made.CRS, datum="NAD83(2011)", unit="usft", height_unit="usft", vertical_datum="City"
    )
    registry.import_files(tmp_path / "city.csv", options=options)
    assert registry.show("CP1", View(vertical_datum="NAVD88", unit="usft")).computed.height == approx(800)
    setup = replace(SETUP, hold=("CP1", "CP2", "CP3"))
    result = registry.adjust(job, view=View(crs=made.CRS), setup=setup)
    (station,) = (one for one in result.stations if one.id == "BM7")
    place = station.northing, station.easting, station.height + 500
    assert (result.vertical_datum, place) == ("City", approx(made.TRUE["BM7"], abs=0.001))
