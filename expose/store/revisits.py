"""Put URLs back in the queue: when they are due, on request, or because the settings changed."""

from collections.abc import AsyncIterator
from typing import Any

from expose.model.urls import origin_of
from expose.store import hosts
from expose.store.frontier import FORGET_VALIDATORS, READMIT
from expose.store.jobs import JOB_COLUMNS, Job, Lane
from expose.store.sql import Batch, Writer

_AT_ONCE = 5_000


async def _queue(db: Writer, which: str, also: str = "", **params: Any) -> set[int]:
    """Gives the hosts that got work."""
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
    """In rounds: if a host cannot keep up, its cheap pages must not keep its dear ones waiting."""
    due = f"""SELECT id FROM urls AS u WHERE lane IS NULL AND due <= :before AND NOT EXISTS (
                  SELECT 1 FROM urls WHERE host = u.host AND lane = {Lane.REVISIT} AND due IS NULL)
              ORDER BY due LIMIT {_AT_ONCE} {db.skip_locked}"""
    return await _queue(db, f"id {db.among.format(due)}", before=before)


async def make_due(db: Writer, *, only_failed: bool) -> None:
    """Date everything, or the failures, back to the start of time, where `queue_due` finds it."""
    which = "state = 'failed'" if only_failed else "true"
    await db.execute(f"UPDATE urls SET due = 1 WHERE lane IS NULL AND due IS NOT NULL AND {which}")


async def keep_within(db: Writer, latest: int) -> None:
    """A new, tighter schedule takes effect without waiting out the old one."""
    await db.execute("UPDATE urls SET due = :at WHERE lane IS NULL AND due > :at", at=latest)


async def note_modified(db: Writer, modified: dict[str, float]) -> None:
    """A page that its sitemap dates after our last visit is due."""
    if rows := [(url, at) for url, when in modified.items() if (at := int(when * 1000)) < db.now()]:
        await db.execute(
            """UPDATE urls AS u SET due = m.at FROM :modified AS m
               WHERE u.url = m.url AND u.role = 'page' AND u.lane IS NULL
                 AND u.fetched < m.at AND u.due > m.at""",
            modified=Batch("url text, at int", rows),
        )


async def retry(db: Writer, urls: list[str]) -> None:
    """Queue those of these whose last visit came to nothing, and ask their robots.txt anew."""
    failed = "role = 'page' AND url IN :urls AND state IN ('failed', 'gone', 'barred')"
    rows = await db.rows(f"SELECT url FROM urls WHERE {failed}", urls=urls)
    robots = [f"{origin_of(url)}/robots.txt" for (url,) in rows]
    await db.execute("UPDATE robots SET expires = 0 WHERE url IN :robots", robots=robots)
    await _queue(db, failed, urls=urls)


async def make_seeds(db: Writer, urls: list[str]) -> None:
    """A page that was reached by links is read again, since its own are now nearer to a seed."""
    rows = await db.rows(
        """UPDATE urls SET cost = 0, depth = 0, via = NULL
           WHERE url IN :urls AND role = 'page' AND depth > 0 RETURNING id""",
        urls=urls,
    )
    await redo(db, [url for (url,) in rows])


async def excluded_on(db: Writer, hosts: list[str]) -> list[Job]:
    rows = await db.rows(
        f"""SELECT {JOB_COLUMNS} FROM :sites AS s CROSS JOIN urls AS u
            WHERE u.url >= s.start AND u.url < s.stop AND u.state = 'excluded'""",
        sites=Batch(
            "start text, stop text",  # "." comes just before "/", and ";" just after ":"
            [(f"{s}://{h}.", f"{s}://{h};") for h in hosts for s in ("http", "https")],
        ),
    )
    return [Job(*row) for row in rows]


async def expire_robots(db: Writer) -> None:
    await db.execute("UPDATE robots SET expires = 0")


async def forgive_errors(db: Writer) -> None:
    """Give hosts that could not be reached a fresh try. A wait that a server asked for stays."""
    unreachable = await db.rows(
        """UPDATE robots SET expires = 0, failures = 0 WHERE error IS NOT NULL RETURNING url"""
    )
    if unreachable:
        await db.execute("UPDATE urls SET due = NULL WHERE lane IS NOT NULL AND due IS NOT NULL")
    await db.execute(
        """UPDATE hosts SET failures = 0, reason = NULL,
               next_at = CASE WHEN next_at > :now + gap THEN :now + gap ELSE next_at END
           WHERE owner IS NULL AND reason = :backing_off""",
        now=db.now(),
        backing_off=hosts.BACKING_OFF,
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


async def redo(db: Writer, ids: list[int]) -> set[int]:
    """Queue these for a visit that reads them whether or not they have changed."""
    if not ids:
        return set()
    await db.execute(f"UPDATE urls SET {FORGET_VALIDATORS} WHERE id IN :ids", ids=ids)
    return await _queue(db, "id IN :ids AND state <> 'ingested'", READMIT, ids=ids)
