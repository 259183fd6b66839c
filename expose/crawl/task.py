"""What passes between the crawler and its worker processes. Only those import the extractors."""

import pickle
from typing import NamedTuple

from expose.crawl.traps import Looks
from expose.extract.options import Options
from expose.model.extraction import Document, Need
from expose.model.problems import Problem
from expose.store.rows import PageRows

HEADER = 4  # bytes that give a message's length


class Task(NamedTuple):
    url: str
    content: Document | str  # a document, or the kept markup of one
    options: Options
    muted: bool  # keep its ontologies, and nothing else
    only_ontologies: tuple[str, ...]  # scope.ontologies


class Harvest(NamedTuple):
    page: PageRows | None  # None: it was refused, and `refusal` says why
    refusal: Problem | None = None
    needs: tuple[Need, ...] = ()  # those that may have to be fetched
    links: tuple[str, ...] = ()
    sitemaps: tuple[str, ...] = ()
    modified: dict[str, float] = {}  # noqa: RUF012 (never changed)
    is_sitemap: bool = False
    see_instead: str = ""
    noindex: bool = False
    has_claims: bool = False
    content: int = 0  # a digest of its links and definitions; the store compares the claims
    looks: Looks = Looks(0, 0)


def refused(url: str, code: str, message: str) -> Harvest:
    return Harvest(None, Problem(url, "error", code, message))


def framed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER) + data
