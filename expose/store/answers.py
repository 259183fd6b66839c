"""Run plans inside the database. Nothing that is derived outlasts the plan that derived it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from typing import Any

from expose.model.ontology import Atom, Comparison, Rule
from expose.model.terms import Term
from expose.reason.dialects import DIALECTS
from expose.reason.plan import Clause, Plan, Stratum, Table, steps_in, terms_in
from expose.reason.planner import plan
from expose.reason.program import Program, Row
from expose.reason.sql import Index, Sql, columns, create_index, create_table, is_walk, reads
from expose.store.collector import collector_paused
from expose.store.contents import StoredContents
from expose.store.rows import term_row
from expose.store.sql import Batch, Reader

# With a limit on answers, tables are first filled only this far, then further if need be.
_LEAST_BUDGET = 20_000
_BUDGET_GROWTH = 8


def solve(
    contents: StoredContents,
    program: Program,
    rule: Rule,
    *,
    start: Atom | None = None,
    limit: int | None = None,
) -> list[Row]:
    """The distinct rows of the rule's head, or any `limit` of them. Its terms match by identity.

    Rules are monotonic, so what follows from partly filled tables is true. That is how a limit
    stops the work even inside a recursion.
    """
    chosen = plan(program, program.trimmed(rule), start)
    budget = None if limit is None else max(_LEAST_BUDGET, 4 * limit)
    while True:
        with _scratch(contents.reader):
            run = _Run(contents, program, chosen, budget)
            rows = run.answers(limit)
        if budget is None or not run.cut_short or len(rows) == limit:
            break
        budget *= _BUDGET_GROWTH
    if not rule.head.args:
        return [() for _ in rows]
    with collector_paused():
        term = contents.terms(chain.from_iterable(rows)).__getitem__
        return [tuple(map(term, row)) for row in rows]


@contextmanager
def _scratch(reader: Reader) -> Iterator[None]:
    """Undoes the tables and settings made inside. After an error, the snapshot's end does."""
    reader.execute("SAVEPOINT plan")
    for setting in DIALECTS[reader.dialect].settings:
        reader.execute(setting)
    yield
    reader.execute("ROLLBACK TO SAVEPOINT plan")
    reader.execute("RELEASE SAVEPOINT plan")


