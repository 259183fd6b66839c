"""What every request waits for besides its host: a slot, room downstream, and a live lease."""

import asyncio
import time
from collections.abc import Callable

from expose.crawl.response import Response
from expose.crawl.slots import Slots
from expose.crawl.tally import Tally
from expose.store.jobs import Job


class Gate:
    def __init__(self, concurrency: int, has_room: Callable[[], bool], tally: Tally) -> None:
        self._slots = Slots(concurrency)
        self._has_room = has_room
        self._tally = tally
        self._lease_ends = 0.0
        self._progress = asyncio.Event()

    @property
    def is_crowded(self) -> bool:
        return self._slots.waiting > 8

    def renew(self, lease_ends: float) -> None:
        """Called after each commit, which is also what makes room."""
        self._lease_ends = lease_ends
        self._progress.set()

    async def wait_for_room(self) -> None:
        await self._wait_for(lambda: self._has_room() and self._has_lease())

    async def wait_for_lease(self) -> None:
        await self._wait_for(self._has_lease)

    def _has_lease(self) -> bool:
        # A crawler that was frozen, or cut off from its database, may no longer own its hosts.
        return time.monotonic() <= self._lease_ends

    async def _wait_for(self, condition: Callable[[], bool]) -> None:
        while not condition():
            self._progress.clear()
            await self._progress.wait()

    async def enter(self, job: Job) -> None:
        await self._slots.acquire(job)
        try:
            await self.wait_for_room()
        except asyncio.CancelledError:
            self._slots.release()
            raise

    def leave(self, response: Response | None) -> None:
        self._slots.release()
        if response:
            self._tally.count_response(response)
