"""Make pages' filled statements and records anew from their stored claims, with no request."""

from collections.abc import Collection

from expose.model.claims import FILLED
from expose.model.extraction import Extraction
from expose.page.understand import understand
from expose.store.claims import listings
from expose.store.claims.pages import save_claims
from expose.store.claims.rows import PageRows, claim_rows
from expose.store.db.sql import Writer
from expose.store.records.rows import record_rows

_HIDDEN = "(SELECT *, 0 AS added, NULL AS withdrawn FROM hidden_claims)"


async def stored_pages(
    db: Writer, sources: Collection[int], *, hidden: bool = False
) -> dict[int, Extraction]:
    """What each source claims now, understood. A copy's claims are `hidden`."""
    if not sources:
        return {}
    urls = await db.mapping("SELECT id, url FROM urls WHERE id IN :ids", ids=list(sources))
    tables = f"urls AS u CROSS JOIN {_HIDDEN if hidden else 'claims'} AS c"
    sql = listings.select("u.id IN :ids AND c.withdrawn IS NULL AND c.origin IS NULL", tables)
    claims = listings.by_page(await db.rows(sql, ids=list(urls)))
    pages = {source: Extraction(url, claims[url]) for source, url in urls.items()}
    for page in pages.values():
        understand(page.graph)
    return pages


async def rebuild(db: Writer, pages: dict[int, Extraction]) -> None:
    """A filled statement counts from its page's last change, as if it had been made then."""
    if not pages:
        return
    rows = {
        source: PageRows(claim_rows(page.graph.filled()), record_rows(page.graph), only=(FILLED,))
        for source, page in pages.items()
    }
    times = await db.mapping(
        """SELECT source, max(coalesce(withdrawn, added)) FROM claims
           WHERE source IN :sources GROUP BY source""",
        sources=list(pages),
    )
    await save_claims(db, rows, times)
