"""The claims of pages that are copies of others. They are stored apart, where no answer sees them.

They have no history: a copy's claims are added when it stops being one, and withdrawn when it
becomes one. Only then has it filled statements and a record.
"""

from expose.model.claims import SYNTAXES
from expose.store.claims import pages as visible
from expose.store.claims.pages import CLAIM_COLUMNS, Pages
from expose.store.claims.rebuilding import rebuild, stored_pages
from expose.store.claims.rows import FROM_VISIBLE, ORIGIN, WAS_READ, PageRows
from expose.store.db.sql import Batch, Writer
from expose.store.records import changes

_NAMES = Batch(CLAIM_COLUMNS, ()).names


async def save(db: Writer, pages: Pages) -> None:
    """Replace what these sources claim. Their terms must be stored already."""
    if not pages:
        return
    replaced = [
        (source, number)
        for source, page in pages.items()
        for number, syntax in enumerate(SYNTAXES)
        if syntax in (page.only or SYNTAXES)
    ]
    await db.execute(
        "DELETE FROM hidden_claims WHERE source IN :sources AND (source, syntax) IN :replaced",
        sources=list(pages),
        replaced=Batch("source int, syntax int", replaced),
    )
    said = [
        (source, digest)
        for source, page in pages.items()
        for digest, row in page.claims.claims.items()
        if row[ORIGIN] in (None, FROM_VISIBLE)
    ]
    await db.append("hidden_claims", Batch(CLAIM_COLUMNS, await visible.rows_of(db, pages, said)))


async def delete(db: Writer, sources: list[int]) -> None:
    if sources:
        await db.execute("DELETE FROM hidden_claims WHERE source IN :sources", sources=sources)


async def hide(db: Writer, sources: list[int]) -> int:
    """Counts the claims that this withdraws. The caller holds the frontier's lock."""
    if not sources:
        return 0
    await db.execute(
        f"""INSERT INTO hidden_claims ({_NAMES}) SELECT {_NAMES} FROM claims AS c
            WHERE source IN :sources AND withdrawn IS NULL AND {WAS_READ} ORDER BY id""",
        sources=sources,
    )
    difference = await visible.save_claims(db, dict.fromkeys(sources, PageRows()))
    await changes.append(db, changes.changes_in(difference.records))
    await visible.mark_changed(db, sources)
    return difference.withdrawn


async def show(db: Writer, sources: list[int]) -> int:
    """Counts the claims that this adds. The caller holds the frontier's lock."""
    if not sources:
        return 0
    rows = await db.rows(
        f"SELECT {_NAMES}, :now, NULL FROM hidden_claims WHERE source IN :sources ORDER BY id",
        sources=sources,
        now=db.now(),
    )
    await visible.append(db, rows)
    await delete(db, sources)
    records = await rebuild(db, await stored_pages(db, sources))
    await changes.append(db, changes.changes_in(records))
    await visible.mark_changed(db, sources)
    return [row[2 + ORIGIN] for row in rows].count(None)
