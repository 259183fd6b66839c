"""Make pages' filled statements and records anew from their stored claims, with no request."""

from collections.abc import Collection

from expose.model.claims import FILLED
from expose.model.extraction import Extraction
from expose.page.understand import understand
from expose.store.claims import listings
from expose.store.claims.pages import save_claims
from expose.store.claims.rows import WAS_READ, PageRows, claim_rows
from expose.store.db.sql import Writer
from expose.store.records.changes import Revisions
from expose.store.records.rows import record_rows

_HIDDEN = "(SELECT *, 0 AS added, NULL AS withdrawn FROM hidden_claims)"


async def stored_pages(
    db: Writer, sources: Collection[int], *, hidden: bool = False, before: int | None = None
) -> dict[int, Extraction]:
    """What each source claims now, or did `before` a time, understood. A copy's are `hidden`."""
    if not sources:
        return {}
    urls = await db.mapping("SELECT id, url FROM urls WHERE id IN :ids", ids=list(sources))
    tables = f"urls AS u CROSS JOIN {_HIDDEN if hidden else 'claims'} AS c"
    stands = "c.withdrawn IS NULL"
    if before is not None:
        stands = "c.added + 0 < :before AND coalesce(c.withdrawn, :before) >= :before"
    sql = listings.select(f"u.id IN :ids AND {stands} AND {WAS_READ}", tables)
    claims = listings.by_page(await db.rows(sql, ids=list(urls), before=before))
    pages = {source: Extraction(url, claims[url]) for source, url in urls.items()}
    for page in pages.values():
        understand(page.graph)
    return pages


async def rebuild(db: Writer, pages: dict[int, Extraction]) -> Revisions:
    """A filled statement counts from its page's last change, as if it had been made then."""
    if not pages:
        return {}
    rows = {
        source: PageRows(claim_rows(page.graph.filled()), record_rows(page.graph), only=(FILLED,))
        for source, page in pages.items()
    }
    times = await db.mapping(
        """SELECT source, max(coalesce(withdrawn, added)) FROM claims
           WHERE source IN :sources GROUP BY source""",
        sources=list(pages),
    )
    return (await save_claims(db, rows, times)).records
