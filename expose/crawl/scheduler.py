"""Decides which hosts this crawler leases, which it gives back, and whose queues it refills."""

import asyncio
import resource
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from expose.config.settings import Settings
from expose.crawl.frontier.host_queue import Front
from expose.crawl.frontier.yields.learning import Learning
from expose.crawl.host import Host
from expose.crawl.plan import Plan
from expose.store.db.sql import Writer
from expose.store.frontier import hosts
from expose.store.frontier.hosts import HostState
from expose.store.frontier.jobs import RobotsFile

_MOST_HOSTS = 4_096
_JOBS_IN_MEMORY = 16_384
_TURN = 500  # visits, after which a host makes way for those that wait

# Starts the crawl of a host that was just leased.
Start = Callable[[HostState, list[RobotsFile]], tuple[Host, asyncio.Task[None]]]


class LeaseChanges(NamedTuple):
    """What one transaction changed. Memory follows only once it has committed."""

    released: list[int]
    leased: list[HostState]
    robots: list[RobotsFile]  # of the leased hosts
    sizes: dict[int, int]  # for each host to refill, how many URLs were asked for in each lane
    fronts: dict[int, Front]


class HostScheduler:
    def __init__(
        self, worker: str, settings: Settings, plan: Plan, learning: Learning, start: Start
    ) -> None:
        self.hosts: dict[int, Host] = {}
        self.only = hosts.condition(plan.lanes, plan.offline)
        self.share: int | None = None  # in a fleet, this crawler's fair share of the hosts
        self._worker = worker
        self._lanes = plan.lanes
        self._gap = round(settings.politeness.delay * 1000)
        self._learning = learning
        self._start = start
        self._tasks: dict[int, asyncio.Task[None]] = {}
        self._capacity = _capacity(settings.fetch.concurrency)
        self._by_cost = False

    def note_queued(self, cheapest: dict[int, float]) -> None:
        """Tell each of these hosts the least cost of the URLs that were just queued for it."""
        for number, cost in cheapest.items():
            if host := self.hosts.get(number):
                host.queue.note_queued(cost)

    def changed_states(self, now: int) -> list[HostState]:
        """The state of each host that was asked something since this was last called."""
        changed = [host.throttle for host in self.hosts.values() if host.throttle.changed]
        for throttle in changed:
            throttle.changed = False
        return [throttle.state(now) for throttle in changed]

    async def decide(self, db: Writer, unsaved: set[str], *, may_lease: bool) -> LeaseChanges:
        """Call this in a transaction. `unsaved` names hosts whose robots.txt is not yet stored."""
        leaving = [host for host in self._dismiss() if host.name not in unsaved]
        await self.release(db, leaving)
        leased: list[HostState] = []
        room = min(self._capacity, self.share or _MOST_HOSTS) - len(self.hosts) + len(leaving)
        if may_lease and room > 0:
            # By cost and by waiting time in turn, so that a costly host also gets its turn.
            self._by_cost = not self._by_cost
            leased = await hosts.lease(
                db,
                self._worker,
                min(room, 256),
                gap=self._gap,
                by_cost=self._by_cost,
                only=self.only,
            )
        robots = await hosts.robots_files(db, [host.name for host in leased]) if leased else []

        size = max(4, min(64, _JOBS_IN_MEMORY // (len(self.hosts) + len(leased) + 1)))
        sizes = dict.fromkeys((host.id for host in leased), size)
        for host in self.hosts.values():
            # URLs under way are still queued in the database, so they take up room in a refill.
            under_way = len(host.queue.under_way)
            if host.queue.wants_refill and not host.is_leaving and under_way < size:
                sizes[host.id] = size * 2 if under_way > size // 2 else size
        busy = {number: host.queue.under_way for number, host in self.hosts.items()}
        fronts = await self._learning.fronts(db, sizes, self._lanes, busy)
        return LeaseChanges([host.id for host in leaving], leased, robots, sizes, fronts)

    async def release(self, db: Writer, leaving: list[Host]) -> None:
        await hosts.save(db, [host.throttle.state(db.now()) for host in leaving])
        await hosts.release(db, self._worker, [host.id for host in leaving])

    def _dismiss(self) -> list[Host]:
        """Stop the hosts that should go, and give those that have nothing left under way."""
        is_full = len(self.hosts) >= self._capacity
        for place, host in enumerate(host for host in self.hosts.values() if not host.is_leaving):
            has_had_turn = is_full and host.queue.visits > _TURN
            if host.queue.is_spent or has_had_turn or place >= (self.share or _MOST_HOSTS):
                host.is_leaving = True
        leaving = [host for host in self.hosts.values() if host.is_leaving]
        for host in leaving:
            if host.is_waiting_for_slot or not host.queue.under_way:
                self._cancel(host)
        return [host for host in leaving if not host.queue.under_way]

    def _cancel(self, host: Host) -> None:
        if not host.is_closing:
            self._tasks[host.id].cancel()

    def apply(self, changes: LeaseChanges) -> bool:
        """Call this after the commit. It says whether there is more to decide at once."""
        for number in changes.released:
            del self.hosts[number], self._tasks[number]
        robots = defaultdict(list)
        for file in changes.robots:
            robots[file.host].append(file)
        for state in changes.leased:
            self.hosts[state.id], self._tasks[state.id] = self._start(state, robots[state.name])
        for number, size in changes.sizes.items():
            self.hosts[number].queue.refill(changes.fronts[number], size)
        is_any_spent = any(self.hosts[number].queue.is_spent for number in changes.sizes)
        are_settled = all(front.is_settled for front in changes.fronts.values())
        return bool(changes.leased or changes.released or is_any_spent or not are_settled)

    async def stop(self) -> None:
        for host in self.hosts.values():
            self._cancel(host)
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
