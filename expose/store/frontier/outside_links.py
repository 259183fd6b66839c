"""The links that the scope does not cover.

Most of the new links on a real page are such, so their URLs get no rows. A page has one row for
each site that they lead to, with a short digest of each link. If the scope widens, the page is read
again.
"""

from collections import defaultdict
from zlib import crc32

from expose.model.formats.urls import origin_of
from expose.store.db.sql import Batch, Reader, Writer
from expose.store.frontier import revisits
from expose.store.frontier.jobs import Outcome


async def save(db: Writer, outcomes: list[Outcome]) -> None:
    digests = defaultdict(list)
    for outcome in outcomes:
        for url in outcome.outside:
            digests[origin_of(url), outcome.job.id].append(_digest(url))
    rows = [(*key, " ".join(some)) for key, some in digests.items()]
    batch = Batch("origin text, source int, digests text", rows)
    await db.upsert("outside_links", batch, key="origin, source")


def page_linking_to(reader: Reader, url: str) -> str | None:
    page: str | None = reader.value(
        """SELECT (SELECT url FROM urls WHERE id = source) FROM outside_links
           WHERE origin = :origin AND digests LIKE :digest ORDER BY source LIMIT 1""",
        origin=origin_of(url),
        digest=f"%{_digest(url)}%",
    )
    return page


def _digest(url: str) -> str:
    return f"{crc32(url.encode()):08x}"


async def origins(db: Writer) -> list[str]:
    return [origin for (origin,) in await db.rows("SELECT DISTINCT origin FROM outside_links")]


async def follow(db: Writer, origins: list[str]) -> set[int]:
    """Queue the pages that link to these origins, to be read again. Gives their hosts."""
    if not origins:
        return set()
    sql = "DELETE FROM outside_links WHERE origin IN :origins RETURNING source"
    return await revisits.redo(db, list({page for (page,) in await db.rows(sql, origins=origins)}))
