import pytest

from registry.service.calculations import FileCalculations


@pytest.fixture
def on_files():
    return FileCalculations()


@pytest.fixture
def samples(registry):
    registry.load_samples()
    return registry
