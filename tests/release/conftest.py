import pytest

from tests.release.dumps import database_of, load_released
from tests.release.releases import RELEASES


@pytest.fixture(params=RELEASES, ids=str)
def release(request):
    """Each release in turn, unless the test is parametrized with some."""
    return request.param


@pytest.fixture
def released(release, location):
    """Where a repository lies that the release stored, on each database in turn."""
    load_released(release, location)
    return location


@pytest.fixture
def recorded(release, location):
    """What the release itself read from that repository."""
    return release.pinned(database_of(location))
