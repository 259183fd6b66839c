import pytest

from tests.support.knowledge import CAMPUS, Knowledge


@pytest.fixture(scope="session")
def campus(tmp_path_factory):
    """Shared, so tests only read it."""
    return Knowledge(tmp_path_factory.mktemp("campus") / "expose.db", CAMPUS)
