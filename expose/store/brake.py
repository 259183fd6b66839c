"""The brake on mass withdrawal.

When many pages of a host lose all their claims at once, the likely cause is a fault of the site, or
a bot check that we do not know. The first pages of such a wave look like any page that has dropped
its markup, so each such *loss* waits until the visits after it show which it is:

- if `WAVE` losses gather before as many pages are seen to keep their claims, they are all held,
  each until its own next visit;
- if not, or if the host has no more pages to visit for now, its claims are withdrawn.

What a template says on every page, such as the site's name, does not count as keeping claims.
Only the crawler that has leased a host commits its visits, so its losses need no lock.
"""

from collections import Counter
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

from expose.extract.signs.own_data import Data, data_of
from expose.model.claims import Predicate
from expose.model.formats.urls import host_of
from expose.model.problems import Problem
from expose.store.claims.rows import SYNTAXES, PageRows, problem_row
from expose.store.db.sql import Batch, Writer
from expose.store.frontier import urls
from expose.store.frontier.jobs import VISIT, Lane, Outcome

WAVE = 24
HELD = "withdrawal-held"
MESSAGE = (
    "it no longer makes claims of its own, but its whole site may be at fault: they stand until a "
    "later visit confirms it"
)

_LOSSES = "SELECT source, host, bare, held, spared FROM losses"


@dataclass(slots=True)
class _Loss:
    source: int
    host: int
    bare: int
    held: int = 0
    spared: int | None = 0


class Braked(NamedTuple):
    outcomes: list[Outcome]  # to store, in place of those that were given
    held: Counter[str]  # how many pages were newly held, by the name of their host
    to_visit: list[int]  # released pages that must be read again, for the claims that they kept


async def apply(db: Writer, outcomes: list[Outcome], horizon: int) -> Braked:
    """The pages that are due by `horizon` are those that the crawler will visit soon."""
    outcomes = await _only_real_losses(db, outcomes)
    visits = [outcome for outcome in outcomes if outcome.reread is None]
    rows = await db.rows(
        f"""{_LOSSES} WHERE host IN :hosts AND spared IS NOT NULL
            UNION {_LOSSES} WHERE source IN :sources""",
        hosts=list({outcome.job.host for outcome in visits}),
        sources=[outcome.job.id for outcome in visits],
    )
    if not (rows or any(outcome.hold_until for outcome in visits)):
        return Braked(outcomes, Counter(), [])
    losses = {row[0]: _Loss(*row) for row in sorted(rows)}
    known, were_held = set(losses), {source for source, loss in losses.items() if loss.held}
    await _count(db, visits, losses)
    undecided = [loss for loss in losses.values() if not loss.held]
    quiet = {h for h in {u.host for u in undecided} if await _is_quiet(db, h, visits, horizon)}
    released = {loss.source for loss in undecided if loss.spared is None or loss.host in quiet}
    bare = {source for source in released if losses[source].bare}
    losses = {source: loss for source, loss in losses.items() if source not in released}
    await db.execute("DELETE FROM losses WHERE source IN :known", known=list(known))
    kept = [astuple(loss) for loss in losses.values()]
    await db.insert("losses", Batch("source int, host int, bare int, held int, spared int", kept))

    names = {outcome.job.host: host_of(outcome.job.url) for outcome in visits}
    held = Counter(names[x.host] for x in losses.values() if x.held and x.source not in were_held)
    stored = {o.job.id: _held(o) if o.hold_until and o.job.id in losses else o for o in outcomes}
    for job in await urls.by_id(db, list(bare & known)):
        outcome = stored.get(job.id)
        if outcome is None or outcome.reread is not None:
            outcome = Outcome(job)
        stored[job.id] = replace(outcome, page=await _without_claims(db, job.id))
    return Braked(list(stored.values()), held, list((released - bare) & known))


