"""Exposé against tuned Scrapy and Crawlee, and bare httpx; then on SHOE, a refresh, and disk."""

from collections import defaultdict
from collections.abc import Iterator

from benchmarks import checks, crawls, disk
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import medians

_PEERS = {"Crawlee": "with_crawlee", "Scrapy": "with_scrapy"}


def run(options: Options) -> Iterator[Measure | str]:
    size = options.usual_size
    runs = defaultdict(list)
    with serving(*size) as server, serving(*size, shoe=True) as shoe:
        for _ in range(options.rounds):
            database = crawls.new_database(server)
            runs["Exposé"].append(crawls.crawl(server, database))
            sizes = list(disk.measures("Crawled", database))
            runs["Exposé, refresh"].append(crawls.refresh(server, database))
            plain = crawls.new_database(server)
            runs["Exposé, markup only"].append(crawls.crawl(server, plain, visible=False))
            runs["Exposé, SHOE"].append(crawls.crawl(shoe, crawls.new_database(shoe)))
            runs["httpx alone"].append(crawls.ceiling(server))
            for name, program in _PEERS.items():
                database = crawls.new_database(server)
                runs[name].append(crawls.by_peer(server, program, database))
                checks.check_claims(server.web, checks.stored_by_rival(database))
    middle = {name: medians(each) for name, each in runs.items()}
    yield f"  {size[0]} hosts of {size[1]} pages"
    yield from (figures(name, each, server.web.size) for name, each in middle.items())
    ours = middle["Exposé"]
    rate = {name: each.seconds / ours.seconds for name, each in middle.items()}
    yield Measure("Rate against Crawlee", rate["Crawlee"], at_least=1.5)
    yield Measure("The same, for each CPU second", middle["Crawlee"].cpu / ours.cpu)
    yield Measure("Rate against Scrapy", rate["Scrapy"], at_least=3.5)
    for name in _PEERS:  # which read no text
        yield Measure(f"Markup only, against {name}", rate[name] / rate["Exposé, markup only"])
    yield Measure("Rate against the ceiling, httpx alone", rate["httpx alone"])
    yield Measure("Rate on the SHOE web", 1 / rate["Exposé, SHOE"], at_least=0.8)
    yield Measure(
        "Rate of a refresh, every answer a 304", 1 / rate["Exposé, refresh"], at_least=1.5
    )
    yield from sizes
