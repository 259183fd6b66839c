"""Put URLs back in the queue: when they are due, on request, or because the settings changed."""

from collections.abc import AsyncIterator
from typing import Any

from expose.model.formats.urls import origin_of
from expose.store.db.sql import Batch, Row, Writer
from expose.store.frontier import hosts
from expose.store.frontier.jobs import JOB_COLUMNS, Job, Lane, Sitemap
from expose.store.frontier.urls import FORGET_VALIDATORS, READMIT, bounds_of

_QUICK_RETRIES = 3  # pages that are always guarded must not get their host parked in every run
_AT_ONCE = 5_000
_LONGEST_DAY = 50 * 3_600_000  # milliseconds for which a date is today in some time zone


async def _queue(db: Writer, which: str, also: str = "", **params: Any) -> set[int]:
    """Queue the URLs that `which` picks, also setting `also`. Gives the hosts that got work."""
    rows = await db.rows(
        f"""UPDATE urls SET due = NULL{also and ", "}{also}, lane = CASE
                WHEN wanted = 1 THEN {Lane.WANTED} WHEN fetched IS NULL THEN {Lane.DISCOVERY}
                ELSE {Lane.REVISIT} END
            WHERE lane IS NULL AND {which} RETURNING host""",
        **params,
    )
    woken = {host for (host,) in rows}
    await hosts.wake(db, list(woken))
    return woken


async def queue_due(db: Writer, before: int) -> set[int]:
    """A host gets no more revisits until its queued ones are done, so that none of them starves."""
    due = f"""SELECT id FROM urls AS u WHERE lane IS NULL AND due <= :before AND NOT EXISTS (
                  SELECT 1 FROM urls WHERE host = u.host AND lane = {Lane.REVISIT} AND due IS NULL)
              ORDER BY due LIMIT {_AT_ONCE} {db.skip_locked}"""
    return await _queue(db, f"id {db.among.format(due)}", before=before)


async def make_due(db: Writer, *, only_failed: bool) -> None:
    """Make every URL, or every failed one, overdue, so that `queue_due` takes it."""
    which = "(state = 'failed' OR unconfirmed IS NOT NULL)" if only_failed else "true"
    await db.execute(f"UPDATE urls SET due = 1 WHERE lane IS NULL AND due IS NOT NULL AND {which}")


async def keep_within(db: Writer, latest: int) -> None:
    """Bring later visits forward to `latest`, so that a tighter schedule takes effect at once."""
    await db.execute("UPDATE urls SET due = :at WHERE lane IS NULL AND due > :at", at=latest)


async def fix_interval(db: Writer, prefix: str, every: int) -> None:
    """Give the pages under a prefix this interval. A retry that comes sooner stays."""
    await db.execute(
        """UPDATE urls SET revisit = :every, due = fetched + :every
           WHERE url >= :start AND url < :stop AND lane IS NULL AND due > 1 AND fetched IS NOT NULL
             AND (failures = 0 OR due > fetched + :every)""",
        every=every,
        **bounds_of(prefix),
    )


async def records_due_later(db: Writer, ids: list[int], every: int) -> list[Row]:
    """The id, URL and classes of each page with a record, if its next visit is further off."""
    rows = await db.rows(
        """SELECT id, url, (SELECT f.categories FROM cells AS c CROSS JOIN fields AS f
                            WHERE c.source = u.id AND f.id = c.field LIMIT 1)
           FROM urls AS u WHERE id IN :ids AND lane + 0 IS NULL AND due + 0 > fetched + :every""",
        ids=ids,
        every=every,
    )
    return [row for row in rows if row[2] is not None]


async def hasten(db: Writer, ids: list[int], every: int) -> None:
    if ids:
        sql = "UPDATE urls SET revisit = :every, due = fetched + :every WHERE id IN :ids"
        await db.execute(sql, ids=ids, every=every)


async def note_modified(db: Writer, modified: dict[str, float]) -> None:
    """A page that its sitemap dates after our last visit is due.

    A time a little in the future can mean "today" in some time zone. A later one is ignored.
    """
    latest = db.now() + _LONGEST_DAY
    if rows := [(url, at) for url, when in modified.items() if (at := int(when * 1000)) <= latest]:
        await db.execute(
            """UPDATE urls AS u SET due = u.fetched FROM :modified AS m
               WHERE u.url = m.url AND u.role = 'page' AND u.lane IS NULL
                 AND u.fetched < m.at AND u.due > u.fetched""",
            modified=Batch("url text, at int", rows),
        )


