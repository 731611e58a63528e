"""`--again`: what a published adjustment was given serves again, and means what it meant."""

import pytest
from pytest import approx

from registry import AdjustmentSetup, View
from tests.adjusting import made

OPEN_LINE = "kind,from,to,value,sigma\nazimuth,A,P,90,1\ndistance,A,P,5000,0.01\ndistance,A,P,5000,0.01\n"
START = "id,northing,easting,datum\nA,420000,1370000,NAD83(2011)\n"


def published(registry, observations=OPEN_LINE, **choices):
    view = View(crs=made.CRS)
    done = registry.publish_adjustment("First", observations, view=view, side_shots=True, **choices)
    return done.adjustment


def far_end(result):
    (station,) = (one for one in result.stations if one.id == "P")
    return [result.frame.unit.to_metres(value) for value in (station.easting, station.sigma_east)]


def test_lengths_that_were_typed_in_feet_stay_feet_in_a_run_in_meters(registry):
    setup = AdjustmentSetup(geoid_height="-112", project_height="800", sigmas={"distance": "0.02+2ppm"})
    first = published(registry, OPEN_LINE.replace(",0.01", ","), control=START, setup=setup)
    assert far_end(first)[1] == approx(0.03 * made.FOOT / 2**0.5, rel=0.001)
    again = registry.adjust(again="First", view=View(unit="m"))
    assert (again.frame.unit, far_end(again)) == ("m", approx(far_end(first), abs=1e-6))


@pytest.mark.parametrize("given", ["approximate", "control"])
def test_the_heights_that_reduced_the_distances_serve_again(registry, given):
    """P stands 1,000 ft above A, which shortens the line on the grid by 24 ppm."""
    head, start = "id,northing,easting,height,geoid_height\n", "A,420000,1370000,800,-112\n"
    level = registry.adjust(OPEN_LINE, view=View(crs=made.CRS), control=head + start)
    if given == "approximate":
        first = published(registry, control=head + start, approximate="id,height\nP,1800\n")
    else:
        control = head + start + "P,420000,1375000,1800,-112\n"
        first = published(registry, control=control, setup=AdjustmentSetup(free=("P",)))
    assert far_end(level)[0] - far_end(first)[0] == approx(5000 * made.FOOT * 500 / 20_906_000, rel=0.01)
    assert far_end(registry.adjust(again="First")) == approx(far_end(first), abs=1e-6)
    moved = registry.adjust(again="First", control=head + start.replace("1370000", "1370001"))
    assert far_end(moved)[0] == approx(far_end(first)[0] + made.FOOT, abs=1e-5)
