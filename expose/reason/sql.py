"""Write a plan's clauses as SQL.

Terms and predicates appear only as their integer ids, so no text from a query or a page is ever
part of a statement. A term that has no row in `terms` has a negative id, and one in `other_terms`.
"""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Comparison, Variable
from expose.model.terms import Kind, Term
from expose.reason.dialects import Dialect, Loop
from expose.reason.plan import Clause, Exists, Lookup, Same, Scan, Step, Stratum, Table
from expose.reason.program import CLAIMANT
from expose.reason.query import Value

_CLAIM_COLUMNS = {0: "arg1", 1: "arg2", CLAIMANT: "claimant"}
_WIDEST_INDEX = 16  # PostgreSQL allows 32 columns
_LONGEST_WALK = 200  # clauses; SQLite allows 500 in a compound SELECT


class Index(NamedTuple):
    table: str
    columns: tuple[str, ...]


def columns(width: int) -> list[str]:
    """SQL has no table without columns, so one of width 0 holds a 0."""
    return [f"c{place}" for place in range(max(width, 1))]


def create_table(table: Table) -> str:
    definitions = ", ".join(f"{column} BIGINT" for column in columns(table.width))
    return f"CREATE TEMPORARY TABLE {table.name} (round BIGINT, {definitions})"


def create_index(index: Index) -> str:
    name = "_".join((index.table, *index.columns))[:60]
    return f"CREATE INDEX IF NOT EXISTS {name} ON {index.table} ({', '.join(index.columns)})"


def is_walk(stratum: Stratum) -> bool:
    """Whether one recursive statement can fill it: no clause reads it twice."""
    linear = all(len(reads(clause, stratum)) == 1 for clause in stratum.recursive)
    return linear and len(stratum.first) + len(stratum.recursive) <= _LONGEST_WALK


def reads(clause: Clause, stratum: Stratum) -> list[Lookup]:
    return [s for s in clause.body if isinstance(s, Lookup) and s.table in stratum.tables]


class _Join:
    """One SELECT in the making."""

    def __init__(self, known: Mapping[Variable, str]) -> None:
        self.known = dict(known)  # the expression that gives each bound variable
        self.loops: list[Loop] = []
        self.before: list[str] = []

    def require(self, condition: str) -> None:
        (self.loops[-1].conditions if self.loops else self.before).append(condition)


