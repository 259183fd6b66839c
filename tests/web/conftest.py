import pytest

import expose
from expose.cli.demo_sites import example_web
from tests.support.browser import browser, chromium, page  # noqa: F401
from tests.support.network import loopback_only
from tests.web.sites import visiting


@pytest.fixture(scope="session")
def demo_location(tmp_path_factory):
    location = str(tmp_path_factory.mktemp("demo") / "demo.db")
    with loopback_only(), example_web() as (origins, _):
        config = {
            "scope": {"allow": list(origins.values())},
            "politeness": {"delay": 0},
            "fetch": {"allow_private": ["127.0.0.1"]},
            "extract": {"processes": 1},
            "ontologies": {"fetch": "in-scope"},
        }
        with expose.open(location, config=config) as repository:
            repository.crawl(origins["campus"])
    return location


@pytest.fixture(scope="module")
def demo(demo_location):
    """A client of the site, on the demo's data."""
    with loopback_only(), visiting(demo_location) as client:
        yield client
