"""Write a plan's clauses as SQL.

Terms and predicates appear only as their integer ids, so no text from a query or a page is ever
part of a statement. A term that has no row in `terms` has a negative id, and one in `other_terms`.
Null has a negative id and no row at all. `page_terms` gives the term for each source, and
`outranked` the claims whose text is also there in a language that is preferred.
"""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Comparison, Variable
from expose.model.terms import NULL, Kind, Term
from expose.reason.planning.dialects import Dialect, Loop
from expose.reason.planning.plan import Clause, Exists, Lookup, Same, Scan, Step, Stratum, Table
from expose.reason.planning.program import CLAIMANT, CONSTANT, PAGE
from expose.reason.planning.renaming import holds_thing
from expose.reason.query import Value, variables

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
        prefers_languages: bool,
    ) -> None:
        self.indexes: list[Index] = []  # those that the statements so far rely on
        self.copies: dict[Scan, Table] = {}  # the tables that stand in for scans
        self._dialect = dialect
        self._terms = terms
        self._predicates = predicates
        self._visible = visible
        self._other_terms = other_terms
        self._prefers_languages = prefers_languages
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

    def copy_merged(self, scan: Scan, into: Table, same: str) -> str:
        """Fill a table with the scan's distinct rows, with each thing under its one key.

        What a thousand pages repeat of a merged thing is then one row, so joins stay linear.
        """
        join = self._join(_Join({}), [scan])
        claim = join.loops[-1].alias
        cells = []
        for place, cell in zip(scan.places, self._row(join, Lookup(into, scan.args)), strict=False):
            ids = [str(self._predicates[p]) for p in scan.predicates if holds_thing(p, place)]
            merged = merged_key(cell, same) if ids else cell
            if 0 < len(ids) < len(scan.predicates):
                test = f"{claim}.predicate IN ({', '.join(ids)})"
                merged = f"CASE WHEN {test} THEN {merged} ELSE {cell} END"
            cells.append(merged)
        return f"INSERT INTO {into.name} SELECT DISTINCT 0, {', '.join(cells)}{self._tail(join)}"

    def about(self, term: str, column: str) -> str:
        """A column of the row of the term whose id this expression gives."""
        stored, other = (_column_of(table, term, column) for table in ("terms", "other_terms"))
        return f"COALESCE({stored}, {other})" if self._other_terms else stored

    def _join(self, join: _Join, steps: Sequence[Step]) -> _Join:
        for step in steps:
            match step:
                case Lookup():
                    self._lookup(join, step)
                case Scan() if step in self.copies:
                    self._lookup(join, Lookup(self.copies[step], step.args))
                case Scan():
                    self._scan(join, step)
                case Same((left, right)):
                    left, right = (left, right) if self._knows(join, left) else (right, left)
                    self._unify(join, self._value(join, left), right)
                case Exists(options, is_negated):
                    tests = " OR ".join(self._exists(join, option) for option in options)
                    join.require(f"{'NOT ' * is_negated}({tests or 'FALSE'})")
                case Comparison():
                    join.require(self._comparison(join, step))
                    if step.operator in ("=", "!=") and NULL in self._terms:
                        for variable in variables(step):
                            join.require(f"{join.known[variable]} <> {self._terms[NULL]}")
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
        known = [place for place in values if place >= 0 and self._knows(join, values[place])]
        if not known and PAGE in values and self._knows(join, values[PAGE]):
            page = self._loop(join, "page_terms")
            self._unify(join, f"{page}.term", values.pop(PAGE))
            claim = self._loop(join, "claims", "claims_by_source")
            join.require(f"{claim}.source = {page}.source")
        elif known and min(known) >= 2:  # only claim_args has an index that helps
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
        if self._prefers_languages and _is_open(values.get(1)):
            join.require(f"NOT EXISTS (SELECT 1 FROM outranked WHERE claim = {claim}.id)")

    def _comparison(self, join: _Join, comparison: Comparison) -> str:
        """With `~` and `!=`, a value is also compared with a constant as its page wrote it."""
        operator, left, right = comparison
        unknown = variables(comparison)
        if operator not in ("~", "!=") or len(unknown) != 1 or left == right:
            return self._test(join, comparison)
        claim = f"s{next(self._aliases)}"
        if operator == "~":
            match = self._test(_Join({unknown[0]: f"{claim}.written"}), comparison)
        else:
            match = f"{claim}.written = {self._value(join, right if left in unknown else left)}"
        predicates = ", ".join(map(str, self._predicates.values())) or "NULL"
        # The subquery depends on no outer row, so the database runs it once.
        read = f"""{join.known[unknown[0]]} IN (SELECT {claim}.arg2 FROM claims AS {claim}
            WHERE {claim}.predicate IN ({predicates}) AND {claim}.written IS NOT NULL AND {match}
            AND {self._visible.format(claim)})"""
        return f"({self._test(join, comparison)} {'OR' if operator == '~' else 'AND NOT'} {read})"

    def _test(self, join: _Join, comparison: Comparison) -> str:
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
        if isinstance(value, Variable):
            return self.about(join.known[value], column)
        table = "terms" if self._terms[value] > 0 else "other_terms"
        return _column_of(table, self._value(join, value), column)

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


def generalized(scan: Scan) -> Scan:
    """The scan with a new variable in each place. Languages are preferred where they were."""
    marks = (
        "" if at != 1 or _is_open(v) else CONSTANT
        for at, v in zip(scan.places, scan.args, strict=True)
    )
    return scan._replace(args=tuple(Variable(f"{mark}{at}") for at, mark in enumerate(marks)))


def _is_open(text: Value | None) -> bool:
    return isinstance(text, Variable) and not text.name.startswith(CONSTANT)


def argument(claim: str, place: int) -> str:
    """The expression for one place of the claim that has this alias."""
    if place in _CLAIM_COLUMNS:
        return f"{claim}.{_CLAIM_COLUMNS[place]}"
    if place == PAGE:
        return f"(SELECT term FROM page_terms WHERE source = {claim}.source)"
    return f"(SELECT term FROM claim_args WHERE claim = {claim}.id AND place = {place + 1})"


def merged_key(term: str, same: str) -> str:
    """The expression for a term's one key, from the table of merged things, if there is one."""
    return f"COALESCE((SELECT thing FROM {same} WHERE term = {term}), {term})" if same else term


def _column_of(table: str, term: str, column: str) -> str:
    return f"(SELECT {column} FROM {table} WHERE id = {term})"


def _without(steps: Sequence[Step], lookup: Lookup | None) -> list[Step]:
    return [step for step in steps if step is not lookup]
