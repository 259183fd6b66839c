"""Choose, sort and count records by their cells, in SQL.

Neither database knows how many cells a field or a value has, so the order of each join is chosen
here: by trying the tests on their indexes, and starting from one that few rows meet.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import Any, NamedTuple

from expose.model.terms import Plain
from expose.page.cells import Scale, Value
from expose.store.db.sql import Reader, listed, storable
from expose.store.records.rows import FieldKind, key_of, value_of

_FEW = 1_000  # rows; a test that no more meet is where a selection starts
_SCALES: tuple[Scale, ...] = "number", "date", "truth", "text"  # in the order of a sort
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_SECONDS_IN_A_DAY = 86_400
_TEMPORARY = count()


class Cells(NamedTuple):
    """Where one field's cells are."""

    table: str  # or a query, with the columns of the table `cells`
    kinds: Mapping[int, FieldKind]  # by the ids in its column `field`

    @property
    def has_keys(self) -> bool:
        """A query gives no digests of its texts, and has no index."""
        return not self.table.startswith("(")

    def ids(self, scale: Scale, unit: str = "") -> list[int]:
        kinds = self.kinds.items()
        return [id for id, kind in kinds if kind.scale == scale and unit in ("", kind.unit)]


class Test(NamedTuple):
    """A record meets it if any of the cell's values does. With no sign, if there is any value."""

    cells: Cells
    sign: str = ""
    value: Value = Value("", "text", 0, "")


class Order(NamedTuple):
    cells: Cells
    descending: bool


