"""Resuming a stopped crawl whose frontier holds a million URLs, against one that holds few.

The million are written straight into the frontier, at a higher cost than the real pages.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import median

from benchmarks import checks, crawls
from benchmarks.report import Measure, Options
from benchmarks.server import Server, serving
from benchmarks.timer import timed
from expose.store.frontier.jobs import Lane


def run(options: Options) -> Iterator[Measure | str]:
    size, many = ((10, 200), 20_000) if options.quick else ((50, 200), 1_000_000)
    results = []
    with serving(*size, compact=True) as server:
        for queued in (0, many):
            rounds = [_resume(server, queued) for _ in range(options.rounds)]
            wait, memory = map(median, zip(*rounds, strict=True))
            results.append(memory)
            yield f"  {queued:9,} more URLs queued: first page after {wait:.2f} s, {memory:.0f} MB"
    yield Measure("From process start to the first page request", wait, "s", at_most=2)
    yield Measure("Memory, against a short queue", results[1] / results[0], at_most=1.1)


def _resume(server: Server, queued: int) -> tuple[float, float]:
    web, database = server.web, crawls.new_database(server)
    command = crawls.command(server, database, "crawl")
    server.clear_log()
    timed(command, until=lambda: server.count() > 3 * web.hosts)
    _enqueue(database, web.port, queued // web.hosts)
    server.clear_log()
    result = timed(command, until=lambda: server.count() > web.size // 4)
    checks.check_claims(web, checks.stored_by_expose(database), whole=False)
    first = min(request.start for request in checks.page_requests(server.requests()))
    return first - result.began, result.megabytes


def _enqueue(database: Path, port: int, each: int) -> None:
    with closing(sqlite3.connect(database)) as db, db:
        hosts = db.execute("SELECT id, name FROM hosts").fetchall()
        db.executemany(
            """INSERT INTO urls (url, role, host, state, lane, cost, depth)
               VALUES (?, 'page', ?, 'new', ?, 1000, 1)""",
            (
                (f"http://{name}:{port}/archive/item-{number}.html", host, int(Lane.DISCOVERY))
                for number in range(each)
                for host, name in hosts
            ),
        )
