"""A plan: clauses that fill temporary tables, each a join whose order is already chosen."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Comparison, Variable
from expose.model.terms import Term
from expose.reason.query import Value, variables


class Table(NamedTuple):
    name: str
    width: int


class Lookup(NamedTuple):
    table: Table
    args: tuple[Value, ...]


class Scan(NamedTuple):
    """Stated claims of any of these predicates, with these values in these places."""

    predicates: tuple[Predicate, ...]
    places: tuple[int, ...]
    args: tuple[Value, ...]


class Same(NamedTuple):
    """One term under two names. One side is known, and gives the other its value or tests it."""

    args: tuple[Value, Value]


class Exists(NamedTuple):
    """A test that one of these joins has a row, or none. What they bind is not seen outside."""

    options: tuple[tuple["Step", ...], ...]
    is_negated: bool = False


Step = Lookup | Scan | Same | Exists | Comparison


class Clause(NamedTuple):
    head: Lookup
    body: tuple[Step, ...]


class Stratum(NamedTuple):
    """Tables that depend on each other, so that they are filled together."""

    tables: Sequence[Table]
    first: Sequence[Clause]  # these read only earlier strata
    recursive: Sequence[Clause]


class Plan(NamedTuple):
    given: Mapping[Table, Sequence[tuple[Term, ...]]]
    strata: Sequence[Stratum]
    answers: Sequence[Clause]  # their rows go to the caller, and into no table
    # The tables whose missing rows are taken to be false, and those that they are filled from.
    whole: frozenset[Table]


def bound_by(steps: Iterable[Step]) -> list[Variable]:
    binders = (step for step in steps if isinstance(step, Lookup | Scan | Same))
    return variables(arg for step in binders for arg in step.args)


def flattened(steps: Iterable[Step]) -> Iterator[Lookup | Scan | Same | Comparison]:
    for step in steps:
        if isinstance(step, Exists):
            for option in step.options:
                yield from flattened(option)
        else:
            yield step


def tables_read(clause: Clause) -> list[Table]:
    return [step.table for step in flattened(clause.body) if isinstance(step, Lookup)]


def steps_in(plan: Plan) -> list[Lookup | Scan | Same | Comparison]:
    clauses = [*plan.answers, *(c for s in plan.strata for c in (*s.first, *s.recursive))]
    return [step for head, body in clauses for step in flattened((head, *body))]


def terms_in(plan: Plan) -> set[Term]:
    rows = [step[1:] if isinstance(step, Comparison) else step.args for step in steps_in(plan)]
    rows += [row for given in plan.given.values() for row in given]
    return {value for row in rows for value in row if isinstance(value, Term)}
