"""Give a crawl's or a refresh's work to the daemon that is running on the same repository.

The work goes into the frontier, where the daemon finds it, so it is not lost if the daemon stops.
The daemon's own settings apply to it.
"""

import asyncio
import logging
import time

from expose.config.settings import Politeness, Settings
from expose.crawl.frontier.preparation import add_work
from expose.crawl.plan import Plan
from expose.model.errors import UsageError
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts

log = logging.getLogger("expose")

_POLL = 0.05  # seconds
_TIME_TO_START = 10  # seconds from when a crawler takes a SQLite file to when it has joined


async def running_daemon(db: Writer, *, is_locked: bool) -> str | None:
    """The name of one. `is_locked` says that another process has the SQLite file.

    A daemon's row outlasts its kill for a while, so it counts only once it is seen to be renewed.
    """
    deadline = time.monotonic() + _TIME_TO_START * is_locked
    first = workers = await transact(db, hosts.live_workers)
    while any(w.is_daemon for w in workers) or (not workers and time.monotonic() < deadline):
        for worker in workers:
            if worker.is_daemon and (is_locked or worker not in first):
                return worker.name
        await asyncio.sleep(_POLL)
        workers = await transact(db, hosts.live_workers)
    return None


async def hand_over(db: Writer, settings: Settings, plan: Plan, daemon: str) -> str:
    """Says what was handed over."""
    is_slower = settings.politeness.delay > Politeness.model_fields["delay"].default
    for flag in plan.flags:
        if flag != "--delay" or is_slower:
            raise UsageError(
                f"a daemon is running on this repository, and {flag} cannot apply to it: leave the "
                "flag out, and if need be change the daemon's config and send it SIGHUP"
            )
        log.warning("the daemon keeps to its own delay, and not to that of --delay")

    async def queue(db: Writer) -> int:
        await db.lock("frontier")
        pages = await add_work(db, settings, plan, is_guest=True)
        await hosts.wake(db)
        return pages

    pages = await transact(db, queue)
    seeds = len(plan.seeds or settings.seeds)
    what = {
        "none": f"the crawl from {seeds:,} seed{'s' * (seeds != 1)}" if seeds else "the crawl",
        "named": f"the revisit of {pages:,} page{'s' * (pages != 1)}",
        "all": "the revisit of every page",
        "failed": "the retry of the pages that failed",
    }.get(plan.revisits, "the revisit of the pages that are due")
    host, process, _ = daemon.rsplit(":", 2)
    return f"handed {what} to the running daemon (process {process} on {host})"
