"""The links that the scope does not cover.

Most of the new links on a real page are such, so their URLs get no rows. A page has one row for
each site that they lead to, with a short digest of each link. If the scope widens, the page is read
again.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from zlib import crc32

from expose.model.formats.urls import origin_of
from expose.store.db import meta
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


async def follow(db: Writer, allow: Sequence[str], may_cover: Callable[[str], bool]) -> set[int]:
    """Queue the pages whose links may have come into scope. Gives the hosts that got work."""
    # New seeds widen the scope only if `scope.allow` is empty.
    if not await meta.write(db, "scope.allow", sorted(allow)) and allow:
        return set()
    origins = await db.rows("SELECT DISTINCT origin FROM outside_links")
    pages = await db.rows(
        "DELETE FROM outside_links WHERE origin IN :origins RETURNING source",
        origins=[origin for (origin,) in origins if may_cover(origin)],
    )
    return await revisits.redo(db, list({page for (page,) in pages}))
