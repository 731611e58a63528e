"""What only a name or a sign says: of a CRS, in a title, or beside an elevation."""

import shutil
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import shapely
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from pyogrio import raw
from pyproj import CRS

from registry import ImportOptions, InputError
from registry.formats.layers.shapes import read_layer
from registry.formats.source import Source
from registry.geodesy import find_projection
from registry.geodesy.crs import crs_definition
from registry.geodesy.transformations.regions import possible_geoid_heights
from registry.records.edit import Edit
from tests.builders import configure
from tests.importing.files import OFFICE, batch, marks, refusal, saved, source_of, workbook
from tests.shared import shared

POINT = "Point,Northing,Easting\nA,419649.998,1370260.000\n"
BENCH = "BM,Elev (usft)\n1,512.34\n"
LOCAL = 'LOCAL_CS["Site",LOCAL_DATUM["Site",0],UNIT["Foot_US",0.3048006096012192]]'
ARCINFO = (
    "Projection STATEPLANE\nFipszone 3402\nDatum NAD83\nUnits FEET\nXshift 0.0\nYshift 0.0\nParameters\n"
)
LDP = "+proj=tmerc +lat_0=38 +lon_0=-84.5 +k=1.00002 +x_0=420000 +datum=NAD83 +units=us-ft"


def named(name, crs=3735, dialect="WKT1_ESRI"):
    start, _, rest = CRS(crs).to_wkt(dialect).split('"', 2)
    return f'{start}"{name}"{rest}'


def layer(folder, prj, name="a.shp"):
    shapes, names = shapely.to_wkb([shapely.Point(1370260, 419649.998)]), [np.array(["A"], dtype=object)]
    is_shapefile = name.endswith(".shp")
    raw.write(
        str(folder / name),
        shapes,
        names,
        ["id"],
        geometry_type="Point",
        crs="EPSG:3735" if is_shapefile else prj,
    )
    if is_shapefile:
        saved(folder, prj, "a.prj")
    return folder / name


@pytest.mark.parametrize("file", ["a.shp", "a.gpkg"])
@pytest.mark.parametrize(
    "prj",
    [
        LOCAL,
        named("Ohio_South_Ground"),
        named("NAD_1983_StatePlane_Ohio_South_FIPS_3402_Feet_Modified"),
        named("CitySurface"),
        named("Ohio South (ground)", dialect="WKT1_GDAL"),
    ],
    ids=["local", "ground", "modified", "surface", "tagged"],
)
def test_a_layer_whose_crs_is_ground_only_in_name(tmp_path, prj, file):
    path = layer(tmp_path, prj, file)
    for options in ({}, {"crs": "EPSG:3735"}):
        with pytest.raises(InputError, match=r"ground .* according to the layer's CRS"):
            batch(Source.open(path), OFFICE, **options)
    assert marks(Source.open(path), OFFICE, as_is=True)[0].position.northing == Decimal("419649.998")


def test_the_same_as_an_option_and_for_a_map(tmp_path):
    with pytest.raises(InputError, match="whose parameters are only the grid's"):
        batch(POINT, OFFICE, crs=named("Ohio_South_Ground"))
    path = layer(tmp_path, named("Ohio_South_Ground"))
    with pytest.raises(InputError, match="Name the ground system with --layer-crs"):
        read_layer(path)
    assert read_layer(path, "EPSG:3735").geometries


@pytest.mark.parametrize(
    "prj", [named("Ohio South Groundwater"), named("City Ground", LDP)], ids=["word", "ldp"]
)
def test_a_crs_that_is_what_it_says(tmp_path, prj):
    assert marks(Source.open(layer(tmp_path, prj)), OFFICE)


@pytest.mark.parametrize("title", ["LDP coordinates", "Low-distortion projection", "Control in InGCS"])
def test_a_low_distortion_projection_is_not_the_offices_zone(title):
    for text in (f"{title}\n{POINT}", f"{POINT}Note: {title}\n"):
        with pytest.raises(InputError, match="low-distortion projection, according to"):
            batch(text, OFFICE)
        assert marks(text, OFFICE, crs=LDP)
        assert marks(text, replace(OFFICE, crs="City", custom_crs={"City": LDP}))
    assert marks(f"{title}\nPoint,Latitude,Longitude\nA,39.1234567,-84.5123456\n", OFFICE)


