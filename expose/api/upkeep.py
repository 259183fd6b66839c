"""What runs beside a crawler: standing queries, and pruning. In a fleet, only its leader's."""

import asyncio
import time
from functools import partial

from expose.crawl.crawler import Crawler
from expose.store import erasure, hosts

_PAUSE = 0.5  # seconds


async def upkeep(crawler: Crawler, last: bool) -> None:
    settings, ledger = crawler.settings, crawler.ledger
    keep = settings.history.keep
    if keep is None and not settings.standing:
        return
    from expose.api.standing import StandingQueries

    prune_at = 0.0
    with StandingQueries(settings, ledger) as standing:
        while True:
            await asyncio.sleep(0 if last else _PAUSE)
            if await ledger.transact(hosts.leader) in (crawler.name, None) or last:
                await standing.catch_up(at_once=last)
                if keep is not None and time.monotonic() > prune_at:
                    before = ledger.now() - round(keep * 1000)
                    await ledger.transact(partial(erasure.prune, before=before))
                    prune_at = time.monotonic() + min(max(keep / 4, 1), 86_400)
            if last:
                return
