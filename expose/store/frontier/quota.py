"""The count of pages against the page limits, for a whole fleet."""

from expose.store.db.sql import Batch, Writer
from expose.store.frontier.jobs import Lane
from expose.store.frontier.urls import bounds_of, count_pages


async def counts(db: Writer, hosts: list[int]) -> tuple[int, dict[int, int]]:
    """The page count of all hosts, and of each of these. Both are locked until the commit."""
    await db.lock("frontier")
    total = await db.value("SELECT sum(pages) FROM hosts")
    return int(total), await db.mapping("SELECT id, pages FROM hosts WHERE id IN :h", h=hosts)


async def count(db: Writer, ids: list[int], counted: int) -> None:
    if ids:
        await count_pages(db, [(url, counted) for url in ids])
        await db.execute("UPDATE urls SET counted = :n WHERE id IN :ids", ids=ids, n=counted)


async def count_under(db: Writer, prefix: str) -> int:
    sql = "SELECT count(*) FROM urls WHERE url >= :start AND url < :stop AND counted = 1"
    return int(await db.value(sql, **bounds_of(prefix)))


async def close(db: Writer, host: int, reason: str, prefix: str, but: list[str]) -> None:
    """Keep out a host's new pages under a prefix, `but` not under these, until settings change."""
    await db.execute(
        """UPDATE urls SET state = 'excluded', reason = :reason, lane = NULL, due = NULL
           WHERE host = :host AND lane = :lane AND counted = 0 AND wanted = 0
             AND substr(url, 1, length(:prefix)) = :prefix AND NOT EXISTS (
                 SELECT 1 FROM :but AS b WHERE substr(url, 1, length(b.prefix)) = b.prefix)""",
        host=host,
        reason=reason,
        lane=int(Lane.DISCOVERY),
        prefix=prefix,
        but=Batch("prefix text", [(each,) for each in but]),
    )
