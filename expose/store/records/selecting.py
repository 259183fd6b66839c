"""Choose, sort and count records by their cells, in SQL.

Neither database knows how many cells a field or a value has, so the order of each join is chosen
here: by trying the tests on their indexes, and starting from one that few rows meet.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from expose.model.terms import Plain
from expose.page.cells import Scale
from expose.store.db.sql import RepositoryReader, Row, listed
from expose.store.records.cells import Cells, CellSql, Order, Test
from expose.store.records.rows import value_of

_FEW = 1_000  # rows; a test that no more meet is where a selection starts
_SCALES: tuple[Scale, ...] = "number", "date", "truth", "text"  # in the order of a sort
_TEMPORARY = count()


class Rows:
    """Some records, each known by a number, which is the `source` of its cells.

    `table` has a row `u` for each, with its number as `id`, and is in the order of `u.url`. Each
    record has one of the cells in `each`. `visible` is the test that a record is trusted, with
    `{0}` for the alias of a row that has its `source`.
    """

    def __init__(
        self,
        reader: RepositoryReader,
        table: str,
        each: Cells,
        visible: str = "",
        params: Mapping[str, Any] = {},
    ) -> None:
        self._reader = reader
        self._table = table
        self._each = Test(each)
        self._visible = visible or "TRUE"
        self._sql = CellSql(reader.dialect, params)
        self._kept: tuple[str, int] | None = None  # a query for all these rows, and their number

    def ordered(
        self, tests: Sequence[Test], orders: Sequence[Order], most: int | None
    ) -> list[int]:
        """Those that meet all the tests. Rows that sort as equals keep the table's order."""
        is_few = self._kept and self._kept[1] <= _FEW
        start = self._kept[0] if self._kept and is_few else self._few([*tests, self._each])
        ranks = [self._ranks(order.cells) for order in orders]
        if start is None and orders and most:
            start = self._shortlist(tests, orders[0], ranks[0], most)
        joins, keys = "", []
        for number, (order, rank) in enumerate(zip(orders, ranks, strict=True)):
            cell = f"o{number}"
            joins += f""" LEFT JOIN {order.cells.table} AS {cell} ON {cell}.source = u.id
                          AND {cell}.field IN {listed(order.cells.kinds)} AND {cell}.place = 0"""
            keys += self._sql.sort_keys(order, rank, cell)
        where = self._meeting([*tests, self._each], "u.id")
        limit = "" if most is None else f"LIMIT {most:d}"
        rows = self._rows(
            f"""SELECT u.id FROM {self._table} AS u {joins}
                WHERE {where} {f"AND u.id IN ({start})" if start else ""}
                ORDER BY {", ".join([*keys, "u.url"])} {limit}"""
        )
        return [row for (row,) in rows]

    def narrowed(self, tests: Sequence[Test]) -> "Rows":
        """Those that meet the tests, noted once so that each count need not try them again."""
        if not tests and self._visible == "TRUE":
            return self
        first, *others = sorted([*tests, self._each], key=lambda test: not test.cells.has_keys)
        if start := self._few([first, *others]):
            others.append(first)
        else:  # a record that has a cell of this category is one of these
            start, others = self._sources(first), [t for t in others if t is not self._each]
        kept = f"kept{next(_TEMPORARY)}"
        whole = "INTEGER" if self._reader.dialect == "sqlite" else "BIGINT"  # SQLite's fastest key
        self._reader.execute(f"CREATE TEMPORARY TABLE {kept} (source {whole} PRIMARY KEY)")
        size = self._reader.execute(
            f"""INSERT INTO {kept} SELECT m.source FROM ({start}) AS m
                WHERE {self._meeting(others, "m.source")} ORDER BY 1 ON CONFLICT DO NOTHING""",
            **self._sql.params,
        )
        among = f"{{0}}.source + 0 IN (SELECT source FROM {kept})"
        rows = Rows(self._reader, self._table, self._each.cells, among)
        rows._kept = f"SELECT source FROM {kept}", size
        return rows

    def count(self, *tests: Test) -> int:
        """Of the rows in which one value meets all these tests of one field."""
        if self._kept and not tests:
            return self._kept[1]
        tests = tests or (self._each,)
        holds, held_before = (
            " AND ".join(self._sql.holds(test, cell, by_key=cell == "c") for test in tests)
            for cell in "ce"
        )
        table = tests[0].cells.table
        # A row has one first value, and few rows have more, so only those need to be told apart.
        [(number,)] = self._rows(
            f"""SELECT count(*) FROM {table} AS c WHERE {holds} AND {self._visible.format("c")}
                AND (c.place = 0 OR (SELECT 1 FROM {table} AS e WHERE e.source = c.source
                                     AND e.place < c.place AND {held_before} LIMIT 1) IS NULL)"""
        )
        return int(number)

    def any(self, cells: Cells) -> bool:
        """Whether any row has a value there."""
        return bool(
            self._rows(f"{self._sources(Test(cells))} AND {self._visible.format('c')} LIMIT 1")
        )

    def not_comparable(self, test: Test) -> tuple[int, Plain]:
        """How many rows have values, but none on the scale of the test; and one of those values."""
        cells, own = test.cells, test.cells.ids(test.value.scale, test.value.unit)
        found = f"""FROM {cells.table} AS c
            WHERE c.field IN {listed(cells.kinds.keys() - own)} AND c.place = 0
              AND {self._visible.format("c")} AND NOT EXISTS (
                SELECT 1 FROM {cells.table} WHERE source = c.source AND field IN {listed(own)})"""
        for field, text in self._rows(f"SELECT c.field, c.text {found} LIMIT 1"):
            _, scale, unit = cells.kinds[field]
            example = f"{text} {unit}" if unit else value_of(text, scale)
            return self._rows(f"SELECT count(*) {found}")[0][0], example
        return 0, ""

    def commonest(self, cells: Cells, most: int) -> tuple[list[tuple[Plain, int]], int]:
        """The values that most rows have, each with its count; and how many others there are."""
        rows = self._rows(
            f"""SELECT (SELECT text FROM {cells.table} WHERE (field, key) = (t.id, t.key) LIMIT 1),
                       id, n, keys FROM (
                SELECT min(field) AS id, key, sum(n) AS n, count(*) OVER () AS keys FROM (
                    SELECT c.field, c.key, count(*) AS n FROM {cells.table} AS c
                    WHERE c.field IN {listed(cells.kinds)} AND c.key IS NOT NULL
                      AND {self._visible.format("c")} GROUP BY c.field, c.key) AS of_each_kind
                GROUP BY key ORDER BY 3 DESC, key LIMIT {most:d}) AS t"""
        )
        found = [(value_of(text, cells.kinds[field].scale), int(n)) for text, field, n, _ in rows]
        return found, rows[0][3] - len(rows) if rows else 0

    def quantiles(self, cells: Cells, scale: Scale, parts: int, every: int) -> list[float]:
        """Where each equal part of a scale's values starts, judged by one row in `every`."""
        rows = self._rows(
            f"""SELECT min(key) FROM (
                    SELECT key, ntile({parts:d}) OVER (ORDER BY key) AS part FROM {cells.table}
                    WHERE field IN {listed(cells.ids(scale))} AND place = 0
                      AND source % {every:d} = 0) AS sample
                GROUP BY part ORDER BY part"""
        )
        return [key for (key,) in rows]

    def _few(self, tests: Sequence[Test]) -> str | None:
        """A query for the rows that meet one of the tests, if an index finds that those are few."""
        for test in tests:
            if test.cells.has_keys and test.sign not in ("~", "!="):
                sources = self._sources(test)
                [(number,)] = self._rows(
                    f"SELECT count(*) FROM ({sources} LIMIT {_FEW + 1}) AS few"
                )
                if number <= _FEW:
                    return sources
        return None

    def _shortlist(
        self, tests: Sequence[Test], order: Order, ranks: list[list[int]], most: int
    ) -> str | None:
        """A query for rows among which the first are. Of amounts, it reads one end of an index."""
        cells, selects = order.cells, []
        direction, sign, last = ("DESC", ">=", "min") if order.descending else ("", "<=", "max")
        for ids in ranks if cells.has_keys else ():
            is_text = cells.kinds[ids[0]].scale == "text"
            value, found = self._sql.folded("o.text") if is_text else "o.key", 0
            for field in ids:
                firsts = f"FROM {cells.table} AS o WHERE o.field = {field:d} AND o.place = 0"
                [(number, bound)] = self._rows(
                    f"""SELECT count(*), {last}(value) FROM (
                            SELECT {value} AS value {firsts} AND {self._meeting(tests, "o.source")}
                            ORDER BY 1 {direction} LIMIT {most:d}) AS best"""
                )
                if number:
                    selects.append(
                        f"SELECT o.source {firsts} AND {value} {sign} {self._sql.bound(bound)}"
                    )
                found += number
            if (most := most - found) <= 0:
                return " UNION ALL ".join(selects)
        return None

    def _ranks(self, cells: Cells) -> list[list[int]]:
        """The kinds of cell that sort together, in order: by currency, the commonest first."""
        groups: dict[tuple[Scale, str], list[int]] = {}
        currencies = {kind.unit for kind in cells.kinds.values() if kind.unit.isalpha()}
        for id, (_, scale, unit) in cells.kinds.items():
            # If only one currency is named, the amounts that name none are taken to be in it.
            groups.setdefault((scale, unit if len(currencies) > 1 else ""), []).append(id)
        sizes = Counter[tuple[Scale, str]]()
        for group, ids in groups.items() if len(currencies) > 1 else ():
            sizes[group] = self.count(Test(Cells(cells.table, {i: cells.kinds[i] for i in ids})))
        ranked = sorted(groups, key=lambda g: (_SCALES.index(g[0]), -sizes[g], not g[1], g[1]))
        return [groups[group] for group in ranked]

    def _sources(self, test: Test) -> str:
        return f"SELECT c.source FROM {test.cells.table} AS c WHERE {self._sql.holds(test, 'c')}"

    def _meeting(self, tests: Iterable[Test], row: str) -> str:
        """The test that a row meets them all. No planner turns a scalar query into a join."""
        parts = [
            f"""(SELECT 1 FROM {test.cells.table} AS c WHERE c.source = {row}
                 AND {self._sql.holds(test, "c", by_key=False)} LIMIT 1) = 1"""
            for test in tests
        ]
        return " AND ".join([self._visible.replace("{0}.source", row), *parts])

    def _rows(self, sql: str) -> list[Row]:
        return self._reader.rows(sql, **self._sql.params)