class Rows:
    """Some records, each known by a number, which is the `source` of its cells.

    `table` has a row `u` for each, with its number as `id`, and is in the order of `u.url`. `tests`
    leave out other categories, and `visible` the records that are not trusted, with `{0}` for the
    alias of a cell.
    """

    def __init__(
        self,
        reader: Reader,
        table: str,
        tests: Sequence[Test],
        visible: str = "",
        params: Mapping[str, Any] = {},
    ) -> None:
        self._reader = reader
        self._table = table
        self._tests = tests
        self._visible = visible
        self._params = dict(params)
        self._kept = ""  # a table of the rows that meet the tests, if `narrowed` has made one

    def ordered(
        self, tests: Sequence[Test], orders: Sequence[Order], most: int | None
    ) -> list[int]:
        """Those that meet all the tests. Rows that the orders leave equal are in the table's order."""
        tests = [*tests, *self._tests]
        start = self._few(tests)
        ranks = [self._ranks(order.cells) for order in orders]
        if start is None and orders and most:
            start = self._shortlist(tests, orders[0], ranks[0], most)
        joins, keys = "", []
        for number, (order, rank) in enumerate(zip(orders, ranks, strict=True)):
            cell = f"o{number}"
            joins += f""" LEFT JOIN {order.cells.table} AS {cell} ON {cell}.source = u.id
                          AND {cell}.field IN {listed(order.cells.kinds)} AND {cell}.place = 0"""
            keys += _sort_keys(cell, order, rank)
        where = self._meeting(tests, "u.id") + (f" AND u.id IN ({start})" if start else "")
        sql = f"""SELECT u.id FROM {self._table} AS u {joins} WHERE {where}
                  ORDER BY {", ".join([*keys, "u.url"])} {"" if most is None else f"LIMIT {most:d}"}"""
        return [row for (row,) in self._reader.rows(sql, **self._params)]

    def narrowed(self, tests: Sequence[Test]) -> "Rows":
        """Those that meet the tests, noted once so that each count need not try them again."""
        if not tests and not self._visible:
            return self
        tests = [*tests, *self._tests]
        start = self._few(tests)
        first = next(
            (test for test in tests if test.cells.has_keys and test.sign in "=<=>="), tests[-1]
        )
        others = [test for test in tests if start or test is not first]
        rows = Rows(self._reader, self._table, self._tests)
        rows._kept = f"kept{next(_TEMPORARY)}"
        whole = "INTEGER" if self._reader.dialect == "sqlite" else "BIGINT"  # SQLite's fastest key
        self._reader.execute(f"CREATE TEMPORARY TABLE {rows._kept} (source {whole} PRIMARY KEY)")
        self._reader.execute(
            f"""INSERT INTO {rows._kept}
                SELECT m.source FROM ({start or self._sources(first)}) AS m
                WHERE {self._meeting(others, "m.source")} ON CONFLICT DO NOTHING""",
            **self._params,
        )
        return rows

    def count(self, *tests: Test) -> int:
        """Of the rows in which one value meets all these tests of one field."""
        cells = (tests or self._tests)[0].cells
        where, earlier = (
            " AND ".join(self._holds(t, cell, by_key=cell == "c") for t in tests or self._tests[:1])
            for cell in "ce"
        )
        # A row has one first value, and few rows have more, so only those need to be told apart.
        sql = f"""SELECT count(*) FROM {cells.table} AS c WHERE {where} AND {self._among("c")}
                  AND (c.place = 0 OR NOT EXISTS (
                      SELECT 1 FROM {cells.table} AS e WHERE e.source = c.source
                      AND e.place < c.place AND {earlier}))"""
        return int(self._reader.value(sql, **self._params))

    def any(self, cells: Cells) -> bool:
        """Whether any row has a value there."""
        sql = f"{self._sources(Test(cells))} AND {self._among('c')} LIMIT 1"
        return bool(self._reader.rows(sql, **self._params))

    def not_comparable(self, test: Test) -> tuple[int, Plain]:
        """How many rows have values, but none on the scale of the test. And one of those values."""
        cells, own = test.cells, test.cells.ids(test.value.scale, test.value.unit)
        others = listed(cells.kinds.keys() - own)
        where = f"""FROM {cells.table} AS c WHERE c.field IN {others} AND c.place = 0
            AND {self._among("c")} AND NOT EXISTS (
                SELECT 1 FROM {cells.table} AS e WHERE e.source = c.source AND e.field IN {listed(own)})"""
        for field, text in self._reader.rows(
            f"SELECT c.field, c.text {where} LIMIT 1", **self._params
        ):
            kind = cells.kinds[field]
            example = f"{text} {kind.unit}" if kind.unit else value_of(text, kind.scale)
            return int(self._reader.value(f"SELECT count(*) {where}", **self._params)), example
        return 0, ""

    def commonest(self, cells: Cells, most: int) -> tuple[list[tuple[Plain, int]], int]:
        """The values that most rows have, each with its count, and how many other values there are."""
        rows = self._reader.rows(
            f"""SELECT min(field), key, CAST(sum(n) AS BIGINT), count(*) OVER () FROM (
                    SELECT c.field, c.key, count(*) AS n FROM {cells.table} AS c
                    WHERE c.field IN {listed(cells.kinds)} AND c.key IS NOT NULL AND {self._among("c")}
                    GROUP BY c.field, c.key) AS each_kind
                GROUP BY key ORDER BY 3 DESC, key LIMIT {most:d}""",
            **self._params,
        )
        found = []
        for field, key, number, _ in rows:
            sql = (
                f"SELECT text FROM {cells.table} WHERE field = {field:d} AND key = {key!r} LIMIT 1"
            )
            found.append((value_of(self._reader.value(sql), cells.kinds[field].scale), number))
        return found, rows[0][3] - len(rows) if rows else 0

    def sample(self, cells: Cells, scale: Scale, every: int) -> list[float]:
        """The places on a scale of the values of about one row in `every`, in order."""
        rows = self._reader.rows(
            f"""SELECT key FROM {cells.table} WHERE field IN {listed(cells.ids(scale))}
                AND place = 0 AND source % {every:d} = 0"""
        )
        return sorted(key for (key,) in rows)

    def _few(self, tests: Sequence[Test]) -> str | None:
        """A query for the rows that meet one of the tests, if an index finds that those are few."""
        if self._kept:
            size = self._reader.value(f"SELECT count(*) FROM {self._kept}")
            return f"SELECT source FROM {self._kept}" if size <= _FEW else None
        for test in tests:
            if test.cells.has_keys and test.sign not in ("~", "!="):
                sources = self._sources(test)
                sql = f"SELECT count(*) FROM ({sources} LIMIT {_FEW + 1}) AS few"
                if self._reader.value(sql, **self._params) <= _FEW:
                    return sources
        return None

    def _shortlist(
        self, tests: Sequence[Test], order: Order, ranks: list[list[int]], most: int
    ) -> str | None:
        """A query for rows among which the first are, by reading only one end of each index."""
        table, selects = order.cells.table, []
        direction, sign = ("DESC", ">=") if order.descending else ("", "<=")
        for ids in ranks if order.cells.has_keys else ():
            if order.cells.kinds[ids[0]].scale == "text":
                break
            found = 0
            for field in ids:
                first = f"FROM {table} AS o WHERE o.field = {field:d} AND o.place = 0"
                keys = self._reader.rows(
                    f"""SELECT o.key {first} AND {self._meeting(tests, "o.source")}
                        ORDER BY o.key {direction} LIMIT {most:d}""",
                    **self._params,
                )
                selects += [f"SELECT o.source {first} AND o.key {sign} {k!r}" for (k,) in keys[-1:]]
                found += len(keys)
            if (most := most - found) <= 0:
                return " UNION ALL ".join(selects)
        return None

    def _ranks(self, cells: Cells) -> list[list[int]]:
        """The kinds of cell that sort together, in order: each currency apart, the commonest first."""
        groups: dict[tuple[Scale, str], list[int]] = {}
        currencies = {kind.unit for kind in cells.kinds.values() if kind.unit.isalpha()}
        for id, (_, scale, unit) in cells.kinds.items():
            # If only one currency is named, the amounts that name none are taken to be in it.
            groups.setdefault((scale, unit if len(currencies) > 1 else ""), []).append(id)
        sizes = Counter[tuple[Scale, str]]()
        if sum(scale == "number" for scale, _ in groups) > 1:
            for group, ids in groups.items():
                sizes[group] = self.count(
                    Test(cells._replace(kinds={i: cells.kinds[i] for i in ids}))
                )
        ranked = sorted(groups, key=lambda g: (_SCALES.index(g[0]), -sizes[g], not g[1], g[1]))
        return [groups[group] for group in ranked]

    def _sources(self, test: Test) -> str:
        return f"SELECT c.source FROM {test.cells.table} AS c WHERE {self._holds(test, 'c')}"

    def _meeting(self, tests: Iterable[Test], row: str) -> str:
        """The test that a row meets them all. A scalar query is one that no planner turns round."""
        parts = [
            f"""(SELECT 1 FROM {test.cells.table} AS c WHERE c.source = {row}
                 AND {self._holds(test, "c", by_key=False)} LIMIT 1) = 1"""
            for test in tests
        ]
        return " AND ".join([*parts, self._among("{0}").replace("{0}.source", row)])

    def _among(self, cell: str) -> str:
        if self._kept:
            return f"{cell}.source + 0 IN (SELECT source FROM {self._kept})"
        return self._visible.format(cell) or "TRUE"

    def _holds(self, test: Test, cell: str, *, by_key: bool = True) -> str:
        """Unless `by_key`, the cell is found by its row, and the index of keys is of no use."""
        cells, sign, (value, scale, place, unit) = test
        key, text = f"{cell}.key" + " + 0" * (not by_key), f"{cell}.text"
        anywhere = f"{cell}.field IN {listed(cells.kinds)}"
        if not sign:
            return anywhere
        if sign == "~":
            pattern = re.sub(r"[%_\\]", r"\\\g<0>", str(value))
            return (
                f"{anywhere} AND fold({text}) LIKE fold({self._bound(f'%{pattern}%')}) ESCAPE '\\'"
            )
        own = "=" if sign == "!=" else sign
        if scale == "date" and _DAY.fullmatch(str(value)):
            holds = _of_day(key, text, own, place)
        elif scale == "text" or (scale == "date" and len(str(value)) < len("2000-01-01")):
            holds = f"{text} = {self._bound(str(value))}"
            if cells.has_keys:
                holds += f" AND {key} = {key_of(storable(str(value)), scale, place)!r}"
        else:
            holds = f"{key} {own} {place!r}"
        holds = f"{cell}.field IN {listed(cells.ids(scale, unit))} AND {holds}"
        return (
            f"{anywhere} AND ({holds}) IS NOT TRUE AND {key} IS NOT NULL" if sign == "!=" else holds
        )

    def _bound(self, text: str) -> str:
        self._params[name := f"text{len(self._params)}"] = storable(text)
        return f":{name}"


