"""An office's ground system serves wherever a CRS does, and is never taken for its grid."""

import pyogrio
import pytest
from fastapi.testclient import TestClient

from registry import InputError, View
from registry.web import create_app
from tests.builders import mark, position, store
from tests.geodesy.truth import USFT, grid_of, northing_and_easting, rows_of, true_combined_factor
from tests.importing.files import saved
from tests.survey.truth import words

PLACES = {"A": (32.75, -97.33), "B": (32.76, -97.31), "C": (32.74, -97.30)}  # Fort Worth
GRID, SURFACE = grid_of("EPSG:6584"), grid_of("EPSG:6584", 1.00012)
LABEL = "TXNC × 1.00012 about N 0, E 0 usft"


def table(grid, title=""):
    rows = ("{},{:.4f},{:.4f},600.00,-91.0\n".format(name, *grid(*place)) for name, place in PLACES.items())
    return f"{title}id,northing,easting,elevation,geoid_height\n{''.join(rows)}"


@pytest.fixture
def city(registry, monuments, tmp_path):
    monuments(
        "init", "--vertical-datum", "NAVD88", "--ground-system", "Surface=EPSG:6584 x 1.00012 about 0, 0"
    )
    monuments("import", saved(tmp_path, table(SURFACE)), "--crs", "surface", "--height-unit", "usft")
    return registry


def test_surface_coordinates_are_asked_about_and_then_read_in_their_system(monuments, tmp_path):
    marks = saved(tmp_path, table(SURFACE, "Surface coordinates. Scale factor 1.00012\n"))
    options = ("--vertical-datum", "NAVD88", "--height-unit", "usft")
    asked = monuments("import", marks, "--crs", "EPSG:6584", *options, status=1)
    assert "Surface=EPSG:6584 x 1.00012 about 0, 0" in " ".join(asked.stderr.split())
    monuments("settings", "--ground-system", "Surface=EPSG:6584 x 1.00012 about 0, 0")
    monuments("import", marks, "--crs", "Surface", *options)
    on_grid = monuments.json("show", "A", "--crs", "EPSG:6584")["computed"]
    assert northing_and_easting(on_grid) == pytest.approx(GRID(*PLACES["A"]), abs=0.0002)


def test_a_mark_is_shown_in_its_systems_own_unit_with_a_true_factor(city, monuments):
    computed = monuments.json("show", "A")["computed"]
    assert northing_and_easting(computed) == pytest.approx(SURFACE(*PLACES["A"]), abs=0.0002)
    assert (computed["zone"], computed["unit"]) == ("Surface (ground)", "usft")
    true = true_combined_factor(SURFACE, USFT, *PLACES["A"], (600 - 91) * USFT)
    assert computed["combined_factor"] == pytest.approx(true, abs=5e-9)
    assert LABEL in computed["note"]


@pytest.mark.parametrize("crs", ["Surface", "EPSG:6584"])
def test_the_datasheet_has_ground_beside_grid(crs, city, monuments):
    said = words(monuments("show", "B", "--crs", crs))
    assert "Surface (ground) {:,.3f} {:,.3f} usft".format(*SURFACE(*PLACES["B"])) in said
    assert "SPC TXNC {:,.3f} {:,.3f} usft".format(*GRID(*PLACES["B"])) in said
    assert LABEL in said


def test_exports_say_ground_and_never_carry_the_zones_code(city, monuments, tmp_path):
    for name in ("out.csv", "out.xml", "out.dxf", "out.txt", "out.geojson", "out.kml", "out.gpkg", "out.shp"):
        out = tmp_path / name
        assert LABEL in " ".join(monuments("export", out, "--crs", "Surface").stderr.split())
        if out.suffix in (".gpkg", ".shp"):
            text = pyogrio.read_info(out, layer=0)["crs"]
            assert grid_of(text)(*PLACES["A"]) == pytest.approx(SURFACE(*PLACES["A"]), abs=0.0002)
        else:
            text = out.read_text(encoding="utf-8")
        assert "ground" in text.lower(), name
        assert not any(code in text for code in ('"6584"', ":6584", ",6584]")), name


@pytest.mark.parametrize(("written", "wrong"), [("Surface", "EPSG:6584"), ("EPSG:6584", "Surface")])
def test_a_point_file_is_not_read_back_on_the_other_basis(written, wrong, city, monuments, tmp_path):
    points, options = tmp_path / "points.txt", ("--layout", "PNEZD", "--network", "copy")
    monuments("export", points, "--crs", written)
    assert (
        "coordinates, according to" in monuments("import", points, "--crs", wrong, *options, status=1).stderr
    )
    monuments("import", points, "--crs", written, *options)
    computed = monuments.json("show", "copy:A")["computed"]
    assert (computed["latitude"], computed["longitude"]) == pytest.approx(PLACES["A"], abs=1e-8)


