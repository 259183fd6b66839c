"""Keeps a crawler running on a repository, and makes a new one when it must."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from expose.config.settings import Settings
from expose.crawl.crawler import Crawler
from expose.crawl.ledger import Ledger
from expose.crawl.plan import Ending, Plan
from expose.crawl.preparation import prepare
from expose.crawl.response import Response
from expose.crawl.tally import Tally
from expose.model.errors import CrawlError
from expose.store import hosts
from expose.store.database import is_postgres, open_writer, sole_crawler
from expose.store.sql import Writer

log = logging.getLogger("expose")

# Runs beside a crawler until that ends, and then once more with `last` set.
Companion = Callable[[Crawler, bool], Coroutine[Any, Any, None]]

_GRACE = 2.5  # seconds that a clean stop may take; the repository is as safe without one


class Runner:
    def __init__(self, settings: Settings, plan: Plan, companion: Companion | None = None) -> None:
        self.tally = Tally()
        self.settings = settings
        self.plan = plan
        self._companion = companion
        self._crawler: Crawler | None = None
        self._deadline: asyncio.Timeout | None = None
        self._is_stopping = False

    def stop(self) -> None:
        if self._deadline and not self._is_stopping:
            self._deadline.reschedule(asyncio.get_running_loop().time() + _GRACE)
        self._is_stopping = True
        if self._crawler:
            self._crawler.stop()

    def reload(self, settings: Settings) -> None:
        self.settings = settings
        if self._crawler:
            self._crawler.stop()

    async def run(self, on_open: Callable[[], None] = lambda: None) -> Ending:
        location = self.settings.repository
        # An offline ingest asks no host for anything, so it may run beside a crawler.
        is_alone = not is_postgres(location) and not self.plan.offline
        async with open_writer(location, patience=self.settings.fleet.lease / 2) as db:
            with ExitStack() as held:
                if is_alone:
                    held.enter_context(sole_crawler(location))
                    await Ledger(db).transact(partial(hosts.reap, everyone=True))
                on_open()
                try:
                    async with asyncio.timeout(None) as self._deadline:
                        return await self._keep_crawling(db)
                except TimeoutError:
                    return Ending("stopped")
                finally:
                    self._deadline = None

    async def _keep_crawling(self, db: Writer) -> Ending:
        prepared = None
        while not self._is_stopping:
            settings = self.settings
            if settings is not prepared:
                await Ledger(db).transact(partial(prepare, settings=settings, plan=self.plan))
                prepared = settings
            if self._is_stopping or settings is not self.settings:
                continue
            archive = self.plan.archive or _archive(settings)
            self._crawler = Crawler(db, settings, self.plan, self.tally, archive)
            try:
                ending = await self._run_with_companion(self._crawler)
            except hosts.LeaseLostError:
                if self.plan.saved is not None:  # the pages that it had in hand are not queued
                    raise CrawlError(
                        "the ingest was silent for longer than fleet.lease: run it again"
                    ) from None
                log.warning("this crawler was silent for longer than its lease; it starts afresh")
                ending = Ending("stopped")
            if ending.how != "stopped":
                return ending
        return Ending("stopped")

    async def _run_with_companion(self, crawler: Crawler) -> Ending:
        try:
            async with asyncio.TaskGroup() as tasks:
                beside = self._companion and tasks.create_task(self._companion(crawler, False))
                ending = await crawler.run()
                if beside:
                    beside.cancel()
        except BaseExceptionGroup as group:
            raise _first(group) from None
        if self._companion and ending.how != "stopped":
            await self._companion(crawler, True)
        return ending


def _first(error: BaseException) -> BaseException:
    return _first(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error


def _archive(settings: Settings) -> Callable[[Response], None] | None:
    if settings.fetch.warc is None:
        return None
    from expose.crawl import warc

    return partial(warc.append, Path(settings.fetch.warc))
