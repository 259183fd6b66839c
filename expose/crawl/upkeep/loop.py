"""Asks the standing queries and prunes history. In a fleet, only the oldest worker does."""

import asyncio
import time
from functools import partial

from expose.config.settings import Settings
from expose.crawl.plan import Plan
from expose.store import erasure, standing
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts
from expose.store.records import changes

_PAUSE = 0.5  # seconds


async def upkeep(db: Writer, settings: Settings, plan: Plan, worker: str, *, once: bool) -> None:
    """Until it is cancelled; or `once`, without delay, for the end of a crawl."""
    keep = settings.history.keep
    if keep is None and not settings.standing:
        return
    from expose.crawl.upkeep.delivery import Delivery
    from expose.crawl.upkeep.standing import StandingQueries

    prune_at, delivery = 0.0, Delivery(settings, db, is_daemon=plan.is_daemon)
    with StandingQueries(settings, db) as queries:
        if not once:
            await delivery.warn_of_strays()
        while True:
            await asyncio.sleep(0 if once else _PAUSE)
            if once or await transact(db, hosts.leader) in (worker, None):
                await queries.catch_up(at_once=once)
                if not plan.offline:
                    await delivery.deliver(at_once=once)
                if keep is not None and time.monotonic() > prune_at:
                    await transact(db, partial(_prune, settings=settings, keep=keep))
                    prune_at = time.monotonic() + min(max(keep / 4, 1), 86_400)
            if once:
                return


async def _prune(db: Writer, settings: Settings, keep: float) -> None:
    """A change that a standing query has not seen yet stays, however old it is."""
    before = db.now() - round(keep * 1000)
    await erasure.prune(db, before)
    await changes.prune(db, before, await standing.least_cursor(db, settings.queries_on_changes))
