"""Pages that redirect to one shared URL, which sets a cookie and redirects back.

That URL is one row, and so leads back to only one of the pages. Once a cookie has got that page,
the others are asked for again with it.
"""

from expose.model.formats.urls import origin_of
from expose.model.limits import REDIRECTS
from expose.store.db.sql import Batch, Writer
from expose.store.frontier.jobs import Job, Lane

_IS_HOP = "u.state = 'redirected' AND u.lane IS NULL AND u.role = 'page'"


async def share_cookies(db: Writer, visited: list[Job]) -> set[int]:
    """Queue the pages that these visits have found a cookie for. Gives the hosts that got work."""
    redirected = [job for job in visited if job.state == "redirected" and job.lane is None]
    opened = [job for job in visited if job.cookie and job.state == "done"]
    if not (redirected or opened):
        return set()
    woken = await _renew(db, [job for job in redirected if _has_expired(job)])
    starts = {job.id for job in redirected}
    starts.update(await _leading_to(db, [job.url for job in redirected + opened]))
    # A plain chain of redirects is no bounce: its last page was found by way of the hop before it.
    # Each try counts as a hop, so that pages cannot pass their cookies round for ever.
    rows = await db.rows(
        f"""WITH RECURSIVE hop (start, id, target) AS (
                SELECT u.id, u.id, u.target FROM urls AS u WHERE u.id IN :starts AND {_IS_HOP}
                UNION
                SELECT hop.start, u.id, u.target FROM hop CROSS JOIN urls AS u
                WHERE u.url = hop.target AND {_IS_HOP}
            )
            SELECT page.id, page.host, page.url, other.url, other.cookie
            FROM hop CROSS JOIN urls AS other CROSS JOIN urls AS page
            WHERE other.url = hop.target AND other.role = 'page' AND other.state = 'done'
              AND hop.id <> hop.start AND hop.id <> coalesce(other.via, 0)
              AND page.id = hop.start AND coalesce(page.cookie, '') <> other.cookie
              AND page.hops < {REDIRECTS.most - 2}""",
        starts=list(starts),
    )
    rows = [row for row in rows if origin_of(row[2]) == origin_of(row[3])]
    if rows:
        await db.execute(
            f"""UPDATE urls SET cookie = b.cookie, lane = {Lane.DISCOVERY}, due = NULL,
                    hops = hops + 1
                FROM :pages AS b WHERE urls.id = b.id""",
            pages=Batch("id int, cookie text", [(row[0], row[4]) for row in rows]),
        )
    return woken | {row[1] for row in rows}


def _has_expired(job: Job) -> bool:
    # Only a page has content, and the count of hops ends a round of pages that lead to each other.
    return bool(job.cookie) and job.content is not None and job.hops == 0


async def _renew(db: Writer, expired: list[Job]) -> set[int]:
    """These pages' cookies no longer work, so the URLs that they lead to are asked anew."""
    if not expired:
        return set()
    rows = await db.rows(
        f"""UPDATE urls AS u SET lane = {Lane.DISCOVERY}, due = NULL, hops = 1
            WHERE u.url IN :targets AND {_IS_HOP} RETURNING host""",
        targets=[job.target for job in expired],
    )
    return {host for (host,) in rows}


async def _leading_to(db: Writer, urls: list[str]) -> list[int]:
    rows = await db.rows(
        f"""WITH RECURSIVE hop (id, url) AS (
                SELECT u.id, u.url FROM urls AS u WHERE u.target IN :urls AND {_IS_HOP}
                UNION
                SELECT u.id, u.url FROM hop CROSS JOIN urls AS u
                WHERE u.target = hop.url AND {_IS_HOP}
            )
            SELECT id FROM hop""",
        urls=urls,
    )
    return [url for (url,) in rows]
