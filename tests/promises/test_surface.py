"""A program written against a release keeps working in every later one."""

from tests.promises.surface import promised, surface


def test_nothing_that_was_promised_is_gone(database_url):
    assert sorted(promised() - surface(database_url)) == []


def test_everything_public_is_recorded(database_url):
    """Record additions with: python -m tests.promises.surface "$(monuments db url --demo)"."""
    assert sorted(surface(database_url) - promised()) == []
