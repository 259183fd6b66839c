"""Commit visits: a page's claims, its new links and its "done" mark go in together.

Crawlers write their claims side by side, and then take turns at the frontier, where the links of
any two would otherwise deadlock. So locks are always taken in this order: "claims", the rows of
`kept`, new predicates and terms in sort order, "frontier".
"""

from collections.abc import Collection
from dataclasses import dataclass, field

from expose.model.problems import Problem
from expose.store import frontier, library, meta, requests, revisits
from expose.store.jobs import Job, Outcome
from expose.store.pages import add_problems, save_claims, save_details
from expose.store.rows import problem_row
from expose.store.sql import Writer

VISIT = "visit"  # `problems.syntax` of what went wrong with the last visit


@dataclass(slots=True)
class Saved:
    added: int = 0
    withdrawn: int = 0
    cheapest: dict[int, float] = field(default_factory=dict)  # of the new work of each host


async def save(db: Writer, outcomes: list[Outcome], mirrors: Collection[str]) -> Saved:
    """Running this twice, as after a lost connection, changes nothing the second time."""
    if not outcomes:
        return Saved()
    # An ingest holds no lease on its pages, so it keeps other writers out instead.
    await db.lock("claims", shared=not any(outcome.job.is_saved for outcome in outcomes))
    outcomes = await _still_current(db, outcomes)
    pages = {outcome.job.id: outcome.page for outcome in outcomes if outcome.page is not None}
    added, withdrawn, changed = await save_claims(db, pages)

    await db.lock("frontier")
    visits = [outcome for outcome in outcomes if outcome.reread is None]
    await frontier.record(db, [_rescheduled(o) if o.job.id in changed else o.job for o in visits])
    cheapest = await _queue_findings(db, outcomes, visits)
    await revisits.note_modified(db, {u: t for o in visits for u, t in o.modified.items()})
    if await library.save_definitions(db, pages):
        await library.elect(db, mirrors)
    if unreadable := [o.job.id for o in outcomes if o.reread is not None and o.page is None]:
        await library.give_up_on(db, unreadable)
    await db.execute(
        "DELETE FROM problems WHERE source IN :sources AND syntax = :visit",
        sources=[o.job.id for o in visits if o.page is None],
        visit=VISIT,
    )
    await save_details(db, pages, changed)
    await _report(db, outcomes)
    return Saved(added, withdrawn, cheapest)


def _rescheduled(outcome: Outcome) -> Job:
    if outcome.sooner is None:
        return outcome.job
    return outcome.job._replace(revisit=outcome.sooner[0], due=outcome.sooner[1])


async def _still_current(db: Writer, outcomes: list[Outcome]) -> list[Outcome]:
    """Those whose URL has not been forgotten, or read anew, since the work began."""
    ids = [outcome.job.id for outcome in outcomes]
    urls = await db.mapping("SELECT id, url FROM urls WHERE id IN :ids", ids=ids)
    # Any crawler may read a page's kept markup again. Locking that gives them turns.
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
        if urls.get(job.id) == job.url and outcome.reread in (None, kept.get(job.id)):
            current[job.id] = outcome
    return list(current.values())


async def _queue_findings(
    db: Writer, outcomes: list[Outcome], visits: list[Outcome]
) -> dict[int, float]:
    wanted = [want for outcome in outcomes for want in outcome.wanted]
    found = [candidate for outcome in outcomes for candidate in outcome.found]
    cheapest = await frontier.add(db, found + [candidate for candidate, _ in wanted])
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
            for source, url in await frontier.redirect_loops(db, redirects)
        ]
    await add_problems(db, [(s, *problem_row(p._replace(syntax=VISIT))) for s, p in problems])
