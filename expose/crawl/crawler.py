"""The main loop. Visitors fetch, workers extract, and each *tick* here does all the writing:
it commits what has come in, then leases hosts and refills their windows.

Memory is only ever a cache of the database, so a crawler can be dropped at any moment, and
another made in its place: after a kill, a reload, or the loss of its lease.
"""

import asyncio
import logging
import os
import socket
import time
import uuid
from collections.abc import Callable
from functools import partial

from expose.config.settings import Settings
from expose.crawl.addresses import Guard
from expose.crawl.bulletin import Bulletin, News
from expose.crawl.discovery import Discovery
from expose.crawl.fetcher import Fetcher
from expose.crawl.gate import Gate
from expose.crawl.intake import Intake
from expose.crawl.interner import Interner
from expose.crawl.ledger import Entries, Ledger
from expose.crawl.ontologies import OntologyFetcher
from expose.crawl.plan import Ending, Plan
from expose.crawl.quota import Quota
from expose.crawl.response import Response
from expose.crawl.roster import Roster, Shift
from expose.crawl.scope import Scope
from expose.crawl.tally import Tally
from expose.crawl.workers import Workers
from expose.model.extraction import Sort
from expose.model.units import write_duration
from expose.store import hosts, library, meta, requests, revisits, seeds
from expose.store.hosts import HostState
from expose.store.jobs import Job
from expose.store.outcomes import Saved
from expose.store.sql import Writer

log = logging.getLogger("expose")

_IDLE_TICK = 0.25  # seconds
_CHORES = 1.0  # seconds between rounds of them
_WORTH_WAITING = 120  # seconds; a crawl with only longer waits ahead of it ends
_MOST_UNWRITTEN = 2_000  # pages, and
_MOST_UNREAD = 32_000_000  # bytes, before fetching waits for the workers and the writer

_Round = tuple[News, dict[Job, str | None], list[tuple[Job, str]], Shift]


