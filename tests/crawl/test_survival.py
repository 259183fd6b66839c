"""Kills, signals, dead workers, a full disk and a locked file."""

import os
import random
import resource
import signal
import sqlite3
import threading

import psutil
import pytest

from expose.crawl.frontier import discovery
from tests.support.bigweb import BigWeb, found
from tests.support.command import expose, rows, started, until
from tests.support.kills import kill_round
from tests.support.markup import links, named, ontology
from tests.support.stored import store


@pytest.mark.slow
def test_kill_9_in_a_crawl_and_in_refreshes_loses_and_doubles_nothing(lite, web, tmp_path):
    big, chance = BigWeb(web, hosts=4, pages=50, delay=0.01), random.Random(7)
    assert any([kill_round(lite, big, tmp_path, chance) for _ in range(3)])  # noqa: C419


@pytest.mark.slow
def test_a_whole_gap_passes_after_a_kill(lite, web, tmp_path):
    site = web.site({"/": named("a")})
    config = lite.set(seeds=[site.url()], politeness={"delay": 1.5}).write_config(tmp_path)
    with started("crawl", "-c", config, log=tmp_path / "log"):
        until(lambda: site.hits)
    lite.crawl()
    assert min(site.gaps) >= 1.5


def test_ctrl_c_stops_a_fetch_that_hangs_and_the_crawl_resumes(lite, web, tmp_path):
    never = threading.Event()
    site = web.site({"/": named("a", "hang"), "/hang": lambda hit: str(never.wait())})
    config = lite.set(seeds=[site.url()], fetch={"timeout": "1h"}).write_config(tmp_path)
    with started("crawl", "-c", config, log=tmp_path / "log", start_new_session=True) as process:
        until(lambda: "/hang" in site.paths)
        second = expose("crawl", "-c", config, status=1)
        assert f"another crawler (process {process.pid}) is already running" in second.stderr
        assert rows("status", "-c", config)[0]["workers"][0]["hosts"] == 1
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does: to the workers too
        assert process.wait(30) == 130
    never.set()
    assert "run it again to resume" in (tmp_path / "log").read_text()
    site.pages["/hang"] = named("b")
    lite.crawl()
    assert (lite.values(), site.paths) == (["a", "b"], ["/", "/hang", "/hang"])


@pytest.mark.parametrize(
    ("fate", "code"), [("crash", "extractor-crashed"), ("hang", "extractor-hung")]
)
@pytest.mark.slow
def test_a_worker_that_crashes_or_hangs_costs_one_page(
    lite, web, fate, code, usual_extractor_command, monkeypatch
):
    monkeypatch.setattr("expose.crawl.read.pool.COMMAND", usual_extractor_command)

    def freeze_the_worker(hit):
        children = psutil.Process().children()
        (worker,) = (c for c in children if "expose.crawl.read.process" in c.cmdline())
        worker.suspend()
        if fate == "crash":
            threading.Timer(0.5, worker.kill).start()
        return named("lost")

    site = web.site({"/": links(*range(5)), "/0": freeze_the_worker, "/robots.txt": ""})
    site.fallback = lambda hit: named(hit.path)
    lite.set(extract={"timeout": 3 if fate == "hang" else 60}).crawl(site.url())
    assert lite.values() == ["/1", "/2", "/3", "/4"]
    assert lite.problems() == [(site.url("/0"), code)]


@pytest.mark.slow
def test_a_full_disk_stops_the_crawl_and_leaves_the_repository_intact(lite, web, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (900_000, 900_000))

    big = BigWeb(web, hosts=2, pages=150)
    config = lite.set(seeds=big.seeds).write_config(tmp_path)
    assert (
        "the disk is full" in expose("crawl", "-c", config, status=1, preexec_fn=small_disk).stderr
    )
    assert lite.sql("PRAGMA integrity_check") == [("ok",)]
    lite.crawl()
    assert found(lite) == big.truth


def test_a_crawl_waits_out_another_program_that_holds_the_file(lite, web):
    def lock_the_file(hit):
        db = sqlite3.connect(lite.location, check_same_thread=False)
        db.execute("BEGIN IMMEDIATE")
        threading.Timer(2.5, db.close).start()
        return named("kept")

    lite.crawl(web.site({"/": lock_the_file}).url())
    assert lite.values() == ["kept"]


def test_an_error_just_after_the_database_opens_ends_the_process(location, tmp_path):
    store(location)
    assert "nothing to crawl" in expose("crawl", "--repo", location, status=2, cwd=tmp_path).stderr


def test_a_fault_in_the_crawler_or_a_name_too_long_to_index_costs_one_page(lab, web, monkeypatch):
    def faulty(url, *_):
        assert "poison" not in url

    monkeypatch.setattr(discovery, "url_trap", faulty)
    long_name = ontology(random.Random(0).randbytes(4_000).hex())
    site = web.site(
        {"/": links(1, 2, 3), "/1": links("poison"), "/2": long_name, "/3": named("ok")}
    )
    lab.crawl(site.url())
    assert (lab.values(), lab.codes()) == (["ok"], ["internal-error", "over-limit"])
