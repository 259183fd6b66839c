"""Pages that come to the workers with no request: saved ones, and stored ones that are stale."""

import asyncio
from collections.abc import Iterator
from functools import partial

from expose.crawl.gate import Gate
from expose.crawl.interner import Interner
from expose.crawl.ledger import Ledger
from expose.crawl.response import Response
from expose.store import frontier, library
from expose.store.jobs import Job, Outcome
from expose.store.sql import Writer

_AT_ONCE = 256
_BYTES_AT_ONCE = 4_000_000


class Intake:
    def __init__(self, ledger: Ledger, interner: Interner, gate: Gate) -> None:
        self._ledger = ledger
        self._interner = interner
        self._gate = gate
        self._ingesting: set[str] = set()
        self._rereading = 0
        self._settled = asyncio.Event()
        self.is_ingesting = True

    async def run(self, saved: Iterator[Response]) -> None:
        while responses := await asyncio.to_thread(_some, saved):
            await self._gate.wait_for_room()
            while self._ingesting & responses.keys():  # of two copies of a page, the later must win
                await self._until_settled()
            jobs = await self._ledger.transact(partial(frontier.for_ingest, urls=list(responses)))
            self._ingesting |= responses.keys()
            for url, response in responses.items():
                self._interner.take(jobs[url]._replace(lane=None), response)
        while self._ingesting:
            await self._until_settled()
        self.is_ingesting = False
        self._ledger.wake()

    async def _until_settled(self) -> None:
        self._settled.clear()
        await self._settled.wait()

    def settle(self, outcome: Outcome) -> None:
        if outcome.reread is not None:
            self._rereading -= 1
        elif self._ingesting:
            self._ingesting.discard(outcome.job.url)
            self._settled.set()

    async def stale_pages(self, db: Writer) -> list[tuple[Job, str]]:
        """The next pages to read again, once the last lot is stored."""
        markup = {} if self._rereading else await library.stale_pages(db, _AT_ONCE)
        jobs = await frontier.by_id(db, list(markup)) if markup else []
        return [(job, markup[job.id]) for job in jobs]

    def reread(self, stale: list[tuple[Job, str]]) -> None:
        self._rereading += len(stale)
        for job, markup in stale:
            self._interner.reread(job, markup)


def _some(saved: Iterator[Response]) -> dict[str, Response]:
    responses, size = {}, 0
    for response in saved:
        responses[response.url] = response
        size += len(response.body)
        if len(responses) >= _AT_ONCE or size >= _BYTES_AT_ONCE:
            break
    return responses
