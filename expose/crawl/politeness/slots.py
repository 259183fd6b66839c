"""What a request waits for besides its host: a free slot, room for its answer, and a live lease."""

import asyncio
import heapq
import itertools
import time
from collections.abc import Callable

from expose.store.frontier.jobs import Job, Lane


class RequestSlots:
    """Shares out `fetch.concurrency`: the cheapest URL first, with revisits taking turns."""

    def __init__(self, count: int, has_room: Callable[[], bool]) -> None:
        self._free = count
        self._has_room = has_room
        self._lines: list[list[tuple[float, int, asyncio.Future[None]]]] = [[], []]
        self._arrivals = itertools.count()
        self._turn = 0
        self._lease_ends = 0.0
        self._renewed = asyncio.Event()

    @property
    def is_crowded(self) -> bool:
        return sum(map(len, self._lines)) > 8

    async def acquire(self, job: Job) -> None:
        granted = asyncio.get_running_loop().create_future()
        if self._free:
            self._free -= 1
            granted.set_result(None)
        else:
            # Revisits wait in order of arrival: by cost, a costly one might never be served.
            cost = job.rank if job.lane == Lane.DISCOVERY else -1
            line = self._lines[job.lane == Lane.REVISIT]
            heapq.heappush(line, (cost, next(self._arrivals), granted))
        try:
            await granted
            await self.wait_for_room()
        except asyncio.CancelledError:
            if not granted.cancelled():
                self.release()
            raise

    def release(self) -> None:
        self._turn = 1 - self._turn
        for line in (self._lines[self._turn], self._lines[1 - self._turn]):
            while line:
                granted = heapq.heappop(line)[2]
                if not granted.done():
                    granted.set_result(None)
                    return
        self._free += 1

    def renew(self, lease_ends: float) -> None:
        """Called after each round of the main loop, whose commits are also what makes room."""
        self._lease_ends = lease_ends
        self._renewed.set()

    async def wait_for_room(self) -> None:
        await self._wait_for(lambda: self._has_room() and self._has_lease())

    async def wait_for_lease(self) -> None:
        await self._wait_for(self._has_lease)

    def _has_lease(self) -> bool:
        # A crawler that was frozen, or cut off from its database, may no longer own its hosts.
        return time.monotonic() <= self._lease_ends

    async def _wait_for(self, condition: Callable[[], bool]) -> None:
        while not condition():
            self._renewed.clear()
            await self._renewed.wait()
