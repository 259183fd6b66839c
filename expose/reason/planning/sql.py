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
from expose.model.comparisons import LARGEST_EXACT
from expose.model.ontology import Comparison, Variable
from expose.model.terms import NULL, Kind, Term
from expose.reason.planning import repeats
from expose.reason.planning.dialects import Dialect, Loop
from expose.reason.planning.plan import Clause, Exists, Lookup, Same, Scan, Step, Stratum, Table
from expose.reason.planning.program import CLAIMANT, CONSTANT, PAGE
from expose.reason.planning.renaming import holds_thing
from expose.reason.query import Value, variables

STANDING = "{0}.withdrawn IS NULL"  # the test that a claim counts, unless a question narrows it

_CLAIM_COLUMNS = {0: "arg1", 1: "arg2", CLAIMANT: "claimant"}
_DEEPEST_SKIP = 3  # tests inside each other; SQLite's parser allows few levels of subqueries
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
    """One SELECT in the making. `depth` counts the tests that it is inside."""

    def __init__(self, known: Mapping[Variable, str], depth: int = 0) -> None:
        self.depth = depth
        self.known = dict(known)  # the expression that gives each bound variable
        self.loops: list[Loop] = []
        self.before: list[str] = []

    def require(self, condition: str) -> None:
        (self.loops[-1].conditions if self.loops else self.before).append(condition)


