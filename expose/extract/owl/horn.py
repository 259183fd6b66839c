"""The Horn part of "every A is a B", after Description Logic Programs (Grosof et al., 2003).

A becomes rule bodies, one for each way to be an A, and B becomes heads. What fits neither is
lost. Every rule is sound by itself, so losing a part never makes the rest wrong.
"""

from collections.abc import Iterator
from itertools import count, product
from math import prod
from typing import NamedTuple

from expose.extract.owl.expressions import (
    And,
    Budget,
    Datatype,
    Expression,
    Named,
    OneOf,
    Only,
    Or,
    Role,
    Some,
    UnusableError,
    Value,
)
from expose.extract.owl.graph import is_constant, word_of
from expose.model.claims import Predicate
from expose.model.limits import RULE_CLAUSES
from expose.model.ontology import Atom, Variable
from expose.model.terms import Term

Body = tuple[Atom, ...]
Clause = tuple[Atom, Body]

_X = Variable("x")


def variable(number: int) -> Variable:
    return Variable("xyz"[number] if number < 3 else f"v{number}")


def link(role: Role, subject: Term | Variable, value: Term | Variable) -> Atom:
    if word_of(role.iri) == "type":
        raise UnusableError("rdf:type gives categories here, and is not a relation")
    args = (value, subject) if role.inverse else (subject, value)
    return Atom(Predicate.of_iri(role.iri, 2), args)


def check_length(clauses: int) -> None:
    if clauses > RULE_CLAUSES.most:
        raise UnusableError(f"over the limit of {RULE_CLAUSES.most} {RULE_CLAUSES.unit}")


class Inclusion(NamedTuple):
    """Every `narrow` is a `wide`."""

    narrow: Expression
    wide: Expression
    clauses: list[Clause]
    is_whole: bool  # whether the clauses say all of that


def inclusions(narrow: Expression, wide: Expression, budget: Budget) -> list[Inclusion]:
    """The axiom in its smallest parts, so that what is lost can be named exactly."""
    return [
        _Compiler(budget).compile(alternative, conclusion)
        for alternative, conclusion in product(_flatten(narrow, Or), _flatten(wide, And))
        if not isinstance(alternative, Datatype)
    ]


class _Compiler:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._variables = map(variable, count(1))
        self._is_whole = True

    def compile(self, narrow: Expression, wide: Expression) -> Inclusion:
        clauses = []
        bodies, heads = self._bodies(narrow, _X), list(self._heads(wide, _X))
        self._budget.spend(len(bodies) * len(heads))
        for conditions, (head, path) in product(bodies, heads):
            body = tuple(dict.fromkeys(conditions + path))
            check_length(len(body))
            if not body:  # it would hold of everything
                self._is_whole = False
            elif head not in body:
                clauses.append((head, body))
        return Inclusion(narrow, wide, clauses, self._is_whole)

    def _bodies(self, expression: Expression, x: Variable) -> list[Body]:
        """Each way to tell that x is in the class."""
        self._budget.spend()
        match expression:
            case Named(iri):
                return [(Atom(Predicate.of_iri(iri, 1), (x,)),)]
            case Or(parts):
                return [body for part in parts for body in self._bodies(part, x)]
            case And(parts):
                choices = [self._bodies(part, x) for part in parts]
                self._budget.spend(prod(map(len, choices)) * len(choices))
                return [tuple(atom for body in each for atom in body) for each in product(*choices)]
            case Value(role, value):
                return [(link(role, x, value or x),)]
            case Some(role, OneOf(members)) if all(map(is_constant, members)):
                return self._bodies(Or(tuple(Value(role, member) for member in members)), x)
            case Some(role, filler):
                y = next(self._variables)
                return [(link(role, x, y), *body) for body in self._bodies(filler, y)]
        self._is_whole = False
        return []

    def _heads(self, expression: Expression, x: Variable) -> Iterator[Clause]:
        """What follows from x being in the class, each with the path from x that it needs."""
        self._budget.spend()
        match expression:
            case Named(iri):
                yield Atom(Predicate.of_iri(iri, 1), (x,)), ()
            case And(parts):
                for part in parts:
                    yield from self._heads(part, x)
            case Value(role, value):
                yield link(role, x, value or x), ()
            case Some(role, OneOf((member,))) if is_constant(member):
                yield link(role, x, member), ()
            case Only(role, filler):
                y = next(self._variables)
                for head, path in self._heads(filler, y):
                    yield head, (link(role, x, y), *path)
            case Datatype():
                pass  # a literal is in no category
            case _:
                self._is_whole = False


def _flatten(expression: Expression, operator: type[And] | type[Or]) -> list[Expression]:
    if not isinstance(expression, operator):
        return [expression]
    return [each for part in expression.parts for each in _flatten(part, operator)]
