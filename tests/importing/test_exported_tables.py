"""Tables as GNSS software, open-data portals and CAD programs export them."""

import json

import pytest

from registry import InputError
from registry.geodesy import find_projection
from registry.records.office import Office
from tests.importing.files import OFFICE, batch, marks, refusal

GRID = "419649.998,1370260.000"
KML = (
    "<kml><Document><name>{}</name><description>{}</description><Placemark><name>A</name>{}"
    "<Point>{}<coordinates>-84.6123456,39.1234567,{}</coordinates></Point></Placemark></Document></kml>"
).format
LANDXML = (
    '<LandXML><Units><Imperial linearUnit="USSurveyFoot"/></Units><CoordinateSystem {}/>'
    '<CgPoints name="{}"><CgPoint name="A">419649.998 1370260.000 812.5</CgPoint></CgPoints></LandXML>'
).format


def heights(text, office=OFFICE, **options):
    (mark,) = marks(text, office, **options)
    return [(str(height.value), str(height.unit), height.datum) for height in mark.heights]


def warnings(text, **options):
    return "\n".join(batch(text, OFFICE, **options).warnings)


def zone(text, **options):
    return find_projection(marks(text, OFFICE, **options)[0].position.crs).zone.name


@pytest.mark.parametrize(
    ("headings", "height"),
    [("Height,Elevation", "701.2"), ("Height (m),Elevation (ft)", "213.7"), ("Height,Ortho Height", "701.2")],
)
def test_the_height_beside_an_elevation_is_not_the_elevation(headings, height):
    text = f"Point,{headings}\nA,{height},812.50\n"
    assert heights(text) == [("812.50", "usft", "NAVD88")]
    assert "ellipsoid_height=Height" in warnings(text)


def test_a_height_that_is_the_elevation_in_meters():
    (mark,) = marks("Point,Height (m),Elevation (ft)\nA,247.650,812.50\n", OFFICE)
    assert (str(mark.height.value), mark.height.printed) == ("247.650", {"usft": "812.50"})


@pytest.mark.parametrize("heading", ["WGS84 Height", "NAD83 Height", "Height (Global)"])
def test_a_height_that_may_be_above_the_ellipsoid(heading):
    text = f"Point,{heading}\nA,701.2\n"
    assert "may be above the ellipsoid" in refusal(text, OFFICE)
    assert heights(text, vertical_datum="NGVD29") == [("701.2", "usft", "NGVD29")]


def test_a_layout_leaves_an_ellipsoid_height_one():
    (mark,) = marks(f"Pt,N,E,Ellipsoid Height\nA,{GRID},701.2\n", OFFICE, layout="PNEZ")
    assert (mark.height, str(mark.position.ellipsoid_height)) == (None, "701.2")


def test_a_heading_with_a_datum_outranks_the_offices_default():
    assert heights("BM,Elevation,NAVD88 Elev\n1,513.00,512.34\n") == [("512.34", "usft", "NAVD88")]


@pytest.mark.parametrize("other", ["Adjusted Elevation", "New Elev", "ELEV_2019"])
def test_a_second_column_of_elevations_is_named(other):
    text = f"BM,Elevation,{other}\n1,512.30,512.41\n"
    assert other in warnings(text)
    assert "--map" not in warnings(text, columns={"height": other}).replace("--map latitude", "")
    assert heights(text, columns={"height": other})[0][0] == "512.41"


@pytest.mark.parametrize("heading", ["NGVD29_ELE", "ELEV_NGVD2"])
def test_a_heading_cut_to_ten_characters(heading):
    assert heights(f"BM,{heading}\n1,512.34\n") == [("512.34", "usft", "NGVD29")]


@pytest.mark.parametrize(
    ("cell", "unit", "datum"),
    [
        ("NAVD88 (meters)", "m", "NAVD88"),
        ("NGVD29 height (ftUS)", "usft", "NGVD29"),
        ("NAVD88/GEOID12B", "usft", "NAVD88"),
        ("NGVD 1929 (1972 ADJ)", "usft", "NGVD 1929 (1972 ADJ)"),
    ],
)
def test_words_beside_a_vertical_datum(cell, unit, datum):
    assert heights(f"BM,Elev,Vertical Datum\n1,512.34,{cell}\n") == [("512.34", unit, datum)]


def test_elevations_that_may_mean_something_else():
    assert "read as negative" in warnings("BM,Elev\n1,(513.20)\n")
    assert "If it means none" in warnings("BM,Elev\n1,9999\n")


def test_published_coordinates_outrank_a_portals_x_and_y():
    (mark,) = marks(f"X,Y,NAME,NORTHING,EASTING\n-84.609212300437,39.133025948278,A,{GRID}\n", OFFICE)
    assert f"{mark.position.northing},{mark.position.easting}" == GRID


def test_a_web_maps_coordinates():
    text = "NAME,x,y\nA,-9418500.1234,4740100.5678\n"
    for office in (OFFICE, Office()):
        assert "give --crs EPSG:3857" in refusal(text, office)
    assert marks(text, OFFICE, crs="EPSG:3857")[0].position.method == "APPROXIMATE"