@pytest.mark.parametrize(
    "title",
    [
        *(
            "CRGS elevations",
            "CRGS ELEVATIONS",
            "Elevations are CRGS",
            "Elevations: CRGS",
            "Elevations (CRGS)",
        ),
        *(
            "Elevations shown are based on the CRGS.",
            "Elevations are Memphis",
            "USGS elevations",
            "USC&GS heights",
        ),
        *("Memphis elevations", "CAIRO ELEVATIONS", "ELEVATIONS REFER TO MEAN GULF LEVEL", "DATUM: CAIRO"),
        *("VERTICAL DATUM IS BARGE CANAL", "NAD83 and Cairo datum", "Elevations above mean tide"),
    ],
)
def test_heights_under_a_name_that_is_not_known(title):
    for text in (f"{title}\n{BENCH}", f"{BENCH}Note: {title}\n"):
        assert "Give --vertical-datum" in refusal(text, OFFICE)
        assert marks(text, OFFICE, vertical_datum="NGVD29")[0].height.datum == "NGVD29"


@pytest.mark.parametrize(
    "title",
    [
        *("NAVD88 elevations", "GPS elevations", "RTK ELEVATIONS", "NGS elevations", "ODOT elevations"),
        *(
            "CITY OF DAYTON BENCHMARK ELEVATIONS",
            "ELEVATIONS ARE IN FEET",
            "Dayton, OH Elevations",
            "TBM elevations",
        ),
        *(
            "Elevations are Approximate",
            "Elevations are based on GEOID18",
            "Elevations are based on USGS BM 12",
        ),
        *(
            "CRGS elevations on NAVD 88",
            "Elevations are NOT guaranteed",
            "Elevations by ACME",
            "2019 Elevations",
        ),
        *(
            "CITY OF SHAKER HEIGHTS",
            "Published Elevations",
            "Elevations on Main Street",
            "Project datum: NAD83",
        ),
    ],
)
def test_names_that_are_no_datum(title):
    assert marks(f"{title}\n{BENCH}", OFFICE)[0].height.datum == "NAVD88"


def test_a_title_about_heights_that_names_no_datum():
    def warned(title, **options):
        return any(
            "names no known datum" in text for text in batch(f"{title}\n{BENCH}", OFFICE, **options).warnings
        )

    assert warned("CAIRO BENCHMARK ELEVATIONS")
    assert not warned("CAIRO BENCHMARK ELEVATIONS", vertical_datum="NAVD88")
    assert not warned("NAVD88 elevations")


def test_such_names_in_headings():
    assert "Cairo may be a vertical datum" in refusal("BM,Elev (Cairo)\n1,512.34\n", OFFICE)
    assert "CRGS may be a vertical datum" in refusal("BM,Elev (CRGS)\n1,512.34\n", OFFICE)
    with pytest.raises(InputError, match="according to the heading 'LDP Northing'"):
        batch(POINT.replace("Northing,", "LDP Northing,LDP "), OFFICE)


def test_a_footnote_that_is_not_understood():
    warnings = batch(f"{BENCH}2,513.34 (1)\n(1) By the county crew\n", OFFICE).warnings
    assert any("line 3" in text and "By the county crew" in text for text in warnings)


def test_the_offices_own_datum_by_its_name():
    office = replace(OFFICE, local_vertical_datums={"CRGS": {"datum": "NGVD29", "offset": 1, "unit": "usft"}})
    assert marks(f"CRGS elevations\n{BENCH}", office)[0].height.datum == "CRGS"


def heights(content):
    return [(str(mark.height.value), mark.height.datum) for mark in marks(content, OFFICE)]


BOTH = [("512.34", "NAVD88"), ("513.34", "NGVD29")]


@pytest.mark.parametrize(
    "cell", ["513.34 (NGVD29)", "513.34 NGVD 29", "513.34 ft [N.G.V.D. 1929]", "513.34' NGVD"]
)
def test_a_datum_beside_an_elevation(cell):
    assert heights(f"{BENCH}2,{cell}\n") == BOTH
    assert heights(f"BM,Z\n2,{cell}\n") == BOTH[1:]


def test_a_cells_datum_that_is_contradicted_or_loose():
    assert "The cell says NGVD29" in refusal("BM,NAVD88 Elev\n1,513.34 (NGVD29)\n", OFFICE)
    assert "The cell says NGVD29" in refusal("BM,Elev,Vertical datum\n1,513.34 (NGVD29),NAVD88\n", OFFICE)
    assert "MSL has stood for several" in refusal(f"{BENCH}2,513.34 (MSL)\n", OFFICE)
    assert "not a number" in refusal(f"{BENCH}2,513.34 (NGVD29 + 0.5)\n", OFFICE)


@pytest.mark.parametrize(
    ("sign", "start"), [("*", "*"), (" (1)", "(1)"), ("[2]", "2."), ("¹", "¹"), (" (see note 3)", "Note 3:")]
)
def test_a_footnote_to_an_elevation(sign, start):
    text = f"{BENCH}2,513.34{sign}\n{start} Elevation is on NGVD29\n"
    assert heights(text) == BOTH
    assert [mark.extra for mark in marks(text, OFFICE)] == [
        {},
        {"Footnote": f"{start} Elevation is on NGVD29"},
    ]


