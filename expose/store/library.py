"""The ontologies, vocabularies and contexts at hand, and which address's copy of each is in force.

The choice is a function of what is stored, never of the order in which it came.
"""

from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from expose.model.digest import digest
from expose.model.extraction import Sort
from expose.store import meta
from expose.store.pages import Pages, add_problems
from expose.store.sql import Batch, Row, Writer

CHOSEN_BODY = "SELECT body FROM definitions WHERE sort = :sort AND name = :name AND chosen = 1"
_CONFLICTS = "library"  # `problems.syntax` of the problems that an election finds


class _Copy(NamedTuple):
    sort: Sort
    name: str
    url: str
    source: int
    digest: int
    gone: int
    chosen: int


async def save_definitions(db: Writer, pages: Pages) -> bool:
    """Replace what these sources define, and say whether an election is called for."""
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
        rows=Batch("source int, sort text, name text, digest int, body text", rows),
    )
    return True


async def elect(db: Writer, mirrors: Collection[str]) -> None:
    """Choose one copy of each name: a mirror, else the most cited, else the first in sort order."""
    await db.lock("frontier")
    # A copy that its address has dropped is kept only while something would be lost without it.
    await db.execute(
        """DELETE FROM definitions AS d WHERE gone = 1 AND (
               EXISTS (SELECT 1 FROM definitions WHERE sort = d.sort AND name = d.name AND gone = 0)
               OR NOT EXISTS (SELECT 1 FROM needs WHERE sort = d.sort AND name = d.name)
               AND NOT EXISTS (
                   SELECT 1 FROM requests WHERE sort = 'vocabulary' AND name = d.name))"""
    )
    rows = await db.rows(
        """SELECT d.sort, d.name, u.url, d.source, d.digest, d.gone, d.chosen
           FROM definitions AS d CROSS JOIN urls AS u WHERE u.id = d.source"""
    )
    winners, conflicts = [], list[Row]()
    for _, group in groupby(sorted(map(_Copy._make, rows)), key=lambda copy: copy[:2]):
        copies = list(group)
        winner = copies[0] if len(copies) == 1 else await _best(db, copies, mirrors)
        winners.append(winner[:5])
        if any(copy.chosen != (copy is winner) for copy in copies):
            await db.execute(
                """UPDATE definitions SET chosen = CASE WHEN source = :source THEN 1 ELSE 0 END
                   WHERE sort = :sort AND name = :name""",
                **winner._asdict(),
            )
        message = f"this copy of {winner.name} differs from the one in use, at {winner.url}"
        conflicts += [
            (copy.source, _CONFLICTS, 0, 0, "warning", "ontology-conflict", message)
            for copy in copies
            if copy.digest != winner.digest
        ]
    await db.execute(
        "DELETE FROM problems WHERE syntax = :ours AND source IN (SELECT source FROM definitions)",
        ours=_CONFLICTS,
    )
    await add_problems(db, conflicts)
    await meta.write(db, "library", digest(repr(winners)))


async def _best(db: Writer, copies: list[_Copy], mirrors: Collection[str]) -> _Copy:
    sort, name = copies[0][:2]
    requests = await db.rows(
        "SELECT url, address FROM requests WHERE sort = :sort AND name = :name",
        sort=sort,
        name=name,
    )
    agree = len({copy.digest for copy in copies}) == 1
    citations = (
        []
        if agree
        else await db.rows(
            """SELECT DISTINCT n.address, u.host FROM needs AS n CROSS JOIN urls AS u
           WHERE n.sort = :sort AND n.name = :name AND n.address <> '' AND u.id = n.source""",
            sort=sort,
            name=name,
        )
    )

    def rank(copy: _Copy) -> tuple[bool, bool, int, str]:
        addresses = {address for url, address in requests if url == copy.source}
        is_given = sort == "vocabulary" and not addresses  # the user ingested or seeded it
        addresses.add(copy.url)
        hosts = {host for address, host in citations if address in addresses}
        return addresses.isdisjoint(mirrors), not is_given, -len(hosts), copy.url

    return min(copies, key=rank)


async def is_contested(db: Writer) -> bool:
    """Whether some name has copies that differ, so that new citations can change the choice."""
    return bool(
        await db.value(
            """SELECT 1 FROM definitions AS d WHERE chosen = 0 AND EXISTS (
               SELECT 1 FROM definitions
               WHERE sort = d.sort AND name = d.name AND digest <> d.digest)
           LIMIT 1"""
        )
    )


async def body_of(db: Writer, sort: Sort, name: str) -> str | None:
    body: str | None = await db.value(CHOSEN_BODY, sort=sort, name=name)
    return body


async def given_vocabularies(db: Writer) -> set[str]:
    """The vocabularies that the user ingested or seeded, which need not be fetched."""
    rows = await db.rows(
        """SELECT d.name FROM definitions AS d CROSS JOIN urls AS u
           WHERE d.sort = 'vocabulary' AND d.gone = 0 AND u.id = d.source AND u.role = 'page'"""
    )
    return {name for (name,) in rows}


async def stale_pages(db: Writer, limit: int) -> dict[int, str]:
    """The kept markup of pages that were read with other definitions than those in force."""
    # Two ranges, where `<>` would read every page that is up to date.
    differing = " UNION ALL ".join(
        f"""SELECT n.source FROM definitions AS d CROSS JOIN needs AS n
            WHERE d.chosen = 1 AND n.sort = d.sort AND n.name = d.name AND n.digest {op} d.digest"""
        for op in "<>"
    )
    return await db.mapping(
        f"SELECT source, markup FROM kept WHERE source IN ({differing} LIMIT :limit)", limit=limit
    )


async def give_up_on(db: Writer, sources: list[int]) -> None:
    """Mark stale pages that could not be read as up to date, so that none is tried for ever."""
    await db.execute(
        """UPDATE needs SET digest = d.digest FROM definitions AS d
           WHERE needs.source IN :sources AND d.sort = needs.sort AND d.name = needs.name
             AND d.chosen = 1""",
        sources=sources,
    )
