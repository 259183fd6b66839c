"""The real pages: a crawl against tuned Crawlee and bare httpx, its disk, and what refreshes write.

Exposé must store for each page what extraction alone finds in it. It and Crawlee must both store
nearly all the titles that the recipes' suite has as labels.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import expose
from benchmarks import checks, crawls, disk
from benchmarks.checks import Statement, require
from benchmarks.isolation import isolated
from benchmarks.real_web import RealWeb
from benchmarks.report import Measure, Options, figures
from benchmarks.server import Server, serving_real_pages
from benchmarks.timer import Run, medians, timed
from conformance.suites.records import bare
from expose.extract.page import extract
from expose.model.extraction import Document
from tests.support.counting import CLAIM_TABLES, VISIT_TABLES, Work, counting

_SHARE_OF_TITLES = 0.8  # the others are not in the markup, or not as they are labelled


def run(options: Options) -> Iterator[Measure | str]:
    runs = defaultdict(list)
    with isolated(), serving_real_pages(options.suites, quick=options.quick) as server:
        web = server.web
        extracted, titles = _extracted(web), _titles(web, options.suites)
        for _ in range(options.rounds):
            ours, theirs = crawls.new_database(server), crawls.new_database(server)
            runs["Exposé"].append(_timed(server, ours, "crawl"))
            stored = list(checks.stored_by_expose(ours))
            checks.compare("claims", Counter(page for page, _, _ in stored), extracted)
            _check_titles(titles, stored)
            sizes = list(disk.measures("Crawled", ours))
            runs["Exposé, refresh"].append(_timed(server, ours, "refresh", "--all"))
            plain = crawls.new_database(server)
            runs["Exposé, markup only"].append(_timed(server, plain, "crawl", visible=False))
            _check_titles(titles, checks.stored_by_expose(plain))
            texts = crawls.new_database(server)
            runs["Crawlee with the text"].append(
                crawls.by_peer(server, "with_crawlee_and_text", texts)
            )
            _check_texts(web, checks.stored_by_rival(texts))
            runs["httpx alone"].append(crawls.ceiling(server))
            runs["Crawlee"].append(crawls.by_peer(server, "with_crawlee", theirs))
            _check_titles(titles, peers := list(checks.stored_by_rival(theirs)))
        refreshes = list(_refreshes(server, ours))
    middle = {name: medians(each) for name, each in runs.items()}
    yield f"  {web.size} pages on {web.hosts} hosts"
    yield f"  Exposé stores {len(stored):,} claims, and Crawlee {len(peers):,}"
    yield from (figures(name, each, web.size) for name, each in middle.items())
    us, peer = middle["Exposé"], middle["Crawlee with the text"]
    yield Measure(
        "Rate against Crawlee, both with the text", peer.seconds / us.seconds, at_least=2.5
    )
    yield Measure("The same, for each CPU second", peer.cpu / us.cpu)
    yield Measure(
        "Rate against the ceiling, httpx alone", middle["httpx alone"].seconds / us.seconds
    )
    us, peer = middle["Exposé, markup only"], middle["Crawlee"]
    yield Measure("Rate against Crawlee, on markup only", peer.seconds / us.seconds, at_least=1.5)
    yield Measure("The same, for each CPU second", peer.cpu / us.cpu, at_least=1)
    yield from sizes + refreshes


def _timed(server: Server, database: Path, *words: str, visible: bool = True) -> Run:
    server.clear_log()
    run = timed(crawls.command(server, database, *words, visible=visible))
    checks.check_log(server.web, server.requests())
    return run


def _extracted(web: RealWeb) -> Counter[str]:
    """How many claims each page makes."""
    counts = Counter[str]()
    for place in web.places():
        document = Document(web.url(*place), web.body(*place), "text/html; charset=utf-8")
        found = extract(document, lambda sort, name: None)
        if not (found.noindex or found.not_found):
            counts[document.url] = len({(c.predicate, c.args, c.syntax) for c in found.claims})
    return counts


def _titles(web: RealWeb, suites: Path) -> set[tuple[str, str]]:
    labels = json.loads((suites / "pages-recipes" / "labels.json").read_bytes())
    names = {web.url(*p): web.file(*p).name.removesuffix(".html.gz") for p in web.places()}
    return {(url, bare(labels[name]["title"])) for url, name in names.items() if name in labels}


def _check_titles(titles: set[tuple[str, str]], stored: Iterable[Statement]) -> None:
    found = len(titles & {(page, bare(value)) for page, name, value in stored if name == "name"})
    require(found >= _SHARE_OF_TITLES * len(titles), f"only {found} of {len(titles)} titles")


def _check_texts(web: RealWeb, stored: Iterable[Statement]) -> None:
    found = sum(1 for _, name, value in stored if name == "main text" and value)
    require(found >= _SHARE_OF_TITLES * web.size, f"only {found} of {web.size} texts")


def _refreshes(server: Server, database: Path) -> Iterator[Measure]:
    work, _ = _counted_refresh(server, database)
    others = sum(count for table, count in work.rows.items() if table not in VISIT_TABLES)
    yield Measure("The same bytes: pages parsed", work.parses, "", at_most=0)
    yield Measure("The same bytes: rows written beside the visits", others, "", at_most=0)
    yield Measure(
        "The same bytes: all rows written, a page", work.rows.total() / server.web.size, ""
    )

    replace(server.web, edition=1).write(server.folder / "web")
    work, _ = _counted_refresh(server, database)
    require(work.parses >= server.web.size, "a page that changed was not read")
    written = sum(work.rows[table] for table in CLAIM_TABLES)
    yield Measure("New adverts and tokens: rows of claims written", written, "", at_most=0)

    replace(server.web, edition=2, advert_lines=3).write(server.folder / "web")
    work, changed = _counted_refresh(server, database)
    yield Measure("Longer adverts: claims added or withdrawn", changed, "", at_most=0)
    yield Measure("Longer adverts: claims given a new line number", work.rows["claims"], "")


def _counted_refresh(server: Server, database: Path) -> tuple[Work, int]:
    """Its work, and how many claims it added or withdrew."""
    server.clear_log()
    with counting() as work, expose.open(database, config=crawls.config(server)) as repository:
        summary = repository.refresh(all=True)
    checks.check_log(server.web, server.requests())
    return work, summary.added + summary.withdrawn
