"""The few cheapest URLs of one host, held in memory. The rest of its queue stays in the database.

A job is *unsettled* from when it is taken until its outcome is committed. The database still has
it queued meanwhile, so a refill passes over it.
"""

import asyncio
from collections import deque
from math import inf

from expose.store.jobs import Job, Lane


class Window:
    def __init__(self, cheapest_link: float) -> None:
        self._cheapest_link = cheapest_link
        self._lanes: list[deque[Job]] = [deque() for _ in Lane]
        self._cut_off = -inf  # what the database has beyond the window costs at least this
        self._size = 0
        self._revisit_next = False
        self._changed = asyncio.Event()
        self.unsettled: dict[int, float] = {}  # the least that a link of each job could cost
        self.is_outdated = True

    def __len__(self) -> int:
        return sum(map(len, self._lanes))

    @property
    def wants_refill(self) -> bool:
        return self.is_outdated or (self._cut_off < inf and len(self) <= self._size // 3)

    @property
    def is_spent(self) -> bool:
        return not (self or self.unsettled or self.wants_refill)

    def refill(self, jobs: list[Job], size: int) -> None:
        """`jobs` are the first `size` of each lane."""
        self._cut_off, self._size, self.is_outdated = inf, size, False
        jobs.sort(key=lambda job: (job.cost, job.id))
        for lane, queue in enumerate(self._lanes):
            ours = [job for job in jobs if job.lane == lane]
            if len(ours) >= size:
                self._cut_off = min(
                    self._cut_off, ours[-1].cost if lane == Lane.DISCOVERY else 1e18
                )
            queue.clear()
            queue.extend(job for job in ours if job.id not in self.unsettled)
        self._changed.set()

    def note(self, cost: float) -> None:
        """A URL of this cost was queued."""
        if cost < self._cut_off:
            self.is_outdated = True

    def settle(self, job: Job) -> None:
        self.unsettled.pop(job.id, None)
        self._changed.set()

    async def take(self) -> Job:
        while (job := self._next()) is None:
            self._changed.clear()
            await self._changed.wait()
        is_new = job.lane == Lane.DISCOVERY
        self.unsettled[job.id] = job.cost + self._cheapest_link if is_new else inf
        return job

    def _next(self) -> Job | None:
        wanted, new, revisits = self._lanes
        if wanted:
            return wanted.popleft()
        # Fetching runs ahead of extraction, but never past a URL that may yet be undercut.
        may_discover = (
            new
            and not self.is_outdated
            and new[0].cost <= min(self.unsettled.values(), default=inf)
        )
        self._revisit_next = not self._revisit_next
        if revisits and (self._revisit_next or not may_discover):
            return revisits.popleft()
        return new.popleft() if may_discover else None
