"""The URLs: which are known, which are queued, and at what cost.

A URL leaves the queue only in the transaction that stores what became of it, so a crawler that is
killed loses no URL and repeats nothing but the visits that were under way.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from expose.model.formats.urls import host_of
from expose.store.db.sql import Batch, Row, Writer
from expose.store.frontier.jobs import (
    COLUMNS,
    JOB_COLUMNS,
    VISITED,
    Candidate,
    Job,
    Lane,
    Postponement,
    Request,
    Sitemap,
)

_CANDIDATE = (
    "url text, role text, host int, state text, reason text, lane int, cost real, depth int, "
    "via int, streak int, sitemap int, hops int, cookie text, trap int"
)
_UNVISITED = "new", "excluded", "ingested"
_VISITED = COLUMNS[VISITED]
_TEXT = {"state", "reason", "cookie", "target", "etag", "modified", "rendered", "subject"}
FORGET_VALIDATORS = "etag = NULL, modified = NULL, body = NULL"
READMIT = "state = CASE WHEN state = 'excluded' THEN 'new' ELSE state END, reason = NULL, trap = 0"


def bounds_of(prefix: str) -> dict[str, str]:
    """The `start` and `stop` of the URLs under a prefix. A stored URL is in ASCII."""
    return {"start": prefix, "stop": f"{prefix}\x7f"}


async def add(db: Writer, found: Iterable[Candidate]) -> dict[int, float]:
    """Record URLs, and lower the cost of unvisited ones. Gives each host's cheapest queued one.

    The caller holds the frontier's lock.
    """
    candidates = _merged(found)
    if not candidates:
        return {}
    names = [host_of(candidate.url) for candidate in candidates]
    hosts = await _host_ids(db, set(names))
    sql = "SELECT url, role, state FROM urls WHERE url IN :urls"
    states = {row[:2]: row[2] for row in await db.rows(sql, urls=[c.url for c in candidates])}
    cheapest: dict[int, float] = {}
    new, unvisited, with_cookies = [], [], []
    for c, name in zip(candidates, names, strict=True):
        host = hosts[name]
        lane = None if c.refusal else Lane.DISCOVERY if c.role == "page" else Lane.WANTED
        state = "excluded" if c.refusal else "new"
        path = c.cost, c.depth, c.via, c.streak, c.sitemap, c.hops
        row = c.url, c.role, host, state, c.refusal, lane, *path, c.cookie, c.trap
        if (known := states.get(c[:2])) is None:
            new.append(row)
        elif known in _UNVISITED:
            unvisited.append(row)
        if known and c.cookie and not c.refusal:
            with_cookies.append(row)
        if not c.refusal and c.cost < cheapest.get(host, float("inf")):
            cheapest[host] = c.cost
    if new:
        await db.append("urls", Batch(_CANDIDATE, new))
    if unvisited:
        await _improve(db, unvisited)
    if with_cookies:
        await _retry_with_cookies(db, with_cookies)
    return cheapest


def _merged(found: Iterable[Candidate]) -> list[Candidate]:
    """The best path to each URL. The order is kept, since it breaks ties in the queue."""
    best: dict[tuple[str, str], Candidate] = {}
    for new in found:
        if old := best.get(new[:2]):
            better = min(old, new, key=lambda c: (c.refusal is not None, not c.cookie, c.cost))
            new = better._replace(
                depth=min(old.depth, new.depth), sitemap=old.sitemap | new.sitemap
            )
        best[new[:2]] = new
    return list(best.values())


async def is_empty(db: Writer) -> bool:
    return not await db.value("SELECT 1 FROM urls LIMIT 1")


async def _host_ids(db: Writer, names: set[str]) -> dict[str, int]:
    find = "SELECT name, id FROM hosts WHERE name IN :names"
    ids = await db.mapping(find, names=list(names))
    if missing := sorted(names - ids.keys()):
        await db.insert("hosts", Batch("name text", [(name,) for name in missing]))
        ids.update(await db.rows(find, names=missing))
    return ids


async def _improve(db: Writer, rows: Sequence[Row]) -> None:
    """Give unvisited URLs their better paths, and queue those that the new path lets in."""
    await db.execute(  # a guess at a sitemap is made once, or again after a passing fault
        f"""UPDATE urls AS u SET
               via = CASE WHEN c.cost < u.cost THEN c.via ELSE u.via END,
               cost = CASE WHEN c.cost < u.cost THEN c.cost ELSE u.cost END,
               depth = CASE WHEN c.depth < u.depth THEN c.depth ELSE u.depth END,
               sitemap = u.sitemap | c.sitemap,
               state = CASE WHEN c.lane IS NULL THEN u.state ELSE 'new' END,
               reason = CASE WHEN c.lane IS NULL OR u.lane IS NOT NULL THEN u.reason END,
               trap = CASE WHEN c.lane IS NULL THEN u.trap ELSE 0 END,
               lane = coalesce(u.lane, c.lane)
           FROM :batch AS c
           WHERE u.url = c.url AND u.role = c.role AND u.state IN {_UNVISITED}
             AND (c.cost < u.cost OR c.depth < u.depth OR c.sitemap > u.sitemap
                  OR u.lane IS NULL AND c.lane IS NOT NULL)
             AND (c.sitemap <> {Sitemap.GUESSED} OR u.failures > 0)""",
        batch=Batch(_CANDIDATE, rows),
    )


async def _retry_with_cookies(db: Writer, rows: Sequence[Row]) -> None:
    """A URL that redirected because a cookie was missing is tried again once that cookie is set."""
    await db.execute(
        """UPDATE urls AS u
           SET lane = coalesce(u.lane, c.lane), due = NULL, hops = c.hops, cookie = c.cookie
           FROM :batch AS c
           WHERE u.url = c.url AND u.role = c.role AND u.state IN ('new', 'redirected')
             AND coalesce(u.cookie, '') <> c.cookie""",
        batch=Batch(_CANDIDATE, rows),
    )


async def record(db: Writer, jobs: list[Job]) -> None:
    """Store what visits found out about their URLs."""
    if not jobs:
        return
    columns = ", ".join(f"{name} {'text' if name in _TEXT else 'int'}" for name in _VISITED)
    await count_pages(db, [(job.id, job.counted) for job in jobs])
    rows = [(job.id, *tuple(job)[VISITED]) for job in jobs]
    await db.update("urls", Batch(f"id int, {columns}", rows))
    if robots_files := [job.id for job in jobs if job.role == "robots" and job.lane is None]:
        await db.execute("DELETE FROM urls WHERE id IN :ids", ids=robots_files)


async def record_subjects(db: Writer, subjects: dict[int, str | None]) -> None:
    """Store the one thing that a URL's row learns when its page is understood with no visit."""
    await db.update("urls", Batch("id int, subject text", list(subjects.items())))


