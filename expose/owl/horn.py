"""The Horn part of "every A is a B", after Description Logic Programs (Grosof et al., 2003).

A becomes rule bodies, one for each way to be an A, and B becomes heads. Where B forbids
something, the head is a constraint. What fits neither is lost.
Every rule is sound by itself, so losing a part never makes the rest wrong.
"""

from collections.abc import Iterator
from itertools import count, product
from math import prod

from expose.model.claims import Predicate
from expose.model.limits import RULE_CLAUSES
from expose.model.ontology import Atom, Constraint, Variable
from expose.model.terms import XSD, Kind, Term
from expose.owl import trees
from expose.owl.budget import Budget, UnusableError
from expose.owl.graph import is_constant, local_name, word_of
from expose.owl.signature import Signature, kind_of
from expose.owl.trees import Tree, simplified, term_of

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


def inverse(role: Tree) -> Tree:
    return ("ObjectInverseOf", role) if isinstance(role, str) else role[1]


def link(role: Tree, subject: Term | Variable, value: Term | Variable) -> Atom:
    if not isinstance(role, str):
        return link(inverse(role), value, subject)
    if word_of(role[1:-1]) == "type":
        raise UnusableError("rdf:type gives categories here, and is not a relation")
    return Atom(predicate_of(role, 2), (subject, value))


def predicate_of(leaf: str, arity: int) -> Predicate:
    return Predicate.of_iri(leaf[1:-1], arity)


def check_length(clauses: int) -> None:
    if clauses > RULE_CLAUSES.most:
        raise UnusableError(f"over the limit of {RULE_CLAUSES.most} {RULE_CLAUSES.unit}")


class HornCompiler:
    """Compiles one inclusion, or one key."""

    def __init__(self, signature: Signature, budget: Budget) -> None:
        self.is_whole = True  # whether the clauses say all that the axiom does
        self._signature, self._budget = signature, budget
        self._variables = map(variable, count(1))

    def inclusion(self, narrow: Tree, wide: Tree) -> list[Clause]:
        """Every `narrow` is a `wide`."""
        clauses = []
        bodies, heads = self._bodies(narrow, _X), list(self._heads(wide, _X))
        self._budget.spend(len(bodies) * len(heads))
        for conditions, (head, path) in product(bodies, heads):
            body = tuple(dict.fromkeys(conditions + path))
            check_length(len(body))
            if not body:  # it would hold of everything
                self.is_whole = False
            elif head not in body:
                clauses += self._with_constants(head, body)
        return clauses

    def key(self, category: Tree, roles: list[Tree]) -> list[Clause]:
        """Members of the category that agree on a value of each role are one thing."""
        check_length(len(roles))
        values = [next(self._variables) for _ in roles]
        links = tuple(link(role, _X, value) for role, value in zip(roles, values, strict=True))
        bodies = [conditions + links for conditions in self._bodies(category, _X)]
        check_length(max(map(len, bodies), default=0))
        head = Atom(IDENTIFIED, (_X, *values))
        return [clause for body in bodies for clause in self._with_constants(head, body)]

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
        self.is_whole = False
        return []

    def _bodies(self, expression: Tree, x: Variable) -> list[Body]:
        """Each way to tell that x is in the class."""
        self._budget.spend()
        match simplified(expression):
            case trees.THING:
                return [()]
            case trees.NOTHING:
                return []
            case ("*UnionOf", *parts):
                return [body for part in parts for body in self._bodies(part, x)]
            case ("*IntersectionOf", *parts):
                choices = [self._bodies(part, x) for part in parts]
                self._budget.spend(prod(map(len, choices)) * len(choices))
                return [tuple(atom for body in each for atom in body) for each in product(*choices)]
            case ("*OneOf", *members) if all(map(_constant, members)):
                return [(Atom(_IS, (x, term_of(str(member)))),) for member in members]
            case ("*SomeValuesFrom", role, filler):
                y = next(self._variables)
                return [(link(role, x, y), *body) for body in self._bodies(filler, y)]
            case _ if atom := self._atom(expression, x):
                return [(atom,)]
        self.is_whole = False
        return []

    def _heads(self, expression: Tree, x: Variable) -> Iterator[Clause]:
        """What follows from x being in the class, each with the path from x that it needs."""
        self._budget.spend()
        match expression := simplified(expression):
            case trees.THING:
                pass
            case ("*IntersectionOf", *parts):
                for part in parts:
                    yield from self._heads(part, x)
            case ("*SomeValuesFrom", role, ("*OneOf", member)):
                yield from self._heads(("*HasValue", role, member), x)
            case ("*AllValuesFrom", role, filler):
                y = next(self._variables)
                for head, path in self._heads(filler, y):
                    yield head, (link(role, x, y), *path)
            case _ if atom := self._atom(expression, x):
                yield atom, ()
            case _:
                yield from self._forbidden(expression, x)

    def _atom(self, expression: Tree, x: Variable) -> Atom | None:
        """The atom that says just that x is in the class, if there is one."""
        match expression:
            case str(leaf) if self._signature.is_class(leaf):
                return Atom(predicate_of(leaf, 1), (x,))
            case ("*HasValue", role, value) if term := _constant(value):
                return link(role, x, term)
            case ("ObjectHasSelf", role):
                return link(role, x, x)
        return None

    def _forbidden(self, expression: Tree, x: Variable) -> Iterator[Clause]:
        """What x being in the class rules out."""
        match expression:
            case trees.NOTHING:
                yield Constraint("empty-category"), ()
            case str(datatype) if datatype.startswith(f"<{XSD}"):
                if kind_of(datatype) != Kind.STRING:
                    name = local_name(datatype[1:-1])
                    yield Constraint("wrong-datatype", value=x, datatype=name), ()
            case _ if self._signature.is_data(expression):
                pass  # a literal is in no category, so there is nothing to conclude
            case ("*ComplementOf", operand):
                for body in self._bodies(operand, x):
                    yield Constraint("disjoint-categories"), body
            case ("*MaxCardinality" | "*ExactCardinality" as bound, str(most), role, filler):
                if bound == "*ExactCardinality" and most != "0":  # no rule can demand a value
                    self.is_whole = False
                yield from self._at_most(int(most), role, filler, x)
            case _:
                self.is_whole = False

    def _at_most(self, most: int, role: Tree, filler: Tree, x: Variable) -> Iterator[Clause]:
        """Too many literals are a contradiction, and two things where one is allowed are one."""
        declared = self._signature.declared
        only_literals = self._signature.is_data(filler) or role in declared["DataProperty"]
        only_things = not isinstance(role, str) or role in declared["ObjectProperty"]
        filler = trees.THING if filler == trees.LITERAL else simplified(filler)
        if most > 1 and not only_literals:
            self.is_whole = False
        y = next(self._variables)
        for conditions in self._bodies(filler, y):
            body = (link(role, x, y), *conditions)
            if most == 0:
                yield Constraint("too-many-values"), body
            elif filler == trees.THING and (only_literals or not only_things):
                yield Constraint("too-many-values", thing=x, value=y, most=most), body
            if most == 1 and not only_literals:
                yield Atom(IDENTIFIED, (y, x)), body


def _constant(leaf: Tree) -> Term | None:
    term = term_of(str(leaf))
    return term if is_constant(term) else None
