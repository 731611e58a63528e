"""Whatever is typed or saved gives a sound value or a clear error. The readers of raw files are tried with theirs."""

import math
from contextlib import contextmanager

from hypothesis import example, given, settings, strategies as st

from registry import RegistryError
from registry.formats.instruments import EXAMPLE as INSTRUMENT, read_instrument
from registry.formats.observations.sigmas import angle_sigma, length_sigma, sigmas_in
from registry.formats.source import Source
from registry.formats.velocities import read_velocities
from registry.geodesy.arcinfo import prj_definition
from registry.geodesy.crs import find_projection
from registry.geodesy.transformations.velocity import parse_velocity
from registry.geodesy.units import Unit
from registry.records.described_streets import streets_in
from registry.records.office import Office
from registry.records.street_names import parse_street, whole_name
from registry.service.settings.ground_systems import read_ground_system
from registry.service.settings.zones import read_zone
from tests.damage import damaged

HTDP = """VELOCITIES IN MM/YR RELATIVE TO NAD_83(2011/CORS96/2007)
grid   0   1      37 20  0.00000 N  121 50  0.00000 W    24.00  -17.00   -1.00
city hall
LATITUDE   =  37 20  0.00000 N  NORTH VELOCITY =  24.00 mm/yr
LONGITUDE  = 121 53  0.00000 W  EAST VELOCITY  = -17.00 mm/yr
ELLIPS. HT. =     0.000 m       UP VELOCITY    =  -1.00 mm/yr
"""
VELOCITIES = (
    "id,latitude,longitude,frame,north_mm_yr,east_mm_yr,up_mm_yr\nA,37.3,-121.9,NAD83(2011),24.0,-17.0,-1.0\n"
)
GROUNDS = ("EPSG:6588 x 1.00013 about 0, 0", "OH S / 0.99991 about 420000, 1370000 plus 100000, 100000 usft")
ZONES = (
    "scale 1.00003",
    "code 399001, frame NATRF2022, kind TM, latitude 39, longitude -84.5, scale 1.00003, northing 0, easting 50000 m",
)
DEFINITIONS = (
    'PROJCS["Ohio_South",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",'
    'SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],'
    'PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",1968500.0],PARAMETER["False_Northing",0.0],'
    'PARAMETER["Central_Meridian",-82.5],PARAMETER["Standard_Parallel_1",38.73333333333333],'
    'PARAMETER["Standard_Parallel_2",40.03333333333333],PARAMETER["Scale_Factor",1.00009],'
    'PARAMETER["Latitude_Of_Origin",38.0],UNIT["Foot_US",0.3048006096012192],AUTHORITY["EPSG","3735"]]',
    "+proj=tmerc +lat_0=39 +lon_0=-84.5 +k=1.00003 +x_0=50000 +y_0=0 +datum=NAD83 +units=us-ft",
    "Projection STATEPLANE\nFipszone 3402\nDatum NAD83\nUnits FEET\nXshift 0.0\nYshift 0.0\nParameters\n",
    "EPSG:6551+6360",
)
STREETS = (
    "Twenty-First Street, N.W.",
    "N Avenue E",
    "St. John's Ct",
    "NE corner of Post St and 1st St, on Via Lugano",
)


@contextmanager
def or_a_clear_error():
    try:
        yield
    except RegistryError as error:
        assert len(str(error).split()) > 3
        assert str(error).endswith((".", "?"))


@given(damaged("4.6,2.3,-2.6 mm/yr NAD83(2011)", "zero ITRF2020") | st.text(max_size=20))
def test_a_typed_velocity(text):
    with or_a_clear_error():
        velocity = parse_velocity(text)
        assert math.hypot(velocity.north, velocity.east, velocity.up) < 1


@given(damaged(HTDP, VELOCITIES))
@example(HTDP.replace("-1.00 mm", "-199999.00 mm"))
def test_a_file_of_velocities(text):
    with or_a_clear_error():
        for point in read_velocities(Source("rates.txt", text.encode()), None, None, Office()):
            (place,) = point.positions
            assert abs(place.latitude) <= 90
            assert math.hypot(place.velocity_north or 0, place.velocity_east or 0, place.velocity_up or 0) < 1


def test_a_ground_system(registry):
    with registry._reading() as snapshot:

        @given(damaged(*GROUNDS))
        def read(text):
            with or_a_clear_error():
                ground = read_ground_system("Surface", text, snapshot).ground
                assert abs(ground.factor - 1) < 0.01
                assert math.isfinite(ground.north_m + ground.east_m)

        read()


@given(damaged(*ZONES))
def test_the_constants_of_a_zone(text):
    with or_a_clear_error():
        zone = read_zone("OH_HAM", text, Office())
        assert math.isfinite(sum(zone.to_grid(zone.zone2022.latitude, zone.zone2022.longitude)))


@settings(max_examples=30)  # PROJ takes a while over each
@given(damaged(*DEFINITIONS))
def test_the_definition_of_a_crs(text):
    with or_a_clear_error():
        point = find_projection(prj_definition(text)).project(39.1, -84.5)
        assert math.isfinite(point.northing + point.easting + point.scale_factor)


@given(damaged(*STREETS) | st.text(max_size=20))
def test_the_name_of_a_street(text):
    assert parse_street(text.upper() if text.isascii() else text) == parse_street(text)
    assert isinstance(whole_name(text, "N", "St", text), str)
    found = streets_in(text)
    assert len(set(found)) == len(found)


@given(damaged("direction=2.5, distance=2mm+2ppm; level=1.5mm/√km", INSTRUMENT))
def test_sigmas_and_instruments(text):
    with or_a_clear_error():
        assert all(0 <= size <= 1000 for size in read_instrument(text).values())
    with or_a_clear_error():
        for kind, sigma in sigmas_in([text]).items():
            sizes = (angle_sigma(sigma),) if kind == "direction" else length_sigma(sigma, Unit.METRE)
            assert all(0 <= size < math.inf for size in sizes)
