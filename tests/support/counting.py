"""Counts the work of a crawler that runs in this process, on SQLite."""

import re
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest.mock import patch

from aiosqlite import Connection

from expose.crawl.read.pool import ExtractorPool

_WRITE = re.compile(r"(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) (\w+)")
# A visit is written in its URL's row. The rest are written for each host, or once in a run.
VISIT_TABLES = {"urls", "hosts", "robots", "workers", "seeds", "requests", "meta"}
CLAIM_TABLES = {"claims", "claim_args", "terms", "predicates", "past_places", "word_index"}


@dataclass
class Work:
    parses: int = 0
    rows: Counter = field(default_factory=Counter)  # inserted, updated or deleted, by table


@contextmanager
def counting():
    work, read, execute = Work(), ExtractorPool.read, Connection.execute_fetchall

    async def counted_read(pool, request):
        work.parses += 1
        return await read(pool, request)

    async def counted_execute(db, sql, *values):
        before = db.total_changes
        rows = await execute(db, sql, *values)
        if changes := db.total_changes - before:
            work.rows[table[1] if (table := _WRITE.search(sql)) else sql] += changes
        return rows

    with (
        patch.object(ExtractorPool, "read", counted_read),
        patch.object(Connection, "execute_fetchall", counted_execute),
    ):
        yield work
