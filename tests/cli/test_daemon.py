import json
import re
import signal
from contextlib import contextmanager

import httpx
import pytest

from tests.support.command import expose, started, until
from tests.support.lab import Lab
from tests.support.markup import named
from tests.support.web import Reply

LABELS = {"name": "labels", "query": "label(?page, ?name)", "select": ["name"]}


@contextmanager
def daemon(lab, folder):
    """Gives the process, its URL, and a function for the entries of its log."""
    log = folder / "log"
    log.write_text("")
    config = lab.set(server={"listen": "127.0.0.1:0"}, log={"format": "json"}).write_config(folder)
    with started("run", "-c", config, log=log) as process:
        url = until(lambda: re.search(r"serving at (http://[\d.:]+)", log.read_text()))[1]
        yield process, url, lambda: list(map(json.loads, log.read_text().splitlines()))
        process.terminate()
        assert process.wait(30) == 0


@pytest.mark.slow
def test_the_daemon_keeps_fresh_serves_reloads_and_stops(lab, web, tmp_path):
    site, other = web.site({"/": named("first")}), web.site({"/": named("other")})
    lab.set(seeds=[site.url()], refresh={"every": "300ms", "max": "300ms"})
    with daemon(lab, tmp_path) as (process, url, entries):
        until(lambda: lab.values() == ["first"])
        site.pages["/"] = named("second")
        until(lambda: lab.values() == ["second"])
        assert httpx.get(f"{url}/healthz").status_code == 200
        assert "expose_" in httpx.get(f"{url}/metrics").text
        expose("backup", tmp_path / "backup.db", "--repo", lab.location)
        assert Lab(tmp_path / "backup.db").values() == ["second"]

        (tmp_path / "crawler_config.toml").write_text("seeds = nonsense")
        process.send_signal(signal.SIGHUP)
        until(lambda: any("old one stays in force" in e["message"] for e in entries()))
        assert "this is not TOML" in until(lambda: lab.status()["rejected_config"])
        assert "expose_config_rejected 1" in httpx.get(f"{url}/metrics").text
        site.pages["/"] = named("third")
        until(lambda: lab.values() == ["third"])

        lab.set(seeds=[site.url(), other.url()]).write_config(tmp_path)
        process.send_signal(signal.SIGHUP)
        until(lambda: lab.status()["rejected_config"] is None)
        until(lambda: lab.values() == ["other", "third"])
    assert lab.sql("SELECT name FROM workers") == []
    assert [entry["added"] for entry in entries() if "added" in entry] == [4]


@pytest.mark.slow
def test_a_notice_outlasts_a_refusing_webhook_and_a_restart(lab, web, tmp_path):
    site, hook = web.site({"/": named("first")}), web.site({"/hook": Reply(status=500)})
    lab.set(seeds=[site.url()], standing=[{**LABELS, "webhook": hook.url("/hook")}])
    with daemon(lab, tmp_path) as (_, _, entries):
        until(lambda: hook.hits)
    assert {"query": "labels", "change": "new", "answer": {"name": "first"}}.items() <= next(
        entry for entry in entries() if "answer" in entry
    ).items()

    refused = json.loads(hook.hits[0].body)
    hook.hits.clear()
    hook.pages["/hook"], site.pages["/"] = Reply(status=204), named("second")
    lab.refresh()
    lab.refresh()
    notices = list(map(json.loads, dict.fromkeys(hit.body for hit in hook.hits)))  # at least once
    assert notices[0] == refused
    assert [(notice["query"], notice["new"], notice["lost"]) for notice in notices] == [
        ("labels", [{"name": "first"}], []),
        ("labels", [{"name": "second"}], [{"name": "first"}]),
    ]


def test_a_standing_query_that_cannot_parse_is_a_config_error(lite, tmp_path):
    config = lite.set(standing=[{**LABELS, "query": "label(?x"}]).write_config(tmp_path)
    assert 'the standing query "labels"' in expose("run", "-c", config, status=2).stderr


@pytest.mark.slow
def test_work_is_handed_to_the_daemon(lab, web, tmp_path):
    site, other = web.site({"/": named("a", "/b"), "/b": named("b")}), web.site({"/": named("c")})
    with daemon(lab.set(seeds=[site.url()]), tmp_path):
        until(lambda: lab.values() == ["a", "b"])
        here = "--repo", lab.location  # with none of the daemon's settings
        assert "handed the crawl from 1 seed" in expose("crawl", other.url(), *here).stderr
        until(lambda: lab.values() == ["a", "b", "c"])
        site.pages |= {"/": named("d", "/b"), "/b": named("e")}
        assert "handed the revisit of 1 page" in expose("refresh", site.url("/b"), *here).stderr
        until(lambda: lab.values() == ["a", "c", "e"])
        assert lab.refresh().handed_over
        until(lambda: lab.values() == ["c", "d", "e"])
        refused = expose("crawl", site.url("/x"), "--max-pages", 5, *here, status=2).stderr
        assert "--max-pages cannot apply" in refused
        assert lab.why(site.url("/x"))["state"] == "unseen"


@pytest.mark.slow
def test_a_daemon_that_was_killed_is_handed_nothing(lab, web, tmp_path):
    site = web.site({"/": named("a")})
    config = lab.set(server={"listen": "127.0.0.1:0"}, fleet={"lease": 3}).write_config(tmp_path)
    with started("run", site.url(), "-c", config, log=tmp_path / "log"):
        until(lambda: site.paths and lab.values())
    site.pages["/"] = named("b")
    assert not lab.refresh().handed_over
    assert lab.values() == ["b"]


def test_status_works_with_a_config_that_does_not(lite, web, tmp_path):
    lite.crawl(web.site({"/": named("a")}).url())
    (tmp_path / "crawler_config.toml").write_text('repository = "lite.db"\nseeds = nonsense')
    assert re.search(
        r"(?s)claims +1\n.*rejected config +.*not TOML", expose("status", cwd=tmp_path).stdout
    )
    (tmp_path / "crawler_config.toml").write_text("seeds = nonsense")
    assert "not TOML" in expose("status", cwd=tmp_path, status=2).stderr
