"""What passes between the crawler and the frontier."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from expose.model.extraction import Sort
from expose.model.problems import Problem
from expose.store.rows import PageRows

# One URL can be asked for in several ways, since content negotiation gives each its own answer.
Role = Literal["page", "vocabulary", "context", "robots"]
State = Literal["new", "done", "ingested", "redirected", "gone", "failed", "barred", "excluded"]


class Lane(IntEnum):
    """Why a URL is queued. WANTED goes first; the other two take turns, so that neither starves."""

    WANTED = 0  # something waits for it: an ontology, a context, a robots.txt
    DISCOVERY = 1
    REVISIT = 2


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
    # A visit writes the rest.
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
    # These are not columns.
    requests: tuple[Request, ...] = ()
    is_saved: bool = False  # it is being ingested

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


@dataclass(slots=True)
class Outcome:
    """What became of a job. Success and failure give the same record."""

    job: Job  # as it is to be stored
    page: PageRows | None = None  # None: what the page said before still stands
    problem: Problem | None = None  # what went wrong with the visit
    found: list[Candidate] = field(default_factory=list)
    wanted: list[tuple[Candidate, Request]] = field(default_factory=list)
    modified: dict[str, float] = field(default_factory=dict)  # from a sitemap
    sooner: tuple[int, int] | None = None  # its interval and next visit, if its claims changed
    reread: str | None = None  # the kept markup that was read again, if there was no visit
