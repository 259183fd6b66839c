"""The main loop, which does all the writing while the engine fetches and reads.

Each round commits the outcomes that have come in, then leases hosts and refills their queues.
Memory is only ever a cache of the database, so a crawler can be dropped at any moment, and another
made in its place: after a kill, a reload, or the loss of its lease.
"""

import asyncio
import os
import socket
import time
import uuid
from collections.abc import Callable
from functools import partial

from expose.config.settings import Settings
from expose.crawl.engine import Engine
from expose.crawl.feed import Feed
from expose.crawl.fetch.addresses import Guard
from expose.crawl.fetch.fetcher import Fetcher
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.followed import Followed
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.quota import Quota
from expose.crawl.frontier.scope import Scope
from expose.crawl.frontier.shared_state import SharedState
from expose.crawl.frontier.yields.learning import Learning
from expose.crawl.host import Host
from expose.crawl.plan import Ending, Plan
from expose.crawl.politeness.slots import RequestSlots
from expose.crawl.read.outcomes import ResponseHandler
from expose.crawl.read.pool import ExtractorPool
from expose.crawl.render.renderer import Renderer
from expose.crawl.response import Response
from expose.crawl.scheduler import HostScheduler
from expose.crawl.stats import CrawlStats
from expose.crawl.write_buffer import WriteBuffer
from expose.model.formats.units import write_duration
from expose.store import copies
from expose.store.claims import library
from expose.store.db import meta
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts, requests, revisits, seeds, urgent
from expose.store.frontier.hosts import HostState
from expose.store.frontier.jobs import RobotsFile
from expose.store.outcomes import Committed

_IDLE_ROUND = 0.25  # seconds between rounds when nothing happens
_MAINTENANCE_EVERY = 1.0  # seconds
_WORTH_WAITING = 120  # seconds; a crawl with only longer waits ahead of it ends
# Fetching waits while this many pages are not yet committed, or this many bytes not yet read.
_MOST_UNWRITTEN, _MOST_UNREAD = 2_000, 32_000_000


