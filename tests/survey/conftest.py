import pytest

from registry.service.surveying import FileSurveying


@pytest.fixture
def on_files():
    return FileSurveying()


@pytest.fixture
def samples(registry):
    registry.load_samples()
    return registry
