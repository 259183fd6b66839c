"""The bytes of a SQLite repository for each claim, by what SQLite says of each table and index."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks.checks import require
from benchmarks.report import Measure
from expose.store.db import word_index

_SIZES = """
    SELECT coalesce(m.tbl_name, s.name), sum(s.pgsize)
    FROM dbstat AS s LEFT JOIN sqlite_schema AS m ON m.name = s.name GROUP BY 1"""
_FRONTIER = "urls", "hosts", "robots", "first_seen", "shapes", "outside_links"


def measures(name: str, database: Path) -> Iterator[Measure]:
    """Free pages count too: the first figure and the last three add up to the whole file."""
    with closing(sqlite3.connect(database)) as db:
        sizes = dict(db.execute(_SIZES))
        [(claims,)] = db.execute("SELECT count(*) FROM claims WHERE origin IS NULL")
    whole = database.stat().st_size
    require(whole >= sum(sizes.values()), "the repository is not all in its file")
    index = sum(size for table, size in sizes.items() if table.startswith(word_index.TABLE))
    frontier = sum(sizes[table] for table in _FRONTIER)
    records = sum(sizes[table] for table in ("page_records", "cells", "fields", "changes"))
    texts = sizes["page_texts"]
    rest = (whole - index - records - texts) / claims
    yield Measure(f"{name}: disk a claim, without records or words", rest, "bytes", at_most=200)
    yield Measure(f"{name}: of that, the frontier", frontier / claims, "bytes")
    yield Measure(f"{name}: the records", records / claims, "bytes")
    yield Measure(f"{name}: the main texts", texts / claims, "bytes")
    yield Measure(f"{name}: the text index", index / claims, "bytes")
