"""Who crawls which host. A host has one owner at a time, which is what keeps a fleet polite.

A lease lasts as long as its worker's row does. Every transaction of a worker starts by renewing
that row, so one that was taken for dead can commit nothing.
"""

from collections.abc import Collection
from typing import NamedTuple

from expose.store.db.sql import Batch, Writer, storable
from expose.store.frontier.jobs import Lane, RobotsFile

_QUEUED = "FROM urls WHERE host = h.id AND lane IS NOT NULL"
_STATE = "id int, name text, next_at int, gap int, failures int, reason text, backing_off int"
_ROBOTS = "url text, host text, body text, target text, error text, failures int, expires int"


class LeaseLostError(Exception):
    """Other workers took this one for dead, and now own its hosts."""


class HostState(NamedTuple):
    """The columns of `hosts` that its owner keeps."""

    id: int
    name: str
    next_at: int
    gap: int
    failures: int
    reason: str | None
    backing_off: int = 0


class Worker(NamedTuple):
    name: str
    is_daemon: bool
    expires: int


async def join(db: Writer, worker: str, lease: int, *, is_daemon: bool = False) -> None:
    await db.execute(
        """INSERT INTO workers (name, started, expires, is_daemon)
           VALUES (:worker, :now, :expires, :is_daemon)""",
        worker=worker,
        now=db.now(),
        expires=db.now() + lease,
        is_daemon=int(is_daemon),
    )


async def renew(
    db: Writer, worker: str, lease: int, pages: int, rejected_config: str | None = None
) -> None:
    if not await db.execute(
        """UPDATE workers SET expires = :expires, pages = :pages, rejected_config = :rejected
           WHERE name = :worker""",
        worker=worker,
        expires=db.now() + lease,
        pages=pages,
        rejected=rejected_config and storable(rejected_config),
    ):
        raise LeaseLostError


async def live_workers(db: Writer) -> list[Worker]:
    sql = "SELECT name, is_daemon = 1, expires FROM workers WHERE expires > :now ORDER BY started"
    return list(map(Worker._make, await db.rows(sql, now=db.now())))


async def leave(db: Writer, worker: str) -> None:
    await db.execute("DELETE FROM workers WHERE name = :worker", worker=worker)


async def remove_dead_workers(db: Writer, *, everyone: bool = False) -> None:
    """Free the hosts of dead workers."""
    await db.execute(
        f"""DELETE FROM workers WHERE name IN (
                SELECT name FROM workers WHERE expires < :before {db.skip_locked})""",
        before=2**62 if everyone else db.now(),
    )
    # A dead worker may have been in the middle of a request, so its hosts wait a whole delay.
    freed = await db.rows(
        f"""UPDATE hosts
            SET owner = NULL,
                next_at = CASE WHEN next_at > :now + gap THEN next_at ELSE :now + gap END
            WHERE id IN (SELECT id FROM hosts WHERE owner IS NOT NULL
                           AND owner NOT IN (SELECT name FROM workers) {db.skip_locked})
            RETURNING id""",
        now=db.now(),
    )
    await wake(db, [host for (host,) in freed])


