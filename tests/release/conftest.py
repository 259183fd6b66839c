import json

import pytest

from tests.release.dumps import RELEASED, database_of, load_released


@pytest.fixture
def released(location):
    """Where a repository lies that the release stored, on each database in turn."""
    load_released(location)
    return location


@pytest.fixture
def recorded(location):
    """What the release itself read from that repository."""
    return json.loads((RELEASED / f"{database_of(location)}.json").read_bytes())