def test_a_raised_digit_in_a_workbook():
    cell = CellRichText("513.34", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    rows = [["BM", "Elev (usft)"], ["1", 512.34], ["2", cell], ["1. Elevation is on NGVD29"]]
    assert heights(source_of(workbook(marks=rows))) == BOTH


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("2,513.34¹\n", "not a number"),
        ("2,513.34 (1)\n(1) Elevation is on NGVD29\n(1) Elevation is on NAVD88\n", "not a number"),
        ("2,513.34*\n* Elevation is on NGVD29\n* Elevation is on NAVD88\n", "Several notes start with *"),
    ],
)
def test_a_sign_without_one_footnote(rest, cause):
    assert cause in refusal(BENCH + rest, OFFICE)


def test_the_offices_state_goes_only_to_marks_that_can_lie_in_it(registry, tmp_path):
    configure(registry, state="OH")
    rows = (
        "id,lat,lon,description\nnear,39.1234567,-84.5123456,\nfar,30.2671234,-97.7431234,\nnowhere,,,Cap\n"
    )
    registry.import_files(saved(tmp_path, rows), options=ImportOptions(datum="NAD83(1995)"))
    registry.add("typed", Edit(latitude="30.3", longitude="-97.8", datum="NAD83"))
    states = [registry.get(name).state for name in ("near", "far", "nowhere", "typed")]
    assert states == ["OH", None, "OH", None]


def test_a_geoid_height_in_meters_among_feet():
    table = "id,northing,easting,height,{}\nA,419649.998,1370260.000,812.5,{}\n".format
    assert "but -33.9 m is" in refusal(table("geoid_height", "-33.9"), OFFICE)
    for right in (table("geoid_height", "-111.2"), table("geoid_height (m)", "-33.9")):
        assert marks(right, OFFICE)[0].geoid_height.metres == pytest.approx(-33.9, abs=0.01)


def test_the_ranges_of_geoid_heights_hold_egm96():
    if not (path := Path("/usr/share/proj/egm96_15.gtx")).exists():
        pytest.skip("PROJ's EGM96 grid is not installed")
    grid = np.fromfile(path, ">f4", offset=40).reshape(721, 1440)
    for row in range(290, 570, 2):
        for column in (*range(30, 470, 2), *range(1290, 1310, 2)):
            lowest, highest = possible_geoid_heights(row / 4 - 90, column / 4 - 180)
            assert lowest <= grid[row, column] <= highest


@pytest.mark.parametrize("quote", [">", "> ", "> > ", ">>"])
def test_a_datasheet_quoted_in_an_email(quote):
    text = shared("data/datasheets/CO_2019_KK1446.txt").read_text()
    quoted = "On Monday, the county wrote:\n" + "".join(quote + line for line in text.splitlines(True))
    assert marks(quoted) == marks(text)


def test_an_arcinfo_prj_means_the_same_everywhere(tmp_path):
    path = layer(tmp_path, ARCINFO)
    given = find_projection(crs_definition(str(tmp_path / "a.prj")))
    assert given.to_grid(39.1, -84.5) == pytest.approx(find_projection(3735).to_grid(39.1, -84.5), abs=1e-4)
    assert marks(Source.open(path), OFFICE)[0].position.crs == given.definition


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Yshift 0.0", "Yshift -1000", "Yshift"),
        ("Datum NAD83\n", "", "no datum"),
        ("3402", "9999", "not known"),
    ],
)
def test_an_arcinfo_prj_that_gdal_would_misread(tmp_path, old, new, cause):
    path = layer(tmp_path, ARCINFO.replace(old, new))
    for read in (lambda: crs_definition(str(tmp_path / "a.prj")), lambda: batch(Source.open(path), OFFICE)):
        with pytest.raises(InputError, match=cause):
            read()
    for given in as_maps(path):
        with pytest.raises(InputError, match=f"{cause}.*--layer-crs"):
            read_layer(given)
        assert read_layer(given, "EPSG:3735").geometries


def as_maps(path):
    """A layer by its name, zipped, and uploaded."""
    zipped = Path(shutil.make_archive(f"{path.parent}-zipped", "zip", path.parent))
    return path, zipped, Source.of_layer("a.zip", zipped.read_bytes())


@pytest.mark.parametrize("file", ["a.shp", "a.gpkg"])
@pytest.mark.filterwarnings("ignore:Passed SRS")
def test_a_map_layer_whose_parameters_were_edited_under_their_code(tmp_path, file):
    edited = CRS(3735).to_wkt("WKT1_GDAL").replace("1968500", "1969500")
    expected = find_projection(3735).to_geographic(419649.998, 1370260 - 1000)
    path = layer(tmp_path, edited, file)
    for given in as_maps(path):
        (point,) = read_layer(given).geometries
        assert (point.y, point.x) == pytest.approx(expected, abs=2e-5)
