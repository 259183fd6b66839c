"""Keeps a crawler running on a repository, and makes a new one when it must."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from expose.config.settings import Settings
from expose.crawl.crawler import Crawler
from expose.crawl.fetch.fetcher import check_sites
from expose.crawl.frontier import limits
from expose.crawl.frontier.preparation import prepare
from expose.crawl.handover import hand_over, running_daemon
from expose.crawl.plan import Ending, Plan
from expose.crawl.render import browser
from expose.crawl.response import Response
from expose.crawl.stats import CrawlStats
from expose.crawl.upkeep.loop import upkeep
from expose.model.errors import CrawlError
from expose.store import standing
from expose.store.database import CrawlerRunningError, is_postgres, open_writer, sole_crawler
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts

log = logging.getLogger("expose")

_GRACE = 2.5  # seconds that a clean stop may take; the repository is as safe without one


class Runner:
    def __init__(self, settings: Settings, plan: Plan) -> None:
        if not plan.offline:
            check_sites(settings)
        _log_seed_notes(settings, plan)
        self.stats = CrawlStats()
        self.settings = settings
        self.plan = plan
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
        """Raises ConfigError, and changes nothing, if they cannot be used."""
        check_sites(settings)
        _log_seed_notes(settings, self.plan)
        self.settings, self.stats.rejected_config = settings, None
        if self._crawler:
            self._crawler.stop()

    async def run(self, on_open: Callable[[], None] = lambda: None) -> Ending:
        location = self.settings.repository
        if self.settings.may_render and self.plan.saved is None:
            browser.executable(self.settings.render)  # say now what is missing, not at some page
        # An offline ingest asks no host for anything, so it may run beside a crawler.
        is_alone = not is_postgres(location) and not self.plan.offline
        async with open_writer(location, patience=self.settings.fleet.lease / 2) as db:
            with ExitStack() as held:
                if is_alone:
                    try:
                        held.enter_context(sole_crawler(location))
                    except CrawlerRunningError:
                        if ending := await self._hand_over(db, is_locked=True):
                            return ending
                        raise
                    await transact(db, partial(hosts.remove_dead_workers, everyone=True))
                elif ending := await self._hand_over(db, is_locked=False):
                    return ending
                on_open()
                try:
                    async with asyncio.timeout(None) as self._deadline:
                        return await self._keep_crawling(db)
                except TimeoutError:
                    return Ending("stopped")
                finally:
                    self._deadline = None

    async def _hand_over(self, db: Writer, *, is_locked: bool) -> Ending | None:
        """None if no daemon is there to take the work."""
        plan = self.plan
        joins_fleet = plan.revisits == "none" and not (plan.seeds or is_locked)
        if plan.is_daemon or joins_fleet or not plan.follows_links:
            return None
        daemon = await running_daemon(db, is_locked=is_locked)
        return (
            Ending("handed-over", await hand_over(db, self.settings, plan, daemon))
            if daemon
            else None
        )

    async def _keep_crawling(self, db: Writer) -> Ending:
        given = None
        while not self._is_stopping:
            if self.settings is not given:
                given = self.settings
                settings = await transact(db, partial(self._prepare, settings=given))
                continue  # it may have been stopped or reloaded meanwhile
            archive = self.plan.archive or _archive(settings)
            self._crawler = Crawler(db, settings, self.plan, self.stats, archive)
            try:
                ending = await self._run_with_upkeep(db, settings, self._crawler)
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

    async def _prepare(self, db: Writer, settings: Settings) -> Settings:
        await db.lock("frontier")
        settings = await limits.in_force(db, settings, self.plan)
        await prepare(db, settings, self.plan)
        await standing.start_following(db, settings.queries_on_changes)
        return settings

    async def _run_with_upkeep(self, db: Writer, settings: Settings, crawler: Crawler) -> Ending:
        keep_up = partial(upkeep, db, settings, self.plan, crawler.name)
        try:
            async with asyncio.TaskGroup() as tasks:
                beside = tasks.create_task(keep_up(once=False))
                ending = await crawler.run()
                beside.cancel()
        except BaseExceptionGroup as group:
            raise _first(group) from None
        if ending.how != "stopped":
            await keep_up(once=True)
        return ending


def _log_seed_notes(settings: Settings, plan: Plan) -> None:
    for note in settings.seed_notes if plan.follows_links and not plan.seeds else ():
        log.warning("%s", note)


def _first(error: BaseException) -> BaseException:
    return _first(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error


def _archive(settings: Settings) -> Callable[[Response], None] | None:
    if settings.fetch.warc is None:
        return None
    from expose.crawl.ingest import warc

    return warc.Archive(Path(settings.fetch.warc)).append
