"""The ontologies, vocabularies and contexts at hand, and which address's copy of each is in force.

The choice is a function of what is stored, never of the order in which it came.
"""

import json
from collections.abc import Collection
from enum import IntEnum
from itertools import groupby
from typing import NamedTuple

from expose.extract.rdf.vocabulary import IN_PASSING
from expose.model.digest import digest
from expose.model.extraction import Sort
from expose.store.claims.pages import Pages, add_problems
from expose.store.claims.rows import DEFINITION_COLUMNS
from expose.store.db import meta
from expose.store.db.sql import Batch, RepositoryReader, Row, Writer

CHOSEN_BODY = "SELECT body FROM definitions WHERE sort = :sort AND name = :name AND chosen = 1"
_CONFLICTS = "library"  # marks, in `problems.syntax`, the problems that `choose_copies` finds
_COPIES = """SELECT d.sort, d.name, u.url, d.source, d.digest, d.gone, d.chosen, u.role = 'page',
                    substr(d.body, 1, :length) = :in_passing
             FROM definitions AS d CROSS JOIN urls AS u WHERE u.id = d.source"""
PASSING_MARK = {"length": len(IN_PASSING), "in_passing": IN_PASSING}


class Rank(IntEnum):
    """Why a copy has a say. The lowest is in force."""

    MIRROR = 0
    GIVEN = 1  # the user ingested or seeded it, and its header or its address is the namespace
    CITED = 2  # it is at the namespace, or for SHOE and contexts at any address that pages give
    IN_PASSING = 3  # the user's file declares terms of a namespace that is not its own


class Copy(NamedTuple):
    """One address's version of a definition."""

    sort: Sort
    name: str
    url: str
    source: int
    digest: int
    gone: int
    chosen: int
    is_page: bool
    in_passing: bool

    def rank(self, mirrored: Collection[int]) -> Rank:
        if self.source in mirrored:
            return Rank.MIRROR
        if self.sort != "vocabulary" or not self.is_page:
            return Rank.CITED
        return Rank.IN_PASSING if self.in_passing else Rank.GIVEN


def ranked_copies(reader: RepositoryReader) -> dict[Copy, Rank]:
    mirrored = json.loads(reader.value("SELECT value FROM meta WHERE name = 'mirrored'") or "[]")
    copies = map(Copy._make, reader.rows(_COPIES, **PASSING_MARK))
    return {copy: copy.rank(mirrored) for copy in sorted(copies)}


async def save_definitions(db: Writer, pages: Pages) -> bool:
    """Replace what these sources define, and say whether `choose_copies` must run."""
    sources = [source for source, page in pages.items() if not page.only]
    rows = [(s, *row) for s in sources for row in pages[s].definitions]
    had = await db.value("SELECT count(*) FROM definitions WHERE source IN :s", s=sources)
    if not had and not rows:
        return False
    await db.lock("frontier")
    await db.execute("UPDATE definitions SET gone = 1 WHERE source IN :sources", sources=sources)
    await db.execute(
        """INSERT INTO definitions (source, sort, name, digest, body)
           SELECT * FROM :rows AS r WHERE true ON CONFLICT (sort, name, source)
           DO UPDATE SET digest = excluded.digest, body = excluded.body, gone = 0""",
        rows=Batch(f"source int, {DEFINITION_COLUMNS}", rows),
    )
    return True


