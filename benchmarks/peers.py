"""Exposé against Scrapy, Crawlee and bare httpx; then on SHOE, on a refresh, and on disk.

Each peer runs twice: leaving repeated links to its framework, as its manual does, and with a set
of seen URLs in front of the framework, which spares it most of that work.
"""

from collections import defaultdict
from collections.abc import Iterator

from benchmarks import checks, crawls
from benchmarks.report import Measure, Options, figures
from benchmarks.server import Server, serving
from benchmarks.timer import Run, medians, rival, timed
from benchmarks.web import CLAIMS_A_PAGE

_PEERS = {"Crawlee": ("with_crawlee", 2.5), "Scrapy": ("with_scrapy", 4)}
_SEEN = " with a seen set"


def run(options: Options) -> Iterator[Measure | str]:
    size = options.usual_size
    runs = defaultdict(list)
    with serving(*size) as server, serving(*size, shoe=True) as shoe:
        for _ in range(options.rounds):
            database = crawls.new_database(server)
            runs["Exposé"].append(crawls.crawl(server, database))
            disk = sum(file.stat().st_size for file in database.parent.iterdir())
            runs["Exposé, refresh"].append(crawls.refresh(server, database))
            runs["Exposé, SHOE"].append(crawls.crawl(shoe, crawls.new_database(shoe)))
            runs["httpx alone"].append(_ceiling(server))
            for name, (program, _target) in _PEERS.items():
                runs[name].append(_peer(server, program, "framework"))
                runs[name + _SEEN].append(_peer(server, program, "set"))
    pages = server.web.size
    yield f"  {size[0]} hosts of {size[1]} pages"
    yield from (figures(name, medians(each), pages) for name, each in runs.items())
    seconds = {name: medians(each).seconds for name, each in runs.items()}
    ours = seconds["Exposé"]
    for name, (_program, target) in _PEERS.items():
        yield Measure(f"Rate against {name}", seconds[name] / ours, at_least=target)
        yield Measure(f"Rate against {name}{_SEEN}", seconds[name + _SEEN] / ours)
    yield Measure("Rate against the ceiling, httpx alone", seconds["httpx alone"] / ours)
    yield Measure("Rate on the SHOE web", ours / seconds["Exposé, SHOE"], at_least=0.8)
    refresh = ours / seconds["Exposé, refresh"]
    yield Measure("Rate of a refresh, every answer a 304", refresh, at_least=1.5)
    yield Measure("Disk a claim, whole file", disk / pages / CLAIMS_A_PAGE, "bytes", at_most=200)


def _peer(server: Server, program: str, repeats: str) -> Run:
    database = crawls.new_database(server)
    server.clear_log()
    result = timed(rival(program, database, repeats, *server.web.seeds))
    checks.check_log(server.web, server.requests())
    checks.check_claims(server.web, checks.stored_by_rival(database))
    return result


def _ceiling(server: Server) -> Run:
    web, urls = server.web, server.folder / "urls.txt"
    urls.write_text("\n".join(web.url(*place) for place in web.places()))
    server.clear_log()
    result = timed(rival("with_httpx", urls))
    checks.check_log(web, server.requests())
    return result
