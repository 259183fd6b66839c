"""The Horn part of "every A is a B", after Description Logic Programs (Grosof et al., 2003).

A becomes rule bodies, one for each way to be an A, and B becomes heads. Where B forbids
something, the head is a constraint. What fits neither is lost.
Every rule is sound by itself, so losing a part never makes the rest wrong.
"""

from collections.abc import Iterator
from itertools import count, product
from math import prod
from typing import NamedTuple

from expose.extract.owl.expressions import (
    And,
    AtMost,
    Budget,
    Datatype,
    Expression,
    Named,
    Not,
    OneOf,
    Only,
    Or,
    Role,
    Some,
    UnusableError,
    Value,
)
from expose.extract.owl.graph import is_constant, is_xml_schema, local_name, word_of
from expose.model.claims import Predicate
from expose.model.limits import RULE_CLAUSES
from expose.model.ontology import Atom, Constraint, Variable
from expose.model.terms import Kind, Term

Body = tuple[Atom, ...]
Head = Atom | Constraint  # a constraint is given its body later
Clause = tuple[Head, Body]

# In the head of a clause that is a key: the thing, and then the values that identify it.
IDENTIFIED = Predicate("", "identified", 0)

# In a body: the variable is this constant, which takes its place before the clause is given out.
_IS = Predicate("", "is", 2)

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


def key_of(category: Expression, roles: list[Role], budget: Budget) -> Inclusion:
    """Members of the category that agree on a value of each role are one thing."""
    return _Compiler(budget).compile_key(category, roles)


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
                clauses += self._with_constants(head, body)
        return Inclusion(narrow, wide, clauses, self._is_whole)

    def compile_key(self, category: Expression, roles: list[Role]) -> Inclusion:
        values = [next(self._variables) for _ in roles]
        links = tuple(link(role, _X, value) for role, value in zip(roles, values, strict=True))
        bodies = [conditions + links for conditions in self._bodies(category, _X)]
        check_length(max(map(len, bodies), default=0))
        head = Atom(IDENTIFIED, (_X, *values))
        clauses = [clause for body in bodies for clause in self._with_constants(head, body)]
        return Inclusion(category, category, clauses, self._is_whole)

    def _with_constants(self, head: Head, body: Body) -> list[Clause]:
        """The clause with no `_IS` in it, unless it cannot be written so."""
        equations = {atom.args for atom in body if atom.predicate == _IS}
        if not equations:
            return [(head, body)]
        known = {args[0]: args[1] for args in equations}

        def bound(atom: Atom) -> Atom:
            return Atom(atom.predicate, tuple(known.get(arg, arg) for arg in atom.args))

        body = tuple(bound(atom) for atom in body if atom.predicate != _IS)
        if isinstance(head, Constraint):
            is_usable = bool(body) and head.value not in known
            head = head._replace(thing=head.thing and known.get(head.thing, head.thing))
        else:
            is_usable = head.predicate != IDENTIFIED or head.args[0] not in known
            head = bound(head)
        if is_usable and len(known) == len(equations):
            return [(head, body)]
        self._is_whole = False
        return []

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
            case OneOf(members) if all(map(is_constant, members)):
                return [(Atom(_IS, (x, member)),) for member in members]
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
            case _:
                yield from self._forbidden(expression, x)

    def _forbidden(self, expression: Expression, x: Variable) -> Iterator[Clause]:
        """What x being in the class rules out."""
        match expression:
            case Or(()):
                yield Constraint("empty-category"), ()
            case Not(_, operand):
                for body in self._bodies(operand, x):
                    yield Constraint("disjoint-categories"), body
            case AtMost():
                yield from self._limits(expression, x)
            case Datatype(iri, kind):  # a literal is in no category
                if kind and kind > Kind.STRING and is_xml_schema(iri):
                    yield Constraint("wrong-datatype", value=x, datatype=local_name(iri)), ()
            case _:
                self._is_whole = False

    def _limits(self, limit: AtMost, x: Variable) -> Iterator[Clause]:
        y = next(self._variables)
        if limit.most and (limit.is_exact or (limit.most > 1 and limit.of_things)):
            self._is_whole = False
        for conditions in self._bodies(limit.filler, y):
            body = (link(limit.role, x, y), *conditions)
            if limit.most == 0:
                yield Constraint("too-many-values"), body
            elif limit.of_literals:
                yield Constraint("too-many-values", thing=x, value=y, most=limit.most), body
            if limit.most == 1 and limit.of_things:
                yield Atom(IDENTIFIED, (y, x)), body


def _flatten(expression: Expression, operator: type[And] | type[Or]) -> list[Expression]:
    if not isinstance(expression, operator):
        return [expression]
    return [each for part in expression.parts for each in _flatten(part, operator)]
