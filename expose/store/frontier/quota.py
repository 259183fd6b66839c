"""The count of pages against `max_pages` and `max_pages_per_host`, for a whole fleet."""

from expose.store.db.sql import Writer
from expose.store.frontier.jobs import Lane
from expose.store.frontier.urls import count_pages


async def counts(db: Writer, hosts: list[int]) -> tuple[int, dict[int, int]]:
    """The page count of all hosts, and of each of these. Both are locked until the commit."""
    await db.lock("frontier")
    total = await db.value("SELECT sum(pages) FROM hosts")
    return int(total), await db.mapping("SELECT id, pages FROM hosts WHERE id IN :h", h=hosts)


async def count(db: Writer, ids: list[int], counted: int) -> None:
    if ids:
        await count_pages(db, [(url, counted) for url in ids])
        await db.execute("UPDATE urls SET counted = :n WHERE id IN :ids", ids=ids, n=counted)


async def close(db: Writer, host: int, reason: str) -> None:
    """Keep out all the new pages of a host, until the settings change."""
    await db.execute(
        """UPDATE urls SET state = 'excluded', reason = :reason, lane = NULL, due = NULL
           WHERE host = :host AND lane = :lane AND counted = 0 AND wanted = 0""",
        host=host,
        reason=reason,
        lane=int(Lane.DISCOVERY),
    )
