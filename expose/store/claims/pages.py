"""Write what sources say. Only the difference is written: an unchanged page adds no claim row."""

from typing import NamedTuple

from expose.store.claims import counts, rows
from expose.store.claims.relabelling import relabel
from expose.store.claims.rows import NO_EXTRAS, SYNTAXES, PageRows
from expose.store.db import meta, word_index
from expose.store.db.sql import Batch, Row, Writer

Pages = dict[int, PageRows]  # by the id of the source

CLAIM_COLUMNS = """source int, digest int, predicate int, arg1 int, arg2 int, written int,
    meant int, spelling int, claimant int, syntax int, line int, own int, places text,
    ambiguous int"""


class Difference(NamedTuple):
    added: int
    withdrawn: int
    sources: set[int]  # whose claims differ in any way but their lines
    changed: set[int]  # those of them whose site is known to have added or withdrawn a claim


class _Changes(NamedTuple):
    new: list[tuple[int, int]]  # the source and the digest of each claim
    lost: dict[int, int]  # the source, by the id of the claim
    moved: list[tuple[int, int]]  # the id and the new line
    revised: dict[int, tuple[int, int]]  # source and digest by id, where the extras differ


async def save_claims(db: Writer, pages: Pages) -> Difference:
    """Replace what these sources claim. `save_details` must follow, in the same transaction."""
    if not pages:
        return Difference(0, 0, set(), set())
    await _intern(db, pages)
    upgraded = {source for source, page in pages.items() if page.cause != "site"}
    relabelled = {source for source in upgraded if await relabel(db, source, pages[source])}
    new, lost, moved, revised = await _compare(db, pages)
    now = db.now()  # one moment, so that `--as-of` never sees half of a page's change
    await _add(db, pages, new, now)
    await _withdraw(db, pages, lost, now)
    await _revise(db, pages, revised, now)
    if moved:
        await db.execute(
            "UPDATE claims SET line = m.line FROM :moved AS m WHERE claims.id = m.id",
            moved=Batch("id int, line int", moved),
        )
    changed = {source for source, _ in new} | set(lost.values())
    sources = changed | relabelled | {source for source, _ in revised.values()}
    return Difference(len(new), len(lost), sources, changed - upgraded)


async def _intern(db: Writer, pages: Pages) -> None:
    # The rows are sorted, so that two workers which add the same terms cannot deadlock.
    predicates = sorted({row for page in pages.values() for row in page.claims.predicates})
    terms = sorted({row for page in pages.values() for row in page.claims.terms})
    await db.insert("predicates", Batch(rows.PREDICATE_COLUMNS, predicates))
    await db.insert("terms", Batch(rows.TERM_COLUMNS, terms))
    lists = sorted({(digest,) for page in pages.values() for digest in page.claims.list_properties})
    await db.insert("list_properties", Batch("digest int", lists))


async def _compare(db: Writer, pages: Pages) -> _Changes:
    said = {source: dict(page.claims.lines) for source, page in pages.items()}
    changes = _Changes([], {}, [], {})
    for claim, source, digest, syntax, line, *extras in await db.rows(
        """SELECT id, source, digest, syntax, line, places,
               CASE WHEN written IS NOT NULL THEN (SELECT digest FROM terms WHERE id = c.arg2) END,
               (SELECT digest FROM terms WHERE id = c.meant), ambiguous
           FROM claims AS c WHERE source IN :sources AND withdrawn IS NULL""",
        sources=list(pages),
    ):
        page = pages[source]
        if digest in said[source]:
            if (new_line := said[source].pop(digest)) != line:
                changes.moved.append((claim, new_line))
            if page.claims.extras.get(digest, NO_EXTRAS) != tuple(extras):
                changes.revised[claim] = source, digest
        elif not page.only or SYNTAXES[syntax] in page.only:
            changes.lost[claim] = source
    changes.new.extend((source, digest) for source, new in said.items() for digest in new)
    return changes


async def _withdraw(db: Writer, pages: Pages, lost: dict[int, int], now: int) -> None:
    if lost:
        await counts.remove(db, "c.id IN :ids", ids=list(lost))
        await db.execute("UPDATE claims SET withdrawn = :t WHERE id IN :ids", t=now, ids=list(lost))
        await counts.add(db, "c.id IN :ids", ids=list(lost))
    if ours := [claim for claim, source in lost.items() if pages[source].cause == "upgrade"]:
        await db.execute(
            "UPDATE claims SET by_upgrade = coalesce(by_upgrade, 0) + :bit WHERE id IN :ids",
            bit=rows.WITHDRAWN_BY_UPGRADE,
            ids=ours,
        )


async def _revise(db: Writer, pages: Pages, revised: dict[int, tuple[int, int]], now: int) -> None:
    """A reading is replaced outright. Places that the site changed are kept for `--as-of`."""
    if not revised:
        return
    batch = Batch(
        f"id int, by_site int, {rows.EXTRA_COLUMNS}",
        [
            (claim, int(pages[s].cause != "upgrade"), *pages[s].claims.extras.get(d, NO_EXTRAS))
            for claim, (s, d) in revised.items()
        ],
    )
    await db.execute(
        """INSERT INTO past_places
           SELECT c.id, :now, coalesce(c.places, '0') FROM :revised AS r CROSS JOIN claims AS c
           WHERE c.id = r.id AND r.by_site = 1
             AND coalesce(c.places, '0') <> coalesce(r.places, '0')
           ON CONFLICT DO NOTHING""",
        revised=batch,
        now=now,
    )
    await word_index.remove(db, "c.id IN :ids", ids=list(revised))
    await db.execute(
        """UPDATE claims SET places = r.places, ambiguous = r.ambiguous,
               arg2 = coalesce((SELECT id FROM terms WHERE digest = r.reading), written, arg2),
               written = CASE WHEN r.reading IS NOT NULL THEN coalesce(written, arg2) END,
               meant = (SELECT id FROM terms WHERE digest = r.meant)
           FROM :revised AS r WHERE claims.id = r.id""",
        revised=batch,
    )
    await word_index.add(db, "c.id IN :ids", ids=list(revised))


