"""A program that was written against a release keeps working."""

import copy
import re

import httpx
import pytest

import expose
from tests.release.dumps import load_released
from tests.release.interface import breaks, describe
from tests.release.releases import RELEASES
from tests.support.command import started, until


def test_the_released_commands_flags_routes_signatures_and_config_keys_stand(
    release, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "intermediate.pem").touch()  # The sample config names it as a `ca_file`.
    promised = release.pinned("interface")
    # That place now takes a category or a time, as tests/query/changes/test_listing.py shows.
    renamed = ["expose.Repository.changes lost: since in place 1"]
    assert breaks(promised["interface"], describe()) == renamed
    with expose.open(config=promised["settings"]):
        pass
    with pytest.raises(expose.ConfigError):  # so a key that was dropped would have been refused
        expose.open(config=promised["settings"] | {"scope": {"dropped": 1}})


def test_additions_pass_and_anything_else_is_a_break():
    released = RELEASES[-1].pinned("interface")["interface"]
    today = copy.deepcopy(released) | {"expose new": {"offers": [], "requires": ["--it"]}}
    today["expose crawl"]["offers"].append("--new stands alone")
    today["expose why"]["requires"].clear()
    assert breaks(released, today) == []

    del today["GET /api/why"]
    today["expose export"]["offers"].remove("--format can be trig")
    today["expose.open"]["requires"].append("location")
    assert breaks(released, today) == [
        "GET /api/why is gone",
        "expose export lost: --format can be trig",
        "expose.open needs: location",
    ]


def test_the_released_routes_are_served(tmp_path):
    promised = {name for release in RELEASES for name in release.pinned("interface")["interface"]}
    load_released(RELEASES[-1], location := str(tmp_path / "expose.db"))
    log = tmp_path / "log"
    with started("serve", "--repo", location, "--listen", "127.0.0.1:0", log=log, cwd=tmp_path):
        origin = until(lambda: re.search(r"http://127\.0\.0\.1:\d+", log.read_text()))[0]
        with httpx.Client(base_url=origin) as client:
            routes = [name.split() for name in promised if " /" in name]
            statuses = {
                (verb, path): client.request(verb, path).status_code for verb, path in routes
            }
    # With no parameters, a route may well say that the request is bad.
    assert {route: s for route, s in statuses.items() if s in (404, 405) or s >= 500} == {}
