"""Put claims and definitions into a repository through the real writer, with no crawl."""

from expose.model.extraction import Extraction
from expose.model.formats.urls import host_of
from expose.page.understand import understand
from expose.store.claims import library
from expose.store.claims.pages import save_claims, save_details
from expose.store.claims.rows import page_rows
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from expose.store.records import changes


def store(location, claims=(), definitions=(), silent=(), cause="site"):
    """Each source says just this from now on. `definitions` holds (address, Definition) pairs,
    and `silent` the sources that now say nothing."""
    found = {url: Extraction(url) for url in silent}
    for claim in claims:
        found.setdefault(claim.source, Extraction(claim.source)).claims.append(claim)
    for address, definition in definitions:
        found.setdefault(address, Extraction(address)).definitions.append(definition)
    run_blocking(_store(location, found, cause))


async def _store(location, found, cause):
    async with open_writer(location) as db, db.transaction():
        pages = {}
        for url, extraction in found.items():
            await db.execute(
                "INSERT INTO hosts (name) VALUES (:name) ON CONFLICT DO NOTHING", name=host_of(url)
            )
            source = await db.value(
                """INSERT INTO urls (url, role, host, state, cost, depth)
                   SELECT :url, 'page', id, 'ingested', 0, 0 FROM hosts WHERE name = :host
                   ON CONFLICT (url, role) DO UPDATE SET depth = 0 RETURNING id""",
                url=url,
                host=host_of(url),
            )
            understand(extraction.graph)
            pages[source] = page_rows(extraction, lambda sort, name: None)._replace(cause=cause)
        await library.save_definitions(db, pages)
        difference = await save_claims(db, pages)
        await changes.append(db, changes.changes_in(difference.records))
        await save_details(db, pages, difference.sources)
        await library.choose_copies(db, ())