async def fair_share(db: Writer) -> int | None:
    """How many hosts one worker should hold, or None if it is alone."""
    workers = await db.value("SELECT count(*) FROM workers")
    if workers < 2:
        return None
    ready = await db.value("SELECT count(*) FROM hosts WHERE due <= :now", now=db.now())
    return max(1, -(-int(ready) // int(workers)))


async def leader(db: Writer) -> str | None:
    """The worker that does the jobs of which a fleet needs just one."""
    name: str | None = await db.value("SELECT name FROM workers ORDER BY started, name LIMIT 1")
    return name


async def lease(
    db: Writer, worker: str, count: int, *, gap: int, by_cost: bool, only: str = "true"
) -> list[HostState]:
    """Take hosts that are ready: the cheapest, or else those that have waited longest."""
    ready = f"""SELECT id FROM hosts AS h WHERE due <= :now AND owner IS NULL AND {only}
                ORDER BY {"cost, due" if by_cost else "due"} LIMIT :count {db.skip_locked}"""
    rows = await db.rows(
        f"""UPDATE hosts SET owner = :worker, gap = CASE WHEN gap > :gap THEN gap ELSE :gap END
            WHERE id {db.among.format(ready)} RETURNING {", ".join(HostState._fields)}""",
        worker=worker,
        count=count,
        gap=gap,
        now=db.now(),
    )
    return list(map(HostState._make, rows))


async def owned(db: Writer, worker: str) -> set[int]:
    return {h for (h,) in await db.rows("SELECT id FROM hosts WHERE owner = :me", me=worker)}


async def save(db: Writer, states: list[HostState]) -> None:
    await db.update("hosts", Batch(_STATE, states))


async def release(db: Writer, worker: str, ids: list[int]) -> None:
    if ids:
        await db.execute(
            "UPDATE hosts SET owner = NULL WHERE id IN :ids AND owner = :me", ids=ids, me=worker
        )
        await wake(db, ids)


async def wake(db: Writer, ids: list[int] | None = None) -> None:
    """Work out from their queues when these free hosts are next due.

    With no ids, mend every host that has queued URLs and no due time, as a race can leave one.
    """
    if ids == []:
        return
    which = "id IN :ids" if ids else f"due IS NULL AND EXISTS (SELECT 1 {_QUEUED})"
    free = f"SELECT id FROM hosts AS h WHERE {which} AND owner IS NULL {db.skip_locked}"
    earliest = f"""CASE WHEN EXISTS (SELECT 1 {_QUEUED} AND coalesce(due, 0) <= :now)
                        THEN CASE WHEN h.due < :now AND h.due > h.next_at THEN h.due ELSE :now END
                        ELSE (SELECT min(due) {_QUEUED}) END"""
    costs = ", ".join(f"(SELECT min(cost + penalty) {_QUEUED} AND lane = {lane})" for lane in Lane)
    await db.execute(
        f"""UPDATE hosts AS h SET cost = coalesce({costs}, 0), due = (
                SELECT CASE WHEN e.at < h.next_at THEN h.next_at ELSE e.at END
                FROM (SELECT {earliest} AS at) AS e)
            WHERE id {db.among.format(free)}""",
        ids=ids,
        now=db.now(),
    )


def condition(lanes: Collection[Lane], offline: bool) -> str:
    """SQL for the hosts `h` that have work for a worker which serves these lanes."""
    tests = ["h.name = ''" if offline else "true"]  # mirrored files have no host
    if len(lanes) < len(Lane):  # the host may be due only for a lane that is left out
        ours = f"lane IN ({', '.join(map(str, lanes))}) AND coalesce(due, 0) < :now + 10000"
        tests.append(f"EXISTS (SELECT 1 {_QUEUED} AND {ours})")
    return " AND ".join(tests)


class NextHost(NamedTuple):
    host: str
    due: int
    reason: str | None  # None: it is only keeping the configured delay


async def next_host(db: Writer, only: str) -> NextHost | None:
    """The next host to be due. One that only keeps its delay goes before one that is held up."""
    rows = await db.rows(
        f"""SELECT name, due, reason FROM (
                SELECT name, due, CASE WHEN owner IS NOT NULL THEN NULL
                    WHEN due > next_at THEN (SELECT reason {_QUEUED} AND due = h.due LIMIT 1)
                    ELSE reason END AS reason
                FROM hosts AS h WHERE due IS NOT NULL AND {only}) AS waiting
            ORDER BY reason IS NOT NULL, due LIMIT 1""",
        now=db.now(),
    )
    return NextHost(*rows[0]) if rows else None


async def has_work_by(db: Writer, time: int) -> bool:
    """Whether any URL is being visited, or will be ready for a visit by then."""
    return bool(
        await db.value(
            """SELECT EXISTS (SELECT 1 FROM hosts WHERE due <= :time)
                   OR EXISTS (SELECT 1 FROM urls WHERE lane IS NULL AND due <= :time)""",
            time=time,
        )
    )


async def robots_files(db: Writer, hosts: list[str]) -> list[RobotsFile]:
    rows = await db.rows("SELECT * FROM robots WHERE host IN :hosts", hosts=hosts)
    return list(map(RobotsFile._make, rows))


async def save_robots(db: Writer, files: list[RobotsFile]) -> None:
    latest = {file.url: file._replace(body=file.body and storable(file.body)) for file in files}
    await db.upsert("robots", Batch(_ROBOTS, list(latest.values())), key="url")


async def next_turn(db: Writer, host: str) -> int:
    return await db.value("SELECT next_at FROM hosts WHERE name = :host", host=host) or 0