async def retry(db: Writer, urls: list[str]) -> None:
    """Queue each of these URLs whose last visit gave no page, and expire its robots.txt."""
    failed = "role = 'page' AND url IN :urls AND state IN ('failed', 'gone', 'barred')"
    rows = await db.rows(f"SELECT url FROM urls WHERE {failed}", urls=urls)
    robots = [f"{origin_of(url)}/robots.txt" for (url,) in rows]
    await db.execute("UPDATE robots SET expires = 0 WHERE url IN :robots", robots=robots)
    await _queue(db, failed, urls=urls)


async def retry_bot_checks(db: Writer) -> None:
    """Queue the pages that a bot check stood in for, except those that it has long stood in for."""
    checked = "SELECT source FROM problems WHERE code = 'bot-check'"
    await _queue(db, f"state = 'failed' AND failures <= {_QUICK_RETRIES} AND id IN ({checked})")


async def make_seeds(db: Writer, urls: list[str]) -> None:
    """Known pages become seeds. They are read again, because their links are now less deep."""
    rows = await db.rows(
        """UPDATE urls SET cost = 0, depth = 0, via = NULL
           WHERE url IN :urls AND role = 'page' AND depth > 0 RETURNING id""",
        urls=urls,
    )
    await redo(db, [url for (url,) in rows])


async def exclude_outside_sitemaps(db: Writer) -> None:
    """Keep out the sitemaps beyond the scope, until a site that is still in it names them again."""
    if await db.rows(
        f"""UPDATE urls SET state = 'excluded', due = NULL, reason = :reason
            WHERE sitemap >= {Sitemap.ELSEWHERE} AND lane IS NULL AND wanted = 0 RETURNING id""",
        reason="no site has named this sitemap since the scope changed",
    ):  # An index that has not changed must still be read for the sitemaps that it names.
        await db.execute(f"UPDATE urls SET {FORGET_VALIDATORS} WHERE sitemap > 0")


async def expire_robots(db: Writer) -> None:
    await db.execute("UPDATE robots SET expires = 0")


async def reset_failures(db: Writer) -> None:
    """Give hosts that could not be reached a fresh try. A wait that a server asked for stays."""
    unreachable = await db.rows(
        """UPDATE robots SET expires = 0, failures = 0 WHERE error IS NOT NULL RETURNING url"""
    )
    if unreachable:
        await db.execute("UPDATE urls SET due = NULL WHERE lane IS NOT NULL AND due IS NOT NULL")
    await db.execute(
        """UPDATE hosts SET failures = 0, reason = NULL, backing_off = 0,
               next_at = CASE WHEN next_at > :now + gap THEN :now + gap ELSE next_at END
           WHERE owner IS NULL AND backing_off = 1""",
        now=db.now(),
    )
    waiting = await db.rows("SELECT id FROM hosts WHERE due > :now", now=db.now())
    await hosts.wake(db, [host for (host,) in waiting])


KEPT_OUT = "(u.state = 'excluded' OR u.muted = 1 AND u.wanted = 1)"
READ = "u.role = 'page' AND u.body IS NOT NULL"


async def scan(db: Writer, which: str = "true", **params: Any) -> AsyncIterator[list[Job]]:
    """The URLs that some SQL picks, a few thousand at a time."""
    last = 0
    while rows := await db.rows(
        f"SELECT {JOB_COLUMNS} FROM urls AS u WHERE u.id > :last AND {which} ORDER BY id LIMIT :n",
        last=last,
        n=_AT_ONCE,
        **params,
    ):
        yield [Job(*row) for row in rows]
        last = rows[-1][0]


async def queue(db: Writer, ids: list[int]) -> set[int]:
    """Queue those of these pages whose last visit went well."""
    return await _queue(db, "id IN :ids AND state = 'done'", ids=ids) if ids else set()


async def redo(db: Writer, ids: list[int]) -> set[int]:
    """Queue these for a visit that reads them whether or not they have changed."""
    if not ids:
        return set()
    await db.execute(f"UPDATE urls SET {FORGET_VALIDATORS} WHERE id IN :ids", ids=ids)
    return await _queue(db, "id IN :ids AND state <> 'ingested'", READMIT, ids=ids)
