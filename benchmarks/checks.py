"""A run counts only if the server's log and the stored claims are what the web calls for."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import Any

import expose
from benchmarks.server import Request
from benchmarks.web import FORBIDDEN, ONTOLOGY, Item, Web

Statement = tuple[str, str, str]  # the page, the property or "type", and the value

_NESTED = "an item"


class WrongResultError(Exception):
    pass


def require(holds: object, fault: str) -> None:
    if not holds:
        raise WrongResultError(fault)


def page_requests(requests: list[Request]) -> list[Request]:
    others = "/robots.txt", "/sitemap.xml", ONTOLOGY
    return [request for request in requests if request.path not in others]


def check_log(web: Web, requests: list[Request], status: int = 200) -> None:
    """Every page was fetched just once, with this answer, and nothing else was."""
    pages = page_requests(requests)
    require(not any(page.path.startswith(FORBIDDEN) for page in pages), "robots.txt was disobeyed")
    answers = Counter(page.status for page in pages)
    require(set(answers) == {status}, f"the answers were {dict(answers)}, not all {status}")
    fetched = Counter(page.origin + page.path for page in pages)
    compare("requests", fetched, Counter(web.url(*place) for place in web.places()))


def check_gaps(requests: list[Request], delay: float) -> float:
    """The shortest time from a response's end to the next request to its host."""
    by_host = defaultdict(list)
    for request in requests:
        by_host[request.origin].append(request)
    gap = min(b.start - a.end for each in by_host.values() for a, b in pairwise(sorted(each)))
    require(gap > delay - 0.0025, f"a gap of {gap:.3f} s")  # the log rounds to milliseconds
    return gap


def check_claims(web: Web, stored: Iterable[Statement], *, whole: bool = True) -> None:
    """If not `whole`, pages may be missing, but no part of a page."""
    found = Counter((page, name, _plain(name, value)) for page, name, value in stored)
    sources = {page for page, _, _ in found}
    require(sources, "no claim was stored")
    truth = Counter(
        (url, name, value)
        for place in web.places()
        if (url := web.url(*place)) in sources or whole
        for name, value in _statements(web.item(*place))
    )
    compare("claims", found, truth)


def stored_by_expose(location: str | Path) -> Iterator[Statement]:
    with expose.open(location) as repository:
        for claim in repository.claims():
            name, args = _local(claim["predicate"]), claim["args"]
            yield claim["source"], *(("type", name) if len(args) == 1 else (name, str(args[1])))


def stored_by_rival(database: Path) -> Iterator[Statement]:
    with closing(sqlite3.connect(database)) as db:
        yield from db.execute("SELECT source, predicate, value FROM claims")


def _statements(item: Item) -> Iterator[tuple[str, str]]:
    for name, value in item.items():
        if isinstance(value, dict):
            yield name, _NESTED
            yield from _statements(value)
        else:
            yield name.removeprefix("@"), value


def _local(name: str) -> str:
    return re.split("[/#]", name)[-1]


def _plain(name: str, value: str) -> str:
    """Less what rightly differs between syntaxes and between crawlers."""
    if value.startswith("_:") or value.endswith(f"#{name}"):
        return _NESTED
    if name == "releaseDate":
        return value.partition("T")[0]
    return _local(value) if name == "type" else value


def compare(what: str, found: Counter[Any], truth: Counter[Any]) -> None:
    for fault, wrong in (("missing", truth - found), ("too many", found - truth)):
        require(not wrong, f"{wrong.total()} {what} {fault}, such as {next(iter(wrong), None)}")
