"""What is known of each host's yield. Only the crawler that holds a host writes its rows."""

from dataclasses import dataclass, fields
from operator import attrgetter

from expose.store.db.sql import Batch, Row, Writer

ALL_COMBINATIONS = ""  # in place of a shape: the tally of all the host's combinations


@dataclass(slots=True)
class Tally:
    """A row of `shapes`, which counts the first visits to the URLs of one shape."""

    productive: int = 0
    entries: int = 0  # of the productive ones, those that gave something themselves
    leads: int = 0  # and those that only led to a new thing or new prose
    run: int = 0  # since the last productive one
    repeats: int = 0  # pages in a row that differ from earlier ones only in numbers
    dead_ends: int = 0  # pages that say noindex and nofollow


@dataclass(slots=True)
class Page:
    """The columns of `urls` that say how a page was reached, and what its first visit gave."""

    id: int
    url: str
    host: int
    via: int | None
    is_sitemap: bool
    is_counted: bool
    distance: int  # from the last productive page on the way to it; 0 if it is productive itself


_COUNTS = [field.name for field in fields(Tally)]


async def pages(db: Writer, ids: list[int], *, and_before: int = 0) -> dict[int, Page]:
    """These pages, and that many of those before each on its path from a seed."""
    if not ids:
        return {}
    rows = await db.rows(
        f"""WITH RECURSIVE path (id, back) AS (
                SELECT id, 0 FROM urls WHERE id IN :ids
                UNION
                SELECT u.via, p.back + 1 FROM path AS p CROSS JOIN urls AS u
                WHERE u.id = p.id AND p.back < {and_before}
            )
            SELECT u.id, u.url, u.host, u.via, u.sitemap > 0, u.distance IS NOT NULL,
                   coalesce(u.distance, 0)
            FROM path AS p CROSS JOIN urls AS u WHERE u.id = p.id""",
        ids=ids,
    )
    return {row[0]: Page(*row) for row in rows}


async def tallies(db: Writer, shapes: set[tuple[int, str]]) -> list[tuple[int, str, Tally]]:
    if not shapes:
        return []
    rows = await db.rows(
        f"""SELECT s.host, s.shape, {", ".join(_COUNTS)} FROM :wanted AS w CROSS JOIN shapes AS s
            WHERE s.host = w.host AND s.shape = w.shape""",
        wanted=Batch("host int, shape text", list(shapes)),
    )
    return [(host, shape, Tally(*counts)) for host, shape, *counts in rows]


async def first_seen(db: Writer, digests: set[tuple[int, int]]) -> list[Row]:
    """The host, the digest and its owner, for each of these that its host has shown."""
    if not digests:
        return []
    return await db.rows(
        """SELECT f.host, f.digest, f.owner FROM :wanted AS w CROSS JOIN first_seen AS f
           WHERE f.host = w.host AND f.digest = w.digest""",
        wanted=Batch("host int, digest int", list(digests)),
    )


async def save(db: Writer, shapes: list[tuple[int, str, Tally]], seen: list[Row]) -> None:
    batch = Batch(
        ", ".join(["host int, shape text", *(f"{name} int" for name in _COUNTS)]),
        [(host, shape, *attrgetter(*_COUNTS)(tally)) for host, shape, tally in shapes],
    )
    await db.upsert("shapes", batch, key="host, shape")
    await db.insert("first_seen", Batch("host int, digest int, owner int", seen))


async def save_distances(db: Writer, changed: list[Page]) -> None:
    """Any crawler may write a URL's row, so the caller holds the frontier's lock."""
    await db.update("urls", Batch("id int, distance int", [(p.id, p.distance) for p in changed]))


async def set_penalties(db: Writer, penalties: dict[int, float]) -> None:
    await db.update("urls", Batch("id int, penalty real", list(penalties.items())))


async def drop(db: Writer, reasons: dict[int, str]) -> None:
    # A link may have queued one again since it was last dropped, and reported.
    await db.execute("DELETE FROM problems WHERE source IN :ids", ids=list(reasons))
    await db.execute(
        """UPDATE urls SET state = 'excluded', reason = d.reason, trap = 1, lane = NULL, due = NULL
           FROM :dropped AS d WHERE urls.id = d.id""",
        dropped=Batch("id int, reason text", list(reasons.items())),
    )


async def forget(db: Writer, hosts: list[int]) -> None:
    for table in ("shapes", "first_seen"):
        await db.execute(f"DELETE FROM {table} WHERE host IN :hosts", hosts=hosts)
