"""Bring the frontier in line with the settings and the plan, before the first request."""

import json
import logging

from expose.config.settings import Settings
from expose.crawl.frontier.followed import Followed
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.schedule import Schedule
from expose.crawl.frontier.scope import Scope
from expose.crawl.plan import Plan
from expose.model.digest import digest
from expose.model.errors import UsageError
from expose.model.formats.url_parameters import plain_url
from expose.model.formats.urls import pattern_for
from expose.store.claims import library
from expose.store.db import meta
from expose.store.db.sql import Writer
from expose.store.frontier import hosts, outside_links, rechecks, requests, revisits, seeds, urgent
from expose.store.frontier import urls as frontier
from expose.store.frontier.jobs import Candidate, Job, Sitemap

log = logging.getLogger("expose")

NOTHING_TO_CRAWL = "there is nothing to crawl: give a URL, or set `seeds` in the config"


async def prepare(db: Writer, settings: Settings, plan: Plan) -> None:
    await db.lock("frontier")
    if plan.follows_links:
        await _apply_schedule(db, settings)
        await add_work(db, settings, plan)
        await _apply_scope(db, settings, await read_scope(db, settings, plan))
        await revisits.retry_bot_checks(db)
        await rechecks.start_over(db)
        await _reread_under_new_patterns(db, settings)
    await _want_definitions(db, settings)
    await hosts.wake(db)


async def add_work(db: Writer, settings: Settings, plan: Plan, *, is_guest: bool = False) -> int:
    """Queue the plan's seeds and revisits, and count the pages that it names.

    A guest adds work for a daemon, so it takes none of the daemon's own seeds away. The caller
    holds the frontier's lock, and wakes the hosts afterwards.
    """
    if plan.revisits == "none" or not is_guest:
        await _add_seeds(db, settings, plan, replace=not is_guest)
    await revisits.reset_failures(db)
    if plan.revisits not in ("none", "always"):
        await revisits.expire_robots(db)
    if plan.revisits in ("all", "failed"):
        await revisits.make_due(db, only_failed=plan.revisits == "failed")
    return await _add_named(db, settings, plan.named)


async def _add_seeds(db: Writer, settings: Settings, plan: Plan, *, replace: bool) -> None:
    urls = dict.fromkeys(plan.seeds or settings.seeds)
    before = await seeds.trails(db)
    if urls:
        await seeds.add(db, list(urls), from_config=not plan.seeds, replace=replace)
        await frontier.add(db, [Candidate(url) for url in urls])
        await revisits.make_seeds(db, list(urls))
    steps = await seeds.trails(db)
    await seeds.demote(db, list({step.url for step in before} - {step.url for step in steps}))
    if not steps and await frontier.is_empty(db):
        raise UsageError(NOTHING_TO_CRAWL)
    if plan.revisits == "none":
        await revisits.retry(db, [step.url for step in steps if not urls or step.seed in urls])


async def _add_named(db: Writer, settings: Settings, urls: tuple[str, ...]) -> int:
    pages, unknown, dropped = set[str](), list[str](), settings.dropped_parameters()
    for url in urls:
        found = await urgent.add_visited(db, url)
        found = found or await urgent.add_visited(db, plain_url(url, dropped))
        pages |= found
        unknown += [] if found else [url]
    if unknown:
        more = f", or {len(unknown) - 1:,} more of these" if unknown[1:] else ""
        message = (
            f"no page has been visited at or under {unknown[0]}{more}: `expose crawl` adds pages"
        )
        if not pages:
            raise UsageError(message)
        log.warning("%s", message)
    return len(pages)


async def _apply_schedule(db: Writer, settings: Settings) -> None:
    """A new schedule takes effect at once, and not only after each page's next visit."""
    fixed = sorted((prefix, site.every) for prefix, site in settings.sites.items() if site.every)
    followed = Followed(settings)
    if await meta.write(db, "schedule", repr((settings.refresh, fixed, followed.wanted))):
        await revisits.keep_within(db, Schedule(settings).latest(db.now()))
        for prefix, every in fixed:  # a longer prefix comes later, and so wins
            await revisits.fix_interval(db, prefix, round(every * 1000))
        if followed.wanted:
            async for jobs in revisits.scan(db, "u.subject IS NOT NULL"):
                await followed.hasten(db, [job.id for job in jobs])


async def _reread_under_new_patterns(db: Writer, settings: Settings) -> None:
    """Pages that were read under other settings are read again, changed or not."""
    recipe = {str(digest(repr(pattern.plain()))): pattern.url for pattern in settings.patterns}
    for prefix, site in settings.sites.items():  # no secret is stored, not even as a digest
        if site.model_fields_set - {"max_depth", "max_pages", "every"}:
            recipe[str(digest(repr((prefix, [*site.headers], site.user_agent, site.render))))] = (
                prefix
            )
    if settings.scope.ontologies:
        recipe[repr(settings.scope.ontologies)] = "*"
    if not settings.extract.visible:
        recipe["markup only"] = "*"
    if settings.render.when != "never":
        recipe[f"render {settings.render.when}"] = "*"
    recipe |= {f"render {s.render} {url}": url for url, s in settings.sites.items() if s.render}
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
    await library.choose_copies(db, set(settings.ontologies.mirrors.values()))


async def read_scope(db: Writer, settings: Settings, plan: Plan) -> Scope:
    trails = [step[:2] for step in await seeds.trails(db)]
    if not plan.follows_links:  # no seeds are added, but a base or a query's key stands for one
        trails += [(url, url) for url in plan.seeds + settings.seeds]
    return Scope(settings, trails)


async def _apply_scope(db: Writer, settings: Settings, scope: Scope) -> None:
    """Queue what was kept out, and now is not."""
    traps_too = await meta.write(db, "max_repeats", settings.scope.max_repeats)
    if not await meta.write(db, "scope", scope.fingerprint):
        return
    async for links in outside_links.scan(db):
        await let_in(db, scope, links)

    def is_let_in(job: Job) -> bool:
        if job.wanted and job.state == "excluded":  # it is judged at its visit, with its requests
            return True
        if job.is_guess or job.sitemap & Sitemap.ELSEWHERE:  # only its site's offer lets it in
            return False
        return not scope.page_refusal(job) and (traps_too or not job.trap)

    await revisits.exclude_outside_sitemaps(db)
    async for jobs in revisits.scan(db, revisits.KEPT_OUT):
        await revisits.redo(db, [job.id for job in jobs if is_let_in(job)])


async def let_in(db: Writer, scope: Scope, outside: list[Candidate]) -> set[int]:
    """Give the frontier those of these links that the scope now covers. Gives their hosts."""
    links = [link for link in outside if scope.covers(link.url)]
    await outside_links.delete(db, links)
    judged = (link._replace(refusal=scope.page_refusal(link)) for link in links)
    hosts_with_work = list(await frontier.add(db, judged))
    await hosts.wake(db, hosts_with_work)
    return set(hosts_with_work)
