"""What the crawler asks of an extractor process, and what it gets back."""

import pickle
from typing import NamedTuple

from expose.extract.options import Options
from expose.model.extraction import Document, Lack, Need
from expose.model.formats.url_parameters import Dropped
from expose.model.problems import Problem
from expose.page.subject import Subject
from expose.store.claims.rows import PageRows
from expose.store.frontier.jobs import Features, Fingerprint

HEADER = 4  # bytes that give a message's length


class ReadRequest(NamedTuple):
    url: str
    content: Document | str  # a document, or the kept markup of one
    options: Options
    muted: bool  # keep its ontologies, and nothing else
    only_ontologies: tuple[str, ...]  # scope.ontologies
    dropped: Dropped = ()  # the parameters that `[sites]` lists
    wants_features: bool = True  # only a first visit counts towards a yield


class Reading(NamedTuple):
    page: PageRows | None  # None: it was refused, and `refusal` says why
    refusal: Problem | None = None
    needs: tuple[Need, ...] = ()  # those that may have to be fetched
    links: tuple[str, ...] = ()
    sitemaps: tuple[str, ...] = ()
    modified: dict[str, float] = {}  # noqa: RUF012 (never changed)
    is_sitemap: bool = False
    is_feed: bool = False  # it is then a sitemap too
    see_instead: str = ""
    noindex: bool = False
    not_found: str = ""  # what shows that there is no such page, to follow "it"
    likeness: int = 0  # see `extract.soft_404.likeness`
    fingerprint: Fingerprint | None = None
    has_claims: bool = False  # or it shows a product or an article. Its links then cost less
    is_kept: bool = False  # something that it says is stored, if only its text
    subject: Subject = Subject()  # of all that it says, whether or not that is kept
    lack: Lack | None = None
    content: int = 0  # a digest of its links and definitions; the store compares the claims
    features: Features | None = None


def refused(url: str, code: str, message: str) -> Reading:
    return Reading(None, Problem(url, "error", code, message))


def framed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER) + data
