"""The demo's made-up town."""

import math
import re

from registry import Query
from registry.service.demo.marks import SPOTS

TOWN = Query(network="Sampleton")


def test_the_town_shows_the_product_and_is_built_once(registry, monuments):
    registry.load_samples(town=True)
    entries = registry.find(TOWN)
    assert len(entries) == 151 and "made-up" in registry.office().name
    assert registry.office().network == "Sampleton", "so the site lists the town before the real samples"
    for entry in entries:
        words = entry.mark.description.text
        assert "made up" in words and entry.mark.recoveries
        assert entry.location.street in words, "the street layer and the description agree"

    (adjustment,) = registry.adjustments()
    adjusted = [e for e in entries if e.mark.id.startswith("CL") and e.position.method == "ADJUSTED"]
    assert adjustment.name == "Downtown 2024" and len(adjusted) == 9
    for entry in adjusted:  # the survey was simulated from these places
        assert math.dist((entry.computed.northing, entry.computed.easting), SPOTS[entry.mark.id].grid) < 0.02

    findings = monuments.json("check", status=1)["findings"]
    assert sorted(f["rule"] for f in findings if f["severity"] != "info") == [
        "azimuth",
        "datum-difference",
        "scale-factor",
    ]
    assert re.search(r"DESTROYED.*Replaced by +Sampleton:BM-152R", monuments("show", "BM-152").stdout, re.S)

    last = registry.last_changeset()
    registry.load_samples(town=True)
    assert registry.last_changeset() == last and registry.inbox.count() == 1


def test_the_town_changes_no_value_of_a_sample_and_no_setting_that_was_made(registry):
    registry.load_samples()
    registry.configure(name="My trial")
    before = {entry.mark.full_name: entry.computed for entry in registry.find()}
    registry.load_samples(town=True)
    assert {name: registry.show(name).computed for name in before} == before
    assert registry.office().name == "My trial"
