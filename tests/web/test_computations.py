"""Datasheets, searches and computations as JSON. The answers are NGS's and the city manuals'."""

import pytest

from registry import Sight
from registry.resources import SEEDS
from tests.builders import mark, ngs_csv, position, store
from tests.shared import shared

BOOK, CONTROL = (
    (SEEDS / "examples" / f"cincinnati_{name}.csv").read_text(encoding="utf-8")
    for name in ("traverse", "control")
)
RDM_A = {"latitude": "44 15 07.30805 N", "longitude": "121 08 57.28517 W", "datum": "NAD83(2011)"}


def answer(response):
    assert response.status_code == 200, response.text
    return response.json()


def refusal(response, status=400):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    return response.json()["detail"]


def test_a_datasheet_is_what_show_prints(client, registry, monuments, tmp_path):
    registry.import_files(ngs_csv(tmp_path / "OR.csv"))
    registry.import_files(ngs_csv(tmp_path / "later.csv", {"DATA_DATE": "20260601", "ORTHO_HT": "936.450"}))
    sheet = answer(client.get("/api/marks/AF8301", params={"unit": "ift"}))
    assert sheet == monuments.json("show", "AF8301", "--unit", "ift")
    assert sheet["computed"]["northing"] == pytest.approx(287409.917 / 0.3048, abs=0.003)
    assert answer(client.get("/api/marks/NGS:AF8301?as_of=1"))["computed"]["height"] == 936.44
    assert "NAD27" in refusal(client.get("/api/marks/AF8301?datum=NAD27"), 422)
    assert "AF0000" in refusal(client.get("/api/marks/AF0000"), 404)


def test_an_ambiguous_name_lists_its_candidates(client, registry):
    store(registry, mark("1/2"), mark("1/2", "county"))
    assert client.get("/api/marks/1%2F2").json()["candidates"] == ["city:1/2", "county:1/2"]
    assert answer(client.get("/api/marks/county:1%2F2"))["network"] == "county"


def test_a_search_near_a_point(client, registry):
    store(registry, *(mark(str(n), positions=(position(39.1 + n / 100),)) for n in (3, 1, 2, 9)))
    first = answer(client.get("/api/marks", params={"near": "39 06 N 84 30 W", "radius": "4km", "limit": 2}))
    second = answer(client.get(first["links"][0]["href"]))
    assert [found["id"] for found in first["marks"] + second["marks"]] == ["1", "2", "3"]
    assert first["marks"][0]["distance_m"] == pytest.approx(1110.2, abs=0.1)  # 0.01° of meridian at 39°
    assert second["links"] == []


def test_inverse_and_reduction_between_the_registrys_marks(client, registry):
    registry.load_samples()
    ends = {"from": "6903", "to": "7028", "crs": "EPSG:3735"}
    line = answer(client.get("/api/inverse", params=ends))
    assert line["grid_distance"] == pytest.approx((136.331**2 + 1694.090**2) ** 0.5, abs=0.001)
    reduced = answer(
        client.get("/api/reduce", params=ends | {"distance": "1,000.000", "manual": "cincinnati"})
    )
    by_hand = 1000 * 0.999945435 * 20_906_000 / (20_906_000 + (885.630 + 878.97) / 2 - 112.861)
    assert reduced["grid_distance"] == pytest.approx(by_hand, abs=0.0001)


def test_knoxvilles_reduction_by_a_factor_and_back(client):
    asked = {"distance": "1979.714usft", "factor": 0.99990511}
    assert answer(client.get("/api/reduce", params=asked))["grid_distance"] == pytest.approx(
        1979.526, abs=5e-4
    )
    back = answer(client.get("/api/reduce", params=asked | {"distance": "1979.526usft", "from_grid": True}))
    assert back["ground_distance"] == pytest.approx(1979.714, abs=5e-4)
    assert "unit" in refusal(client.get("/api/reduce", params=asked | {"distance": "1979.714"}))
    assert "both ends" in refusal(client.get("/api/reduce", params=asked | {"from": "6903"}))


def test_cincinnatis_traverse(client):
    asked = {"book": BOOK, "control": CONTROL, "crs": "EPSG:3735", "manual": "cincinnati"}
    result = answer(client.post("/api/traverse", json=asked))
    stations = {station["id"]: (station["northing"], station["easting"]) for station in result["stations"]}
    assert stations["T-2"] == pytest.approx((419850.001, 1370660.000), abs=0.002)
    assert stations["Cor-4"] == pytest.approx((419699.999, 1370760.001), abs=0.002)
    assert (result["accepted"], result["misclosure"]["linear"]) == (True, pytest.approx(0.006, abs=0.001))
    blunder = asked | {"book": BOOK.replace("447.254", "474.254")}
    assert answer(client.post("/api/traverse", json=blunder))["accepted"] is False
    assert "line 4" in refusal(
        client.post("/api/traverse", json=asked | {"book": BOOK.replace("447.254", "x")})
    )


