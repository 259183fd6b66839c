"""The links that the scope does not cover, which are most of the new links on a real page.

Here each takes a third of the room that a row of `urls` would. It moves there if the scope widens.
"""

from collections.abc import AsyncIterator, Iterable

from expose.store.db.sql import Batch, RepositoryReader, Writer
from expose.store.frontier.jobs import Candidate, OutsideLink
from expose.store.frontier.urls import bounds_of

_AT_ONCE = 5_000


async def add(db: Writer, links: Iterable[OutsideLink]) -> None:
    await db.insert("outside_links", Batch("url text, cost real, depth int, via int", [*links]))


async def scan(db: Writer) -> AsyncIterator[list[Candidate]]:
    """All of them, a few thousand at a time."""
    sql = f"SELECT * FROM outside_links WHERE url > :last ORDER BY url LIMIT {_AT_ONCE}"
    last = ""
    while rows := await db.rows(sql, last=last):
        yield [Candidate(url, "page", *path) for url, *path in rows]
        last = rows[-1][0]


async def under(db: Writer, prefixes: list[str]) -> list[Candidate]:
    if not prefixes:
        return []
    rows = await db.rows(
        """SELECT o.* FROM :prefixes AS p CROSS JOIN outside_links AS o
           WHERE o.url >= p.start AND o.url < p.stop""",
        prefixes=Batch("start text, stop text", [[*bounds_of(p).values()] for p in prefixes]),
    )
    return [Candidate(url, "page", *path) for url, *path in rows]


def page_linking_to(reader: RepositoryReader, url: str) -> str | None:
    sql = "SELECT url FROM urls WHERE id = (SELECT via FROM outside_links WHERE url = :url)"
    page: str | None = reader.value(sql, url=url)
    return page


async def delete(db: Writer, links: list[Candidate]) -> None:
    if links:
        sql = "DELETE FROM outside_links WHERE url IN :urls"
        await db.execute(sql, urls=[link.url for link in links])
