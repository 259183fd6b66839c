import pytest
from hypothesis import HealthCheck, settings

from tests.support.lab import Lab
from tests.support.network import loopback_only
from tests.support.postgres import running_postgres
from tests.support.web import Web

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _loopback_only():
    with loopback_only():
        yield


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    """Where to put a new repository. A test that takes this runs on both databases."""
    if request.param == "sqlite":
        return str(tmp_path / "expose.db")
    return request.getfixturevalue("postgres").new_location()


@pytest.fixture
def web():
    with Web() as web:
        yield web


@pytest.fixture
def lab(location):
    """A new repository, on each database in turn."""
    return Lab(location)


@pytest.fixture
def lite(tmp_path):
    """A new SQLite repository, for what happens before any database is reached."""
    return Lab(tmp_path / "lite.db")
