"""Write what sources say. Only the difference is written: an unchanged page adds no claim row."""

from typing import NamedTuple

from expose.store import meta
from expose.store.rows import SYNTAXES, PageRows
from expose.store.sql import Batch, Row, Writer

Pages = dict[int, PageRows]  # by the id of the source


class Difference(NamedTuple):
    added: int
    withdrawn: int
    sources: set[int]  # of those claims


async def save_claims(db: Writer, pages: Pages) -> Difference:
    """Replace what these sources claim. `save_details` must follow, in the same transaction."""
    if not pages:
        return Difference(0, 0, set())
    await _intern(db, pages)
    new, lost, moved = await _difference(db, pages)
    now = db.now()  # one moment, so that `--as-of` never sees half of a page's change
    await _add(db, pages, new, now)
    if lost:
        await db.execute(
            "UPDATE claims SET withdrawn = :now WHERE id IN :ids", now=now, ids=list(lost)
        )
    if moved:
        await db.execute(
            "UPDATE claims SET line = m.line FROM :moved AS m WHERE claims.id = m.id",
            moved=Batch("id int, line int", moved),
        )
    return Difference(len(new), len(lost), {claim[0] for claim in new} | set(lost.values()))


async def _intern(db: Writer, pages: Pages) -> None:
    # Sorted, so that two crawlers which add the same terms cannot deadlock.
    predicates = sorted({row for page in pages.values() for row in page.claims.predicates})
    terms = sorted({row[0]: row for page in pages.values() for row in page.claims.terms}.values())
    await db.insert(
        "predicates", Batch("digest int, ontology text, name text, arity int", predicates)
    )
    await db.insert("terms", Batch("digest int, kind int, text text, scale int, value real", terms))


async def _difference(db: Writer, pages: Pages) -> tuple[list[Row], dict[int, int], list[Row]]:
    """The new claims; the source of each lost one by its id; and the new line of each moved one."""
    said = {source: {row[0]: row for row in page.claims.claims} for source, page in pages.items()}
    lost, moved = {}, []
    for claim, source, digest, syntax, line in await db.rows(
        """SELECT id, source, digest, syntax, line FROM claims
           WHERE source IN :sources AND withdrawn IS NULL""",
        sources=list(pages),
    ):
        only = pages[source].only
        if row := said[source].pop(digest, None):
            if row[7] != line:
                moved.append((claim, row[7]))
        elif not only or SYNTAXES[syntax] in only:
            lost[claim] = source
    new = [(source, *row) for source, rows in said.items() for row in rows.values()]
    return new, lost, moved


async def _add(db: Writer, pages: Pages, new: list[Row], now: int) -> None:
    if not new:
        return
    await db.execute(
        """INSERT INTO claims
               (source, digest, predicate, arg1, arg2, spelling, claimant, syntax, line, own, added)
           SELECT n.source, n.digest,
                  (SELECT id FROM predicates WHERE digest = n.predicate),
                  (SELECT id FROM terms WHERE digest = n.arg1),
                  (SELECT id FROM terms WHERE digest = n.arg2),
                  (SELECT id FROM terms WHERE digest = n.spelling),
                  (SELECT id FROM terms WHERE digest = n.claimant),
                  n.syntax, n.line, n.own, :now
           FROM :new AS n""",
        new=Batch(
            "source int, digest int, predicate int, arg1 int, arg2 int, spelling int, "
            "claimant int, syntax int, line int, own int",
            new,
        ),
        now=now,
    )
    further = {(s, *row) for s, page in pages.items() for row in page.claims.further_args}
    if not further:
        return
    ids = {
        (source, digest): claim
        for claim, source, digest in await db.rows(
            "SELECT id, source, digest FROM claims WHERE source IN :sources AND withdrawn IS NULL",
            sources=list({row[0] for row in further}),
        )
    }
    await db.execute(
        """INSERT INTO claim_args
           SELECT a.claim, a.place, (SELECT id FROM terms WHERE digest = a.term) FROM :args AS a
           WHERE true ON CONFLICT DO NOTHING""",
        args=Batch("claim int, place int, term int", [(ids[row[:2]], *row[2:]) for row in further]),
    )


async def save_details(db: Writer, pages: Pages, changed: set[int]) -> None:
    """Problems, needs, guests, delegations and kept markup have no history: they are replaced."""
    if not pages:
        return
    await db.execute(
        "UPDATE urls SET changed = :revision WHERE id IN :ids",
        revision=await meta.next_revision(db),
        ids=list(changed),
    )
    whole = [source for source, page in pages.items() if not page.only]
    parts = [(source, syntax) for source, page in pages.items() for syntax in page.only]
    await db.execute("DELETE FROM problems WHERE source IN :sources", sources=whole)
    if parts:
        await db.execute(
            "DELETE FROM problems WHERE source IN :sources AND (source, syntax) IN :parts",
            sources=[source for source, _ in parts],
            parts=Batch("source int, syntax text", parts),
        )
    await add_problems(db, [(s, *row) for s, page in pages.items() for row in page.problems])

    # Only a page with kept markup has any of the others.
    if had := [
        source
        for (source,) in await db.rows("SELECT source FROM kept WHERE source IN :s", s=list(pages))
    ]:
        for table in ("kept", "needs", "guests", "delegations"):
            await db.execute(f"DELETE FROM {table} WHERE source IN :sources", sources=had)
    keeping = [(source, page) for source, page in pages.items() if page.kept]
    await db.insert(
        "kept",
        Batch("source int, markup text, waiting int", [(s, p.kept, p.waiting) for s, p in keeping]),
    )
    await db.insert(
        "needs",
        Batch(
            "source int, sort text, name text, address text, digest int",
            [(source, *row) for source, page in keeping for row in page.needs],
        ),
    )
    await db.insert(
        "delegations",
        Batch(
            "source int, instance text, delegate text",
            [(source, *row) for source, page in keeping for row in page.delegations],
        ),
    )
    if guests := [(source, *row) for source, page in keeping for row in page.guests]:
        await db.execute(
            """INSERT INTO guests SELECT g.source, t.id, g.home, g.proxy_for
               FROM :guests AS g CROSS JOIN terms AS t WHERE t.digest = g.claimant""",
            guests=Batch("source int, claimant int, home text, proxy_for text", guests),
        )


async def add_problems(db: Writer, rows: list[Row]) -> None:
    columns = "source int, syntax text, line int, col int, severity text, code text, message text"
    await db.insert("problems", Batch(columns, rows))
