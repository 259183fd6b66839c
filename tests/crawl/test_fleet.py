"""Many crawlers on one PostgreSQL."""

import asyncio
import re
import signal
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from itertools import pairwise

import pytest

from expose.crawl.fetch import network
from expose.crawl.politeness.slots import RequestSlots
from expose.store.database import open_writer
from tests.support.bigweb import BigWeb, found
from tests.support.command import expose, started, until
from tests.support.lab import Lab
from tests.support.postgres import running_postgres
from tests.support.web import Reply


@pytest.fixture
def fleet(postgres):
    return Lab(postgres.new_location())


@contextmanager
def crawlers(lab, folder, count):
    config = lab.write_config(folder)
    with ExitStack() as running:
        yield [
            running.enter_context(started("crawl", "-c", config, log=folder / "log"))
            for _ in range(count)
        ]


def finish(processes, folder):
    statuses = [process.wait(100) for process in processes]
    log = (folder / "log").read_text()
    assert statuses == [0] * len(processes), log
    return log


def hold(site, path, release):
    """Keeps a crawl from ending before the test is ready, however slow the machine."""
    page = site.pages[path]
    site.pages[path] = lambda hit: release.wait(60) and page(hit)


def least_gap(site, without):
    hits = [hit for hit in site.hits if hit is not without]
    return min(b.start - a.end for a, b in pairwise(hits))


@pytest.mark.slow
def test_three_workers_on_60_hosts_match_one_sqlite_crawl_and_stay_polite(
    fleet, lite, web, tmp_path
):
    big, all_started = BigWeb(web, hosts=60, pages=6), threading.Event()
    for site in big.sites:
        hold(site, "/0", all_started)
    with crawlers(fleet.set(seeds=big.seeds, politeness={"delay": 0.5}), tmp_path, 3) as workers:
        until(lambda: big.requests and len(fleet.sql("SELECT 1 FROM workers")) == 3)
        all_started.set()
        log = finish(workers, tmp_path)
    for site in [*big.sites, big.library]:
        assert set(Counter(hit.path for hit in site.hits).values()) == {1}
        assert min(site.gaps) >= 0.5
    assert min(map(int, re.findall(r"finished after \S+ s: (\d+) page", log))) > 0
    lite.crawl(*big.seeds)
    assert fleet.snapshot() == lite.snapshot()
    assert found(fleet) == big.truth


@pytest.mark.slow
def test_a_kill_a_freeze_and_a_restart_of_the_database_change_no_claim(web, tmp_path):
    big, may_end = BigWeb(web, hosts=12, pages=40), threading.Event()
    hold(big.sites[0], "/39", may_end)
    with running_postgres() as postgres:
        fleet = Lab(postgres.new_location())
        fleet.set(seeds=big.seeds, politeness={"delay": 0.25}, fleet={"lease": 2})

        def owners():
            return {int(o.split(":")[1]) for (o,) in fleet.sql("SELECT owner FROM hosts") if o}

        with crawlers(fleet, tmp_path, 3) as (killed, frozen, steady):
            until(lambda: big.requests > 30 and len(owners()) == 3)
            killed.kill()
            frozen.send_signal(signal.SIGSTOP)
            until(lambda: owners() == {steady.pid})
            thawed = time.monotonic()
            frozen.send_signal(signal.SIGCONT)
            until(lambda: frozen.pid in owners())
            rejoined = time.monotonic()
            postgres.restart()
            assert len(found(fleet)) < len(big.truth)
            may_end.set()
            log = finish([frozen, steady], tmp_path)
        assert "silent for longer than its lease" in log
        assert found(fleet) == big.truth
        assert fleet.sql("SELECT id FROM claims WHERE withdrawn > 0 AND origin IS NULL") == []
    for site in big.sites:
        # A worker that froze just as it wrote a request sends that one on waking, too late.
        excused = [None, *(hit for hit in site.hits if thawed < hit.start < rejoined)]
        assert any(least_gap(site, without=hit) >= 0.25 for hit in excused)


@pytest.mark.slow
def test_a_late_worker_gets_its_share_and_max_pages_holds_for_both(fleet, web, tmp_path):
    big = BigWeb(web, hosts=8, pages=100)
    fleet.set(seeds=big.seeds, politeness={"delay": 0.3}, scope={"max_pages": 170})
    shares = "SELECT count(*) FROM hosts WHERE owner IS NOT NULL GROUP BY owner"
    with crawlers(fleet, tmp_path, 1) as first:
        until(lambda: big.requests > 8)
        with crawlers(fleet, tmp_path, 1) as second:
            until(lambda: fleet.sql(shares) == [(4,), (4,)])
            finish(first + second, tmp_path)
    assert sum(len(site.paths) for site in big.sites) == 170


@pytest.mark.parametrize(
    ("command", "password"),
    [("status", "hunter2"), ("crawl", "hun%ter2"), ("claims", "hunter2@/x")],
)
def test_a_password_never_reaches_an_error(command, password, tmp_path):
    location = f"postgresql://me:{password}@/none?host={tmp_path}"
    if "@" in password:  # libpq would take the rest for a host name
        location = f"postgresql:///none?host={tmp_path}&password={password}&nonsense"
    error = expose(command, "--repo", location, status=1, cwd=tmp_path).stderr
    assert "***" in error
    assert "ter2" not in error


@pytest.mark.slow
def test_workers_that_find_the_same_links_and_redirected_seeds_neither_deadlock_nor_lose_any(
    fleet, postgres, web, tmp_path
):
    big = BigWeb(web, hosts=30, pages=15, delay=0.05)
    doors = [
        web.site({"/": Reply(status=301, headers={"Location": seed}, delay=number / 20)})
        for number, seed in enumerate(big.seeds)
    ]
    before = postgres.log.read_text().count("deadlock detected")
    with crawlers(fleet.set(seeds=[door.url() for door in doors]), tmp_path, 3) as workers:
        finish(workers, tmp_path)
    assert (found(fleet), sum(len(site.paths) for site in big.sites)) == (big.truth, 30 * 15)
    assert postgres.log.read_text().count("deadlock detected") == before


def test_a_request_is_held_back_if_the_lease_lapses_while_it_connects(lite, web, monkeypatch):
    renew, look_up, gates, lapse_ends = RequestSlots.renew, network._addresses_of, [], []

    def renew_unless_cut_off(gate, lease_ends):
        gates.append(gate)
        renew(gate, 0 if lapse_ends and time.monotonic() < lapse_ends[0] else lease_ends)

    async def look_up_and_lapse(host):
        lapse_ends.append(time.monotonic() + 0.5)
        renew(gates[0], 0)
        return await look_up(host)

    monkeypatch.setattr(RequestSlots, "renew", renew_unless_cut_off)
    monkeypatch.setattr(network, "_addresses_of", look_up_and_lapse)
    site = web.site({"/": ""})
    assert lite.crawl(site.url()).pages == 1
    assert site.hits[0].start >= lapse_ends[0]


async def test_a_late_reading_of_the_databases_clock_does_not_set_ours_back(fleet, monkeypatch):
    async with open_writer(fleet.location) as db:
        value = db.value

        async def late(sql):
            answer = await value(sql)
            await asyncio.sleep(0.5)
            return answer

        monkeypatch.setattr(db, "value", late)
        before = db.now()
        async with db.transaction():
            assert db.now() - before >= 450
