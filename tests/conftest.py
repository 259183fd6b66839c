import pytest
from hypothesis import HealthCheck, settings

from tests.support.network import loopback_only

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
