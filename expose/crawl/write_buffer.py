"""Gathers what the engine has to write, so that one transaction commits many pages."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import NamedTuple

from expose.store.db.sql import Writer
from expose.store.frontier import hosts, quota, urls, yields
from expose.store.frontier.jobs import Candidate, Outcome, RobotsFile
from expose.store.outcomes import Committed, commit, lock_claims, report_postponed

_MOST_ROWS = 50_000  # claims and links in one transaction, unless one page has more

Learn = Callable[[Writer, list[Outcome]], Awaitable[list[yields.Page]]]


class WriteBatch(NamedTuple):
    outcomes: list[Outcome]
    found: list[Candidate]
    robots: list[RobotsFile]

    async def write(self, db: Writer, learn: Learn, mirrors: set[str]) -> Committed:
        await lock_claims(db, self.outcomes)
        pages = await learn(db, self.outcomes)  # first, since it need not hold the frontier's lock
        finished = [outcome for outcome in self.outcomes if not outcome.postponement]
        committed = await commit(db, finished, mirrors)
        await report_postponed(db, [o for o in self.outcomes if o.postponement and o.problem])
        await db.lock("frontier")
        await yields.save_distances(db, pages)
        await hosts.save_robots(db, self.robots)
        postponed = [(o.job, o.postponement) for o in self.outcomes if o.postponement]
        for postponement in {p.origin: p for _, p in postponed}.values():
            await urls.postpone(db, postponement)
        # A page that was never asked for gives back its place under the page limits.
        await quota.count(db, [job.id for job, _ in postponed if job.fetched is None], 0)
        for host, cost in (await urls.add(db, self.found)).items():
            committed.cheapest[host] = min(cost, committed.cheapest.get(host, cost))
        return committed


class WriteBuffer:
    def __init__(self, db: Writer) -> None:
        self.db = db
        self.robots: list[RobotsFile] = []
        self._outcomes: list[tuple[Outcome, asyncio.Event]] = []
        self._found: list[Candidate] = []
        self._has_news = asyncio.Event()
        self.wake = self._has_news.set  # has the main loop start its next round now

    def __bool__(self) -> bool:
        return bool(self._outcomes or self.robots or self._found)

    async def commit(self, outcome: Outcome) -> None:
        """Returns once the main loop has committed it."""
        self._outcomes.append((outcome, is_committed := asyncio.Event()))
        self.wake()
        await is_committed.wait()

    def queue(self, candidates: list[Candidate]) -> None:
        """For URLs that were found in a robots.txt, and so belong to no page's outcome."""
        self._found += candidates
        self.wake()

    async def wait(self, seconds: float) -> None:
        """Until there is something to do, or that long."""
        timer = asyncio.get_running_loop().call_later(seconds, self.wake)
        await self._has_news.wait()
        timer.cancel()
        self._has_news.clear()

    def next_batch(self) -> WriteBatch:
        """Its entries stay here until it has committed, so a failed transaction loses none."""
        outcomes, rows = list[Outcome](), 0
        for outcome, _ in self._outcomes:
            if rows >= _MOST_ROWS:
                break
            outcomes.append(outcome)
            rows += len(outcome.found) + (len(outcome.page.claims.claims) if outcome.page else 0)
        return WriteBatch(outcomes, self._found[:], self.robots[:])

    async def remove(self, written: WriteBatch) -> None:
        count = len(written.outcomes)
        for _, is_committed in self._outcomes[:count]:
            is_committed.set()
        del self._outcomes[:count], self._found[: len(written.found)]
        del self.robots[: len(written.robots)]
        if self:
            self.wake()
        await asyncio.sleep(0)  # lets the tasks that waited in `commit` take their last step
