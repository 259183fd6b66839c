"""Shares `fetch.concurrency` among the hosts that are ready."""

import asyncio
import heapq
import itertools

from expose.store.jobs import Job, Lane


class Slots:
    """A semaphore that serves the cheapest URL first, with revisits and the rest in turn."""

    def __init__(self, count: int) -> None:
        self._free = count
        self._lines: list[list[tuple[float, int, asyncio.Future[None]]]] = [[], []]
        self._arrivals = itertools.count()
        self._turn = 0

    @property
    def waiting(self) -> int:
        return sum(map(len, self._lines))

    async def acquire(self, job: Job) -> None:
        if self._free:
            self._free -= 1
            return
        granted = asyncio.get_running_loop().create_future()
        # Revisits wait in order of arrival: by cost, a dear one might never be served.
        cost = job.cost if job.lane == Lane.DISCOVERY else -1
        heapq.heappush(self._lines[job.lane == Lane.REVISIT], (cost, next(self._arrivals), granted))
        try:
            await granted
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
