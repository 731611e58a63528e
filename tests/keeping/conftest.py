import pytest

from registry import Registry


@pytest.fixture(scope="module")
def shared_registry(databases):
    """One registry for a module's tests that change nothing."""
    url = databases.holding()
    with Registry(url) as registry:
        yield registry
    databases.drop(url)