async def choose_copies(db: Writer, mirrors: Collection[str]) -> None:
    """Choose one copy of each name: by rank, then the most cited, then the first in sort order."""
    await db.lock("frontier")
    # A copy that its address no longer serves is kept only while it is needed and is the last one.
    await db.execute(
        """DELETE FROM definitions AS d WHERE gone = 1 AND (
               EXISTS (SELECT 1 FROM definitions WHERE sort = d.sort AND name = d.name AND gone = 0)
               OR NOT EXISTS (SELECT 1 FROM needs WHERE sort = d.sort AND name = d.name)
               AND NOT EXISTS (
                   SELECT 1 FROM requests WHERE sort = 'vocabulary' AND name = d.name))"""
    )
    stored = sorted(map(Copy._make, await db.rows(_COPIES, **PASSING_MARK)))
    mirrored = {copy.source for copy in stored if copy.url in mirrors}
    if mirrors:  # a mirror may redirect
        sql = "SELECT url FROM requests WHERE address IN :mirrors"
        mirrored |= {url for (url,) in await db.rows(sql, mirrors=list(mirrors))}
    in_use, conflicts = [], list[Row]()
    for _, group in groupby(stored, key=lambda copy: copy[:2]):
        copies = list(group)
        winner = copies[0] if len(copies) == 1 else await _best(db, copies, mirrored)
        in_use += [(*c[:5], c.rank(mirrored)) for c in copies if c is winner or c.in_passing]
        if any(copy.chosen != (copy is winner) for copy in copies):
            await db.execute(
                """UPDATE definitions SET chosen = CASE WHEN source = :source THEN 1 ELSE 0 END
                   WHERE sort = :sort AND name = :name""",
                source=winner.source,
                sort=winner.sort,
                name=winner.name,
            )
        message = f"this copy of {winner.name} differs from the one in use, at {winner.url}"
        conflicts += [
            (copy.source, _CONFLICTS, 0, 0, "warning", "ontology-conflict", message, "")
            for copy in copies
            if copy.digest != winner.digest and not copy.in_passing
        ]
    await db.execute(
        "DELETE FROM problems WHERE syntax = :ours AND source IN (SELECT source FROM definitions)",
        ours=_CONFLICTS,
    )
    await add_problems(db, conflicts)
    await meta.write(db, "mirrored", json.dumps(sorted(mirrored)))
    await meta.write(db, "library", digest(repr(in_use)))


async def _best(db: Writer, copies: list[Copy], mirrored: Collection[int]) -> Copy:
    named = {"sort": copies[0].sort, "name": copies[0].name}
    sql = "SELECT url, address FROM requests WHERE sort = :sort AND name = :name"
    requests = await db.rows(sql, **named)
    citations: list[Row] = []
    if len({copy.digest for copy in copies}) > 1:  # counting is slow, and equal copies need none
        citations = await db.rows(
            """SELECT DISTINCT n.address, u.host FROM needs AS n CROSS JOIN urls AS u
               WHERE n.sort = :sort AND n.name = :name AND n.address <> '' AND u.id = n.source""",
            **named,
        )
    # Of files that declare terms in passing, the fullest is likeliest to be the vocabulary.
    sizes = await db.mapping(
        """SELECT source, length(body) FROM definitions
           WHERE sort = :sort AND name = :name AND source IN :sources""",
        sources=[copy.source for copy in copies if copy.in_passing],
        **named,
    )

    def order(copy: Copy) -> tuple[Rank, int, int, str]:
        addresses = {copy.url, *(address for url, address in requests if url == copy.source)}
        hosts = {host for address, host in citations if address in addresses}
        return copy.rank(mirrored), -sizes.get(copy.source, 0), -len(hosts), copy.url

    return min(copies, key=order)


async def has_conflicts(db: Writer) -> bool:
    """Whether some name has copies that differ, so that new citations can change the choice."""
    sql = """SELECT 1 FROM definitions AS d WHERE chosen = 0 AND EXISTS (
                 SELECT 1 FROM definitions
                 WHERE sort = d.sort AND name = d.name AND digest <> d.digest) LIMIT 1"""
    return bool(await db.value(sql))


async def body_of(db: Writer, sort: Sort, name: str) -> str | None:
    body: str | None = await db.value(CHOSEN_BODY, sort=sort, name=name)
    return body


async def given_vocabularies(db: Writer) -> set[str]:
    """The vocabularies that the user ingested or seeded, which need not be fetched."""
    rows = await db.rows(f"{_COPIES} AND d.sort = 'vocabulary' AND d.gone = 0", **PASSING_MARK)
    return {copy.name for copy in map(Copy._make, rows) if copy.rank(()) == Rank.GIVEN}


async def stale_pages(db: Writer, limit: int) -> dict[int, str]:
    """The kept markup of pages that were read with other definitions than those in force."""
    # `<` and `>` each use the index, where `<>` would read every page that is up to date.
    differing = " UNION ALL ".join(
        f"""SELECT n.source FROM definitions AS d CROSS JOIN needs AS n
            WHERE d.chosen = 1 AND n.sort = d.sort AND n.name = d.name AND n.digest {op} d.digest"""
        for op in "<>"
    )
    return await db.mapping(
        f"SELECT source, markup FROM kept WHERE source IN ({differing} LIMIT :limit)", limit=limit
    )


async def mark_up_to_date(db: Writer, sources: list[int]) -> None:
    """Mark stale pages that could not be read as up to date, so that none is tried for ever."""
    await db.execute(
        """UPDATE needs SET digest = d.digest FROM definitions AS d
           WHERE needs.source IN :sources AND d.sort = needs.sort AND d.name = needs.name
             AND d.chosen = 1""",
        sources=sources,
    )
