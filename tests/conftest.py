import gc

import pytest
from hypothesis import HealthCheck, settings

from expose.crawl.read import pool
from tests.support.extractors import fork_server
from tests.support.knowledge import CAMPUS, Knowledge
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


def pytest_collection_finish():
    """The modules and the tests last to the end, so no collection of garbage need walk them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _loopback_only():
    with loopback_only():
        yield


@pytest.fixture(autouse=True, scope="session")
def _own_cache_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True, scope="session")
def usual_extractor_command():
    """Tests fork their extractors. One that needs them started as usual can put this back."""
    usual = pool.COMMAND
    with fork_server() as command, pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "COMMAND", command)
        yield usual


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


@pytest.fixture(scope="session")
def campus(tmp_path_factory):
    """Shared, so tests only read it."""
    return Knowledge(tmp_path_factory.mktemp("campus") / "expose.db", CAMPUS)
