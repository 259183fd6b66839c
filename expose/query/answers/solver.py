"""Run plans inside the database. Nothing that is derived outlasts the plan that derived it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from typing import Any

from expose.model.errors import RepositoryError
from expose.model.ontology import Atom, Comparison, Rule
from expose.model.runtime.garbage_collector import collector_paused
from expose.model.terms import Term
from expose.query.answers.claim_tables import store_outranked, store_pages
from expose.query.answers.contents import StoredContents
from expose.reason.planning import repeats
from expose.reason.planning.dialects import DIALECTS
from expose.reason.planning.plan import Clause, Plan, Scan, Stratum, Table, steps_in, terms_in
from expose.reason.planning.planner import plan
from expose.reason.planning.program import PAGE, Program, Row
from expose.reason.planning.sql import (
    Index,
    Sql,
    columns,
    create_index,
    create_table,
    is_walk,
    reads,
)
from expose.reason.query import Group, Query
from expose.store.claims.rows import term_row
from expose.store.db.sql import Batch

# With a limit on answers, tables are first filled only this far, then further if need be.
_LEAST_BUDGET = 20_000
_BUDGET_GROWTH = 8
ANSWERS = "query_answers"  # the table that `tabulated` fills


def solve(
    contents: StoredContents,
    program: Program,
    rule: Rule,
    *,
    start: Atom | None = None,
    limit: int | None = None,
    groups: Sequence[Group] = (),
    languages: Sequence[str] = (),
) -> list[Row]:
    """The distinct rows of the rule's head, or any `limit` of them. Its terms match by identity.

    Rules are monotonic, so what follows from partly filled tables is true. That is how a limit
    stops the work even inside a recursion. Negation is not, so what a group reads is filled whole,
    for the rows that reach the group.
    """
    budget = None if limit is None else max(_LEAST_BUDGET, 4 * limit)
    while True:
        chosen = plan(program, program.trimmed(rule), start, groups)
        _keep_merged(contents, chosen, languages)
        with contents.scratch():
            run = _Run(contents, program, chosen, budget, languages)
            with run.watching():
                rows = run.answers(limit)
        if run.was_stopped:
            continue
        if budget is None or not run.cut_short or len(rows) == limit:
            break
        budget *= _BUDGET_GROWTH
    if not rule.head.args:
        return [() for _ in rows]
    with collector_paused():
        term = contents.terms(chain.from_iterable(rows)).__getitem__
        return [tuple(map(term, row)) for row in rows]


def solve_query(
    contents: StoredContents, program: Program, query: Query, limit: int | None = None
) -> list[Row]:
    """The distinct values of the variables that the query selects, or any `limit` of them."""
    rule, groups = program.by_identity(query.rule), program.groups_by_identity(query.groups)
    return solve(contents, program, rule, limit=limit, groups=groups, languages=query.languages)


@contextmanager
def tabulated(
    contents: StoredContents, program: Program, query: Query, start: Atom | None
) -> Iterator[Sql]:
    """Hold all that `solve_query` would give in the table ANSWERS, for further statements."""
    rule, groups = program.by_identity(query.rule), program.groups_by_identity(query.groups)
    while True:
        chosen = plan(program, program.trimmed(rule), start, groups)
        _keep_merged(contents, chosen, query.languages)
        with contents.scratch():
            run = _Run(contents, program, chosen, None, query.languages, reads_answers=True)
            with run.watching():
                run.tabulate(Table(ANSWERS, len(query.select)))
            if not run.was_stopped:
                yield run.sql
                return


def _keep_merged(contents: StoredContents, chosen: Plan, languages: Sequence[str]) -> None:
    """Make the copies that later plans of the question can share, such as those of its proofs."""
    merged, dialect = contents.merged, DIALECTS[contents.reader.dialect]
    if merged.table and not languages:
        sql = Sql(
            dialect,
            {},
            contents.predicates,
            contents.visible,
            same=merged.table,
            other_terms=False,
            prefers_languages=False,
        )
        sql.copies = merged.copies
        for step in steps_in(chosen):
            if isinstance(step, Scan) and step.places and PAGE not in step.places:
                sql.copy(step, f"{merged.table}_")
        _make_copies(contents, sql)


def _make_copies(contents: StoredContents, sql: Sql) -> None:
    while sql.copying:
        contents.reader.execute(sql.copying.pop(0), **contents.params)


class _Run:
    def __init__(
        self,
        contents: StoredContents,
        program: Program,
        chosen: Plan,
        budget: int | None,
        languages: Sequence[str],
        *,
        reads_answers: bool = False,
    ) -> None:
        """`reads_answers` says that the caller will look up the values and texts of answers."""
        self.cut_short = self.was_stopped = False
        self._contents = contents
        self._reader = contents.reader
        self._params = contents.params
        self._plan = chosen
        self._most_rows = self._budget = budget
        self._indexes: set[Index] = set()
        self._dialect = DIALECTS[self._reader.dialect]
        terms = terms_in(chosen)
        self._ids = contents.ids(terms)
        steps = steps_in(chosen)
        scans = [step for step in steps if isinstance(step, Scan)]
        unstated = {term for term in terms & program.concluded if self._ids[term] < 0}
        if sourced := {p for scan in scans if PAGE in scan.places for p in scan.predicates}:
            unstated.update(store_pages(contents, sourced))
        if languages:
            valued = {p for scan in scans for p in scan.predicates if p.arity == 2}
            store_outranked(contents, valued, languages)
        compared = {v for step in steps if isinstance(step, Comparison) for v in step}
        unstated = unstated if compared or reads_answers else set()
        self._others = unstated | {term for term in terms & compared if self._ids[term] < 0}
        self.sql = Sql(
            self._dialect,
            self._ids,
            contents.predicates,
            contents.visible,
            same=contents.merged.table,
            repeated=contents.repeated,
            most_repeats=repeats.tolerated(len(scans)),
            other_terms=bool(unstated),
            prefers_languages=bool(languages),
        )
        # Copies that rest on the tables of pages or languages last no longer than those.
        self.sql.copies = {} if languages else dict(contents.merged.copies)

    @contextmanager
    def watching(self) -> Iterator[None]:
        """If repeats stop the plan, all that it found is void, and its next run will skip them."""
        try:
            yield
        except RepositoryError as error:
            if (culprit := repeats.stopped_by(str(error))) is None:
                raise
        else:
            reason = self._dialect.stopped and self._reader.value(self._dialect.stopped)
            if (culprit := repeats.stopped_by(reason or "")) is None:
                return
        self.was_stopped = True
        # Stopping is slow on PostgreSQL, which finishes its open loops, so it is not risked often.
        blames_all = bool(self._dialect.stopped and self._contents.repeated)
        predicates = self._contents.predicates.items()
        self._contents.repeated |= {p for p, n in predicates if blames_all or n == culprit}

    def answers(self, limit: int | None) -> list[tuple[int, ...]]:
        self._prepare()
        found: dict[tuple[int, ...], None] = {}
        for clause in self._plan.answers:
            most = limit if clause.head.args else 1
            if most is None:
                sql = self.sql.select(clause, distinct=True)
                found.update(dict.fromkeys(self._reader.rows(self._indexed(sql), **self._params)))
            elif len(found) < most:
                self._gather(clause, found, most)
        return list(found)

    def tabulate(self, table: Table) -> None:
        self._prepare()
        clauses = [Clause(head._replace(table=table), body) for head, body in self._plan.answers]
        self._fill(Stratum([table], clauses, ()))

    def _prepare(self) -> None:
        if self._others:
            self._store_others()
        for table, rows in self._plan.given.items():
            self._store_given(table, rows)
        for stratum in self._plan.strata:
            self._fill(stratum)

    def _gather(self, clause: Clause, found: dict[tuple[int, ...], None], most: int) -> None:
        sql = self.sql.select(clause, distinct=self._dialect.lazy_distinct)
        if self._dialect.lazy_distinct or not clause.head.args:
            sql += f" LIMIT {most}"
        rows: Any = self._reader.stream(self._indexed(sql), **self._params)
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
        self._budget = None if stratum.tables[0] in self._plan.whole else self._most_rows
        for table in stratum.tables:
            self._reader.execute(create_table(table))
        if stratum.first and stratum.recursive and is_walk(stratum):
            self._walk(stratum)
            return
        grown: set[Table] = set()
        for clause in stratum.first:
            if self._add(self.sql.insert(clause, into_empty=clause.head.table not in grown)):
                grown.add(clause.head.table)
        if stratum.recursive:
            self._rounds(stratum, grown)

    def _walk(self, stratum: Stratum) -> None:
        """A linear recursion is one statement, however many rounds it takes."""
        if len(stratum.tables) == 1:
            self._add(self.sql.walk(stratum, stratum.tables[0]))
            return
        width = max(1, *(table.width for table in stratum.tables))
        shared = Table(stratum.tables[0].name + "_walk", width)
        self._reader.execute(create_table(shared))
        self._add(self.sql.walk(stratum, shared))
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
                self.sql.insert(clause, into_empty=False, fresh=fresh),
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
        added = self._reader.execute(self._indexed(sql + limit), **self._params, **params)
        self.cut_short |= added == self._budget
        return added

    def _indexed(self, sql: str) -> str:
        """Make the copies and indexes that a statement needs, now that its tables are full."""
        _make_copies(self._contents, self.sql)
        while self.sql.indexes:
            if (index := self.sql.indexes.pop()) not in self._indexes:
                self._indexes.add(index)
                self._reader.execute(create_index(index))
        return sql


def id_batch(rows: Sequence[Row], width: int, ids: Mapping[Term, int]) -> Batch:
    """Distinct rows of terms as their ids, in the columns of a plan's tables."""
    layout = ", ".join(f"{column} int" for column in columns(width))
    return Batch(layout, [[ids[term] for term in row] or [0] for row in dict.fromkeys(rows)])
