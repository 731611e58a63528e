"""What the public view leaves out."""

from registry import Sight
from tests.builders import mark, store


def test_a_public_mark_does_not_name_a_restricted_one(registry):
    sights = tuple(Sight(target=name) for name in ("Dam-1", "city:DAM-1", "2"))
    store(
        registry, mark("1", sights=sights, replaces="city:Dam-1"), mark("2"), mark("Dam-1", restricted=True)
    )
    shown = registry.public().get("1")
    assert (shown.sights, shown.replaces) == (sights[2:], None)
    assert registry.get("1").sights == sights
