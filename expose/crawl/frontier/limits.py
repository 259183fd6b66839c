"""The limits of the last crawl hold for the refreshes after it, which are often given no flags."""

import json
import logging

from expose.config.settings import Settings
from expose.crawl.plan import Plan
from expose.store.db import meta
from expose.store.db.sql import Writer

log = logging.getLogger("expose")

_LIMITS = (
    "scope.max_pages",
    "scope.max_pages_per_host",
    "scope.max_depth",
    "scope.max_cost",
    "politeness.delay",
)


async def in_force(db: Writer, settings: Settings, plan: Plan) -> Settings:
    """A crawl stores the limits that it is given. Other runs take those that they are not given."""
    if not plan.follows_links:
        return settings
    facts, is_crawl = await meta.read(db), plan.revisits == "none"
    for limit in _LIMITS:
        name, key = limit.split(".")
        section, fact = getattr(settings, name), f"limit {limit}"
        value, stored = getattr(section, key), json.loads(facts.get(fact, "null"))
        if key in section.model_fields_set:
            # A delay that is shorter than the usual one limits nothing, so it is not kept.
            is_limit = key != "delay" or value > type(section).model_fields[key].default
            if is_crawl or stored is not None:
                await meta.write(db, fact, json.dumps(value if is_limit else None))
        elif stored is not None and is_crawl:
            log.warning("this lifts %s = %s, which the last crawl had", limit, stored)
            await meta.write(db, fact, "null")
        elif stored is not None:
            log.info("keeping %s = %s from the last crawl; `expose crawl` lifts it", limit, stored)
            kept = section.model_copy(update={key: stored})
            settings = settings.model_copy(update={name: kept})
    return settings
