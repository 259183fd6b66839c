"""The hosts that this crawler holds: which to lease, give back, or refill the window of."""

import asyncio
import resource
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from expose.crawl.visitor import Shared, Visitor
from expose.store import frontier, hosts
from expose.store.hosts import HostState
from expose.store.jobs import Job, Lane, RobotsFile
from expose.store.sql import Writer

_MOST_HOSTS = 4_096
_JOBS_IN_MEMORY = 16_384
_TURN = 500  # visits, after which a host makes way for those that wait


class Shift(NamedTuple):
    """What one transaction changed. Memory follows only once it has committed."""

    released: list[int]
    leased: list[HostState]
    robots: list[RobotsFile]
    sizes: dict[int, int]
    jobs: list[Job]


class Roster:
    def __init__(
        self, shared: Shared, worker: str, lanes: Collection[Lane], *, offline: bool
    ) -> None:
        self.visitors: dict[int, Visitor] = {}
        self.only = hosts.condition(lanes, offline)
        self.share: int | None = None  # in a fleet, the most hosts that are this crawler's due
        self._shared = shared
        self._worker = worker
        self._lanes = lanes
        self._tasks: dict[int, asyncio.Task[None]] = {}
        self._visits: dict[int, int] = defaultdict(int)
        self._capacity = _capacity(shared.settings.fetch.concurrency)
        self._by_cost = False

    def settle(self, job: Job, *, requeued: bool) -> None:
        if visitor := self.visitors.get(job.host):
            visitor.window.settle(job)
            visitor.window.is_outdated |= requeued
            self._visits[job.host] += 1

    def note(self, cheapest: dict[int, float]) -> None:
        for host, cost in cheapest.items():
            if visitor := self.visitors.get(host):
                visitor.window.note(cost)

    def paces(self, now: int) -> list[HostState]:
        """The state of each host that was asked something since it was last stored."""
        changed = [visitor.pace for visitor in self.visitors.values() if visitor.pace.changed]
        for pace in changed:
            pace.changed = False
        return [pace.state(now) for pace in changed]

    async def shift(self, db: Writer, *, may_lease: bool) -> Shift:
        leaving = self._dismiss()
        await hosts.save(db, [visitor.pace.state(db.now()) for visitor in leaving])
        released = [visitor.id for visitor in leaving]
        await hosts.release(db, self._worker, released)

        leased: list[HostState] = []
        room = min(self._capacity, self.share or _MOST_HOSTS) - len(self.visitors) + len(leaving)
        if may_lease and room > 0:
            self._by_cost = (
                not self._by_cost
            )  # in turn, so that a dear host is not passed over for ever
            gap = round(self._shared.settings.politeness.delay * 1000)
            leased = await hosts.lease(
                db, self._worker, min(room, 256), gap=gap, by_cost=self._by_cost, only=self.only
            )
        robots = await hosts.robots_files(db, [host.name for host in leased]) if leased else []

        size = max(4, min(64, _JOBS_IN_MEMORY // (len(self.visitors) + len(leased) + 1)))
        sizes = dict.fromkeys((host.id for host in leased), size)
        for host, visitor in self.visitors.items():
            # A host that is far ahead of the workers waits; it would only read its own jobs again.
            ahead = len(visitor.window.unsettled)
            if visitor.window.wants_refill and not visitor.is_leaving and ahead < size:
                sizes[host] = size * 2 if ahead > size // 2 else size
        return Shift(
            released, leased, robots, sizes, await frontier.cheapest(db, sizes, self._lanes)
        )

    def _dismiss(self) -> list[Visitor]:
        """Stop the visitors that should go, and give those that have nothing left under way."""
        staying = [visitor for visitor in self.visitors.values() if not visitor.is_leaving]
        is_full = len(self.visitors) >= self._capacity
        for place, visitor in enumerate(staying):
            has_had_turn = is_full and self._visits[visitor.id] > _TURN
            if visitor.window.is_spent or has_had_turn or place >= (self.share or _MOST_HOSTS):
                visitor.is_leaving = True
        unsaved = {file.host for file in self._shared.ledger.robots}
        leaving = []
        for visitor in self.visitors.values():
            if visitor.is_leaving and (visitor.is_at_gate or not visitor.window.unsettled):
                self._cancel(visitor)
                if not visitor.window.unsettled and visitor.name not in unsaved:
                    leaving.append(visitor)
        return leaving

    def _cancel(self, visitor: Visitor) -> None:
        if not visitor.is_closing:  # which would leave its connection open
            self._tasks[visitor.id].cancel()

    def follow(self, shift: Shift, tasks: asyncio.TaskGroup) -> None:
        for host in shift.released:
            del self.visitors[host], self._tasks[host]
            self._visits.pop(host, None)
        robots, jobs = defaultdict(list), defaultdict(list)
        for file in shift.robots:
            robots[file.host].append(file)
        for job in shift.jobs:
            jobs[job.host].append(job)
        for state in shift.leased:
            visitor = self.visitors[state.id] = Visitor(self._shared, state, robots[state.name])
            self._tasks[state.id] = tasks.create_task(visitor.run())
        for host, size in shift.sizes.items():
            self.visitors[host].window.refill(jobs[host], size)
        if shift.leased or any(self.visitors[host].window.is_spent for host in shift.sizes):
            self._shared.ledger.wake()

    async def stop(self) -> None:
        for visitor in self.visitors.values():
            self._cancel(visitor)
        if self._tasks:
            await asyncio.wait(self._tasks.values())


def _capacity(concurrency: int) -> int:
    """Each host that is held keeps a connection open, so the limit on open files bounds them."""
    wanted = max(_MOST_HOSTS, concurrency) + 256
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        with suppress(ValueError, OSError):
            limit = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (limit, hard))
            soft = limit
        return max(8, soft - 256)
    return wanted - 256
