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
from expose.crawl.discovery import Discovery
from expose.crawl.fetcher import Fetcher
from expose.crawl.gate import Gate
from expose.crawl.intake import Intake
from expose.crawl.interner import Interner
from expose.crawl.ledger import Entries, Ledger
from expose.crawl.ontologies import OntologyFetcher
from expose.crawl.plan import Ending, Plan
from expose.crawl.preparation import read_scope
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
_BUSY, _BUSY_TICK = 100, 0.15  # pages that wait for a worker; seconds
_CHORES = 1.0  # seconds between rounds of them
_WORTH_WAITING = 120  # seconds; a crawl with only longer waits ahead of it ends
_MOST_UNWRITTEN = 2_000  # pages, and
_MOST_UNREAD = 32_000_000  # bytes, before fetching waits for the workers and the writer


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
        self._facts: dict[str, str] = {}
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
                if self._workers.pending > _BUSY:  # nobody waits for us, and big batches are cheap
                    await asyncio.sleep(_BUSY_TICK)
            intake.cancel()
            await self._wind_down()
            workers.cancel()
        return ending or Ending("stopped")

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
        await hosts.renew(db, self.name, self._lease, self._tally.pages)
        await hosts.save(db, paces)
        saved = await entries.write(db, self._mirrors)
        await hosts.wake(db, [host for host in saved.cheapest if host not in self._roster.visitors])
        starts = self.discovery.scope.starts
        if any(o.job.target and o.job.url in starts and o.reread is None for o in entries.outcomes):
            await seeds.announce(db)
        return saved

    async def _schedule(self, tasks: asyncio.TaskGroup) -> Ending | None:
        is_fed = (
            not self._intake.is_ingesting
        )  # until then, what a page needs may be in the next file
        is_idle = is_fed and not (self._roster.visitors or self._workers.pending or self.ledger)
        paces, started = self._roster.paces(self.ledger.now()), time.monotonic()
        has_chores = started > self._chores_due or (is_idle and self._plan.revisits != "always")

        async def work(db: Writer) -> tuple[Shift, dict[Job, str | None], list[tuple[Job, str]]]:
            await hosts.renew(db, self.name, self._lease, self._tally.pages)
            await hosts.save(db, paces)
            if has_chores:
                await self._do_chores(db)
            await self._catch_up(db)
            answers = await self.quota.decide(db)
            for job, refusal in answers.items():
                if refusal:  # the rest of that window has just left the queue
                    self._roster.note({job.host: -1})
            stale = await self._intake.stale_pages(db)
            return await self._roster.shift(db, may_lease=is_fed), answers, stale

        shift, answers, stale = await self.ledger.transact(work)
        self._roster.follow(shift, tasks)
        self.quota.announce(answers)
        self._intake.reread(stale)
        # Stop a little before the others may take over.
        self.gate.renew(started + 0.8 * self.settings.fleet.lease)
        self._tally.hosts, self._tally.last_tick = len(self._roster.visitors), time.monotonic()
        if has_chores:  # on a large repository they may take a while, and then they are done less
            self._chores_due = time.monotonic() + max(_CHORES, 5 * (time.monotonic() - started))
        if shift.released:
            self.ledger.wake()
        if is_idle and not shift.leased and not stale and self._plan.revisits != "always":
            return await self.ledger.transact(self._ending)
        return None

    async def _do_chores(self, db: Writer) -> None:
        """What need not be done at every tick, and what mends any race between crawlers."""
        await hosts.reap(db)
        strays = await hosts.owned(db, self.name) - self._roster.visitors.keys()
        await hosts.release(db, self.name, list(strays))
        woken = set(await requests.serve(db))
        if self._plan.revisits != "none":
            cut_offs = {"always": db.now(), "failed": 1}
            woken |= await revisits.queue_due(db, cut_offs.get(self._plan.revisits, self._began))
        self._roster.note(dict.fromkeys(woken, -1))
        await hosts.wake(db)
        if await library.is_contested(db):
            await library.elect(db, self._mirrors)
        self._roster.share = await hosts.fair_share(db)

    async def _catch_up(self, db: Writer) -> None:
        """Follow what this crawler or another has changed about the repository as a whole."""
        facts = await meta.read(db)
        changed = {name for name in facts if facts[name] != self._facts.get(name)}
        if "library" in changed:
            self._workers.library_version = facts["library"]
            self.ontologies.given = await library.given_vocabularies(db)
        if changed & {"seeds", "erased"}:
            scope, woken = await read_scope(db, self.settings, self._plan)
            self.discovery.scope = scope
            written = scope.seeds | self._mirrors
            self.fetcher.guard = Guard(self.settings.fetch.allow_private, written)
            self._roster.note(dict.fromkeys(woken, -1))
        if "erased" in changed:
            self.discovery.forget()
            self.ontologies.forget()
        self._facts = facts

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
            await hosts.renew(db, self.name, self._lease, self._tally.pages)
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
