"""Commit visits: a page's claims, its record, its new links and its "done" mark go in together.

Workers write their claims side by side, and then take turns at the frontier, where the links of
any two would otherwise deadlock. So locks are always taken in this order: "claims", the yields of
the worker's own hosts, the rows of `kept`, new predicates, terms and fields in sort order,
"frontier".
"""

from collections.abc import Collection
from dataclasses import dataclass, field

from expose.model.problems import Problem
from expose.page.changes import Change
from expose.store import copies
from expose.store.claims import library
from expose.store.claims.pages import Pages, add_problems, save_claims, save_details
from expose.store.claims.rebuilding import rebuild, stored_pages
from expose.store.claims.rows import problem_row
from expose.store.db import meta
from expose.store.db.sql import Writer
from expose.store.frontier import bounces, outside_links, rechecks, requests, revisits, urls
from expose.store.frontier.jobs import VISIT, Job, Outcome
from expose.store.records import changes
from expose.store.records.changes import Revisions
from expose.store.records.rows import record_rows
from expose.store.records.texts import save_texts


@dataclass(slots=True)
class Committed:
    added: int = 0
    withdrawn: int = 0
    cheapest: dict[int, float] = field(default_factory=dict)  # each host's lowest new cost


async def lock_claims(db: Writer, outcomes: list[Outcome]) -> None:
    """An ingest holds no lease on its pages, so it keeps other writers out instead."""
    if outcomes:
        await db.lock("claims", shared=not any(outcome.job.is_saved for outcome in outcomes))


async def commit(db: Writer, outcomes: list[Outcome], mirrors: Collection[str]) -> Committed:
    """Running this twice, as after a lost connection, changes nothing the second time."""
    if not outcomes:
        return Committed()
    await lock_claims(db, outcomes)
    decision = await copies.decide(db, await _still_current(db, outcomes))
    outcomes = decision.outcomes
    pages = {outcome.job.id: outcome.page for outcome in outcomes if outcome.page is not None}
    began = db.now()
    added, withdrawn, sources, changed, records = await save_claims(db, pages)
    records |= await rebuild(db, await stored_pages(db, [s for s in sources if pages[s].only]))
    sources |= await save_texts(db, {s: page.text for s, page in pages.items() if not page.only})
    news = await _changes_by_sites(db, pages, records, began)

    await db.lock("frontier")
    await changes.append(db, news)
    visits = [outcome for outcome in outcomes if outcome.reread is None]
    await urls.record(db, [_rescheduled(o) if o.job.id in changed else o.job for o in visits])
    await urls.record_subjects(db, {o.job.id: o.job.subject for o in outcomes if o.reread})
    cheapest = await _queue_findings(db, outcomes, visits)
    await revisits.note_modified(db, {u: t for o in visits for u, t in o.modified.items()})
    if await library.save_definitions(db, pages):
        await library.choose_copies(db, mirrors)
    if unreadable := [o.job.id for o in outcomes if o.reread is not None and o.page is None]:
        await library.mark_up_to_date(db, unreadable)
    await _clear_problems(db, visits)
    await save_details(db, pages, sources)
    await _report(db, outcomes)
    woken = await rechecks.arrange(db, {outcome.job.host for outcome in visits})
    settled = await copies.record(db, decision)
    cheapest |= dict.fromkeys(woken | settled.woken, -1.0)
    return Committed(added + settled.added, withdrawn + settled.withdrawn, cheapest)


async def _changes_by_sites(
    db: Writer, pages: Pages, records: Revisions, began: int
) -> list[tuple[int, Change]]:
    """What a newer extractor reads better is no change.

    If the page's bytes are new too, its earlier claims are understood again, since they now have
    today's readings. What it has gained is taken for the extractor's doing.
    """
    records = {source: pair for source, pair in records.items() if pages[source].cause != "upgrade"}
    mixed = {source for source in records if pages[source].cause == "both"}
    for source, page in (await stored_pages(db, mixed, before=began)).items():
        earlier = record_rows(page.graph)
        records[source] = earlier and earlier.version(), records[source][1]
    return [(s, it) for s, it in changes.changes_in(records) if not (s in mixed and it.is_gain)]


async def report_postponed(db: Writer, outcomes: list[Outcome]) -> None:
    """Store the problems of visits that were put off. The visit, once it is made, clears them."""
    if outcomes := outcomes and await _still_current(db, outcomes):
        await _clear_problems(db, outcomes)
        await _report(db, outcomes)


async def _clear_problems(db: Writer, visits: list[Outcome]) -> None:
    if sources := [outcome.job.id for outcome in visits if outcome.page is None]:
        sql = "DELETE FROM problems WHERE source IN :sources AND syntax = :visit"
        await db.execute(sql, sources=sources, visit=VISIT)


def _rescheduled(outcome: Outcome) -> Job:
    if outcome.sooner is None:
        return outcome.job
    return outcome.job._replace(revisit=outcome.sooner[0], due=outcome.sooner[1])


async def _still_current(db: Writer, outcomes: list[Outcome]) -> list[Outcome]:
    """The outcomes whose URL has not been forgotten, or read anew, since the work began."""
    ids = [outcome.job.id for outcome in outcomes]
    stored = await db.mapping("SELECT id, url FROM urls WHERE id IN :ids", ids=ids)
    # Any worker may read a page's kept markup again, so its row is locked against the others.
    rereads = [outcome.job.id for outcome in outcomes if outcome.reread is not None]
    kept = {}
    if rereads or db.for_update:
        kept = await db.mapping(
            f"""SELECT source, CASE WHEN source IN :rereads THEN markup END FROM kept
                WHERE source IN :ids ORDER BY source {db.for_update}""",
            ids=ids,
            rereads=rereads,
        )
    current = {}
    for outcome in sorted(outcomes, key=lambda outcome: outcome.reread is None):  # a visit wins
        job = outcome.job
        if stored.get(job.id) == job.url and outcome.reread in (None, kept.get(job.id)):
            current[job.id] = outcome
    return list(current.values())


async def _queue_findings(
    db: Writer, outcomes: list[Outcome], visits: list[Outcome]
) -> dict[int, float]:
    wanted = [want for outcome in outcomes for want in outcome.wanted]
    found = [candidate for outcome in outcomes for candidate in outcome.found]
    await outside_links.add(db, (link for outcome in outcomes for link in outcome.outside))
    cheapest = await urls.add(db, found + [candidate for candidate, _ in wanted])
    cheapest |= dict.fromkeys(await bounces.share_cookies(db, [o.job for o in visits]), -1.0)
    served = [o.job for o in visits if o.job.requests and o.job.lane is None]
    if wanted or served:
        await requests.add(db, wanted)
        await requests.mark_served(db, served)
        cheapest |= dict.fromkeys(await requests.serve(db), -1.0)
    return cheapest


async def _report(db: Writer, outcomes: list[Outcome]) -> None:
    problems = [(o.job.id, o.problem) for o in outcomes if o.problem and o.job.role != "robots"]
    if redirects := [o.job.id for o in outcomes if o.job.state == "redirected"]:
        await meta.next_revision(db)  # a redirect can verify claims
        problems += [
            (source, Problem(url, "error", "redirect-loop", "its redirects lead back to it"))
            for source, url in await urls.redirect_loops(db, redirects)
        ]
    await add_problems(db, [(source, VISIT, *problem_row(each)[1:]) for source, each in problems])