class Crawler:
    def __init__(
        self,
        db: Writer,
        settings: Settings,
        plan: Plan,
        tally: Tally,
        archive: Callable[[Response], None] | None = None,
    ) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}:{uuid.uuid4().hex[:6]}"
        self.settings = settings
        self.ledger = Ledger(db)
        self.fetcher = Fetcher(settings, Guard((), ()), archive)
        self.gate = Gate(settings.fetch.concurrency, self._has_room, tally)
        self.quota = Quota(settings.scope, self.ledger.wake)
        self.discovery = Discovery(settings, Scope(settings, ()))
        self.ontologies = OntologyFetcher(settings.ontologies, vocabularies=plan.vocabularies)
        self._workers = Workers(settings.extract, self._look_up)
        self.interner = Interner(
            settings,
            self.discovery,
            self.ontologies,
            self._workers,
            self.ledger.add,
            db.now,
        )
        self._intake = Intake(self.ledger, self.interner, self.gate)
        self._roster = Roster(self, self.name, plan.lanes, offline=plan.offline)
        self._plan = plan
        self._tally = tally
        self._mirrors = set(settings.ontologies.mirrors.values())
        self._lease = round(settings.fleet.lease * 1000)
        self._began = db.now()
        self._bulletin = Bulletin(self, plan)
        self._chores_due = 0.0
        self._is_stopping = False

    def stop(self) -> None:
        self._is_stopping = True
        self.ledger.wake()

    async def run(self) -> Ending:
        await self.ledger.transact(lambda db: hosts.join(db, self.name, self._lease))
        async with asyncio.TaskGroup() as tasks:
            workers = tasks.create_task(self._workers.run())
            intake = tasks.create_task(self._intake.run(self._plan.saved or iter(())))
            ending = None
            while ending is None and not self._is_stopping:
                await self._commit()
                ending = await self._schedule(tasks)
                await self.ledger.wait(0 if ending else _IDLE_TICK)
                await asyncio.sleep(self._pause())
            intake.cancel()
            await self._wind_down()
            workers.cancel()
        return ending or Ending("stopped")

    def _pause(self) -> float:
        """Seconds to let work gather. Large batches are cheap, but a lone host waits for each."""
        if self._workers.pending > 100 or self.gate.is_crowded:
            return 0.15
        return min(0.05, 0.001 * (len(self._roster.visitors) - 1))

    async def _commit(self) -> None:
        if not self.ledger:
            return
        entries, paces = self.ledger.peek(), self._roster.paces(self.ledger.now())
        saved = await self.ledger.transact(partial(self._write, entries, paces))
        self.ledger.remove(entries)
        self._tally.added += saved.added
        self._tally.withdrawn += saved.withdrawn
        self._roster.note(saved.cheapest)
        for outcome in entries.outcomes:
            self._tally.count_outcome(outcome)
            self._intake.settle(outcome)
            if outcome.reread is None:
                self._settle(outcome.job)
        for job, _ in entries.postponed:
            self._settle(job)

    def _settle(self, job: Job) -> None:
        self._roster.settle(job, requeued=job.lane is not None)
        self.quota.settle(job)

    async def _write(self, entries: Entries, paces: list[HostState], db: Writer) -> Saved:
        await self._renew(db)
        await hosts.save(db, paces)
        saved = await entries.write(db, self._mirrors)
        await hosts.wake(db, [host for host in saved.cheapest if host not in self._roster.visitors])
        starts = self.discovery.scope.starts
        if any(o.job.target and o.job.url in starts and o.reread is None for o in entries.outcomes):
            await seeds.announce(db)
        await self._renew(db)  # again, since it may have waited long for its turn
        return saved

    async def _schedule(self, tasks: asyncio.TaskGroup) -> Ending | None:
        is_fed = not self._intake.is_ingesting  # until then, a need may be met by the next file
        is_idle = is_fed and not (self._roster.visitors or self._workers.pending or self.ledger)
        may_end = is_idle and self._plan.revisits != "always"
        paces, started = self._roster.paces(self.ledger.now()), time.monotonic()
        has_chores = may_end or started > self._chores_due

        async def work(db: Writer) -> _Round:
            await self._renew(db)
            await hosts.save(db, paces)
            if has_chores:
                await self._do_chores(db)
            news = await self._bulletin.read(db)
            self._roster.note(dict.fromkeys(news.woken, -1))
            answers = await self.quota.decide(db)
            # The rest of a refused job's window has just left the queue.
            self._roster.note({job.host: -1 for job, refusal in answers.items() if refusal})
            stale = await self._intake.stale_pages(db, is_likely=has_chores or news.has_library)
            return news, answers, stale, await self._roster.shift(db, may_lease=is_fed)

        news, answers, stale, shift = await self.ledger.transact(work)
        self._bulletin.take_in(news)
        self._workers.library_version = news.facts["library"]
        self._roster.follow(shift, tasks)
        self.quota.announce(answers)
        self._intake.reread(stale)
        # Stop a little before the others may take over.
        self.gate.renew(started + 0.8 * self.settings.fleet.lease)
        self._tally.hosts, self._tally.last_tick = len(self._roster.visitors), time.monotonic()
        if has_chores:  # on a large repository they may take a while, and then they are done less
            self._chores_due = time.monotonic() + max(_CHORES, 5 * (time.monotonic() - started))
        if shift.released or self._bulletin.is_pending:
            self.ledger.wake()
        elif may_end and not shift.leased and not stale:
            return await self.ledger.transact(self._ending)
        return None

    async def _renew(self, db: Writer) -> None:
        await hosts.renew(db, self.name, self._lease, self._tally.pages)

    async def _do_chores(self, db: Writer) -> None:
        """What need not be done at every tick, and what mends any race between crawlers."""
        await db.lock("frontier")
        await hosts.reap(db)
        strays = await hosts.owned(db, self.name) - self._roster.visitors.keys()
        await hosts.release(db, self.name, list(strays))
        woken = set(await requests.serve(db))
        if self._plan.revisits != "none":
            cut_offs = {"always": db.now(), "failed": 1}
            woken |= await revisits.queue_due(db, cut_offs.get(self._plan.revisits, self._began))
        self._roster.note(dict.fromkeys(woken, -1))
        await hosts.wake(db)
        if await library.is_contested(db) and await meta.write(
            db, "elected", (await meta.read(db))["revision"]
        ):
            await library.elect(db, self._mirrors)
        self._roster.share = await hosts.fair_share(db)

    async def _ending(self, db: Writer) -> Ending | None:
        outlook = await hosts.outlook(db, self._roster.only)
        if outlook is None:
            return Ending("finished")
        wait = (outlook.due - db.now()) / 1000
        if outlook.reason is None or wait <= _WORTH_WAITING:
            return None
        when = write_duration(wait)
        return Ending(
            "backed-off", f"the next host, {outlook.host}, is due in {when}: {outlook.reason}"
        )

    async def _wind_down(self) -> None:
        """Keep the pages that have arrived, if that is quick, and give back the hosts."""
        await self._roster.stop()
        deadline = time.monotonic() + 1
        while (self._workers.pending or self.ledger) and time.monotonic() < deadline:
            await self._commit()
            await self.ledger.wait(0.01)

        async def leave(db: Writer) -> None:
            await self._renew(db)
            held = self._roster.visitors
            await hosts.save(db, [visitor.pace.state(db.now()) for visitor in held.values()])
            await hosts.release(db, self.name, list(held))
            await hosts.leave(db, self.name)

        await self.ledger.transact(leave)

    def _has_room(self) -> bool:
        unwritten = self._workers.pending + len(self.ledger.outcomes)
        return unwritten < _MOST_UNWRITTEN and self._workers.pending_bytes < _MOST_UNREAD

    async def _look_up(self, sort: Sort, name: str) -> str | None:
        return await self.ledger.transact(lambda db: library.body_of(db, sort, name))
