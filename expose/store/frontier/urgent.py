"""Pages that someone waits for: a query, or a refresh of just those pages.

They share the lane of ontologies. Every crawler serves that first. One that was started only for
these pages serves no other.
"""

from collections.abc import Collection
from typing import Any

from expose.store.claims import library
from expose.store.db.sql import Writer
from expose.store.frontier import hosts, urls
from expose.store.frontier.jobs import JOB_COLUMNS, Candidate, Job, Lane
from expose.store.frontier.urls import bounds_of

_URGENT = f"lane = {Lane.WANTED} AND wanted = 0 AND role = 'page'"
_READY = f"lane = {Lane.WANTED} AND coalesce(due, 0) <= :now"


async def find(db: Writer, addresses: list[str]) -> dict[str, tuple[Job, str | None]]:
    """The known pages among these, each with the page whose claims stand for it, if any."""
    rows = await db.rows(
        f"""SELECT f.same_as, {JOB_COLUMNS} FROM urls AS u
            LEFT JOIN fingerprints AS f ON f.source = u.id AND f.status <> 'original'
            WHERE u.url IN :urls AND u.role = 'page'""",
        urls=addresses,
    )
    jobs = ((Job(*row), original) for original, *row in rows)
    return {job.url: (job, original) for job, original in jobs}


async def add(db: Writer, pages: list[Candidate]) -> None:
    """Move these pages to the front, and record those that are new."""
    await db.lock("frontier")
    await urls.add(db, pages)  # this also lets in those that were excluded
    await _to_front(db, "url IN :urls", urls=[page.url for page in pages])


async def add_visited(db: Writer, address: str) -> set[str]:
    """Move the visited pages at this address or under it to the front, and give their URLs.

    Pages that stand for those go too: where they redirect, and the originals of copies.
    """
    stem = address.removesuffix("*")
    visited = """u.role = 'page' AND u.state NOT IN ('new', 'excluded', 'ingested')
                 AND (u.due IS NOT NULL OR u.lane IS NOT NULL)"""
    sql = f"""SELECT u.url, coalesce(u.target, f.same_as) FROM urls AS u
              LEFT JOIN fingerprints AS f ON f.source = u.id AND f.status <> 'original'
              WHERE {visited}"""
    pages = await db.mapping(f"{sql} AND u.url >= :start AND u.url < :stop", **bounds_of(stem))
    if address in pages and not address.endswith("/"):  # /kettle is no prefix of /kettle-2
        pages = {url: pages[url] for url in pages if url[len(stem) :][:1] in "/?&"}
    further = pages
    while further:
        unseen = [url for url in further.values() if url and url not in pages]
        pages |= (further := await db.mapping(f"{sql} AND u.url IN :urls", urls=unseen))
    await _to_front(db, "url IN :urls", urls=list(pages))
    return set(pages)


async def add_redirected_since(db: Writer, time: int) -> None:
    """A page that has just been found to redirect is not refreshed until its target is read."""
    targets = "SELECT target FROM urls WHERE target IS NOT NULL AND fetched >= :time"
    await _to_front(db, f"url IN ({targets}) AND lane + 0 = {Lane.DISCOVERY}", time=time)


async def _to_front(db: Writer, which: str, **params: Any) -> None:
    rows = await db.rows(
        f"""UPDATE urls SET lane = {Lane.WANTED}, due = CASE WHEN lane IS NOT NULL THEN due END
            WHERE {which} AND role = 'page' RETURNING host""",
        **params,
    )
    await hosts.wake(db, list({host for (host,) in rows}))


async def withdraw(db: Writer, addresses: list[str] | None = None) -> None:
    """Give these pages, or all, an ordinary place in the queue, if they are still at the front."""
    await db.lock("frontier")
    which = "host IN (SELECT id FROM hosts)" if addresses is None else "url IN :urls"
    await db.execute(
        f"""UPDATE urls
            SET lane = CASE WHEN fetched IS NULL THEN {Lane.DISCOVERY} ELSE {Lane.REVISIT} END
            WHERE {which} AND {_URGENT}""",
        urls=addresses,
    )


async def count_left(db: Writer, addresses: list[str]) -> int:
    sql = f"SELECT count(*) FROM urls WHERE url IN :urls AND role = 'page' AND {_READY}"
    return int(await db.value(sql, urls=addresses, now=db.now()))


async def are_definitions_pending(db: Writer) -> bool:
    """Whether an ontology is about to be fetched, or a page to be read again with one."""
    sql = f"SELECT 1 FROM urls WHERE id IN (SELECT url FROM requests WHERE served = 0) AND {_READY}"
    return bool(await db.value(f"{sql} LIMIT 1", now=db.now()) or await library.stale_pages(db, 1))


async def hosts_with_any(db: Writer, among: Collection[int]) -> set[int]:
    rows = await db.rows(
        f"SELECT host FROM urls WHERE host IN :among AND {_URGENT}", among=list(among)
    )
    return {host for (host,) in rows}


async def is_any_crawler_running(db: Writer) -> bool:
    return bool(await db.value("SELECT 1 FROM workers WHERE expires > :now LIMIT 1", now=db.now()))
