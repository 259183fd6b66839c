"""Keeps a host's revisits in the order in which they were made.

An unchanged page needs no extractor, so it would overtake the changed ones. Those would then reach
the store together, and `store.brake` would take them for a wave.
"""

import asyncio
from collections.abc import Awaitable

from expose.store.frontier.jobs import Job, Lane, Outcome


class InOrder:
    def __init__(self) -> None:
        self._last: dict[int, asyncio.Event] = {}  # by host

    async def wait_for(self, job: Job, work: Awaitable[Outcome]) -> Outcome:
        if job.lane != Lane.REVISIT:
            return await work
        before = self._last.get(job.host)
        is_done = self._last[job.host] = asyncio.Event()
        try:
            outcome = await work
            if before:
                await before.wait()
            return outcome
        finally:
            is_done.set()
            if self._last.get(job.host) is is_done:
                del self._last[job.host]