class Sql:
    """`visible` is the condition for a claim to count, with `{0}` for its alias.

    `same` names the table of merged things, if there is one. Scans of the `repeated` predicates
    skip repeats. Any other stops the plan if it meets a fact that over `most_repeats` claims state.
    """

    def __init__(
        self,
        dialect: Dialect,
        terms: Mapping[Term, int],
        predicates: Mapping[Predicate, int],
        visible: str,
        *,
        same: str,
        other_terms: bool,
        prefers_languages: bool,
        repeated: frozenset[Predicate] = frozenset(),
        most_repeats: int = 1,
    ) -> None:
        self.indexes: list[Index] = []  # those that the statements so far rely on
        self.copies: dict[Scan, Table] = {}  # the tables that stand in for generalized scans
        self.copying: list[str] = []  # the statements that make new ones, and have yet to be run
        self._same = same
        self._repeated = repeated
        self._most_repeats = most_repeats
        self._is_narrowed = visible != STANDING or prefers_languages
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

    def copy(self, scan: Scan, name: str = "copy") -> Table:
        """A table of the distinct rows of all the scan's claims, with each thing under one key."""
        scan = _generalized(scan)
        if scan in self.copies:
            return self.copies[scan]
        table = self.copies[scan] = Table(f"{name}{len(self.copies)}", len(scan.places))
        join = _Join({})
        claim = self._scan(join, scan)
        cells = []
        for place, cell in zip(scan.places, self._row(join, Lookup(table, scan.args)), strict=True):
            ids = [str(self._predicates[p]) for p in scan.predicates if holds_thing(p, place)]
            merged = merged_key(cell, self._same) if ids else cell
            if 0 < len(ids) < len(scan.predicates):
                test = f"{claim}.predicate IN ({', '.join(ids)})"
                merged = f"CASE WHEN {test} THEN {merged} ELSE {cell} END"
            cells.append(merged)
        fill = f"INSERT INTO {table.name} SELECT DISTINCT 0, {', '.join(cells)}{self._tail(join)}"
        self.copying += [create_table(table), fill]
        return table

    def about(self, term: str, column: str) -> str:
        """A column of the row of the term whose id this expression gives."""
        stored, other = (_column_of(table, term, column) for table in ("terms", "other_terms"))
        return f"COALESCE({stored}, {other})" if self._other_terms else stored

    def _join(self, join: _Join, steps: Sequence[Step]) -> _Join:
        for step in steps:
            match step:
                case Lookup():
                    self._lookup(join, step)
                case Scan():
                    self._facts(join, step, ends_test=bool(join.depth) and step is steps[-1])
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
        return self._has_row(self._join(_Join(outer.known, outer.depth + 1), steps))

    def _has_row(self, join: _Join) -> str:
        """The LIMIT keeps a recent SQLite from making a join of it, with all its repeats."""
        return f"EXISTS (SELECT 1{self._tail(join)} LIMIT 1)"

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

    def _facts(self, join: _Join, scan: Scan, *, ends_test: bool) -> None:
        """Join a scan in the cheapest way that repeated claims cannot make slow."""
        free = [
            at for at, v in zip(scan.places, scan.args, strict=True) if not self._knows(join, v)
        ]
        is_indexed = sorted(scan.places) in ([], [0], [1], [0, 1])
        is_outermost = not join.loops and not join.depth
        if self._same and scan.places:
            self._lookup(join, Lookup(self.copy(scan), scan.args))
        elif not scan.places or (is_indexed and not free and not self._is_narrowed):
            self._once(join, scan, ends_test=ends_test)
        elif self._repeated.isdisjoint(scan.predicates):
            self._scan(join, scan, self._most_repeats)
        elif not is_outermost and not (is_indexed and self._can_skip(join, scan, free)):
            self._lookup(join, Lookup(self.copy(scan), scan.args))
        elif not free:
            self._once(join, scan, ends_test=ends_test)
        elif is_indexed:
            self._skip_repeats(join, scan, free)
        else:
            self._scan(join, scan)

    def _can_skip(self, join: _Join, scan: Scan, free: Sequence[int]) -> bool:
        """Whether it is safe to search the index anew for each row that leads to the scan."""
        # The index does not say which claims a narrowed question counts, so they are tried in turn.
        if self._is_narrowed and not set(join.known) <= set(scan.args):
            return False
        # SQLite lists all of an inner loop's facts first, but a test should end at one that fits.
        lists_many = join.depth and join.loops and 0 in free
        return not lists_many and join.depth < _DEEPEST_SKIP

    def _once(self, join: _Join, scan: Scan, *, ends_test: bool) -> None:
        """Require a claim whose places are all known. A test stops at the first by itself."""
        inner = join if ends_test else _Join(join.known)
        claim = self._scan(inner, scan)
        if all(predicate.arity == 1 for predicate in scan.predicates):
            inner.require(f"{claim}.arg2 IS NULL")  # this lets the index pass over the withdrawn
        if not ends_test:
            join.require(self._has_row(inner))

    def _skip_repeats(self, join: _Join, scan: Scan, free: Sequence[int]) -> None:
        values = dict(sorted(zip(scan.places, scan.args, strict=True), key=lambda pair: pair[0]))
        ids = repeats.one_claim_each(
            self._dialect,
            [self._predicates[predicate] for predicate in scan.predicates],
            {_CLAIM_COLUMNS[at]: self._value(join, values[at]) for at in values if at not in free},
            [_CLAIM_COLUMNS[at] for at in sorted(free)],
        )
        if join.loops and not self._dialect.is_lateral:
            claim = self._loop(join, "claims")
            join.require(f"{claim}.id IN ({ids})")
        else:
            fact, claim = self._loop(join, f"({ids})"), self._loop(join, "claims")
            join.require(f"{claim}.id = {fact}.id")
        for place in free:
            self._unify(join, argument(claim, place), values[place])
        other = _Join({})
        alias = self._loop(other, "claims", "claims_forward" if 0 in values else "claims_backward")
        for column in ("predicate", *(_CLAIM_COLUMNS[at] for at in values)):
            other.require(f"{alias}.{column} = {claim}.{column}")
        if all(predicate.arity == 1 for predicate in scan.predicates):
            other.require(f"{alias}.arg2 IS NULL")
        other.require(self._counts(alias, scan))
        join.require(f"({self._counts(claim, scan)} OR {self._has_row(other)})")

    def _scan(self, join: _Join, scan: Scan, most_repeats: int | None = None) -> str:
        """Join each claim that counts, and give its alias."""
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
        counts = self._counts(claim, scan)
        if most_repeats is not None:
            arities = {predicate.arity for predicate in scan.predicates}
            counts = repeats.watched(self._dialect, claim, counts, most_repeats, arities)
        join.require(counts)
        return claim

    def _counts(self, claim: str, scan: Scan) -> str:
        test = self._visible.format(claim)
        text = dict(zip(scan.places, scan.args, strict=True)).get(1)
        if self._prefers_languages and _is_open(text):
            test += f" AND NOT EXISTS (SELECT 1 FROM outranked WHERE claim = {claim}.id)"
        return test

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
        values, texts = both("value"), both("text")
        # Two long integers, such as ids, may round to one float. Their digits then decide.
        exact = f"""abs({values[0]}) < {LARGEST_EXACT} OR {" = ".join(texts)}
                    OR {" <> ".join(both("length(text)"))}"""
        equal = f"({same} OR {' = '.join(values)} AND {alike} AND ({typed}) AND ({exact}))"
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


def _generalized(scan: Scan) -> Scan:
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
