"""Many slow hosts: what a delay of one second costs, when there is always another host to ask."""

from collections.abc import Iterator

from benchmarks import checks, crawls
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import Run, medians

_LATENCY, _DELAY, _CONCURRENCY = 0.1, 1, 512


def run(options: Options) -> Iterator[Measure | str]:
    hosts, pages = (60, 3) if options.quick else (2_000, 20)
    eager: list[Run] = []
    polite: list[Run] = []
    gaps = []
    with serving(hosts, pages, compact=True, latency=_LATENCY) as server:
        for _ in range(options.rounds):
            for delay, runs in ((0, eager), (_DELAY, polite)):
                database = crawls.new_database(server)
                runs.append(crawls.crawl(server, database, delay=delay, concurrency=_CONCURRENCY))
            gaps.append(checks.check_gaps(server.requests(), _DELAY))
    yield f"  {hosts:,} hosts of {pages} pages, latency {_LATENCY} s, concurrency {_CONCURRENCY}"
    yield figures("No delay", medians(eager), hosts * pages)
    yield figures(f"A delay of {_DELAY} s", medians(polite), hosts * pages)
    ratio = medians(eager).seconds / medians(polite).seconds
    yield Measure("Rate with the delay, against none", ratio, at_least=0.75)
    yield Measure("Shortest gap in the server's log", min(gaps), "s")
