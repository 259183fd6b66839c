"""On PostgreSQL: four workers against one, what a page costs the server, and what it can bear.

For the first, latency and each worker's concurrency are the bound, and not this machine's cores.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from statistics import mean, median

import psutil
import psycopg

from benchmarks import checks, crawls, writers
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import medians, timed
from benchmarks.web import Web
from tests.support.postgres import Postgres, running_postgres

_LATENCY, _CONCURRENCY = 0.5, 4
_SAMPLE_EVERY = 0.005  # seconds
_COUNTERS = """
    SELECT pg_current_wal_insert_lsn() - '0/0', xact_commit + xact_rollback
    FROM pg_stat_database WHERE datname = current_database()"""
_IS_LOCKED = """
    SELECT count(*) > 0 FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'"""
_SIZES = """
    SELECT sum(pg_table_size(oid)), sum(pg_indexes_size(oid))
    FROM pg_class WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace"""


def run(options: Options) -> Iterator[Measure | str]:
    with running_postgres(durable=True) as postgres:
        yield from _cost(postgres, options)
        yield _turns(postgres, options)
        yield from _load(postgres, options)
        yield from _speed_up(postgres, options)


def _load(postgres: Postgres, options: Options) -> Iterator[Measure | str]:
    web = Web(*options.usual_size, port=8000)
    readings, counts = writers.read_all(web), (1, 2, 4)

    def load(count: int) -> tuple[float, float, float]:
        location, before = postgres.new_location(), _server_cpu(postgres)
        result = writers.write_all(location, web, readings, count)
        cpu = _server_cpu(postgres) - before
        _check_claims(postgres, web, location)
        return *result, cpu

    rounds = [list(map(load, counts)) for _ in range(options.rounds)]
    yield f"  Writers that only commit: {web.size:,} pages that were read beforehand"
    for count, loads in zip(counts, zip(*rounds, strict=True), strict=True):
        seconds, locked, cpu = (1000 * median(each) / web.size for each in zip(*loads, strict=True))
        yield (
            f"  {count} at once: {1000 / seconds:6,.0f} pages/s. A page takes {cpu:.2f} ms of the "
            f"server's CPU, and {locked:.2f} ms under the lock, which allows {1000 / locked:,.0f}/s"
        )


def _speed_up(postgres: Postgres, options: Options) -> Iterator[Measure | str]:
    hosts, pages = (32, 4) if options.quick else (96, 12)
    with serving(hosts, pages, latency=_LATENCY) as server:
        rounds = [
            [
                crawls.crawl(server, postgres.new_location(), concurrency=_CONCURRENCY, workers=n)
                for n in (1, 4)
            ]
            for _ in range(options.rounds)
        ]
    one, four = map(medians, zip(*rounds, strict=True))
    yield f"  {hosts} hosts of {pages} pages, latency {_LATENCY} s, concurrency {_CONCURRENCY} each"
    yield figures("One worker", one, hosts * pages)
    yield figures("Four workers", four, hosts * pages)
    yield Measure("Rate of four workers against one", one.seconds / four.seconds, at_least=3.2)


def _cost(postgres: Postgres, options: Options) -> Iterator[Measure | str]:
    """One crawl, its migrations included. The checks come after the counters are read."""
    location = postgres.new_location()
    with serving(*options.usual_size) as server:
        before = _counters(postgres, location)
        result = timed(crawls.command(server, location, "crawl"))
        after = _counters(postgres, location)
        checks.check_log(server.web, server.requests())
        _check_claims(postgres, server.web, location)
    pages = server.web.size
    cpu, wal, transactions = ((b - a) / pages for a, b in zip(before, after, strict=True))
    tables, indexes = _numbers(location, _SIZES)
    yield figures(f"One worker, {pages:,} pages, no latency", result, pages)
    yield Measure("The database's CPU time a page", 1000 * cpu, "ms")
    yield Measure("WAL a page", wal, "bytes")
    yield Measure("Tables a page", tables / pages, "bytes")
    yield Measure("Indexes a page", indexes / pages, "bytes")
    yield Measure("Transactions a page", transactions, "")


def _turns(postgres: Postgres, options: Options) -> Measure:
    """The part of a page's commit that no other worker can overlap. Sampling it costs the server
    time, so it has a crawl of its own."""
    location, held = postgres.new_location(), []
    with (
        serving(*options.usual_size) as server,
        psycopg.connect(location, autocommit=True) as db,
        ThreadPoolExecutor(1) as thread,
    ):
        crawl = thread.submit(timed, crawls.command(server, location, "crawl"))
        while not wait([crawl], _SAMPLE_EVERY).done:
            held += [is_held for (is_held,) in db.execute(_IS_LOCKED)]
        _check_claims(postgres, server.web, location)
    seconds = crawl.result().seconds * mean(held)
    return Measure("The frontier's lock is held, a page", 1000 * seconds / server.web.size, "ms")


def _check_claims(postgres: Postgres, web: Web, location: str) -> None:
    postgres.run("ANALYZE")  # the server would within a minute, and until then listing is slow
    checks.check_claims(web, checks.stored_by_expose(location))


def _counters(postgres: Postgres, location: str) -> list[float]:
    """The server's CPU seconds, WAL bytes and transactions."""
    counters = _numbers(location, _COUNTERS)
    return [_server_cpu(postgres), *counters]


def _server_cpu(postgres: Postgres) -> float:
    """Of all its processes, living or ended."""
    postmaster = psutil.Process(postgres.pid)
    children = postmaster.children()
    cpu = sum(postmaster.cpu_times()[:4])
    for child in children:
        with suppress(psutil.NoSuchProcess):
            cpu += sum(child.cpu_times()[:2])
    return cpu


def _numbers(location: str, sql: str) -> list[float]:
    with psycopg.connect(location) as db:
        return [float(number) for row in db.execute(sql) for number in row]