def test_a_crs_in_words_in_a_column():
    text = f"Name,Northing,Easting,Coordinate System\nA,{GRID},NAD83 Ohio State Plane North Zone US Feet\n"
    assert zone(text) == "Ohio North"
    assert "but --crs says" in refusal(text, OFFICE, crs="EPSG:3735")
    assert zone(text, columns={"zone": ""}) == "Ohio South"
    rover = (
        "Name,Latitude,Longitude,Elevation,Solution status,CS name\n"
        "A,39.133017948,-84.609207300,247.65,SINGLE,NAD83(HARN) / Ohio South + NGVD29 height (m)\n"
    )
    assert heights(rover) == [("247.65", "m", "NGVD29")]
    position = marks(rover, OFFICE)[0].position
    assert (position.datum, position.method) == ("NAD83(HARN)", "APPROXIMATE")


def test_a_location_beside_a_description():
    text = "BM,Elev,Location,Description\n1,512.3,Vine and 4th,Brass cap\n2,513.3,Elm and 5th,\n"
    found = [mark.descriptions[0] for mark in marks(text, OFFICE)]
    assert [(one.text, one.to_reach) for one in found] == [
        ("Brass cap", "Vine and 4th"),
        ("Elm and 5th", None),
    ]
    (mark,) = marks('BM,Lat,Lon,Location,Description\n1,39.1,-84.5,"(39.1, -84.5)",Cap\n', OFFICE)
    assert mark.descriptions[0].to_reach is None


def test_the_z_of_a_placemark_is_not_in_the_offices_feet():
    text = KML("", "", "", "", "247.65")
    assert "Give --height-unit" in refusal(text, OFFICE)
    assert heights(text, height_unit="m") == [("247.65", "m", "NAVD88")]
    assert heights(KML("", "", "", "<altitudeMode>relativeToGround</altitudeMode>", "2")) == []


def test_what_a_layer_says_of_itself():
    data = '<ExtendedData><Data name="ELEV"><value>247.65</value></Data></ExtendedData>'
    assert heights(KML("NGVD29 marks", "Elevations in meters", data, "", "0")) == [("247.65", "m", "NGVD29")]
    layer = {"name": "Benchmarks_NGVD29", "features": [{"properties": {"id": "A", "ELEV_FT": 812.5}}]}
    assert heights(json.dumps(layer)) == [("812.5", "usft", "NGVD29")]


def test_what_landxml_says_in_words():
    assert (
        zone(LANDXML('name="OH83-NF" desc="NAD83 Ohio State Planes, North Zone, US Foot"', ""))
        == "Ohio North"
    )
    assert marks(LANDXML('epsgCode="3735"', "Destroyed"), OFFICE)[0].condition == "destroyed"
    with pytest.raises(InputError, match=r"ground .* according to the coordinate system"):
        batch(LANDXML('epsgCode="3735" desc="Project ground coordinates"', ""), OFFICE)


@pytest.mark.parametrize(
    ("headings", "cells", "unit", "datum"),
    [
        ("VERTICAL_D,VERT_UNITS", "City,Meters", "m", "City"),
        ("V_DATUM_CD,ELEV_UOM", "29,M", "m", "NGVD29"),
        ("ELEV_DATUM_NAME,ELEVATION_UNIT_OF_MEASURE", "Cairo,meters", "m", "Cairo"),
        ("Datum1,Antenna height units", "29,m", "usft", "NGVD29"),
        ("ELEV_D,OLD_ELEV_DATUM", "0.02,29", "usft", "NAVD88"),
    ],
)
def test_a_databases_own_headings_for_datum_and_unit(headings, cells, unit, datum):
    assert heights(f"BM,ELEV,{headings}\n1,512.34,{cells}\n") == [("512.34", unit, datum)]


def test_a_citys_datum_beside_a_horizontal_one():
    (mark,) = marks(f"BM,Northing,Easting,Elev,Datum\n1,{GRID},512.34,NAD83/City\n", OFFICE)
    assert (mark.position.datum, mark.height.datum) == ("NAD83", "City")


def test_what_a_heading_says_in_brackets():
    assert zone(f"BM,Northing (Ohio North),Easting (Ohio North)\n1,{GRID}\n") == "Ohio North"
    (mark,) = marks("BM,Latitude (handheld),Longitude (handheld)\n1,39.1734567,-84.6123456\n", OFFICE)
    assert mark.position.method == "APPROXIMATE"
    (mark,) = marks("BM,NGVD29,NAVD88 Elev (converted)\n1,513.01,512.34\n", OFFICE)
    assert {one.datum: str(one.origin) for one in mark.heights} == {
        "NGVD29": "published",
        "NAVD88": "transformed",
    }


def test_adjusted_coordinates_beside_others_are_named():
    assert "If Adj Northing replaces it" in warnings(
        f"Pt,Northing,Easting,Adj Northing,Adj Easting\nA,{GRID},{GRID}\n"
    )
