"""Gathers what the visitors have to write, and commits it many pages to a transaction."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import NamedTuple, TypeVar

from tenacity import AsyncRetrying, RetryCallState, retry_if_exception_type, wait_exponential

from expose.model.urls import host_of
from expose.store import frontier, hosts, quota
from expose.store.jobs import Candidate, Job, Outcome, Postponement, RobotsFile
from expose.store.outcomes import Saved, save
from expose.store.sql import TransientError, Writer

log = logging.getLogger("expose")
T = TypeVar("T")

_MOST_CLAIMS = 50_000  # in one transaction, unless one page has more
_PATIENCE = 300  # seconds that a database may be away before the crawl gives up


class Entries(NamedTuple):
    outcomes: list[Outcome]
    found: list[Candidate]
    robots: list[RobotsFile]
    postponed: list[tuple[Job, Postponement]]

    async def write(self, db: Writer, mirrors: set[str]) -> Saved:
        saved = await save(db, self.outcomes, mirrors)
        await db.lock("frontier")
        await hosts.save_robots(db, self.robots)
        for postponement in {p[:2]: p for _, p in self.postponed}.values():
            await frontier.postpone(db, postponement)
        if self.postponed:  # a page that was never asked for gives back its place under the limits
            await quota.count(db, [job.id for job, _ in self.postponed if job.fetched is None], 0)
        queued = await frontier.add(db, self.found)
        for host, cost in queued.items():
            saved.cheapest[host] = min(cost, saved.cheapest.get(host, cost))
        return saved


class Ledger:
    def __init__(self, db: Writer) -> None:
        self.db = db
        self.now = db.now
        self.outcomes: list[Outcome] = []
        self.written = 0  # outcomes
        self.robots: list[RobotsFile] = []
        self._found: list[Candidate] = []
        self._postponed: list[tuple[Job, Postponement]] = []
        self._news = asyncio.Event()
        self.wake = self._news.set

    def __bool__(self) -> bool:
        return bool(self.outcomes or self.robots or self._found or self._postponed)

    def add(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self.wake()

    def find(self, candidates: list[Candidate]) -> None:
        self._found += candidates
        self.wake()

    def postpone(self, job: Job, postponement: Postponement) -> None:
        self._postponed.append((job, postponement))
        self.wake()

    async def wait(self, seconds: float) -> None:
        """Until there is something to do, or that long."""
        timer = asyncio.get_running_loop().call_later(seconds, self.wake)
        await self._news.wait()
        timer.cancel()
        self._news.clear()

    def peek(self) -> Entries:
        """The next transaction's entries. They stay here until it has committed."""
        count = claims = 0
        while count < len(self.outcomes) and claims < _MOST_CLAIMS:
            outcome = self.outcomes[count]
            claims += len(outcome.found) + (len(outcome.page.claims.claims) if outcome.page else 0)
            count += 1
        return Entries(self.outcomes[:count], self._found[:], self.robots[:], self._postponed[:])

    def remove(self, written: Entries) -> None:
        self.written += len(written.outcomes)
        del self.outcomes[: len(written.outcomes)]
        del self._found[: len(written.found)]
        del self.robots[: len(written.robots)]
        del self._postponed[: len(written.postponed)]
        if self:
            self.wake()

    async def transact(self, work: Callable[[Writer], Awaitable[T]]) -> T:
        """Run one transaction, again if need be: after a deadlock, a lock or a restart."""

        async def attempt() -> T:
            async with self.db.transaction():
                return await work(self.db)

        retrying = AsyncRetrying(
            retry=retry_if_exception_type(TransientError),
            wait=wait_exponential(multiplier=0.05, max=2),
            stop=lambda state: (state.seconds_since_start or 0) > _PATIENCE,
            before_sleep=_note_retry,
            reraise=True,
        )
        return await retrying(attempt)

    async def robots_file(self, url: str) -> RobotsFile | None:
        files = await self.transact(lambda db: hosts.robots_files(db, [host_of(url)]))
        return next((file for file in files if file.url == url), None)

    async def next_turn(self, host: str) -> int:
        return max(self.now(), await self.transact(lambda db: hosts.next_turn(db, host)))


def _note_retry(state: RetryCallState) -> None:
    if state.outcome:
        level = logging.WARNING if state.attempt_number == 3 else logging.DEBUG
        log.log(level, "%s; trying again", state.outcome.exception())
