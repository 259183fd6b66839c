"""Arrange the visits that show whether a page has lost its main thing, or its host is in trouble.

A page whose answer lacked its main thing waits for a *witness*: another page of its host that is
served, later, with its own data. The host's latest such page is asked for at once. If it comes, the
first page is asked for again, and `crawl.read.evidence` lets that answer decide.

If the witness fails too, the host is in trouble, and the pages that waited start over once it has
recovered. Otherwise two outages with a good moment between them would pass for a removal.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from expose.page.subject import Subject
from expose.store.db.sql import Writer
from expose.store.frontier.jobs import Lane, Recheck

_WITNESSES = 500  # how many of a host's latest pages are searched for one with data of its own


class _Visit(NamedTuple):
    id: int
    subject: str
    is_ingested: bool  # it is from an archive, so it cannot be asked for
    at: int
    recheck: int | None = None
    is_missing: bool = False


async def arrange(db: Writer, hosts: Collection[int]) -> set[int]:
    """Call it once visits to these hosts are stored. Gives the hosts that got work."""
    rows = await db.rows(
        """SELECT id FROM hosts AS h WHERE id IN :hosts AND EXISTS (
               SELECT 1 FROM urls
               WHERE host = h.id AND unconfirmed IS NOT NULL AND missing IS NOT NULL)""",
        hosts=list(hosts),
    )
    return {host for (host,) in rows if await _arrange(db, host)}


async def start_over(db: Writer) -> None:
    """For the start of a run: that a host worked in an earlier one says nothing of it now."""
    await db.execute(
        """UPDATE urls SET recheck = NULL
           WHERE unconfirmed IS NOT NULL AND recheck IS NOT NULL AND state <> 'ingested'"""
    )


async def _arrange(db: Writer, host: int) -> bool:
    confirmed = await _latest_confirmed(db, host)
    pages = await _unconfirmed(db, host, before=confirmed[0].at if confirmed else 0)
    in_trouble = max((page.at for page in pages if page.recheck == Recheck.WITNESS), default=0)
    moving = await _still_redirecting(db, host, [page.id for page in pages])

    @cache
    def witness_for(subject: str, is_ingested: bool) -> _Visit | None:
        had = Subject.loads(subject)
        alike = (visit for visit in confirmed if visit.is_ingested == is_ingested)
        return next(
            (v for v in alike if Subject.loads(v.subject).is_more_than_template_of(had)), None
        )

    steps: dict[tuple[Recheck | None, Lane | None], list[int]] = defaultdict(list)
    for page in pages:
        if not page.is_missing or page.id in moving:
            continue
        witness = witness_for(page.subject, page.is_ingested)
        has_worked = witness and witness.at > page.at
        if page.recheck != Recheck.WAITS:
            if has_worked and not page.is_ingested:
                steps[None, Lane.REVISIT].append(page.id)
        elif has_worked:
            steps[Recheck.DECIDES, None if page.is_ingested else Lane.WANTED].append(page.id)
        elif page.is_ingested:
            continue
        elif witness and witness.at > in_trouble:
            steps[Recheck.WITNESS, Lane.WANTED].append(witness.id)
        else:
            steps[None, None].append(page.id)
    for (recheck, lane), ids in steps.items():
        queue = "" if lane is None else f", lane = {lane}, due = NULL"
        await db.execute(
            f"UPDATE urls SET recheck = {recheck or 'NULL'}{queue} WHERE id IN :ids", ids=ids
        )
    return any(lane is not None for _, lane in steps)


async def _latest_confirmed(db: Writer, host: int) -> list[_Visit]:
    rows = await db.rows(
        f"""SELECT id, subject, state = 'ingested', answered FROM urls
            WHERE host = :host AND subject IS NOT NULL AND unconfirmed IS NULL
              AND state IN ('done', 'ingested') ORDER BY answered DESC LIMIT {_WITNESSES}""",
        host=host,
    )
    return [_Visit(*row) for row in rows]


async def _unconfirmed(db: Writer, host: int, before: int) -> list[_Visit]:
    """Those that take part in a recheck, and those that were last found missing before then."""
    rows = await db.rows(
        """SELECT id, subject, state = 'ingested', coalesce(fetched, missing), recheck,
                  missing IS NOT NULL
           FROM urls WHERE host = :host AND unconfirmed IS NOT NULL AND lane + 0 IS NULL
             AND (recheck IS NOT NULL OR missing IS NOT NULL AND fetched < :before)""",
        host=host,
        before=before,
    )
    return [_Visit(*row) for row in rows]


async def _still_redirecting(db: Writer, host: int, ids: list[int]) -> set[int]:
    """Those whose redirects have not come to an end. They may yet lead back, with a cookie."""
    rows = await db.rows(
        """WITH RECURSIVE hop (start, target, lane) AS (
               SELECT id, target, lane FROM urls WHERE id IN :ids AND target IS NOT NULL
               UNION
               SELECT hop.start, u.target, u.lane FROM hop CROSS JOIN urls AS u
               WHERE u.url = hop.target AND u.role = 'page' AND u.host = :host
           )
           SELECT start FROM hop WHERE lane IS NOT NULL""",
        ids=ids,
        host=host,
    )
    return {start for (start,) in rows}
