"""Which URL is fetched for which ontology, vocabulary or context.

A request is served once its URL has been read as that definition. One whose URL redirects is passed
on to the target, so the name follows the document wherever it has moved.
"""

from expose.model.extraction import Need
from expose.store.claims.library import PASSING_MARK
from expose.store.db.sql import Batch, Writer, storable
from expose.store.frontier.jobs import Candidate, Job, Lane, Request
from expose.store.frontier.urls import FORGET_VALIDATORS, READMIT

_UNSERVED = "SELECT url FROM requests WHERE served = 0"


async def add(db: Writer, wanted: list[tuple[Candidate, Request]]) -> None:
    """The URLs must be in the frontier already."""
    rows = {(c.url, c.role, r.sort, storable(r.name), r.address, r.chain) for c, r in wanted}
    await db.execute(
        """INSERT INTO requests (url, sort, name, address, chain)
           SELECT u.id, w.sort, w.name, w.address, w.chain FROM :wanted AS w CROSS JOIN urls AS u
           WHERE u.url = w.url AND u.role = w.role ON CONFLICT DO NOTHING""",
        wanted=Batch(
            "url text, role text, sort text, name text, address text, chain int", sorted(rows)
        ),
    )


async def mark_served(db: Writer, jobs: list[Job]) -> None:
    await db.execute(
        """UPDATE requests AS r SET served = v.served FROM :visited AS v
           WHERE r.url = v.url AND r.sort = v.sort AND r.name = v.name AND r.address = v.address""",
        visited=Batch(
            "url int, served int, sort text, name text, address text",
            [(j.id, int(j.state != "redirected"), *r[:3]) for j in jobs for r in j.requests],
        ),
    )


async def serve(db: Writer) -> list[int]:
    """Queue whatever the unserved requests call for. Gives the hosts of what they wait on."""
    while await _pass_on(db):
        pass
    await db.execute(f"UPDATE urls SET wanted = 1 WHERE id IN ({_UNSERVED}) AND wanted = 0")
    # SHOE ontologies are taken from every page, so a page that was visited need not be again.
    await db.execute(
        """UPDATE requests SET served = 1 WHERE served = 0 AND sort = 'ontology' AND EXISTS (
               SELECT 1 FROM urls
               WHERE id = requests.url AND lane IS NULL AND state <> 'excluded')"""
    )
    await db.execute(
        f"""UPDATE urls SET lane = :lane, due = NULL, {FORGET_VALIDATORS}, {READMIT}
            WHERE id IN ({_UNSERVED}) AND (lane IS NULL OR lane <> :lane)""",
        lane=int(Lane.WANTED),
    )
    hosts = await db.rows(f"SELECT DISTINCT host FROM urls WHERE id IN ({_UNSERVED})")
    return [host for (host,) in hosts]


async def _pass_on(db: Writer) -> bool:
    redirected = await db.rows(
        f"SELECT id FROM urls WHERE id IN ({_UNSERVED}) AND state = 'redirected' AND lane IS NULL"
    )
    ids = [url for (url,) in redirected]
    if not ids:
        return False
    await db.execute("UPDATE requests SET served = 1 WHERE url IN :ids", ids=ids)
    await db.execute(
        """INSERT INTO requests (url, sort, name, address, chain)
           SELECT t.id, r.sort, r.name, r.address, r.chain
           FROM urls AS u CROSS JOIN requests AS r CROSS JOIN urls AS t
           WHERE u.id IN :ids AND r.url = u.id AND t.url = u.target AND t.role = u.role
           ON CONFLICT DO NOTHING""",
        ids=ids,
    )
    return True


async def in_use(db: Writer) -> list[Need]:
    """The definitions that stored pages use. This reads the whole `needs` table."""
    rows = await db.rows(
        "SELECT sort, name, address FROM needs UNION SELECT sort, name, '' FROM requests"
    )
    return list(map(Need._make, rows))


async def retry_missing(db: Writer) -> None:
    """Queue again each mirrored file, and each address of something that claims still wait for."""
    await db.execute(
        """UPDATE urls SET lane = :lane, due = NULL
           WHERE lane IS NULL AND state <> 'ingested' AND id IN (
               SELECT url FROM requests AS r WHERE substr(address, 1, 5) = 'file:'
                  OR EXISTS (SELECT 1 FROM needs
                             WHERE sort = r.sort AND name = r.name AND digest = 0)
                     AND NOT EXISTS (SELECT 1 FROM definitions
                                     WHERE sort = r.sort AND name = r.name)
                  OR EXISTS (SELECT 1 FROM definitions WHERE sort = r.sort AND name = r.name
                             AND chosen = 1 AND substr(body, 1, :length) = :in_passing))""",
        **PASSING_MARK,
        lane=int(Lane.WANTED),
    )
