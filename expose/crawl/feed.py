"""Feeds the engine the pages that need no request: saved ones, and stored ones to read again."""

import asyncio
from collections.abc import Iterator
from functools import partial

from expose.crawl.engine import Engine
from expose.crawl.politeness.slots import RequestSlots
from expose.crawl.response import Response
from expose.crawl.write_buffer import WriteBuffer
from expose.store.claims import library
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import urls
from expose.store.frontier.jobs import Job

_AT_ONCE = 256
_BYTES_AT_ONCE = 4_000_000


class Feed:
    def __init__(self, engine: Engine, buffer: WriteBuffer, slots: RequestSlots) -> None:
        self.is_ingesting = True
        self._engine = engine
        self._buffer = buffer
        self._slots = slots
        self._rereads: list[asyncio.Task[None]] = []
        self._may_be_stale = True

    async def ingest(self, saved: Iterator[Response]) -> None:
        batches = _in_batches(saved)
        under_way: dict[str, asyncio.Task[None]] = {}
        while batch := await asyncio.to_thread(lambda: next(batches, None)):
            await self._slots.wait_for_room()
            under_way = {url: task for url, task in under_way.items() if not task.done()}
            # A second copy of a page is weighed against the first, so that must be stored by then.
            if earlier := [under_way[url] for url in batch if url in under_way]:
                await asyncio.wait(earlier)
            jobs = await transact(self._buffer.db, partial(urls.for_ingest, urls=list(batch)))
            under_way |= {url: self._engine.finish(jobs[url], batch[url]) for url in batch}
        if under_way:
            await asyncio.wait(under_way.values())
        self.is_ingesting = False
        self._buffer.wake()

    async def stale_pages(self, db: Writer, is_likely: bool) -> list[tuple[Job, str]]:
        """The next pages whose ontologies have changed, with their kept markup."""
        self._may_be_stale |= is_likely
        if not self._may_be_stale or not all(task.done() for task in self._rereads):
            return []
        markup = await library.stale_pages(db, _AT_ONCE)
        self._may_be_stale = bool(markup)
        jobs = await urls.by_id(db, list(markup)) if markup else []
        return [(job, markup[job.id]) for job in jobs]

    def reread(self, stale: list[tuple[Job, str]]) -> None:
        if stale:
            self._rereads = [self._engine.finish(job, markup) for job, markup in stale]


def _in_batches(saved: Iterator[Response]) -> Iterator[dict[str, Response]]:
    batch: dict[str, Response] = {}
    size = 0
    for response in saved:
        if response.url in batch or len(batch) >= _AT_ONCE or size >= _BYTES_AT_ONCE:
            yield batch
            batch, size = {}, 0
        batch[response.url] = response
        size += len(response.body)
    yield batch
