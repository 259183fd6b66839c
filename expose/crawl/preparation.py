"""Bring the frontier in line with the settings and the plan, before the first request."""

import json

from expose.config.settings import Settings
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


async def prepare(db: Writer, settings: Settings, plan: Plan) -> None:
    await db.lock("preparation")
    if plan.saved is None:
        await _plant_seeds(db, settings, plan)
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
    steps = await seeds.trails(db)
    if not steps and not await db.value("SELECT 1 FROM urls LIMIT 1"):
        raise UsageError("there is nothing to crawl: give a URL, or set `seeds` in the config")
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


async def read_scope(db: Writer, settings: Settings, plan: Plan) -> tuple[Scope, set[int]]:
    """The scope. If it has changed, queues what it now lets in, and gives the hosts of that."""
    trails = [step[:2] for step in await seeds.trails(db)]
    if plan.saved is not None:  # an ingest plants no seeds, but its base stands for one
        return Scope(settings, trails + [(url, url) for url in plan.seeds + settings.seeds]), set()
    scope, woken = Scope(settings, trails), set[int]()
    if await meta.write(db, "scope", scope.fingerprint):
        async for jobs in revisits.scan(db, revisits.KEPT_OUT):
            woken |= await revisits.redo(db, [job.id for job in jobs if _is_let_in(job, scope)])
    return scope, woken


def _is_let_in(job: Job, scope: Scope) -> bool:
    if job.state == "excluded":  # a wanted one is judged when it is visited, with its requests
        return bool(job.wanted) or not scope.page_refusal(job)
    return not scope.page_refusal(job)
