"""Asks the standing queries and prunes history. In a fleet, only the oldest worker does."""

import asyncio
import time
from functools import partial

from expose.config.settings import Settings
from expose.store import erasure
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts

_PAUSE = 0.5  # seconds


async def upkeep(db: Writer, settings: Settings, worker: str, *, offline: bool, once: bool) -> None:
    """Until it is cancelled; or `once`, without delay, for the end of a crawl."""
    keep = settings.history.keep
    if keep is None and not settings.standing:
        return
    from expose.crawl.upkeep.standing import StandingQueries

    prune_at = 0.0
    with StandingQueries(settings, db) as standing:
        if not once:
            await standing.warn_of_strays()
        while True:
            await asyncio.sleep(0 if once else _PAUSE)
            if once or await transact(db, hosts.leader) in (worker, None):
                await standing.catch_up(at_once=once)
                if not offline:
                    await standing.deliver()
                if keep is not None and time.monotonic() > prune_at:
                    await transact(db, partial(erasure.prune, before=db.now() - round(keep * 1000)))
                    prune_at = time.monotonic() + min(max(keep / 4, 1), 86_400)
            if once:
                return
