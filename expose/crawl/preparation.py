"""Bring the frontier in line with the settings and the plan, before the first request."""

import json

from expose.config.settings import Settings
from expose.crawl.discovery import TRAP
from expose.crawl.ontologies import OntologyFetcher
from expose.crawl.plan import Plan
from expose.crawl.schedule import Schedule
from expose.crawl.scope import Scope
from expose.model.digest import digest
from expose.model.errors import UsageError
from expose.model.urls import pattern_for
from expose.store import frontier, hosts, library, meta, requests, revisits, seeds
from expose.store.jobs import Candidate, Job
from expose.store.sql import Writer

NOTHING_TO_CRAWL = "there is nothing to crawl: give a URL, or set `seeds` in the config"


async def prepare(db: Writer, settings: Settings, plan: Plan) -> None:
    await db.lock("frontier")
    if plan.saved is None:
        await _plant_seeds(db, settings, plan)
        await _apply_scope(db, settings, await read_scope(db, settings, plan))
        await revisits.forgive_errors(db)
        await _apply_recipe(db, settings)
        if await meta.write(db, "schedule", repr(settings.refresh)):
            await revisits.keep_within(db, Schedule(settings.refresh).latest(db.now()))
    if plan.revisits in ("due", "all", "failed"):
        await revisits.expire_robots(db)
    if plan.revisits in ("all", "failed"):
        await revisits.make_due(db, only_failed=plan.revisits == "failed")
    await _want_definitions(db, settings)
    await hosts.wake(db)


async def _plant_seeds(db: Writer, settings: Settings, plan: Plan) -> None:
    urls = list(plan.seeds or settings.seeds)
    if urls:
        await seeds.plant(db, urls, from_config=not plan.seeds)
        await frontier.add(db, [Candidate(url) for url in urls])
        await revisits.make_seeds(db, urls)
    steps = await seeds.trails(db)
    if not steps and not await db.value("SELECT 1 FROM urls LIMIT 1"):
        raise UsageError(NOTHING_TO_CRAWL)
    if plan.revisits == "none":
        await revisits.retry(db, [step.url for step in steps if not urls or step.seed in urls])


async def _apply_recipe(db: Writer, settings: Settings) -> None:
    """Pages that were read under other settings are read again, changed or not."""
    recipe = {str(digest(repr(pattern.plain()))): pattern.url for pattern in settings.patterns}
    if settings.scope.ontologies:
        recipe[repr(settings.scope.ontologies)] = "*"
    before = json.loads((await meta.read(db)).get("recipe", "{}"))
    if changed := [url for _, url in before.items() ^ recipe.items()]:
        await meta.write(db, "recipe", json.dumps(recipe))
        affected = pattern_for(changed)
        async for jobs in revisits.scan(db, revisits.READ):
            await revisits.redo(db, [job.id for job in jobs if affected.match(job.url)])


async def _want_definitions(db: Writer, settings: Settings) -> None:
    if await meta.write(db, "ontologies", digest(repr(settings.ontologies))):
        wants, _ = OntologyFetcher(settings.ontologies).wants(None, await requests.in_use(db))
        await frontier.add(db, [candidate for candidate, _ in wants])
        await requests.add(db, wants)
    await requests.retry_missing(db)
    await requests.serve(db)
    await library.elect(db, set(settings.ontologies.mirrors.values()))


async def read_scope(db: Writer, settings: Settings, plan: Plan) -> Scope:
    trails = [step[:2] for step in await seeds.trails(db)]
    if plan.saved is not None:  # an ingest plants no seeds, but its base stands for one
        trails += [(url, url) for url in plan.seeds + settings.seeds]
    return Scope(settings, trails)


async def _apply_scope(db: Writer, settings: Settings, scope: Scope) -> None:
    """Queue what was kept out, and now is not."""
    traps_too = await meta.write(db, "max_repeats", settings.scope.max_repeats)
    if await meta.write(db, "scope", scope.fingerprint):
        async for jobs in revisits.scan(db, revisits.KEPT_OUT):
            await readmit(db, scope, jobs, traps_too=traps_too)


async def readmit(
    db: Writer, scope: Scope, jobs: list[Job], *, traps_too: bool = False
) -> set[int]:
    """Gives the hosts that got work."""

    def is_let_in(job: Job) -> bool:
        if job.wanted and job.state == "excluded":  # it is judged at its visit, with its requests
            return True
        return not scope.page_refusal(job) and (
            traps_too or not (job.reason or "").startswith(TRAP)
        )

    return await revisits.redo(db, [job.id for job in jobs if is_let_in(job)])
