"""What is known of each host's yield. Only the crawler that holds a host writes its rows."""

from dataclasses import dataclass, fields
from operator import attrgetter

from expose.store.db.sql import Batch, Row, Writer


@dataclass(slots=True)
class Tally:
    """A row of `shapes`; the migration explains the columns of all three."""

    fruitful: int = 0
    leads: int = 0
    run: int = 0
    wasted: int = 0
    repeats: int = 0
    copies: int = 0


@dataclass(slots=True)
class HostTally:
    """A row of `yields`."""

    fruitful: int = 0
    wasted_views: int = 0
    wasted_combinations: int = 0
    longest_run: int = 0


@dataclass(slots=True)
class Step:
    """A page on a path from a seed, with the columns of `urls` that say what its visit gave."""

    id: int
    url: str
    host: int
    via: int | None = None
    sitemap: int = 0
    barren: int = 0
    wasted: int = 0


_TALLY = [field.name for field in fields(Tally)]
_HOST_TALLY = [field.name for field in fields(HostTally)]


async def trails(db: Writer, ids: list[int]) -> tuple[dict[int, Step], set[int]]:
    """These URLs and the two pages before each, and which of them have not been counted yet."""
    if not ids:
        return {}, set()
    rows = await db.rows(
        """WITH RECURSIVE trail (id, back) AS (
               SELECT id, 0 FROM urls WHERE id IN :ids
               UNION
               SELECT u.via, t.back + 1 FROM trail AS t CROSS JOIN urls AS u
               WHERE u.id = t.id AND t.back < 2
           )
           SELECT u.id, u.url, u.host, u.via, u.sitemap, coalesce(u.barren, 0), u.wasted,
                  u.barren IS NULL
           FROM trail AS t CROSS JOIN urls AS u WHERE u.id = t.id""",
        ids=ids,
    )
    return {row[0]: Step(*row[:-1]) for row in rows}, {row[0] for row in rows if row[-1]}


async def host_tallies(db: Writer, hosts: list[int]) -> dict[int, HostTally]:
    sql = f"SELECT host, {', '.join(_HOST_TALLY)} FROM yields WHERE host IN :hosts"
    return {host: HostTally(*counts) for host, *counts in await db.rows(sql, hosts=hosts)}


async def tallies(db: Writer, shapes: set[tuple[int, str]]) -> list[tuple[int, str, Tally]]:
    rows = await db.rows(
        f"""SELECT s.host, s.shape, {", ".join(_TALLY)} FROM :wanted AS w CROSS JOIN shapes AS s
            WHERE s.host = w.host AND s.shape = w.shape""",
        wanted=Batch("host int, shape text", list(shapes)),
    )
    return [(host, shape, Tally(*counts)) for host, shape, *counts in rows]


async def holders(db: Writer, marks: set[tuple[int, int]]) -> list[Row]:
    """The host, the digest and the holder of each of these that has one."""
    return await db.rows(
        """SELECT m.host, m.digest, m.holder FROM :wanted AS w CROSS JOIN marks AS m
           WHERE m.host = w.host AND m.digest = w.digest""",
        wanted=Batch("host int, digest int", list(marks)),
    )


async def save(
    db: Writer,
    hosts: dict[int, HostTally],
    shapes: list[tuple[int, str, Tally]],
    new_holders: list[Row],
) -> None:
    by_host = [(host, *attrgetter(*_HOST_TALLY)(tally)) for host, tally in hosts.items()]
    await _upsert(db, "yields", "host int", _HOST_TALLY, by_host)
    by_shape = [(host, shape, *attrgetter(*_TALLY)(tally)) for host, shape, tally in shapes]
    await _upsert(db, "shapes", "host int, shape text", _TALLY, by_shape)
    await db.insert("marks", Batch("host int, digest int, holder int", new_holders))


async def save_steps(db: Writer, steps: list[Step]) -> None:
    """Any crawler may write a URL's row, so the caller holds the frontier's lock."""
    if rows := [(step.id, step.barren, step.wasted) for step in steps]:
        await db.execute(
            """UPDATE urls SET barren = s.barren, wasted = s.wasted
               FROM :steps AS s WHERE urls.id = s.id""",
            steps=Batch("id int, barren int, wasted int", rows),
        )


async def _upsert(db: Writer, table: str, key: str, counts: list[str], rows: list[Row]) -> None:
    batch = Batch(", ".join([key, *(f"{name} int" for name in counts)]), rows)
    await db.execute(
        f"""INSERT INTO {table} ({batch.names}) SELECT * FROM :batch AS b WHERE true
            ON CONFLICT ({Batch(key, ()).names})
            DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in counts)}""",
        batch=batch,
    )


async def set_penalties(db: Writer, penalties: dict[int, float]) -> None:
    if penalties:
        await db.execute(
            "UPDATE urls SET penalty = p.penalty FROM :penalties AS p WHERE urls.id = p.id",
            penalties=Batch("id int, penalty real", list(penalties.items())),
        )


async def drop(db: Writer, reasons: dict[int, str]) -> None:
    if reasons:  # A link may have queued one again since it was last dropped, and reported.
        await db.execute("DELETE FROM problems WHERE source IN :ids", ids=list(reasons))
        await db.execute(
            """UPDATE urls
               SET state = 'excluded', reason = d.reason, trap = 1, lane = NULL, due = NULL
               FROM :dropped AS d WHERE urls.id = d.id""",
            dropped=Batch("id int, reason text", list(reasons.items())),
        )


async def forget(db: Writer, hosts: list[int]) -> None:
    for table in ("yields", "shapes", "marks"):
        await db.execute(f"DELETE FROM {table} WHERE host IN :hosts", hosts=hosts)
