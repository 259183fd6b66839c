"""One page at many addresses: answers see its claims once, under the address that it prefers.

A page is a *copy* of another if its canonical link leads there, or the two are `www` twins, and
both have the same fingerprint. A copy's claims are stored too, but hidden. Which page is a copy is
decided anew whenever either is visited or forgotten, so no copy's claims depend on its original.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from expose.model.formats.urls import host_of, www_twin
from expose.model.limits import REDIRECTS
from expose.store.claims import hidden
from expose.store.claims.pages import Pages
from expose.store.db.sql import Batch, TransientError, Writer
from expose.store.frontier import revisits
from expose.store.frontier.jobs import Outcome, Recheck

# Only an original's claims are seen. A page is waiting while the visit to its `same_as`, which may
# be itself, is about to show whether it is a copy. Showing its claims then would be a false change.
Status = Literal["original", "copy", "waiting"]

_IS_QUEUED = f"(u.lane IS NOT NULL OR coalesce(u.recheck, 0) = {Recheck.WAITS})"
_PAGES = f"""SELECT u.url, u.id, u.state, {_IS_QUEUED}, u.fetched IS NULL, u.target,
                    f.digest, f.canonical, f.status, f.same_as"""


class _Page(NamedTuple):
    url: str
    id: int = 0
    state: str = "new"
    is_queued: bool = True
    is_unvisited: bool = True
    redirect: str | None = None
    fingerprint: int | None = None
    canonical: str | None = None
    status: Status | None = None
    same_as: str | None = None


_Known = dict[str, _Page]  # by URL


class Decision(NamedTuple):
    outcomes: list[Outcome]  # to store: a copy's has no claims, but only their terms
    hidden: Pages  # what the copies say
    were_hidden: set[int]  # of the outcomes' pages, when this was decided
    pages: list[_Page]  # the rows of those that have a fingerprint
    to_visit: list[int]  # the pages that some of those wait for


class Settled(NamedTuple):
    added: int
    withdrawn: int
    woken: set[int]  # the hosts that got work


async def decide(db: Writer, outcomes: list[Outcome]) -> Decision:
    """Before any claims are stored, find the pages that must hide theirs."""
    visits = {o.job.url: o for o in outcomes if o.job.role == "page" and o.reread is None}
    read = {url: o.fingerprint for url, o in visits.items() if o.fingerprint and o.page is not None}
    doubtful = [url for url, fingerprint in read.items() if fingerprint.canonical or www_twin(url)]
    before = await _load(db, doubtful)
    stored = await _with_relatives(db, [_visited(visits[url], before) for url in doubtful], before)
    # What this batch is about to store counts too.
    found = (c.url for o in (outcomes if doubtful else ()) for c in o.found if not c.refusal)
    known = {url: _Page(url) for url in found} | stored
    known |= {url: _visited(outcome, stored) for url, outcome in visits.items()}

    to_visit = []
    # Of two twins in one batch, the one that is judged last stays the original.
    for url in sorted(doubtful, key=lambda url: (before[url].status == "original", -known[url].id)):
        page, old, is_crawled = known[url], before[url], not visits[url].job.is_saved
        may_wait = is_crawled and old.status in ("copy", "waiting")
        # If a copy has changed, its original has probably changed too, so that is looked at first.
        original = (
            known.get(old.same_as or "")
            if may_wait and old.fingerprint != page.fingerprint
            else None
        )
        if original and original.state == "done" and original.url not in visits:
            known[original.url] = original._replace(is_queued=True)
            to_visit.append(original.id)
        is_new = is_crawled and old.is_unvisited and old.status is None
        known[url] = _judged(page, known, may_wait=may_wait, is_new=is_new)
    copies = {known[url].id for url in doubtful if known[url].status != "original"}
    were_hidden = await _hidden_among(db, outcomes)
    copies |= were_hidden & {o.job.id for o in outcomes if o.reread is not None}
    said = {o.job.id: o.page for o in outcomes if o.page and o.job.id in copies}
    outcomes = [_hiding(o) if o.job.id in copies else o for o in outcomes]
    return Decision(outcomes, said, were_hidden, [known[url] for url in read], to_visit)


async def _hidden_among(db: Writer, outcomes: list[Outcome]) -> set[int]:
    rows = await db.rows(
        "SELECT source FROM fingerprints WHERE source IN :ids AND status <> 'original'",
        ids=[outcome.job.id for outcome in outcomes if outcome.page is not None],
    )
    return {source for (source,) in rows}


def _hiding(outcome: Outcome) -> Outcome:
    page = outcome.page
    unseen = page and page._replace(claims=page.claims._replace(claims={}), record=None)
    return replace(outcome, page=unseen)


async def record(db: Writer, decision: Decision) -> Settled:
    """With the frontier locked and the visits stored, judge the pages that they concern."""
    # Claims are stored before the lock is taken, and an original may be on another worker's host.
    if await _hidden_among(db, decision.outcomes) != decision.were_hidden:
        raise TransientError("another crawler found meanwhile whether a page is a copy")
    visits = [outcome for outcome in decision.outcomes if outcome.reread is None]
    if emptied := [o.job.id for o in visits if o.page is not None and not o.fingerprint]:
        await db.execute("DELETE FROM fingerprints WHERE source IN :ids", ids=emptied)
    await hidden.delete(db, [o.job.id for o in visits if o.job.id in decision.were_hidden])
    await hidden.save(db, decision.hidden)
    await _save(db, decision.pages)
    woken = await revisits.queue(db, decision.to_visit)
    is_crawl = not any(outcome.job.is_saved for outcome in visits)
    settled = await _settle(db, [outcome.job.url for outcome in visits], may_visit=is_crawl)
    return settled._replace(woken=settled.woken | woken)


async def end_waits(db: Writer) -> Settled:
    """For pages that wait for one which left the queue with no visit, as at a page limit."""
    rows = await db.rows(
        f"""SELECT (SELECT url FROM urls WHERE id = f.source) FROM fingerprints AS f
            WHERE status = 'waiting' AND NOT EXISTS (
                SELECT 1 FROM urls AS u WHERE url = f.same_as AND role = 'page' AND {_IS_QUEUED})"""
    )
    return await _settle(db, [url for (url,) in rows], may_visit=False)


async def forget(db: Writer, gone: list[str]) -> None:
    """Erase the mentions of these pages. `end_waits` then shows the claims of their copies."""
    await db.execute(
        """UPDATE fingerprints SET same_as = NULL,
               status = CASE WHEN status = 'original' THEN status ELSE 'waiting' END
           WHERE same_as IN :urls""",
        urls=gone,
    )
    await db.execute("UPDATE fingerprints SET canonical = NULL WHERE canonical IN :urls", urls=gone)


async def _settle(db: Writer, changed: list[str], *, may_visit: bool) -> Settled:
    """Judge these pages again, and those that depend on them, until nothing changes."""
    before: _Known = {}
    after: _Known = {}
    visited, woken = set(changed), set[int]()
    while changed:
        rows = await db.rows(
            f"""{_PAGES} FROM fingerprints AS f CROSS JOIN urls AS u
                WHERE u.id = f.source AND f.source IN (
                    SELECT source FROM fingerprints WHERE canonical IN :urls
                    UNION SELECT source FROM fingerprints WHERE same_as IN :urls
                    UNION SELECT id FROM urls WHERE url IN :urls AND role = 'page')
                ORDER BY u.id DESC""",
            urls=changed,
        )
        pages = list(filter(_has_relatives, map(_Page._make, rows)))
        known = await _with_relatives(db, pages, {page.url: page for page in pages})
        for page in pages:
            judged = _judged(page, known, may_wait=page.status != "original")
            # A copy has probably changed along with its original, so it is visited first.
            has_parted = (page.status, judged.status) == ("copy", "original")
            can_visit = may_visit and (page.is_queued or page.state == "done")
            if has_parted and can_visit and page.url not in visited:
                judged = judged._replace(status="waiting", same_as=page.url, is_queued=True)
            known[page.url] = judged
        news = {page.url: known[page.url] for page in pages if known[page.url] != page}
        before = {page.url: page for page in pages} | before
        after |= news
        await _save(db, list(news.values()))
        woken |= await revisits.queue(db, [p.id for p in news.values() if p.same_as == p.url])
        changed = list(news)
    were_seen = {url for url in after if before[url].status == "original"}
    are_seen = {url for url in after if after[url].status == "original"}
    added = await hidden.show(db, [after[url].id for url in sorted(are_seen - were_seen)])
    withdrawn = await hidden.hide(db, [after[url].id for url in sorted(were_seen - are_seen)])
    return Settled(added, withdrawn, woken)


def _has_relatives(page: _Page) -> bool:
    return bool(page.canonical or page.same_as or www_twin(page.url)) or page.status != "original"


def _judged(page: _Page, known: _Known, *, may_wait: bool, is_new: bool = False) -> _Page:
    """A page may wait only if it has no claims that stand, and only for a page of its own site."""
    original = _by_canonical(page, known)
    twin = known.get(www_twin(page.url) or "")
    # Of twins that name no address, the one that came first stays the original.
    if not original and twin and twin.fingerprint == page.fingerprint and twin.status == "original":
        original = None if _by_canonical(twin, known) else twin
    if original:
        return page._replace(status="copy", same_as=original.url)
    site = host_of(page.url).removeprefix("www.")
    *steps, end = _trail(page, known)
    for other in (end if steps else None, known.get(page.same_as or "")):
        if other and other.is_queued:
            is_near = host_of(other.url).removeprefix("www.") == site
            if is_near and (may_wait or (is_new and other.is_unvisited)):
                return page._replace(status="waiting", same_as=other.url)
    # The end of a longer trail is noted, so that a change there has this page judged again.
    return page._replace(status="original", same_as=end.url if len(steps) > 1 else None)


def _by_canonical(page: _Page, known: _Known) -> _Page | None:
    """The last page on its trail with the same fingerprint; in a loop, the first in sort order."""
    trail = _trail(page, known)
    same = [step for step in trail if step.fingerprint == page.fingerprint]
    last, urls = same[-1], [step.url for step in trail]
    if (back := _next(trail[-1], page.fingerprint)) in urls:
        loop = [step for step in trail[urls.index(back) :] if step.fingerprint == page.fingerprint]
        last = min(loop, default=last)
    return None if last.url == page.url else last


def _trail(page: _Page, known: _Known) -> list[_Page]:
    """The page, and where its canonical link leads: through redirects, and through other copies."""
    trail = {page.url: page}
    step: _Page | None = page
    while step and len(trail) <= REDIRECTS.most:
        url = _next(step, page.fingerprint) or ""
        if step := None if url in trail else known.get(url):
            trail[url] = step
    return list(trail.values())


def _next(step: _Page, fingerprint: int | None) -> str | None:
    return step.canonical if step.fingerprint == fingerprint else step.redirect


def _visited(outcome: Outcome, known: _Known) -> _Page:
    """The page as it will be once this outcome is stored, if it is no copy."""
    job = outcome.job
    page = known.get(job.url, _Page(job.url))._replace(
        id=job.id,
        state=job.state,
        is_queued=job.lane is not None or job.recheck == Recheck.WAITS,
        is_unvisited=job.fetched is None,
        redirect=job.target,
    )
    if outcome.page is None:
        return page
    fingerprint, canonical = outcome.fingerprint or (None, None)
    return page._replace(
        fingerprint=fingerprint, canonical=canonical, status="original" if fingerprint else None
    )


async def _with_relatives(db: Writer, pages: list[_Page], known: _Known) -> _Known:
    """Add all the pages that the verdict on these may depend on."""
    known = dict(known)
    asked = set(known)
    for _ in range(REDIRECTS.most + 1):
        related = {u for p in pages for u in (p.canonical, p.redirect, p.same_as, www_twin(p.url))}
        wanted = {url for url in related if url and url not in asked}
        asked |= wanted
        loaded = await _load(db, wanted)
        known |= loaded
        pages = list(loaded.values())
    return known


async def _load(db: Writer, urls: Iterable[str]) -> _Known:
    if not (wanted := list(urls)):
        return {}
    rows = await db.rows(
        f"""{_PAGES} FROM urls AS u LEFT JOIN fingerprints AS f ON f.source = u.id
            WHERE u.url IN :urls AND u.role = 'page'""",
        urls=wanted,
    )
    return {row[0]: _Page(*row) for row in rows}


async def _save(db: Writer, pages: list[_Page]) -> None:
    columns = "source int, digest int, canonical text, status text, same_as text"
    rows = [(p.id, p.fingerprint, p.canonical, p.status, p.same_as) for p in pages]
    await db.upsert("fingerprints", Batch(columns, rows), key="source")
