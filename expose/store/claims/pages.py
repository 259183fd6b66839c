"""Write what sources say. Only the difference is written: an unchanged page adds no claim row."""

from collections.abc import Iterable, Mapping
from itertools import chain, repeat
from typing import NamedTuple

from expose.model.claims import FILLED, SYNTAXES
from expose.store.claims import counts, rows
from expose.store.claims.relabelling import relabel
from expose.store.claims.rows import ORIGIN, ClaimRow, PageRows
from expose.store.db import meta, word_index
from expose.store.db.sql import Batch, Row, Writer
from expose.store.records.changes import Revisions
from expose.store.records.writing import save_records

Pages = dict[int, PageRows]  # by the id of the source

# The source and the digest of a claim, and then the fields of its `ClaimRow`.
CLAIM_COLUMNS = """source int, digest int, predicate int, arg1 int, spelling int, claimant int,
    syntax int, own int, origin int, line int, arg2 int, written int, meant int, places text,
    ambiguous int"""
_LINE = ClaimRow._fields.index("line")
_TERMS = [
    ClaimRow._fields.index(f) for f in ("arg1", "spelling", "claimant", "arg2", "written", "meant")
]


class Difference(NamedTuple):
    added: int  # claims, without filled statements
    withdrawn: int
    sources: set[int]  # whose claims differ in any way but their lines
    changed: set[int]  # those of them whose site is known to have added or withdrawn a claim
    records: Revisions  # those that differ


class _Changes(NamedTuple):
    new: list[tuple[int, int]]  # the source and the digest of each claim
    lost: dict[int, int]  # the source, by the id of the claim
    unfilled: set[int]  # those of the lost that are filled statements
    moved: list[tuple[int, int]]  # the id and the new line
    revised: dict[int, tuple[int, int]]  # source and digest by id, if the reading or places differ


async def save_claims(db: Writer, pages: Pages, times: Mapping[int, int] = {}) -> Difference:
    """Replace what these sources claim, and their records: now, or else at their `times`."""
    if not pages:
        return Difference(0, 0, set(), set(), {})
    await _intern(db, pages)
    upgraded = {source for source, page in pages.items() if page.cause != "site"}
    relabelled = {source for source in upgraded if await relabel(db, source, pages[source])}
    new, lost, unfilled, moved, revised = await _compare(db, pages)
    now = db.now()  # one moment, so that `--as-of` never sees half of a page's change
    times = {source: times.get(source, now) for source in pages}
    added = await _add(db, pages, new, times)
    await _withdraw(db, pages, lost, times)
    await _revise(db, pages, revised, now)
    await db.update("claims", Batch("id int, line int", moved))
    whole = {s: page.record for s, page in pages.items() if page.only in ((), (FILLED,))}
    records = await save_records(db, whole)
    changed = {source for source, _ in new} | set(lost.values())
    sources = changed | relabelled | {source for source, _ in revised.values()}
    return Difference(added, len(lost) - len(unfilled), sources, changed - upgraded, records)


async def _intern(db: Writer, pages: Pages) -> None:
    # The rows are sorted, so that two workers which add the same terms cannot deadlock.
    predicates = sorted({row for page in pages.values() for row in page.claims.predicates})
    terms = sorted({row for page in pages.values() for row in page.claims.terms})
    await db.insert("predicates", Batch(rows.PREDICATE_COLUMNS, predicates))
    await db.insert("terms", Batch(rows.TERM_COLUMNS, terms))
    lists = sorted({(digest,) for page in pages.values() for digest in page.claims.list_properties})
    await db.insert("list_properties", Batch("digest int", lists))