class _Run:
    def __init__(
        self, contents: StoredContents, program: Program, chosen: Plan, budget: int | None
    ) -> None:
        self.cut_short = False
        self._reader = contents.reader
        self._params = contents.params
        self._plan = chosen
        self._budget = budget
        self._indexes: set[Index] = set()
        self._dialect = DIALECTS[self._reader.dialect]
        terms = terms_in(chosen)
        self._ids = contents.ids(terms)
        compared = {v for step in steps_in(chosen) if isinstance(step, Comparison) for v in step}
        others = {term for term in terms if compared and self._ids[term] < 0}
        self._others = others & (compared | program.concluded)
        self._sql = Sql(
            self._dialect,
            self._ids,
            contents.predicates,
            contents.visible,
            other_terms=not program.concluded.isdisjoint(others),
        )

    def answers(self, limit: int | None) -> list[tuple[int, ...]]:
        if self._others:
            self._store_others()
        for table, rows in self._plan.given.items():
            self._store_given(table, rows)
        for stratum in self._plan.strata:
            self._fill(stratum)
        found: dict[tuple[int, ...], None] = {}
        for clause in self._plan.answers:
            most = limit if clause.head.args else 1
            if most is None:
                sql = self._sql.select(clause, distinct=True)
                found.update(dict.fromkeys(self._reader.rows(self._ready(sql), **self._params)))
            elif len(found) < most:
                self._gather(clause, found, most)
        return list(found)

    def _gather(self, clause: Clause, found: dict[tuple[int, ...], None], most: int) -> None:
        sql = self._sql.select(clause, distinct=self._dialect.lazy_distinct)
        if self._dialect.lazy_distinct or not clause.head.args:
            sql += f" LIMIT {most}"
        rows: Any = self._reader.stream(self._ready(sql), **self._params)
        with closing(rows):
            for row in rows:
                found[row] = None
                if len(found) == most:
                    return

    def _store_others(self) -> None:
        rows = []
        for term in self._others:
            _, kind, text, scale, value = term_row(term)
            rows.append(
                (self._ids[term], kind, text, scale, value if value is None else repr(value))
            )
        self._reader.execute(
            """CREATE TEMPORARY TABLE other_terms (
                   id BIGINT PRIMARY KEY, kind INTEGER, text TEXT, scale INTEGER,
                   value DOUBLE PRECISION)"""
        )
        self._reader.execute(
            """INSERT INTO other_terms
               SELECT id, kind, text, scale, CAST(value AS DOUBLE PRECISION) FROM :rows AS b""",
            rows=Batch("id int, kind int, text text, scale int, value text", rows),
        )

    def _store_given(self, table: Table, rows: Sequence[Row]) -> None:
        self._reader.execute(create_table(table))
        self._reader.execute(
            f"INSERT INTO {table.name} SELECT 0, b.* FROM :rows AS b",
            rows=id_batch(rows, table.width, self._ids),
        )

    def _fill(self, stratum: Stratum) -> None:
        for table in stratum.tables:
            self._reader.execute(create_table(table))
        if stratum.first and stratum.recursive and is_walk(stratum):
            self._walk(stratum)
            return
        grown: set[Table] = set()
        for clause in stratum.first:
            if self._add(self._sql.insert(clause, into_empty=clause.head.table not in grown)):
                grown.add(clause.head.table)
        if stratum.recursive:
            self._rounds(stratum, grown)

    def _walk(self, stratum: Stratum) -> None:
        """A linear recursion is one statement, however many rounds it takes."""
        if len(stratum.tables) == 1:
            self._add(self._sql.walk(stratum, stratum.tables[0]))
            return
        width = max(1, *(table.width for table in stratum.tables))
        shared = Table(stratum.tables[0].name + "_walk", width)
        self._reader.execute(create_table(shared))
        self._add(self._sql.walk(stratum, shared))
        for number, table in enumerate(stratum.tables):
            self._reader.execute(
                f"""INSERT INTO {table.name} SELECT 0, {", ".join(columns(table.width))}
                    FROM {shared.name} WHERE round = {number}"""
            )

    def _rounds(self, stratum: Stratum, grown: set[Table]) -> None:
        """Semi-naive evaluation: each join starts from the rows that the last round added."""
        statements = [
            (
                fresh.table,
                clause.head.table,
                self._sql.insert(clause, into_empty=False, fresh=fresh),
            )
            for clause in stratum.recursive
            for fresh in reads(clause, stratum)
        ]
        number = total = 0
        while grown:
            due, grown = grown, set()
            for read, written, sql in statements:
                if read in due and (added := self._add(sql, round=number)):
                    grown.add(written)
                    total += added
            number += 1
            if self._budget is not None and total >= self._budget:
                self.cut_short = True
                return

    def _add(self, sql: str, **params: int) -> int:
        limit = "" if self._budget is None else f" LIMIT {self._budget}"
        added = self._reader.execute(self._ready(sql + limit), **self._params, **params)
        self.cut_short |= added == self._budget
        return added

    def _ready(self, sql: str) -> str:
        """Indexes are made as late as can be: it is quicker once a table is full."""
        while self._sql.indexes:
            if (index := self._sql.indexes.pop()) not in self._indexes:
                self._indexes.add(index)
                self._reader.execute(create_index(index))
        return sql


def id_batch(rows: Sequence[Row], width: int, ids: Mapping[Term, int]) -> Batch:
    """Distinct rows of terms as their ids, in the columns of a plan's tables."""
    layout = ", ".join(f"{column} int" for column in columns(width))
    return Batch(layout, [[ids[term] for term in row] or [0] for row in dict.fromkeys(rows)])
