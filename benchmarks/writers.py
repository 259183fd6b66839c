"""A load on PostgreSQL in the manner of pgbench: writers that commit as fast as they can.

Each writer is a process with hosts of its own. It takes their cheapest URLs and commits them as a
crawler does, claims, links and yields. But the pages were read beforehand, and nothing is fetched.
"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from threading import Barrier
from typing import NamedTuple

from benchmarks.web import FORBIDDEN, Web
from expose.config.load import load
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.scope import Scope
from expose.crawl.frontier.yields.learning import Learning
from expose.crawl.read.extractor import read_document
from expose.crawl.reading import Reading, ReadRequest
from expose.crawl.write_buffer import WriteBatch
from expose.extract.options import Options
from expose.model.extraction import Document
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from expose.store.frontier import urls
from expose.store.frontier.jobs import Candidate, Job, Lane, Outcome

_BATCH = 64  # pages in a transaction, about as many as a busy crawler has
_LOCK = "frontier"


class Load(NamedTuple):
    seconds: float
    locked: float  # seconds for which the frontier's lock was held


def read_all(web: Web) -> dict[str, Reading]:
    def read(url: str, html: str) -> Reading:
        document = Document(url, html.encode(), "text/html; charset=utf-8")
        return read_document(ReadRequest(url, document, Options(), False, ()), lambda *_: None)

    return {web.url(*place): read(web.url(*place), web.html(*place)) for place in web.places()}


def write_all(location: str, web: Web, readings: dict[str, Reading], writers: int) -> Load:
    run_blocking(_seed(location, web))
    spawn = multiprocessing.get_context("spawn")
    with spawn.Manager() as manager, ProcessPoolExecutor(writers, spawn) as pool:
        write = partial(_writer, location, web, readings, manager.Barrier(writers))
        loads = list(pool.map(write, [range(n, web.hosts, writers) for n in range(writers)]))
    return Load(max(each.seconds for each in loads), sum(each.locked for each in loads))


async def _seed(location: str, web: Web) -> None:
    async with open_writer(location) as db, db.transaction():
        await urls.add(db, map(Candidate, web.seeds))


def _writer(
    location: str, web: Web, readings: dict[str, Reading], start: Barrier, hosts: range
) -> Load:
    settings = load(overrides={"scope": {"deny": [f"*{FORBIDDEN}*"]}})
    discovery = Discovery(settings, Scope(settings, [(seed, seed) for seed in web.seeds]))
    learning, locked_at = Learning(settings), list[float]()

    def visit(job: Job) -> Outcome:
        reading = readings[job.url]
        done = job._replace(state="done", lane=None, counted=1, content=reading.content, fetched=1)
        outcome = Outcome(done, reading.page, None, reading.fingerprint, features=reading.features)
        discovery.add_links(outcome, reading)
        return outcome

    async def write() -> Load:
        async with open_writer(location) as db:
            lock = db.lock

            async def timed_lock(name: str, *, shared: bool = False) -> None:
                await lock(name, shared=shared)
                locked_at.extend([time.perf_counter()] * (name == _LOCK))

            db.lock = timed_lock
            async with db.transaction():
                names = list(map(web.address, hosts))
                ids = await db.mapping("SELECT id, name FROM hosts WHERE name IN :n", n=names)
            sizes = dict.fromkeys(ids, -(-_BATCH // len(ids)))
            start.wait()
            began, locked = time.perf_counter(), 0.0
            while True:
                async with db.transaction():
                    jobs = await urls.cheapest(db, sizes, [Lane.DISCOVERY])
                if not jobs:
                    return Load(time.perf_counter() - began, locked)
                outcomes = list(map(visit, jobs))
                async with db.transaction():
                    await WriteBatch(outcomes, [], []).write(db, learning.learn, set())
                locked += time.perf_counter() - locked_at[0]
                locked_at.clear()

    return run_blocking(write())