class Crawler:
    def __init__(
        self,
        db: Writer,
        settings: Settings,
        plan: Plan,
        stats: CrawlStats,
        archive: Callable[[Response], None] | None = None,
    ) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}:{uuid.uuid4().hex[:6]}"
        self._db, self._settings, self._plan, self._stats = db, settings, plan, stats
        self._tasks = asyncio.TaskGroup()
        self._buffer = buffer = WriteBuffer(db)
        self._fetcher = Fetcher(settings, Guard((), ()), archive)
        self._slots = RequestSlots(settings.fetch.concurrency, self._has_room)
        self._quota = Quota(settings, buffer.wake, stats)
        self._discovery = discovery = Discovery(settings, Scope(settings, ()))
        ontologies = OntologyFetcher(settings.ontologies, vocabularies=plan.vocabularies)
        self._extractors = ExtractorPool(settings.extract, db)
        handler = ResponseHandler(
            settings, discovery, ontologies, self._extractors, db.now, plan.keep_noindex
        )
        self._renderer = Renderer(settings, db, self._fetcher, discovery, handler, self._new_host)
        self._engine = Engine(
            self._tasks, discovery, ontologies, self._quota, self._renderer, handler, buffer, stats
        )
        self._feed = Feed(self._engine, buffer, self._slots)
        self._learning = Learning(settings)
        self._followed = Followed(settings)
        self._scheduler = HostScheduler(self.name, settings, plan, self._learning, self._start)
        self._shared = SharedState(settings, plan, discovery, ontologies, self._fetcher)
        self._mirrors = set(settings.ontologies.mirrors.values())
        self._lease = round(settings.fleet.lease * 1000)
        self._began = db.now()
        self._maintenance_due = 0.0
        self._is_stopping = False

    def stop(self) -> None:
        self._is_stopping = True
        self._buffer.wake()

    async def run(self) -> Ending:
        await transact(
            self._db,
            partial(
                hosts.join, worker=self.name, lease=self._lease, is_daemon=self._plan.is_daemon
            ),
        )
        async with self._renderer, self._tasks:
            extractors = self._tasks.create_task(self._extractors.run())
            feed = self._tasks.create_task(self._feed.ingest(self._plan.saved or iter(())))
            ending = None
            while ending is None and not self._is_stopping:
                await self._commit()
                ending = await self._schedule()
                await self._buffer.wait(0 if ending else _IDLE_ROUND)
                await asyncio.sleep(self._pause())
            feed.cancel()
            await self._wind_down()
            for task in (extractors, *self._engine.unfinished):
                task.cancel()
        return ending or Ending("stopped")

    def _start(self, state: HostState, robots: list[RobotsFile]) -> tuple[Host, asyncio.Task[None]]:
        host = self._new_host(state, robots)
        return host, self._tasks.create_task(self._engine.crawl(host))

    def _new_host(self, state: HostState, robots: list[RobotsFile]) -> Host:
        return Host(
            state, robots, settings=self._settings, fetcher=self._fetcher, slots=self._slots,
            buffer=self._buffer, stats=self._stats,
        )  # fmt: skip

    def _has_room(self) -> bool:
        unwritten, unread = len(self._engine.unfinished), self._extractors.pending_bytes
        return unwritten < _MOST_UNWRITTEN and unread < _MOST_UNREAD

    def _pause(self) -> float:
        """Seconds to let work gather. Large batches are cheap, but a lone host waits for each."""
        is_busy = self._extractors.pending > (0 if self._feed.is_ingesting else 100)
        if is_busy or self._slots.is_crowded:
            return 0.15
        return min(0.05, 0.001 * (len(self._scheduler.hosts) - 1))

    async def _commit(self) -> None:
        if not self._buffer:
            return
        batch, states = self._buffer.next_batch(), self._scheduler.changed_states(self._db.now())

        async def write(db: Writer) -> Committed:
            await self._renew_lease(db)
            await hosts.save(db, states)
            committed = await batch.write(db, self._learning.learn, self._mirrors)
            await hosts.wake(db, list(committed.cheapest.keys() - self._scheduler.hosts.keys()))
            await self._followed.hasten(db, [outcome.job.id for outcome in batch.outcomes])
            visited = (outcome.job for outcome in batch.outcomes if outcome.reread is None)
            if any(job.target and job.url in self._discovery.scope.starts for job in visited):
                await seeds.mark_changed(db)  # a seed's redirect widens the scope of every crawler
            await self._renew_lease(db)  # again, since it may have waited long for its locks
            return committed

        committed = await transact(self._db, write)
        self._stats.count_commit(committed)
        self._scheduler.note_queued(committed.cheapest)
        await self._buffer.remove(batch)

    async def _schedule(self) -> Ending | None:
        """Give the hosts, the page limits and the extractors their next work, or end the crawl."""
        scheduler, started = self._scheduler, time.monotonic()
        # During an ingest no host is leased, since the next file may hold what a page needs.
        may_lease = not self._feed.is_ingesting
        is_busy = bool(scheduler.hosts or self._engine.unfinished or self._buffer)
        may_end = may_lease and not is_busy and not self._plan.is_daemon
        needs_maintenance = may_end or started > self._maintenance_due
        states = scheduler.changed_states(self._db.now())

        async def decide(db: Writer) -> Callable[[], bool]:
            await self._renew_lease(db)
            await hosts.save(db, states)
            if needs_maintenance:
                await self._maintain(db)
            shared = await self._shared.read(db)
            grants = await self._quota.decide(db)
            # A page limit that is met takes the rest of a host's URLs out of the queue.
            scheduler.note_queued({job.host: -1 for job, refusal in grants.items() if refusal})
            stale = await self._feed.stale_pages(db, needs_maintenance or shared.is_library_new)
            unsaved = {file.host for file in self._buffer.robots}
            leases = await scheduler.decide(db, unsaved, may_lease=may_lease)

            def apply() -> bool:
                """Bring memory in line with what was committed. Says whether that made work."""
                self._shared.apply(shared)
                self._extractors.library_version = shared.facts["library"]
                self._quota.apply(grants)
                self._feed.reread(stale)
                if has_more := scheduler.apply(leases):
                    self._buffer.wake()
                return has_more or bool(stale)

            return apply

        has_work = (await transact(self._db, decide))()
        # Requests stop a little before other crawlers may take this one for dead.
        self._slots.renew(started + 0.8 * self._settings.fleet.lease)
        now = time.monotonic()
        self._stats.hosts, self._stats.last_round = len(scheduler.hosts), now
        if needs_maintenance:  # on a large repository it takes a while, and is then done less often
            self._maintenance_due = now + max(_MAINTENANCE_EVERY, 5 * (now - started))
        return await transact(self._db, self._ending) if may_end and not has_work else None

    def _due_by(self, now: int) -> int:
        """The pages that are due by this time are this run's to revisit."""
        return {"always": now, "failed": 1, "none": 0, "named": 0}.get(
            self._plan.revisits, self._began
        )

    async def _renew_lease(self, db: Writer) -> None:
        await hosts.renew(
            db, self.name, self._lease, self._stats.pages, self._stats.rejected_config
        )

    async def _maintain(self, db: Writer) -> None:
        """What need not be done in every round, and what mends any race between crawlers."""
        await db.lock("frontier")
        await hosts.remove_dead_workers(db)
        strays = await hosts.owned(db, self.name) - self._scheduler.hosts.keys()
        await hosts.release(db, self.name, list(strays))
        woken = set(await requests.serve(db))
        if self._plan.revisits != "none":
            woken |= await revisits.queue_due(db, self._due_by(db.now()))
        if self._plan.named:
            await urgent.add_redirected_since(db, self._began)
        woken |= await urgent.hosts_with_any(db, self._scheduler.hosts)
        woken |= await self._shared.follow_new_sites(db)
        woken |= (await copies.end_waits(db)).woken
        self._scheduler.note_queued(dict.fromkeys(woken, -1))
        await hosts.wake(db)
        # New pages can change which copy of an ontology is cited the most.
        if await library.has_conflicts(db):
            revision = (await meta.read(db))["revision"]
            if await meta.write(db, "elected", revision):
                await library.choose_copies(db, self._mirrors)
        self._scheduler.share = await hosts.fair_share(db)

    async def _ending(self, db: Writer) -> Ending | None:
        upcoming = await hosts.next_host(db, self._scheduler.only)
        if upcoming is None:
            return Ending("finished")
        wait = (upcoming.due - db.now()) / 1000
        if upcoming.reason is None or wait <= _WORTH_WAITING:
            return None
        when = write_duration(wait)
        return Ending(
            "backed-off", f"the next host, {upcoming.host}, is due in {when}: {upcoming.reason}"
        )

    async def _wind_down(self) -> None:
        """Keep the pages that have arrived, if that is quick, and give back the hosts."""
        await self._scheduler.stop()
        deadline = time.monotonic() + 1
        while (self._engine.unfinished or self._buffer) and time.monotonic() < deadline:
            await self._commit()
            await self._buffer.wait(0.01)

        async def leave(db: Writer) -> None:
            await self._renew_lease(db)
            await self._scheduler.release(db, list(self._scheduler.hosts.values()))
            await hosts.leave(db, self.name)

        await transact(self._db, leave)