class Sql:
    """`visible` is the condition for a claim to count, with `{0}` for its alias."""

    def __init__(
        self,
        dialect: Dialect,
        terms: Mapping[Term, int],
        predicates: Mapping[Predicate, int],
        visible: str,
        *,
        other_terms: bool,
    ) -> None:
        self.indexes: list[Index] = []  # those that the statements so far rely on
        self._dialect = dialect
        self._terms = terms
        self._predicates = predicates
        self._visible = visible
        self._other_terms = other_terms
        self._aliases = count()

    def select(self, clause: Clause, *, distinct: bool) -> str:
        join = self._join(_Join({}), clause.body)
        values = ", ".join(self._row(join, clause.head))
        return f"SELECT {'DISTINCT ' * distinct}{values}{self._tail(join)}"

    def insert(self, clause: Clause, *, into_empty: bool, fresh: Lookup | None = None) -> str:
        """Add the rows that are new. `fresh` reads only those of round `:round`, and goes first."""
        join = _Join({})
        if fresh:
            self._lookup(join, fresh, "round = :round")
        self._join(join, _without(clause.body, fresh))
        if not into_empty:
            join.require("NOT " + self._exists(join, [clause.head]))
        values = ", ".join([":round + 1" if fresh else "0", *self._row(join, clause.head)])
        return f"INSERT INTO {clause.head.table.name} SELECT DISTINCT {values}{self._tail(join)}"

    def walk(self, stratum: Stratum, into: Table) -> str:
        """Fill `into` with the rows of all the stratum's tables, numbered in the column `round`."""

        def row(join: _Join, head: Lookup) -> str:
            values = [str(stratum.tables.index(head.table)), *self._row(join, head)]
            return ", ".join(values + ["CAST(0 AS BIGINT)"] * (into.width + 1 - len(values)))

        starts = []
        for head, body in stratum.first:
            join = self._join(_Join({}), body)
            starts.append(f"SELECT {row(join, head)}{self._tail(join)}")
        steps = []
        for clause in stratum.recursive:
            (last,) = reads(clause, stratum)
            join = _Join({})
            join.loops.append(Loop("walk", "walk", []))
            join.require(f"walk.round = {stratum.tables.index(last.table)}")
            for column, value in zip(columns(last.table.width), last.args, strict=False):
                self._unify(join, f"walk.{column}", value)
            self._join(join, _without(clause.body, last))
            steps.append((row(join, clause.head), join.loops))
        return (
            f"INSERT INTO {into.name} WITH RECURSIVE walk (round, {', '.join(columns(into.width))})"
            f" AS ({' UNION '.join(starts)} UNION {self._dialect.steps(steps)}) SELECT * FROM walk"
        )

    def _join(self, join: _Join, steps: Sequence[Step]) -> _Join:
        for step in steps:
            match step:
                case Lookup():
                    self._lookup(join, step)
                case Scan():
                    self._scan(join, step)
                case Same((left, right)):
                    left, right = (left, right) if self._knows(join, left) else (right, left)
                    self._unify(join, self._value(join, left), right)
                case Exists(options):
                    tests = " OR ".join(self._exists(join, option) for option in options)
                    join.require(f"({tests or 'FALSE'})")
                case Comparison():
                    join.require(self._comparison(join, step))
        return join

    def _exists(self, outer: _Join, steps: Sequence[Step]) -> str:
        return f"EXISTS (SELECT 1{self._tail(self._join(_Join(outer.known), steps))})"

    def _lookup(self, join: _Join, lookup: Lookup, condition: str = "") -> None:
        places = list(zip(columns(lookup.table.width), lookup.args, strict=False))
        keys = ["round"] if condition else []
        keys += [column for column, value in places if self._knows(join, value)]
        if keys:
            self.indexes.append(Index(lookup.table.name, tuple(keys[:_WIDEST_INDEX])))
        alias = self._loop(join, lookup.table.name)
        if condition:
            join.require(f"{alias}.{condition}")
        for column, value in places:
            self._unify(join, f"{alias}.{column}", value)

    def _scan(self, join: _Join, scan: Scan) -> None:
        values = dict(zip(scan.places, scan.args, strict=True))
        known = [
            place for place in values if place != CLAIMANT and self._knows(join, values[place])
        ]
        if known and min(known) >= 2:  # only claim_args has an index that helps
            further = self._loop(join, "claim_args")
            join.require(f"{further}.place = {known[0] + 1}")
            self._unify(join, f"{further}.term", values.pop(known[0]))
            claim = self._loop(join, "claims")
            join.require(f"{claim}.id = {further}.claim")
        else:
            index = "claims_backward" if min(known, default=0) == 1 else "claims_forward"
            claim = self._loop(join, "claims", index)
        ids = ", ".join(str(self._predicates[predicate]) for predicate in scan.predicates)
        join.require(f"{claim}.predicate IN ({ids})")
        for place, value in values.items():
            self._unify(join, argument(claim, place), value)
        join.require(self._visible.format(claim))

    def _comparison(self, join: _Join, comparison: Comparison) -> str:
        operator, left, right = comparison

        def both(column: str) -> tuple[str, str]:
            return self._about(join, left, column), self._about(join, right, column)

        if operator == "~":
            return f"{self._dialect.position}({', '.join(both(self._dialect.folded))}) > 0"
        alike = " = ".join(both("scale"))
        if operator not in ("=", "!="):
            return f"{f' {operator} '.join(both('value'))} AND {alike}"
        typed = " OR ".join(f"{kind} <> {int(Kind.STRING)}" for kind in both("kind"))
        same = f"{self._value(join, left)} = {self._value(join, right)}"
        equal = f"({same} OR {' = '.join(both('value'))} AND {alike} AND ({typed}))"
        return equal if operator == "=" else f"{equal} IS NOT TRUE"

    def _about(self, join: _Join, value: Value, column: str) -> str:
        """A column of the term's row."""
        stored, other = (
            f"(SELECT {column} FROM {table} WHERE id = {self._value(join, value)})"
            for table in ("terms", "other_terms")
        )
        if isinstance(value, Term):
            return stored if self._terms[value] > 0 else other
        return f"COALESCE({stored}, {other})" if self._other_terms else stored

    def _loop(self, join: _Join, table: str, index: str = "") -> str:
        join.loops.append(Loop(table, f"s{next(self._aliases)}", [], index))
        return join.loops[-1].alias

    def _unify(self, join: _Join, expression: str, value: Value) -> None:
        if isinstance(value, Variable) and value not in join.known:
            join.known[value] = expression
        else:
            join.require(f"{expression} = {self._value(join, value)}")

    def _knows(self, join: _Join, value: Value) -> bool:
        return isinstance(value, Term) or value in join.known

    def _value(self, join: _Join, value: Value) -> str:
        if isinstance(value, Term):
            return f"CAST({self._terms[value]} AS BIGINT)"
        return join.known[value]

    def _row(self, join: _Join, head: Lookup) -> list[str]:
        return [self._value(join, arg) for arg in head.args] or ["CAST(0 AS BIGINT)"]

    def _tail(self, join: _Join) -> str:
        return self._dialect.loops(join.loops, join.before)


def argument(claim: str, place: int) -> str:
    """The expression for one place of the claim that has this alias."""
    if place in _CLAIM_COLUMNS:
        return f"{claim}.{_CLAIM_COLUMNS[place]}"
    return f"(SELECT term FROM claim_args WHERE claim = {claim}.id AND place = {place + 1})"


def _without(steps: Sequence[Step], lookup: Lookup | None) -> list[Step]:
    return [step for step in steps if step is not lookup]