async def _compare(db: Writer, pages: Pages) -> _Changes:
    said = {source: dict(page.claims.claims) for source, page in pages.items()}
    changes = _Changes([], {}, set(), [], {})
    for claim, source, digest, syntax, origin, line, reading, *extras in await db.rows(
        """SELECT id, source, digest, syntax, origin, line,
               CASE WHEN written IS NOT NULL THEN (SELECT digest FROM terms WHERE id = c.arg2) END,
               (SELECT digest FROM terms WHERE id = c.meant), places, ambiguous
           FROM claims AS c WHERE source IN :sources AND withdrawn IS NULL""",
        sources=list(pages),
    ):
        if row := said[source].pop(digest, None):
            new_line, value, written, *new_extras = row[_LINE:]
            if new_line != line:
                changes.moved.append((claim, new_line))
            if new_extras != extras or reading != (written and value):
                changes.revised[claim] = source, digest
            continue
        is_filled, only = origin is not None, pages[source].only
        if not only or (FILLED if is_filled else SYNTAXES[syntax]) in only:
            changes.lost[claim] = source
            changes.unfilled.update([claim] * is_filled)
    for source, new in said.items():
        changes.new.extend(zip(repeat(source), new))
    return changes


async def _withdraw(
    db: Writer, pages: Pages, lost: dict[int, int], times: Mapping[int, int]
) -> None:
    if lost:
        await counts.remove(db, "c.id IN :ids", ids=list(lost))
        withdrawals = [(claim, times[source]) for claim, source in lost.items()]
        await db.update("claims", Batch("id int, withdrawn int", withdrawals))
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
    new = await rows_of(db, pages, list(revised.values()))
    batch = Batch(
        f"id int, by_site int, {CLAIM_COLUMNS}",
        [
            (claim, int(pages[row[0]].cause != "upgrade"), *row)
            for claim, row in zip(revised, new, strict=True)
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
        """UPDATE claims SET arg2 = r.arg2, written = r.written, meant = r.meant, places = r.places,
               ambiguous = r.ambiguous
           FROM :revised AS r WHERE claims.id = r.id""",
        revised=batch,
    )
    await word_index.add(db, "c.id IN :ids", ids=list(revised))


async def _ids(db: Writer, table: str, of_pages: list[list[Row]]) -> dict[object, int]:
    """The ids of terms or predicates, by their digests."""
    digests = sorted({row[0] for row in chain(*of_pages)})
    return await db.mapping(f"SELECT digest, id FROM {table} WHERE digest IN :d", d=digests)


async def rows_of(db: Writer, pages: Pages, claims: list[tuple[int, int]]) -> list[Row]:
    """The `CLAIM_COLUMNS` of the claims with these sources and digests."""
    if not claims:
        return []
    said = {source: pages[source].claims for source in dict(claims)}
    terms = await _ids(db, "terms", [each.terms for each in said.values()])
    predicates = await _ids(db, "predicates", [each.predicates for each in said.values()])
    columns: list[Iterable[object]] = [*zip(*[said[s].claims[d] for s, d in claims], strict=True)]
    columns[0] = map(predicates.get, columns[0])
    for at in _TERMS:
        columns[at] = map(terms.get, columns[at])
    return list(zip(*zip(*claims, strict=True), *columns, strict=True))


async def append(db: Writer, claims: list[Row]) -> None:
    """Each row has the `CLAIM_COLUMNS`, then `added` and `by_upgrade`."""
    last = await db.value("SELECT coalesce(max(id), 0) FROM claims")
    await db.append("claims", Batch(f"{CLAIM_COLUMNS}, added int, by_upgrade int", claims))
    sources = list({row[0] for row in claims})
    for index in (word_index, counts):  # `+ 0` keeps the search on the index of sources
        await index.add(db, "c.source IN :ours AND c.id + 0 > :last", ours=sources, last=last)


async def _add(
    db: Writer, pages: Pages, new: list[tuple[int, int]], times: Mapping[int, int]
) -> int:
    """Counts those that are no filled statements."""
    if not new:
        return 0
    history = {
        source: (times[source], rows.ADDED_BY_UPGRADE if page.cause == "upgrade" else None)
        for source, page in pages.items()
    }
    added = [row + history[row[0]] for row in await rows_of(db, pages, new)]
    await append(db, added)
    if any(page.claims.further_args for page in pages.values()):
        await _add_further_args(
            db, pages, [(s, d) for s, d in new if d in pages[s].claims.further_args]
        )
    return [row[2 + ORIGIN] for row in added].count(None)


async def _add_further_args(db: Writer, pages: Pages, further: list[tuple[int, int]]) -> None:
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