def _of_day(key: str, text: str, sign: str, midnight: float) -> str:
    """A day is the publisher's own, which its text starts with. Only times near it need the text."""
    day = datetime.fromtimestamp(midnight, UTC).date().isoformat()
    earliest, latest = midnight - _SECONDS_IN_A_DAY, midnight + 2 * _SECONDS_IN_A_DAY
    exact = f"substr({text} || '-01-01', 1, 10) {sign} '{day}'"
    if sign == "=":
        return f"{key} BETWEEN {earliest} AND {latest} AND {exact}"
    if "<" in sign:
        return f"{key} <= {latest} AND ({key} < {earliest} OR {exact})"
    return f"{key} >= {earliest} AND ({key} > {latest} OR {exact})"


def _sort_keys(cell: str, order: Order, ranks: list[list[int]]) -> list[str]:
    """In either direction: numbers, dates and truths, then texts, then empty cells."""
    if not ranks:
        return []
    kinds, direction = order.cells.kinds, " DESC" * order.descending
    whens = (f"WHEN {cell}.field IN {listed(ids)} THEN {rank}" for rank, ids in enumerate(ranks))
    shares = [
        f"WHEN {cell}.field = {id:d} THEN {cell}.key / {float(kind.unit[1:])!r}"
        for id, kind in kinds.items()
        if kind.unit.startswith("/")
    ]
    is_text = f"{cell}.field IN {listed(order.cells.ids('text'))}"
    return [
        f"CASE {' '.join(whens)} ELSE {len(ranks)} END",
        f"CASE WHEN {is_text} THEN 0 {' '.join(shares)} ELSE {cell}.key END{direction}",
        f"CASE WHEN {is_text} THEN fold({cell}.text) END{direction}",
    ]
