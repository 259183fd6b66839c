"""What passes between the crawler and the frontier."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from expose.extract.version import EXTRACTOR_VERSION
from expose.model.extraction import Sort
from expose.model.problems import Problem
from expose.store.claims.rows import PageRows

VISIT = "visit"  # marks, in `problems.syntax`, what went wrong with the last visit

# One URL can be asked for in several ways, since content negotiation gives each its own answer.
Role = Literal["page", "vocabulary", "context", "robots"]
State = Literal["new", "done", "ingested", "redirected", "gone", "failed", "barred", "excluded"]


class Lane(IntEnum):
    """Why a URL is queued. WANTED goes first; the other two take turns, so that neither starves."""

    WANTED = 0  # something waits for it: an ontology, a robots.txt, a query's page, a recheck
    DISCOVERY = 1
    REVISIT = 2


class Recheck(IntEnum):
    """A URL's part in finding out whether a page has lost its main thing; see `rechecks`."""

    WAITS = 1  # its answer lacked the thing, and its host has served no other page's data since
    DECIDES = 2  # the host has now done so, so the next answer decides
    WITNESS = 3  # it is the other page, which is asked for to see if the host works


class Sitemap(IntEnum):
    """The bits of `urls.sitemap`, which say why a URL is taken for a sitemap."""

    NAMED = 1  # by a robots.txt or a sitemap index
    GUESSED = 2  # it is the usual place for one
    ELSEWHERE = 4  # it is outside the scope, though the site that offers it is not


class Request(NamedTuple):
    """A name that a URL is fetched for."""

    sort: Sort
    name: str
    address: str
    chain: int


class Job(NamedTuple):
    """A row of `urls`; the migration explains the columns."""

    id: int
    url: str
    role: Role
    host: int
    cost: float
    depth: int
    via: int | None
    wanted: int
    sitemap: int
    streak: int
    trap: int
    penalty: float
    # A visit writes the columns from here on.
    state: State
    reason: str | None
    lane: int | None
    due: int | None
    muted: int
    counted: int
    hops: int
    cookie: str | None
    target: str | None
    status: int | None
    etag: str | None
    modified: str | None
    body: int | None
    content: int | None
    revisit: int | None
    failures: int
    fetched: int | None
    answered: int | None = None
    extractor: int | None = None
    rendered: str | None = None
    subject: str | None = None
    unconfirmed: int | None = None
    missing: int | None = None
    recheck: int | None = None
    is_feed: int | None = None
    # These are not columns.
    requests: tuple[Request, ...] = ()
    is_saved: bool = False  # it is being ingested from a file on disk
    arrived: int = 0  # when the answer that is being read came, or an archive recorded it

    @classmethod
    def unvisited(cls, url: str) -> "Job":
        """Stands for a URL that has no row, so all its other columns are None."""
        return cls._make([None] * len(cls._fields))._replace(url=url, role="page")

    @property
    def needs_upgrade(self) -> bool:
        """Whether an older extractor read the page, which must then be read again."""
        return self.extractor is not None and self.extractor < EXTRACTOR_VERSION

    @property
    def is_guess(self) -> bool:
        """Whether it is asked for only in case it is a sitemap, which it has never yet been."""
        is_guessed = self.sitemap & ~Sitemap.ELSEWHERE == Sitemap.GUESSED
        return is_guessed and self.content is None and self.depth > 0

    @property
    def rank(self) -> float:
        """Its place in the queue. Its links inherit only its cost."""
        return self.cost + self.penalty

    def without_validators(self) -> "Job":
        return self._replace(etag=None, modified=None, body=None)


COLUMNS = Job._fields[: Job._fields.index("requests")]
VISITED = slice(COLUMNS.index("state"), len(COLUMNS))
JOB_COLUMNS = ", ".join(f"u.{name}" for name in COLUMNS)


class Candidate(NamedTuple):
    """A URL that was found, and the path to it."""

    url: str
    role: Role = "page"
    cost: float = 0
    depth: int = 0
    via: int | None = None
    refusal: str | None = None  # why it is kept out; None: it is queued
    streak: int = 0
    sitemap: int = 0
    hops: int = 0
    cookie: str | None = None
    trap: int = 0  # the refusal is that it looks like a trap


# A link that the scope does not cover: its URL, cost, depth and page, as in a `Candidate`.
OutsideLink = tuple[str, float, int, int]


class Features(NamedTuple):
    """Digests that show whether a page says anything new; see `crawl.frontier.yields`."""

    things: tuple[int, ...]
    sentences: tuple[int, ...]
    whole: int  # its claims and its text
    words: int  # its things, and its text without the numbers
    links: int  # the pages that it lists; 0: none
    is_listing: bool  # by its markup, or it says noindex
    is_dead_end: bool  # it says noindex and nofollow

    @property
    def digests(self) -> tuple[int, ...]:
        return *self.things, *self.sentences, self.whole, self.words, self.links


class RobotsFile(NamedTuple):
    """A row of `robots`."""

    url: str
    host: str
    body: str | None
    target: str | None
    error: str | None
    failures: int
    expires: int


class Postponement(NamedTuple):
    """Nothing of this origin may be fetched until its robots.txt can be had."""

    host: int
    origin: str
    until: int
    reason: str


class Fingerprint(NamedTuple):
    """What shows that two URLs are one page; see `store.copies`."""

    digest: int
    canonical: str | None  # the other address that the page names as its own


@dataclass(slots=True)
class Outcome:
    """What became of a job. Success and failure give the same record."""

    job: Job  # the URL's row, as it is to be stored
    page: PageRows | None = None  # None: what the page said before still stands
    problem: Problem | None = None  # what went wrong with the visit
    fingerprint: Fingerprint | None = None
    found: list[Candidate] = field(default_factory=list)
    outside: list[OutsideLink] = field(default_factory=list)
    wanted: list[tuple[Candidate, Request]] = field(default_factory=list)
    modified: dict[str, float] = field(default_factory=dict)  # a sitemap's `lastmod` by URL
    sooner: tuple[int, int] | None = None  # its interval and next visit, if its claims changed
    reread: str | None = None  # the kept markup that was read again, if there was no visit
    postponement: Postponement | None = None  # the visit was put off
    features: Features | None = None  # of a page that was read for the first time
