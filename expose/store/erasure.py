"""The only two ways in which claims leave a repository: being forgotten, and growing too old."""

from collections.abc import Callable, Collection

from expose.model.terms import Kind, Plain, Term, plain
from expose.store import copies, standing
from expose.store.claims import counts, library
from expose.store.db import meta, word_index
from expose.store.db.sql import Writer
from expose.store.frontier import outside_links, revisits, seeds, urls, yields
from expose.store.frontier.jobs import Job
from expose.store.records.texts import delete_texts

_BY_CLAIM = ("claim_args", "past_places")
_BY_SOURCE = (
    "claims",
    "hidden_claims",
    "page_records",
    "cells",
    "changes",
    "problems",
    "guests",
    "delegations",
    "definitions",
    "needs",
    "kept",
    "fingerprints",
)


async def forget(
    db: Writer, picks: Callable[[Job], bool], mirrors: Collection[str]
) -> tuple[int, int]:
    """Erase the picked URLs with all that they ever said. Counts the URLs and the claims."""
    await db.lock("claims")
    await db.lock("frontier")
    forgotten = guesses = claims = 0
    sources: set[str] = set()
    async for jobs in revisits.scan(db):
        picked = list(filter(picks, jobs))
        ids = [job.id for job in picked]
        forgotten += len(ids)
        sources.update(job.url for job in picked)
        guesses += sum(job.is_guess for job in picked)  # the user never heard of these
        claims += await db.value(
            "SELECT count(*) FROM claims WHERE source IN :ids AND origin IS NULL", ids=ids
        )
        await urls.count_pages(db, [(url, 0) for url in ids])
        await word_index.remove(db, "c.source IN :ids", ids=ids)
        await counts.remove(db, "c.source IN :ids", ids=ids)
        await delete_texts(db, ids)
        for table in _BY_CLAIM:
            own = "SELECT id FROM claims WHERE source IN :ids"
            await db.execute(f"DELETE FROM {table} WHERE claim IN ({own})", ids=ids)
        for table in _BY_SOURCE:
            await db.execute(f"DELETE FROM {table} WHERE source IN :ids", ids=ids)
        await copies.forget(db, [job.url for job in picked])
        await yields.forget(db, list({job.host for job in picked}))
        await db.execute("DELETE FROM requests WHERE url IN :ids", ids=ids)
        await db.execute("DELETE FROM seeds WHERE url IN :urls", urls=[job.url for job in picked])
        await db.execute("DELETE FROM urls WHERE id IN :ids", ids=ids)
    async for links in outside_links.scan(db):
        erased = [link for link in links if picks(Job.unvisited(link.url))]
        await outside_links.delete(db, erased)
        forgotten += len(erased)
    if forgotten:
        await _tidy_frontier(db)
        await db.execute("DELETE FROM claim_counts WHERE stored = 0")
        await db.execute(
            "DELETE FROM fields WHERE NOT EXISTS (SELECT 1 FROM cells WHERE field = fields.id)"
        )
        await copies.end_waits(db)
        if await standing.has_quotes(db):
            await standing.erase(db, await _unused_values(db), sources)
        await _drop_unused_terms(db)
        await word_index.compact(db)
        await library.choose_copies(db, mirrors)
        await seeds.mark_changed(db)
        await meta.write(db, "erased", await meta.next_revision(db))
    return forgotten - guesses, claims


async def _tidy_frontier(db: Writer) -> None:
    for table in ("urls", "outside_links"):
        await db.execute(
            f"""UPDATE {table} AS u SET via = NULL
                WHERE via IS NOT NULL AND NOT EXISTS (SELECT 1 FROM urls WHERE id = u.via)"""
        )
    unused = "SELECT id FROM hosts WHERE owner IS NULL EXCEPT SELECT host FROM urls"
    await db.execute(
        f"DELETE FROM robots WHERE host IN (SELECT name FROM hosts WHERE id IN ({unused}))"
    )
    await db.execute(f"DELETE FROM hosts WHERE id IN ({unused})")


async def prune(db: Writer, before: int) -> int:
    """Erase the claims that were withdrawn before then, and count them. Old places go too."""
    await db.execute("DELETE FROM past_places WHERE until < :before", before=before)
    old = "FROM claims WHERE withdrawn < :before"
    if not await db.value(f"SELECT 1 {old} LIMIT 1", before=before):
        return 0
    await db.lock("claims")
    await word_index.remove(db, "c.withdrawn < :before", before=before)
    await counts.remove(db, "c.withdrawn < :before", before=before)
    for table in _BY_CLAIM:
        await db.execute(f"DELETE FROM {table} WHERE claim IN (SELECT id {old})", before=before)
    await db.execute(f"DELETE {old} AND origin IS NOT NULL", before=before)
    count = await db.execute(f"DELETE {old}", before=before)
    await _drop_unused_terms(db)
    return count


async def _unused_values(db: Writer) -> set[Plain]:
    """As answers give them."""
    rows = await db.rows(f"SELECT kind, text FROM terms WHERE id IN ({_unused_terms()})")
    return {plain(Term(Kind(kind), text)) for kind, text in rows}


async def _drop_unused_terms(db: Writer) -> None:
    await db.execute(f"DELETE FROM terms WHERE id IN ({_unused_terms()})")


def _unused_terms() -> str:
    columns = "arg1", "arg2", "written", "meant", "spelling", "claimant"
    uses = [f"SELECT {c} FROM {table}" for table in ("claims", "hidden_claims") for c in columns]
    uses += ["SELECT term FROM claim_args", "SELECT claimant FROM guests"]
    return " EXCEPT ".join(["SELECT id FROM terms", *uses])