def test_conversion_gives_ngss_values_or_a_refusal(client):
    points = [RDM_A | {"id": "a", "ellipsoid_height": 915.319, "height_unit": "m"}]
    (point,) = answer(client.post("/api/convert", json={"points": points, "crs": "OR S"}))["points"]
    assert (point["northing"], point["easting"]) == pytest.approx((287409.917, 1448144.087), abs=0.001)
    assert (point["id"], point["combined_factor"]) == ("a", pytest.approx(0.99993034, abs=1e-8))
    (point,) = answer(client.post("/api/convert", json={"points": points, "datum": "NAD27"}))["points"]
    assert point["latitude"] is None
    assert "grid" in point["refusals"][0]
    assert "at most 1000" in refusal(client.post("/api/convert", json={"points": [RDM_A] * 1001}))


def test_a_restricted_mark_is_refused_like_one_that_does_not_exist(client, staff, registry):
    here, there = (position(39.1 + n / 100, method="ADJUSTED") for n in (0, 1))
    open_mark = mark("OPEN", zone="OH S", positions=(here,), sights=(Sight(target="SECRET"),))
    store(registry, open_mark, mark("SECRET", zone="OH S", positions=(there,)))
    assert client.get("/api/inverse?from=OPEN&to=SECRET").status_code == 200
    store(registry, mark("SECRET", zone="OH S", positions=(there,), restricted=True))
    book = "from,to,azimuth,distance,elevation\nOPEN,T,0,500,200\nT,{},0,610,200"
    for caller in (client, staff):
        for ask in (
            lambda name, caller=caller: caller.get(f"/api/marks/{name}?as_of=1"),
            lambda name, caller=caller: caller.get(f"/api/marks?near={name}"),
            lambda name, caller=caller: caller.get(f"/api/inverse?from=OPEN&to={name}&as_of=1"),
            lambda name, caller=caller: caller.get(f"/api/reduce?from={name}&to=OPEN&distance=1110"),
            lambda name, caller=caller: caller.post(
                "/api/traverse", json={"book": book.format(name), "crs": "OH S"}
            ),
        ):
            assert ask("SECRET").status_code in (400, 404, 422)
            assert ask("SECRET").text == ask("SECRES").text.replace("SECRES", "SECRET")
        for address in ("/api/marks/OPEN", "/api/marks?near=OPEN", "/api/marks?q=secret&as_of=1"):
            assert "SECRET" not in caller.get(address).text


def test_no_text_of_a_request_names_a_file(client, registry, tmp_path):
    """Each file would give a good answer if it were read."""
    from pyproj import CRS

    registry.load_samples()
    book, control, prj = tmp_path / "book.csv", tmp_path / "control.csv", tmp_path / "zone.prj"
    wkt = CRS.from_epsg(3735).to_wkt("WKT1_ESRI")
    for path, text in ((book, BOOK), (control, CONTROL), (prj, wkt)):
        path.write_text(text)
    asked = {"book": BOOK, "control": CONTROL, "crs": "EPSG:3735"}
    zoned = CONTROL.replace("height\n", "height,zone\n").replace(
        "861\n", "861,+proj=utm +zone=16 +ellps=GRS80\n"
    )
    for change in (
        {"book": str(book)},
        {"control": str(control)},
    ):
        refusal(client.post("/api/traverse", json=asked | change))
    assert "holds '='" in refusal(client.post("/api/traverse", json=asked | {"control": zoned}))
    for crs in (str(prj), wkt[:190], f"+proj=tmerc +lon_0=-84 +ellps=GRS80 +xy_grids={book}"):
        grid_point = {"northing": 419784.372, "easting": 1369818.747, "crs": crs}
        for response in (
            client.get("/api/marks/6903", params={"crs": crs}),
            client.get("/collections/monuments/items", params={"view_crs": crs}),
            client.post("/api/traverse", json=asked | {"crs": crs}),
            client.post("/api/convert", json={"points": [grid_point]}),
            client.get("/calculators/inverse", params={"from": "6903", "to": "7028", "crs": crs}),
        ):
            assert "Give a zone" in refusal(response)
    grid = shared("grids/us_noaa_g2018p0.tif")
    point = {
        "latitude": 18.2,
        "longitude": -66.5,
        "datum": "NAD83(2011)",
        "ellipsoid_height": 9,
        "height_unit": "m",
    }
    for option in ("geoid", "model"):
        asked = {"points": [point], "vertical_datum": "PRVD02", option: str(grid)}
        assert client.post("/api/convert", json=asked).status_code in (400, 404)


def test_another_sites_script_may_post(client):
    asking = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
    response = client.options("/api/convert", headers=asking)
    assert (response.status_code, response.headers["access-control-allow-origin"]) == (204, "*")
    assert "POST" in response.headers["access-control-allow-methods"]
    assert "access-control-allow-origin" not in client.get("/calculators/inverse").headers
