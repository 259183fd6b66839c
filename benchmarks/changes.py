"""Ten changes after a cursor, in a log of a million against one of ten thousand; and what an
unchanged refresh writes.

A small shop is crawled twice with new prices, and its rows are then repeated to fill the log. Each
cursor is at the same place in that cycle, so both logs have the same rows after it.
"""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import expose
from benchmarks.checks import require
from benchmarks.report import Measure, Options
from benchmarks.stored import product
from expose.crawl.operations.maintenance import copy
from expose.store.database import open_writer
from expose.store.db import meta
from expose.store.db.blocking import run_blocking
from tests.support.counting import VISIT_TABLES, counting
from tests.support.lab import Lab
from tests.support.markup import links
from tests.support.postgres import running_postgres
from tests.support.records import block
from tests.support.web import Web

_PAGES = 200
_CYCLE = 2 * _PAGES  # rows: each page is added, and then its price changes
_REPEATS = 101
_QUESTIONS = {
    "Ten changes": {},
    "Ten falls of red things": {"where": ["percent <= -10", "color = Red"]},
}


def run(options: Options) -> Iterator[Measure | str]:
    sizes = (2_000, 20_000) if options.quick else (10_000, 1_000_000)
    with TemporaryDirectory() as folder, Web() as web, running_postgres() as postgres:
        lab = Lab(Path(folder) / "shop.db").set(ontologies={"fetch": "never"})
        lab.set(standing=[{"name": "all", "changes": "schema.Product"}])
        site = web.site(_shop("48.00"))
        lab.crawl(site.url())
        site.pages |= _shop("42.00")
        lab.refresh()
        require(len(list(lab.open().changes("schema.Product"))) == _CYCLE, "changes are missing")

        site.pages |= _shop("42.00", "<!-- new bytes, so that each page is read again -->")
        with counting() as work:
            lab.refresh()
        require(work.parses > _PAGES and work.rows["urls"] > _PAGES, "the pages were not read")
        others = sum(rows for table, rows in work.rows.items() if table not in VISIT_TABLES)
        yield f"  A refresh of {_PAGES} unchanged pages writes these rows: {dict(+work.rows)}"
        yield Measure("Rows that it writes besides those of its visits", others, "", at_most=0)

        for database, logs in {
            "SQLite": [f"{folder}/{size}.db" for size in sizes],
            "PostgreSQL": [postgres.new_location() for _ in sizes],
        }.items():
            for log, size in zip(logs, sizes, strict=True):
                copy(lab.location, log)
                run_blocking(_fill(log, size))
            for name, question in _QUESTIONS.items():
                ask = partial(_ten_after_the_middle, question)
                rounds = [list(map(ask, logs, sizes)) for _ in range(_REPEATS)]
                few, many = (1000 * median(times) for times in zip(*rounds, strict=True))
                yield f"  {few:.2f} ms of {sizes[0]:,}, and {many:.2f} ms of {sizes[1]:,}"
                yield Measure(
                    f"{name}, on {database}: large against small", many / few, at_most=1.2
                )


def _shop(price: str, more: str = "") -> dict[str, str]:
    things = {f"/{number}": product(number) for number in range(_PAGES)}
    pages = {
        path: block(thing | {"offers": thing["offers"] | {"price": price}}) + more
        for path, thing in things.items()
    }
    return pages | {"/": links(*pages) + more}


async def _fill(log: str, size: int) -> None:
    columns = "source, categories, change, part, field, percent, is_usual, details"
    async with open_writer(log) as db, db.transaction():
        while (last := await db.value("SELECT max(id) FROM changes")) < size:
            await db.execute(
                f"""INSERT INTO changes (id, at, {columns})
                    SELECT id + {last}, (SELECT max(at) FROM changes) + id, {columns}
                    FROM changes WHERE id + {last} <= {size}"""
            )
        await meta.write(db, "last change", size)


def _ten_after_the_middle(question: dict, log: str, size: int) -> float:
    """From Python, with the opening of the repository."""
    cursor, started = size // 2 // _CYCLE * _CYCLE, time.perf_counter()
    rows = list(expose.open(log).changes("schema.Product", after=cursor, limit=10, **question))
    seconds = time.perf_counter() - started
    require(len(rows) == 10 and rows[0]["cursor"] > cursor, "the rows are not the ten asked for")
    return seconds
