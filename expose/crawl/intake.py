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
        self._may_be_stale = True
        self._settled = asyncio.Event()
        self.is_ingesting = True

    async def run(self, saved: Iterator[Response]) -> None:
        lots = _in_lots(saved)
        while responses := await asyncio.to_thread(lambda: next(lots, None)):
            await self._gate.wait_for_room()
            while self._ingesting & responses.keys():  # of two copies of a page, the later must win
                await self._until_settled()
            jobs = await self._ledger.transact(partial(frontier.for_ingest, urls=list(responses)))
            self._ingesting |= responses.keys()
            for url, response in responses.items():
                self._interner.take(jobs[url], response)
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

    async def stale_pages(self, db: Writer, *, is_likely: bool) -> list[tuple[Job, str]]:
        """The next pages to read again, once the last lot is stored."""
        self._may_be_stale |= is_likely
        if self._rereading or not self._may_be_stale:
            return []
        markup = await library.stale_pages(db, _AT_ONCE)
        self._may_be_stale = bool(markup)
        jobs = await frontier.by_id(db, list(markup)) if markup else []
        return [(job, markup[job.id]) for job in jobs]

    def reread(self, stale: list[tuple[Job, str]]) -> None:
        self._rereading += len(stale)
        for job, markup in stale:
            self._interner.reread(job, markup)


def _in_lots(saved: Iterator[Response]) -> Iterator[dict[str, Response]]:
    lot: dict[str, Response] = {}
    size = 0
    for response in saved:
        if response.url in lot or len(lot) >= _AT_ONCE or size >= _BYTES_AT_ONCE:
            yield lot
            lot, size = {}, 0
        lot[response.url] = response
        size += len(response.body)
    yield lot