def test_the_site_and_the_api_take_it_and_label_it(city):
    with TestClient(create_app(city)) as client:
        page = client.get("/marks/city:A?crs=Surface", headers={"Accept": "text/html"}).text
        inverse = client.get("/calculators/inverse?from=A&to=B&crs=Surface").text
        city.configure(crs="Surface")
        (feature, *_) = client.get("/collections/monuments/items").json()["features"]
    northing = SURFACE(*PLACES["A"])[0]
    for text in (page, inverse):
        assert f"{northing:,.3f}" in text and LABEL in text
    assert feature["properties"]["northing"] == pytest.approx(northing, abs=0.0002)
    assert feature["properties"]["zone"] == "Surface (ground)"


@pytest.mark.parametrize(
    ("definition", "factor", "about", "shift"),
    [
        ("EPSG:6584 / 0.99988 about 6,950,000, 2,320,000", 1 / 0.99988, (6_950_000, 2_320_000), (0, 0)),
        ("TXNC × 1.00012 about N 0, E 0 plus -6000000, -2000000 usft", 1.00012, (0, 0), (-6e6, -2e6)),
        ("EPSG:6584 times 1.00015 about mark A", 1.00015, GRID(*PLACES["A"]), (0, 0)),
    ],
)
def test_a_system_is_scaled_about_coordinates_or_a_mark(definition, factor, about, shift, registry):
    store(registry, *(mark(name, positions=(position(*place),)) for name, place in PLACES.items()))
    registry.configure(ground_systems={"Job": definition})
    computed = registry.show("B", View(crs="Job")).computed
    true = [o + factor * (v - o) + s for o, v, s in zip(about, GRID(*PLACES["B"]), shift, strict=True)]
    assert (computed.northing, computed.easting) == pytest.approx(true, abs=0.001)


@pytest.mark.parametrize(
    ("name", "definition", "fault"),
    [
        ("Job", "EPSG:6584 x 1.00012", "Say what the grid is scaled about"),
        ("Job", "EPSG:6584 x 1.2 about 0, 0", "not a factor from grid to ground"),
        ("Job", "TXNC x 1.00012 about 0, 0", "in meters and in feet"),
        ("Job", "EPSG:6584 x 1.00012 about nowhere", "name a mark"),
        ("Job", "EPSG:6584 x 1.00012 about 2,320,000, 6,950,000", "swapped it lies inside"),
        ("Job", "EPSG:6584 x 1.00012 about 2118364, 707137", "its unit.* plus -254.2037, -84.8564"),  # meters
        ("TXNC", "EPSG:6584 x 1.00012 about 0, 0", "already names a standard CRS"),
    ],
)
def test_a_doubtful_definition_is_refused(name, definition, fault, registry):
    with pytest.raises(InputError, match=fault):
        registry.configure(ground_systems={name: definition})


def test_redefining_a_system_moves_no_mark_and_says_so(city):
    outcome = city.configure(ground_systems={"Surface": "EPSG:6584 x 0.99988 about 0, 0"})
    assert ["divide by it" in outcome.warnings[0], "stay where they are" in outcome.warnings[1]] == [
        True,
        True,
    ]
    computed = city.show("A", View(crs="EPSG:6584")).computed
    assert (computed.northing, computed.easting) == pytest.approx(GRID(*PLACES["A"]), abs=0.0002)


@pytest.mark.parametrize("origin", [(0, 0), (6_950_000, 2_320_000)])
def test_localize_takes_an_origin_as_coordinates(origin, monuments, tmp_path):
    options = (
        "--origin",
        "{},{}".format(*origin),
        "--surface-factor",
        "1.00014",
        "-o",
        tmp_path / "local.csv",
    )
    monuments("localize", saved(tmp_path, table(GRID)), "--crs", "EPSG:6584", *options)
    monuments("localize", tmp_path / "local.csv", "--crs", "EPSG:6584", "-o", tmp_path / "grid.csv")
    local, back = rows_of(tmp_path / "local.csv")[0], rows_of(tmp_path / "grid.csv")[0]
    true = [o + 1.00014 * (v - o) for o, v in zip(origin, GRID(*PLACES["A"]), strict=True)]
    assert (float(local["local_northing"]), float(local["local_easting"])) == pytest.approx(true, abs=0.0002)
    assert northing_and_easting(back) == pytest.approx(GRID(*PLACES["A"]), abs=0.0002)


def test_localize_refuses_an_origin_that_is_swapped(monuments, tmp_path):
    options = "--crs", "EPSG:6584", "--origin", "2320000,6950000", "--surface-factor", "1.00014"
    said = monuments("localize", saved(tmp_path, table(GRID)), *options, status=1).stderr
    assert "swapped it lies inside" in said
