"""Which values a mark is shown with, and when it is shown with none."""

import pytest

from registry import InputError, View
from registry.records.codes import HeightKind
from tests.builders import configure, height, mark, ngs_csv, position, store
from tests.shared import shared


def test_values_are_computed_and_never_echoed(registry, tmp_path):
    registry.import_files(ngs_csv(tmp_path / "a.csv", {"SPC_NORTH": "1.000", "SPC_CSF": "0.5"}))
    row = registry.show("AF8301").computed
    assert (row.zone, row.unit, round(row.northing, 3)) == ("OR S", "m", 287409.917)
    assert row.combined_factor == pytest.approx(0.99993034, abs=1.05e-8)


def test_a_unit_applies_to_grid_and_heights(registry, tmp_path):
    registry.import_files(ngs_csv(tmp_path / "a.csv"))
    row = registry.show("AF8301", View(unit="ift")).computed
    assert (row.northing, row.ellipsoid_height) == pytest.approx((942945.923, 3003.015), abs=0.001)
    assert registry.show("AF8301", View(crs="EPSG:6561", unit="feet")).computed.unit == "ift"
    with pytest.raises(InputError, match="usft or ift"):
        registry.show("AF8301", View(unit="feet"))


def test_the_samples_agree_with_their_manuals(registry):
    registry.load_samples()
    checked = 0
    for entry in registry.find():
        for name, printed in entry.position.printed.items():
            tolerance = 5e-8 if name == "scale_factor" else 1e-7  # Ann Arbor's factors have only 7 decimals
            assert getattr(entry.computed, name) == pytest.approx(float(printed), abs=tolerance), (
                entry.mark.id
            )
            checked += 1
    assert checked == 22
    assert registry.load_samples().changeset is None


def test_a_scaled_position_is_flagged_and_rounded(registry):
    registry.import_files(shared("data/ngs-tables/data_explorer.json"))
    scaled, held = registry.show("CZ1014").computed, registry.show("CZ1401").computed
    assert (scaled.northing, scaled.easting, scaled.position_accuracy_m) == (205570, 231790, 180)
    assert (held.northing, held.easting) == (208445.3, 235535.2)
    assert "SCALED" in scaled.note


def test_no_zone_is_picked_for_a_mark_that_has_none(registry):
    store(registry, mark(positions=(position(),)))
    row = registry.show("1").computed
    assert row.northing is None
    assert "KY N" in row.note and "OH S" in row.note


def test_a_crs_on_another_datum_uses_a_position_on_it_or_gives_nothing(registry):
    registry.import_files(shared("data/datasheets/CO_2019_KK1446.txt"))
    row = registry.show("KK1446", View(crs="EPSG:26754")).computed
    assert (row.datum, row.position_status, row.unit) == ("NAD27", "superseded", "usft")
    assert row.elevation_factor == pytest.approx(6_374_200 / (6_374_200 + 1719.383), abs=2e-8)
    store(registry, mark(positions=(position(datum="ITRF2014"),)))
    row = registry.show("1", View(crs="EPSG:3735")).computed
    assert row.northing is None
    assert "ITRF2014" in row.note


def test_a_crs_of_another_realization_is_not_taken_for_a_shift(registry):
    store(registry, mark(positions=(position(datum="NAD83(1995)"),)))
    row = registry.show("1", View(crs="EPSG:6551")).computed
    assert row.datum == "NAD83(1995)"
    assert "no shift" in row.note


def test_no_elevation_factor_from_a_height_alone_or_on_a_local_datum(registry):
    geoid = height("-34", None, kind=HeightKind.GEOID)
    store(
        registry,
        mark("bare", zone="OH S", positions=(position(),), heights=(height(),)),
        mark("local", zone="OH S", positions=(position(46.0),), heights=(height(datum="Court house"), geoid)),
    )
    assert [registry.show(id).computed.combined_factor for id in ("bare", "local")] == [None, None]
    configure(registry, geoid_height_m=-34.0)
    row = registry.show("bare").computed
    assert row.elevation_factor == pytest.approx(6_373_700 / (6_373_700 + 166), abs=1e-8)
    assert "office's geoid height" in row.note


def test_the_offices_crs_serves_only_the_marks_in_it(registry, tmp_path):
    registry.import_files(ngs_csv(tmp_path / "a.csv"))
    store(registry, mark(positions=(position(),)))
    configure(registry, crs="EPSG:3735")
    assert [(e.computed.zone, e.computed.unit) for e in registry.find()] == [("OH S", "usft"), ("OR S", "m")]


def test_a_mark_that_cannot_be_projected_spoils_only_its_own_row(registry):
    store(registry, mark("1", positions=(position(),)), mark("2", positions=(position(0.0, 9.0),)), mark("3"))
    near, far, unplaced = (entry.computed for entry in registry.find(view=View(crs="UTM 17")))
    assert near.northing > 4e6
    assert (far.northing, unplaced.note) == (None, "The mark has no position.")
    assert "too far" in far.note
