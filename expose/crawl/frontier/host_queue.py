"""The few cheapest URLs of one host, held in memory. The rest of its queue stays in the database.

A URL is *under way* from when it is taken until its outcome is committed. The database still has
it queued meanwhile, so a refill passes over it.
"""

import asyncio
from collections import deque
from math import inf
from typing import NamedTuple

from expose.store.frontier.jobs import Job, Lane


class Front(NamedTuple):
    """What a host's queue is to be filled with."""

    jobs: list[Job]
    is_settled: bool = True  # False: URLs were put back or dropped, so others are now in front
    holds_back: bool = False  # some URLs were left out, until the visits before them are counted


class HostQueue:
    def __init__(self, cheapest_link: float) -> None:
        self.under_way: dict[int, float] = {}  # the least that a link of each could cost
        self.visits = 0
        self._cheapest_link = cheapest_link
        self._lanes: list[deque[Job]] = [deque() for _ in Lane]
        self._cut_off = -inf  # the URLs that only the database has cost at least this
        self._size = 0
        self._is_outdated = True  # the database may have a cheaper URL than those here
        self._holds_back = False  # some URLs are to be judged again once these are done
        self._revisit_next = False
        self._changed = asyncio.Event()

    def __len__(self) -> int:
        return sum(map(len, self._lanes))

    @property
    def wants_refill(self) -> bool:
        if self._is_outdated or (self._holds_back and not (self or self.under_way)):
            return True
        return self._cut_off < inf and len(self) <= self._size // 3

    @property
    def is_spent(self) -> bool:
        return not (self or self.under_way or self.wants_refill)

    def refill(self, front: Front, size: int) -> None:
        """`front` was made of the first `size` of each lane."""
        self._cut_off, self._size = inf, size
        self._is_outdated, self._holds_back = not front.is_settled, front.holds_back
        jobs = sorted(front.jobs, key=lambda job: (job.rank, job.id))
        for lane, queue in enumerate(self._lanes):
            ours = [job for job in jobs if job.lane == lane]
            if len(ours) >= size:  # there may be more, and only new URLs are ordered by cost
                least = ours[-1].rank if lane == Lane.DISCOVERY else 1e18
                self._cut_off = min(self._cut_off, least)
            queue.clear()
            queue.extend(job for job in ours if job.id not in self.under_way)
        self._changed.set()

    def note_queued(self, cost: float) -> None:
        self._is_outdated |= cost < self._cut_off

    def release(self, job: Job) -> None:
        """The URL is no longer under way. If it still has a lane, it is to be fetched again."""
        del self.under_way[job.id]
        self.visits += 1
        self._is_outdated |= job.lane is not None
        self._changed.set()

    async def take(self) -> Job:
        while (job := self._next()) is None:
            self._changed.clear()
            await self._changed.wait()
        is_new = job.lane == Lane.DISCOVERY
        self.under_way[job.id] = job.rank + self._cheapest_link if is_new else inf
        return job

    def _next(self) -> Job | None:
        wanted, new, revisits = self._lanes
        if wanted:
            return wanted.popleft()
        # Fetching runs ahead of extraction, unless a page under way may yet give a cheaper link.
        cheapest_to_come = min(self.under_way.values(), default=inf)
        may_discover = new and not self._is_outdated and new[0].rank <= cheapest_to_come
        self._revisit_next = not self._revisit_next
        if revisits and (self._revisit_next or not may_discover):
            return revisits.popleft()
        return new.popleft() if may_discover else None
