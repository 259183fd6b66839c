"""Compile an inference into safe Horn rules, one for each head (specification 3.6)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Argument, Atom, Comparison, Rule, Variable
from expose.model.terms import Kind, Term
from expose.shoe import tree
from expose.shoe.names import Names, Scope
from expose.shoe.report import MarkupError, quoted
from expose.shoe.values import ANY_KEY, fits, read_value, wrong_arity


class _Subclause(NamedTuple):
    predicate: Predicate
    args: Sequence[tree.Arg]
    places: Sequence[Argument]


def compile_inference(inference: tree.InferenceDef, names: Names, scope: Scope) -> list[Rule]:
    """Raises MarkupError if the inference is wrong, and MissingOntologyError if it must wait."""
    tests = [each for each in inference.body if isinstance(each, tree.ComparisonClause)]
    body = [_resolve(c, names, scope) for c in inference.body if isinstance(c, tree.Clause)]
    heads = [_resolve(clause, names, scope) for clause in inference.head]
    if not body:
        raise MarkupError("empty-inference", "<INF-IF> needs a category or a relation")

    bindings = _Bindings(body, tests, names, scope)
    atoms = tuple(map(bindings.atom, body))
    comparisons = tuple(map(bindings.comparison, bindings.tests))
    conclusions = list(map(bindings.atom, heads))
    _check_connected(atoms, comparisons)
    return [
        Rule(head, atoms, comparisons, "inference", inference.description) for head in conclusions
    ]


def _resolve(clause: tree.Clause, names: Names, scope: Scope) -> _Subclause:
    try:
        if isinstance(clause, tree.CategoryClause):
            if not clause.subject:
                raise MarkupError("missing-attribute", "<CATEGORY> needs FOR in an inference")
            subject = tree.Arg(1, clause.subject, clause.variable, span=clause.span)
            return _Subclause(names.category(clause.name, scope), [subject], [ANY_KEY])
        relation = names.relation(clause.name, scope)
    except MarkupError as error:
        error.span = clause.span
        raise
    if [arg.position for arg in clause.args] != list(range(1, relation.predicate.arity + 1)):
        raise wrong_arity(clause, relation)
    return _Subclause(relation.predicate, clause.args, relation.arguments)


def _name(variable: tree.Arg) -> str:
    return variable.value.strip().casefold()


def _type(place: Argument) -> str:
    return place.datatype or (place.kind.name if place.kind else "instance")


class _Bindings:
    """The variables that the body binds, and their types."""

    def __init__(
        self, body: list[_Subclause], tests: list[tree.ComparisonClause], names: Names, scope: Scope
    ) -> None:
        self._names = names
        self._scope = scope
        self._types: dict[str, Argument] = {}
        for subclause in body:
            for arg, place in zip(subclause.args, subclause.places, strict=True):
                if arg.variable:
                    self._types.setdefault(_name(arg), place)
        # A variable that only `equal` binds is another name for the other side.
        self._aliases: dict[str, tree.Arg] = {}
        self.tests = list(tests)
        while alias := next(self._equations(), None):
            test, free, bound = alias
            self._aliases[_name(free)] = self._unalias(bound)
            self.tests.remove(test)

    def atom(self, subclause: _Subclause) -> Atom:
        return Atom(subclause.predicate, tuple(map(self._term, subclause.args, subclause.places)))

    def comparison(self, test: tree.ComparisonClause) -> Comparison:
        sides = self._unalias(test.left), self._unalias(test.right)
        typed = [self._type_of(side) for side in sides if side.variable]
        place = typed[0] if typed else _guess_type([side.value.strip() for side in sides])
        operator = tree.OPERATORS[test.operator]
        unordered = place.kind in (Kind.KEY, Kind.STRING) and not place.datatype
        if unordered and operator not in ("=", "!="):
            message = f"{test.operator} has no meaning for the type {_type(place)}"
            raise MarkupError("unordered-type", message, test.span)
        return Comparison(operator, self._term(sides[0], place), self._term(sides[1], place))

    def _equations(self) -> Iterator[tuple[tree.ComparisonClause, tree.Arg, tree.Arg]]:
        for test in self.tests:
            for one, other in ((test.left, test.right), (test.right, test.left)):
                if test.operator == "equal" and self._is_free(one) and not self._is_free(other):
                    yield test, one, other

    def _is_free(self, arg: tree.Arg) -> bool:
        return arg.variable and _name(arg) not in self._types and _name(arg) not in self._aliases

    def _unalias(self, arg: tree.Arg) -> tree.Arg:
        alias = self._aliases.get(_name(arg)) if arg.variable else None
        return replace(alias, span=arg.span) if alias else arg

    def _type_of(self, variable: tree.Arg) -> Argument:
        name = _name(variable)
        if name not in self._types:
            message = f"no category or relation in <INF-IF> binds the variable {quoted(name)}"
            raise MarkupError(
                "unbound-variable", message, variable.span, word=name, known=self._types
            )
        return self._types[name]

    def _term(self, arg: tree.Arg, place: Argument) -> Term | Variable:
        arg = self._unalias(arg)
        if not arg.variable:
            try:
                return read_value(arg.value, place, self._names, self._scope)
            except MarkupError as error:
                error.span = arg.span
                raise
        first, here = _type(self._type_of(arg)), _type(place)
        if first != here:
            message = f"the variable {quoted(_name(arg))} has two types, {first} and {here}"
            raise MarkupError("variable-type", message, arg.span)
        return Variable(_name(arg))


def _guess_type(constants: list[str]) -> Argument:
    """Two constants have no place to take a type from."""
    if all(text.startswith("!") for text in constants):
        return ANY_KEY
    kinds = (Kind.NUMBER, Kind.DATE, Kind.TRUTH, Kind.STRING)
    return Argument(next(kind for kind in kinds if all(fits(kind, text) for text in constants)))


def _check_connected(body: Iterable[Atom], comparisons: Iterable[Comparison]) -> None:
    """The second variable rule: relations and `equal` join all the variables of the body."""
    links = [atom.args for atom in body]
    links += [(each.left, each.right) for each in comparisons if each.operator == "="]
    groups: list[set[str]] = []
    for link in links:
        if joined := {term.name for term in link if isinstance(term, Variable)}:
            apart = [group for group in groups if group.isdisjoint(joined)]
            groups = [*apart, joined.union(*(g for g in groups if not g.isdisjoint(joined)))]
    if len(groups) > 1:
        one, other = (quoted(min(group)) for group in groups[:2])
        message = f"no chain of relations in <INF-IF> joins the variables {one} and {other}"
        raise MarkupError("disconnected-variables", message)
