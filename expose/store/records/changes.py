"""The log of changes to records.

Rows are numbered and stored under the frontier's lock, which is held until the commit. So they
become visible in the order of their cursors, and a reader that resumes from one misses nothing.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from expose.model import schema_terms
from expose.page.cells import PARTS, Measure, Value
from expose.page.changes import Change, Version, changes_between
from expose.store.db import meta
from expose.store.db.sql import Batch, RepositoryReader, Row, Writer, storable
from expose.store.records.cells import Cells, CellSql, Test
from expose.store.records.rows import FieldKind, as_json, fields_from

Revisions = dict[int, tuple[Version | None, Version | None]]  # before and after, by source

_COLUMNS = """id int, at int, source int, categories text, change text, part text,
    field text, percent real, is_usual int, details text"""
_FIRST_BATCH, _LARGEST_BATCH = 64, 4_096


class Logged(NamedTuple):
    cursor: int
    at: int
    source: str
    change: Change


class Comparison(NamedTuple):
    column: str
    sign: str
    value: Value


class Wanted(NamedTuple):
    category: str | None
    fields: Sequence[str]  # `offers` stands for all of an offer's. Empty: the usual ones
    comparisons: Sequence[Comparison]
    source: int | None
    trust: tuple[str, Mapping[str, Any]]  # SQL with `{0}` for a row's alias, and its parameters


class Extent(NamedTuple):
    """How far the log reaches."""

    last: int  # cursor
    pruned: int  # the last cursor that was erased for its age
    since: int  # changes before this time are not kept. 0: all are


def changes_in(revisions: Revisions) -> list[tuple[int, Change]]:
    """Each with its source."""
    return [(s, change) for s, pair in revisions.items() for change in changes_between(*pair)]


async def append(db: Writer, changes: list[tuple[int, Change]]) -> None:
    """The caller holds the frontier's lock."""
    if not changes:
        return
    last = await last_cursor(db)
    at = max(db.now(), await db.value("SELECT max(at) FROM changes") or 0)
    rows = [(n, at, source, *_row(change)) for n, (source, change) in enumerate(changes, last + 1)]
    await db.append("changes", Batch(_COLUMNS, rows))
    await meta.write(db, "last change", last + len(rows))


async def last_cursor(db: Writer) -> int:
    return int(await db.value("SELECT value FROM meta WHERE name = 'last change'"))


def _row(it: Change) -> Row:
    part = it.part and storable(it.part)
    details = storable(as_json([it.old, it.new, it.fields]))
    categories = f" {' '.join(sorted(schema_terms.ancestors(*it.categories)))} "
    return categories, it.change, part, it.field, it.percent, int(it.is_usual), details


async def prune(db: Writer, before: int, up_to: int | None) -> None:
    """Erase the changes from before that time, but none that come after the cursor `up_to`."""
    rows = await db.rows(
        """SELECT id, at FROM changes WHERE at < :before AND id + 0 <= :up_to
           ORDER BY at DESC, id DESC LIMIT 1""",
        before=before,
        up_to=2**62 if up_to is None else up_to,
    )
    for cursor, at in rows:
        await db.execute("DELETE FROM changes WHERE id <= :cursor", cursor=cursor)
        await meta.write(db, "pruned changes", cursor)
        await meta.write(db, "changes since", at + 1)


def extent(reader: RepositoryReader) -> Extent:
    facts: dict[str, str] = dict(reader.rows("SELECT name, value FROM meta"))
    return Extent(
        *(int(facts[name]) for name in ("last change", "pruned changes", "changes since"))
    )


def cursor_before(reader: RepositoryReader, time: int) -> int:
    """The changes after this cursor are those made at that time or later."""
    sql = "SELECT id - 1 FROM changes WHERE at >= :time ORDER BY at, id LIMIT 1"
    with reader.by_index():
        found: int | None = reader.value(sql, time=time)
    return extent(reader).last if found is None else found


def batches(
    reader: RepositoryReader, cursors: range, wanted: Wanted, *, newest_first: bool
) -> Iterator[list[Logged]]:
    """The batches grow, so that a few rows cost little."""
    first, last, size = cursors.start, cursors.stop - 1, _FIRST_BATCH
    sql = CellSql(reader.dialect, wanted.trust[1])
    where = " AND ".join(["x.id BETWEEN :first AND :last", *_tests(wanted, sql)])
    while first <= last:
        with reader.by_index():
            rows = reader.rows(
                f"""SELECT x.id, x.at, (SELECT url FROM urls WHERE id = x.source), x.change,
                           x.categories, x.part, x.field, x.is_usual, x.details
                    FROM changes AS x WHERE {where}
                    ORDER BY x.id {"DESC" * newest_first} LIMIT {size:d}""",
                first=first,
                last=last,
                **sql.params,
            )
        yield list(map(_logged, rows))
        if len(rows) < size:
            return
        first, last = (first, rows[-1][0] - 1) if newest_first else (rows[-1][0] + 1, last)
        size = min(4 * size, _LARGEST_BATCH)


def _tests(wanted: Wanted, sql: CellSql) -> Iterator[str]:
    if wanted.fields:
        names = ", ".join(map(sql.bound, wanted.fields))
        tests = [
            f"x.field IN ({names})",
            *(f"x.field LIKE {sql.bound(f'{name}.%')}" for name in wanted.fields if name in PARTS),
        ]
        has_offers = any(name.partition(".")[0] == "offers" for name in wanted.fields)
        tests.append("x.field IS NULL" if has_offers else "x.field IS NULL AND x.part IS NULL")
        yield f"({' OR '.join(tests)})"
    else:
        yield "x.is_usual = 1" if wanted.source is None else "x.is_usual + 0 = 1"
    if wanted.category:
        yield f"x.categories LIKE {sql.bound(f'% {wanted.category} %')}"
    if wanted.source is not None:
        yield f"x.source = {wanted.source:d}"
    if trusted := wanted.trust[0]:
        yield trusted.format("x")
    for column, sign, value in wanted.comparisons:
        # The column is put in the form of a cell, so that it is compared as one is.
        key, text = ("x.percent", "''") if column == "percent" else ("0", f"x.{column}")
        cell = Cells(
            f"(SELECT 0 AS field, {key} AS key, {text} AS text)",
            {0: FieldKind(column, value.scale, "")},
        )
        holds = sql.holds(Test(cell, sign, value), "c")
        yield f"x.{column} IS NOT NULL AND (SELECT {holds} FROM {cell.table} AS c)"


def _logged(row: Row) -> Logged:
    cursor, at, source, kind, categories, part, field, is_usual, details = row
    old, new, fields = json.loads(details)
    what = part, field, Measure(*old), Measure(*new), bool(is_usual)
    return Logged(cursor, at, source, Change(kind, categories.split(), fields_from(fields), *what))