async def count_pages(db: Writer, counted: list[tuple[int, int]]) -> None:
    """Bring `hosts.pages` in step with the `counted` flags that these URLs are about to get."""
    await db.execute(
        """UPDATE hosts SET pages = pages + d.more
           FROM (SELECT u.host, sum(b.counted - u.counted) AS more
                 FROM :counted AS b CROSS JOIN urls AS u WHERE u.id = b.id GROUP BY u.host) AS d
           WHERE hosts.id = d.host AND d.more <> 0""",
        counted=Batch("id int, counted int", counted),
    )


async def redirect_loops(db: Writer, ids: list[int]) -> list[Row]:
    """The id and URL of each of these that redirects round to itself."""
    return await db.rows(
        """WITH RECURSIVE hop (start, role, target) AS (
               SELECT id, role, target FROM urls WHERE id IN :ids
               UNION
               SELECT hop.start, u.role, u.target FROM hop CROSS JOIN urls AS u
               WHERE u.url = hop.target AND u.role = hop.role AND u.lane IS NULL
           )
           SELECT u.id, u.url FROM hop CROSS JOIN urls AS u
           WHERE u.id = hop.start AND u.url = hop.target""",
        ids=ids,
    )


async def postpone(db: Writer, postponement: Postponement) -> None:
    await db.execute(
        """UPDATE urls SET due = :until, reason = :reason,
               unconfirmed = CASE WHEN subject IS NOT NULL THEN coalesce(unconfirmed, :now) END
           WHERE host = :host AND lane IS NOT NULL AND role <> 'robots'
             AND substr(url, 1, length(:prefix)) = :prefix""",
        now=db.now(),
        prefix=f"{postponement.origin}/",
        **postponement._asdict(),
    )


async def cheapest(db: Writer, sizes: dict[int, int], lanes: Collection[Lane]) -> list[Job]:
    """For each host, that many of the cheapest URLs that are ready in each lane."""
    top = db.among.format(
        """SELECT id FROM urls WHERE host = w.host AND lane = w.lane AND coalesce(due, 0) <= :now
           ORDER BY cost + penalty, id LIMIT :size"""
    )
    hosts_by_size = defaultdict(list)
    for host, size in sizes.items():
        hosts_by_size[size].append(host)
    rows = []
    for size, hosts in hosts_by_size.items():
        rows += await db.rows(
            f"SELECT {JOB_COLUMNS} FROM :wanted AS w CROSS JOIN urls AS u WHERE u.id {top}",
            wanted=Batch("host int, lane int", [(host, lane) for host in hosts for lane in lanes]),
            size=size,
            now=db.now(),
        )
    return await _with_requests(db, rows)


async def by_id(db: Writer, ids: list[int]) -> list[Job]:
    rows = await db.rows(f"SELECT {JOB_COLUMNS} FROM urls AS u WHERE u.id IN :ids", ids=ids)
    return await _with_requests(db, rows)


async def for_ingest(db: Writer, urls: list[str]) -> dict[str, Job]:
    """The rows of saved pages, which are made if need be, and never queued."""
    await db.lock("frontier")
    hosts = await _host_ids(db, set(map(host_of, urls)))
    await db.insert(
        "urls",
        Batch(
            "url text, role text, host int, state text, cost real, depth int",
            [(url, "page", hosts[host_of(url)], "ingested", 0, 0) for url in urls],
        ),
    )
    rows = await db.rows(
        f"SELECT {JOB_COLUMNS} FROM urls AS u WHERE u.url IN :urls AND u.role = 'page'", urls=urls
    )
    return {job.url: job._replace(is_saved=True) for job in await _with_requests(db, rows)}


async def _with_requests(db: Writer, rows: list[Row]) -> list[Job]:
    jobs = [Job(*row) for row in rows]
    # A 304 would leave nothing for the newer extractor to read.
    jobs = [job._replace(etag=None, modified=None) if job.needs_upgrade else job for job in jobs]
    wanted = [job.id for job in jobs if job.wanted]
    if not wanted:
        return jobs
    requests = defaultdict(list)
    for url, *request in await db.rows(
        "SELECT url, sort, name, address, chain FROM requests WHERE url IN :ids", ids=wanted
    ):
        requests[url].append(Request(*request))
    return [job._replace(requests=tuple(requests[job.id])) if job.wanted else job for job in jobs]
