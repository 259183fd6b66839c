"""What the crawl is doing, and what it has just done. Every list is short."""

import time
from typing import Any, NamedTuple

from expose.model.formats.units import write_time
from expose.store.claims.instances import records_of
from expose.store.claims.listings import Change, Record
from expose.store.db.sql import RepositoryReader


def hosts(reader: RepositoryReader, most: int) -> list[dict[str, Any]]:
    """The hosts with the longest queues, then those with the most pages."""
    rows = reader.rows(
        """SELECT h.name, h.pages, coalesce(q.n, 0), h.next_at, h.reason FROM hosts AS h
           LEFT JOIN (SELECT host, count(*) AS n FROM urls WHERE lane IS NOT NULL GROUP BY host)
               AS q ON q.host = h.id
           WHERE h.pages > 0 OR q.n > 0 ORDER BY 3 DESC, 2 DESC, 1 LIMIT :most""",
        most=most,
    )
    now = time.time() * 1000
    return [
        {
            "host": name or "(files)",
            "pages": pages,
            "queued": queued,
            "next_request": write_time(next_at) if next_at > now else None,
            "reason": reason if next_at > now else None,
        }
        for name, pages, queued, next_at, reason in rows
    ]


class Worker(NamedTuple):
    name: str
    started: int
    pages: int
    hosts: int
    rejected_config: str | None  # why it refused its last reload


def workers(reader: RepositoryReader) -> list[Worker]:
    """The crawlers that are running, oldest first."""
    rows = reader.rows(
        """SELECT name, started, pages, (SELECT count(*) FROM hosts WHERE owner = w.name),
                  rejected_config
           FROM workers AS w WHERE expires > :now ORDER BY started""",
        now=time.time_ns() // 1_000_000,
    )
    return list(map(Worker._make, rows))


def recent_changes(reader: RepositoryReader, sources: int, each: int) -> list[Change]:
    """The last few changes of each of the sources that changed last, newest first."""
    latest = reader.rows(
        "SELECT id FROM urls WHERE changed IS NOT NULL ORDER BY changed DESC LIMIT :n", n=sources
    )
    last_claims = """SELECT id FROM claims WHERE source = :source AND origin IS NULL
                     ORDER BY coalesce(withdrawn, added) DESC, id LIMIT :each"""
    claims = [c for (s,) in latest for (c,) in reader.rows(last_claims, source=s, each=each)]
    changes = (history(record)[-1] for record in records_of(reader, claims))
    return sorted(changes, key=lambda change: -change.at)


def history(record: Record) -> list[Change]:
    claim, added, withdrawn = record
    last = [Change(claim, "withdrawn", withdrawn)] if withdrawn else []
    return [Change(claim, "added", added), *last]
