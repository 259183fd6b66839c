"""The only two ways in which claims leave a repository: being forgotten, and growing too old."""

from collections.abc import Callable, Collection

from expose.store import frontier, library, meta, revisits, seeds
from expose.store.jobs import Job
from expose.store.sql import Writer

_BY_SOURCE = ("claims", "problems", "guests", "delegations", "definitions", "needs", "kept")


async def forget(
    db: Writer, picks: Callable[[Job], bool], mirrors: Collection[str]
) -> tuple[int, int]:
    """Erase the picked URLs with all that they ever said. Counts the URLs and the claims."""
    await db.lock("claims")
    await db.lock("frontier")
    urls = claims = 0
    async for jobs in revisits.scan(db):
        doomed = list(filter(picks, jobs))
        ids = [job.id for job in doomed]
        urls += len(ids)
        claims += await db.value("SELECT count(*) FROM claims WHERE source IN :ids", ids=ids)
        await frontier.count_pages(db, [(url, 0) for url in ids])
        await db.execute(
            "DELETE FROM claim_args WHERE claim IN (SELECT id FROM claims WHERE source IN :ids)",
            ids=ids,
        )
        for table in _BY_SOURCE:
            await db.execute(f"DELETE FROM {table} WHERE source IN :ids", ids=ids)
        await db.execute("DELETE FROM requests WHERE url IN :ids", ids=ids)
        await db.execute("DELETE FROM seeds WHERE url IN :urls", urls=[job.url for job in doomed])
        await db.execute("DELETE FROM urls WHERE id IN :ids", ids=ids)
    if urls:
        await _tidy_frontier(db)
        await _drop_unused_terms(db)
        await library.elect(db, mirrors)
        await seeds.announce(db)
        await meta.write(db, "erased", await meta.next_revision(db))
    return urls, claims


async def _tidy_frontier(db: Writer) -> None:
    await db.execute(
        """UPDATE urls AS u SET via = NULL
           WHERE via IS NOT NULL AND NOT EXISTS (SELECT 1 FROM urls WHERE id = u.via)"""
    )
    unused = "SELECT id FROM hosts WHERE owner IS NULL EXCEPT SELECT host FROM urls"
    await db.execute(
        f"DELETE FROM robots WHERE host IN (SELECT name FROM hosts WHERE id IN ({unused}))"
    )
    await db.execute(f"DELETE FROM hosts WHERE id IN ({unused})")


async def prune(db: Writer, before: int) -> int:
    """Erase the claims that were withdrawn before then, and count them."""
    old = "FROM claims WHERE withdrawn < :before"
    if not await db.value(f"SELECT 1 {old} LIMIT 1", before=before):
        return 0
    await db.lock("claims")
    await db.execute(f"DELETE FROM claim_args WHERE claim IN (SELECT id {old})", before=before)
    count = await db.execute(f"DELETE {old}", before=before)
    await _drop_unused_terms(db)
    return count


async def _drop_unused_terms(db: Writer) -> None:
    uses = [f"SELECT {column} FROM claims" for column in ("arg1", "arg2", "spelling", "claimant")]
    uses += ["SELECT term FROM claim_args", "SELECT claimant FROM guests"]
    await db.execute(
        f"DELETE FROM terms WHERE id IN ({' EXCEPT '.join(['SELECT id FROM terms', *uses])})"
    )
