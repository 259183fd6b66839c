"""The seeds that a repository has been given, and where they lead."""

from typing import NamedTuple

from expose.store.db import meta
from expose.store.db.sql import Batch, Writer

# Each seed, and each URL that it redirects through.
STEPS = """
    WITH RECURSIVE trail (seed, url) AS (
        SELECT url, url FROM seeds
        UNION
        SELECT trail.seed, u.target FROM trail CROSS JOIN urls AS u
        WHERE u.url = trail.url AND u.role = 'page' AND u.target IS NOT NULL
    )
    SELECT trail.seed, trail.url, u.state, u.reason, u.content IS NOT NULL
    FROM trail LEFT JOIN urls AS u ON u.url = trail.url AND u.role = 'page'"""


class Step(NamedTuple):
    seed: str
    url: str
    state: str | None
    reason: str | None
    was_read: bool


async def add(db: Writer, urls: list[str], *, from_config: bool, replace: bool = True) -> None:
    """Seeds from the config `replace` the config's earlier ones. Other seeds are only added."""
    if from_config and replace:
        await db.execute("DELETE FROM seeds WHERE from_config = 1")
    rows = [(url, int(from_config)) for url in sorted(urls)]
    await db.insert("seeds", Batch("url text, from_config int", rows))
    await mark_changed(db)


async def demote(db: Writer, urls: list[str]) -> None:
    """These are seeds no longer, so a `max_depth` of 0 must keep them out."""
    await db.execute("UPDATE urls SET depth = 1 WHERE url IN :urls AND depth = 0", urls=urls)


async def mark_changed(db: Writer) -> None:
    """Tell every crawler to read the seeds again."""
    await meta.write(db, "seeds", await meta.next_revision(db))


async def trails(db: Writer) -> list[Step]:
    return list(map(Step._make, await db.rows(STEPS)))