async def _only_real_losses(db: Writer, outcomes: list[Outcome]) -> list[Outcome]:
    """A page that still makes claims, and has each kind of thing that may be its own, lost none."""
    suspects = {
        o.job.id: o.page.claims.predicates_used()
        for o in outcomes
        if o.hold_until and o.page and o.page.claims.claims
    }
    if not suspects:
        return outcomes
    for source, syntax, *predicate in await db.rows(
        """SELECT DISTINCT c.source, c.syntax, p.ontology, p.name, p.arity
           FROM claims AS c CROSS JOIN predicates AS p
           WHERE c.source IN :sources AND c.withdrawn IS NULL AND p.id = c.predicate""",
        sources=list(suspects),
    ):
        had = Predicate(*predicate)
        if data_of(had, SYNTAXES[syntax]) > Data.TEMPLATE and had not in suspects.get(source, ()):
            suspects.pop(source, None)
    return [replace(o, hold_until=None) if o.job.id in suspects else o for o in outcomes]


async def _count(db: Writer, visits: list[Outcome], losses: dict[int, _Loss]) -> None:
    """Take the visits in their order, so that the size of a batch makes no difference."""
    had_claims = await db.mapping(
        """SELECT u.id, h.pages FROM urls AS u CROSS JOIN hosts AS h
           WHERE u.id IN :ids AND h.id = u.host
             AND EXISTS (SELECT 1 FROM claims WHERE source = u.id AND withdrawn IS NULL)""",
        ids=[outcome.job.id for outcome in visits],
    )
    for outcome in visits:
        job, page = outcome.job, outcome.page
        if job.id in losses and page is not None and not outcome.hold_until:
            del losses[job.id]  # this visit confirms the loss, or shows that it is over
        if job.id in losses or had_claims.get(job.id, 0) < WAVE:
            continue
        recent = [x for x in losses.values() if x.host == job.host and x.spared is not None]
        if outcome.hold_until:
            losses[job.id] = _Loss(job.id, job.host, bare=int(not (page and page.claims.claims)))
            recent.append(losses[job.id])
            for loss in recent if len(recent) >= WAVE else ():
                loss.held = 1
            if len(recent) > WAVE:  # no more than these are needed to show that the wave goes on
                max(recent, key=lambda loss: loss.spared or 0).spared = None
        elif job.state == "done" and (page is None or page.claims.claims):
            for loss in recent:
                spared = (loss.spared or 0) + 1
                loss.spared = spared if spared < WAVE else None


async def _is_quiet(db: Writer, host: int, visits: list[Outcome], horizon: int) -> bool:
    """Whether these are the last revisits that the host has for now."""
    over = {outcome.job.id for outcome in visits if outcome.job.lane is None}
    queued = await db.rows(
        f"SELECT id FROM urls WHERE host = :host AND lane = {Lane.REVISIT} LIMIT :most",
        host=host,
        most=len(over) + 1,
    )
    due = "SELECT 1 FROM urls WHERE lane IS NULL AND due <= :horizon AND host = :host LIMIT 1"
    return over >= {url for (url,) in queued} and not await db.value(
        due, horizon=horizon, host=host
    )


def _held(outcome: Outcome) -> Outcome:
    """Its next visit must read the page, so the validators go. Its problems may name the cause."""
    job = outcome.job.without_validators()._replace(due=outcome.hold_until)
    own = outcome.page.problems if outcome.page else ()
    held = problem_row(Problem(job.url, "warning", HELD, MESSAGE))
    return replace(outcome, job=job, page=None, remarks=(*own, held))


async def _without_claims(db: Writer, source: int) -> PageRows:
    """The page as the visit that was held back found it."""
    problems = await db.rows(
        """SELECT syntax, line, col, severity, code, message, term FROM problems
           WHERE source = :source AND syntax = :visit AND code <> :held""",
        visit=VISIT,
        source=source,
        held=HELD,
    )
    return PageRows(problems=tuple(problems))