async def _ids(db: Writer, table: str, of_pages: list[list[Row]]) -> dict[int | None, int]:
    """The ids of terms or predicates, by their digests."""
    digests = sorted({row[0] for each in of_pages for row in each})
    return await db.mapping(f"SELECT digest, id FROM {table} WHERE digest IN :d", d=digests)


async def rows_of(db: Writer, pages: Pages, claims: list[tuple[int, int]]) -> list[Row]:
    """The `CLAIM_COLUMNS` of the claims with these sources and digests."""
    sources = list(dict(claims))
    term = (await _ids(db, "terms", [pages[s].claims.terms for s in sources])).get
    predicates = await _ids(db, "predicates", [pages[s].claims.predicates for s in sources])
    batch: list[Row] = []
    for source, digest in claims:
        said = pages[source].claims
        predicate, arg1, arg2, spelling, claimant, syntax, own = said.claims[digest]
        places, reading, meant, ambiguous = said.extras.get(digest, NO_EXTRAS)
        value, written = (arg2, None) if reading is None else (reading, term(arg2))
        batch.append((
            source, digest, predicates[predicate], term(arg1), term(value), written, term(meant),
            term(spelling), term(claimant), syntax, said.lines[digest], own, places, ambiguous,
        ))  # fmt: skip
    return batch


async def append(db: Writer, claims: list[Row]) -> None:
    """Each row has the `CLAIM_COLUMNS`, then `added` and `by_upgrade`."""
    last = await db.value("SELECT coalesce(max(id), 0) FROM claims")
    await db.append("claims", Batch(f"{CLAIM_COLUMNS}, added int, by_upgrade int", claims))
    sources = list({row[0] for row in claims})
    for index in (word_index, counts):  # `+ 0` keeps the search on the index of sources
        await index.add(db, "c.source IN :ours AND c.id + 0 > :last", ours=sources, last=last)


async def _add(db: Writer, pages: Pages, new: list[tuple[int, int]], now: int) -> None:
    if not new:
        return
    history = {
        source: (now, rows.ADDED_BY_UPGRADE if page.cause == "upgrade" else None)
        for source, page in pages.items()
    }
    await append(db, [row + history[row[0]] for row in await rows_of(db, pages, new)])
    further = [(s, d) for s, d in new if d in pages[s].claims.further_args]
    if not further:
        return
    sql = "SELECT source, digest, id FROM claims WHERE source IN :sources AND withdrawn IS NULL"
    ids = {(s, d): claim for s, d, claim in await db.rows(sql, sources=list(dict(further)))}
    args = [
        (ids[s, d], *arg)
        for s, d in further
        for arg in enumerate(pages[s].claims.further_args[d], 3)
    ]
    await db.execute(
        """INSERT INTO claim_args
           SELECT a.claim, a.place, (SELECT id FROM terms WHERE digest = a.term) FROM :args AS a""",
        args=Batch("claim int, place int, term int", args),
    )


async def mark_changed(db: Writer, sources: list[int]) -> int:
    """Gives the new revision. The caller holds the frontier's lock."""
    revision = await meta.next_revision(db)
    await db.execute("UPDATE urls SET changed = :r WHERE id IN :ids", r=revision, ids=sources)
    return revision


async def save_details(db: Writer, pages: Pages, changed: set[int]) -> None:
    """Problems, needs, guests, delegations and kept markup have no history: they are replaced."""
    if not pages:
        return
    revision = await mark_changed(db, list(changed))
    if any(pages[source].cause != "site" for source in changed):
        await meta.write(db, "upgraded", revision)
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

    # Only a page with kept markup can have needs, guests or delegations.
    had = await db.mapping("SELECT source, 1 FROM kept WHERE source IN :s", s=list(pages))
    if had:
        for table in ("kept", "needs", "guests", "delegations"):
            await db.execute(f"DELETE FROM {table} WHERE source IN :sources", sources=list(had))
    keeping = [(source, page) for source, page in pages.items() if page.kept]
    kept = [(source, page.kept, page.waiting) for source, page in keeping]
    needs = [(source, *row) for source, page in keeping for row in page.needs]
    delegations = [(source, *row) for source, page in keeping for row in page.delegations]
    await db.insert("kept", Batch("source int, markup text, waiting int", kept))
    await db.insert("needs", Batch(f"source int, {rows.NEED_COLUMNS}", needs))
    await db.insert("delegations", Batch(f"source int, {rows.DELEGATION_COLUMNS}", delegations))
    if guests := [(source, *row) for source, page in keeping for row in page.guests]:
        await db.execute(
            """INSERT INTO guests SELECT g.source, t.id, g.home, g.proxy_for
               FROM :guests AS g CROSS JOIN terms AS t WHERE t.digest = g.claimant""",
            guests=Batch(f"source int, {rows.GUEST_COLUMNS}", guests),
        )


async def add_problems(db: Writer, problems: list[Row]) -> None:
    await db.insert("problems", Batch(f"source int, {rows.PROBLEM_COLUMNS}", problems))
