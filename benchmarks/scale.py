"""Ten times the pages, on ten times the hosts: the rate should hold, and memory stay bounded."""

from collections.abc import Iterator

from benchmarks import crawls
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import medians


def run(options: Options) -> Iterator[Measure | str]:
    hosts, pages = (3, 20) if options.quick else (50, 200)
    results = []
    for count in (hosts, 10 * hosts):
        with serving(count, pages, compact=True) as server:
            rounds = range(options.rounds)
            results.append(
                medians(crawls.crawl(server, crawls.new_database(server)) for _ in rounds)
            )
        yield figures(f"{count} hosts of {pages} pages", results[-1], count * pages)
    small, large = results
    yield Measure("Rate at ten times the pages", 10 * small.seconds / large.seconds, at_least=0.8)
    yield Measure("Memory at ten times the pages", large.megabytes, "MB", at_most=400)
