"""SWRL's rules, where they are made of named classes, properties and comparisons."""

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Constraint, Operator, Variable
from expose.model.terms import OWL, Term
from expose.owl.budget import UnusableError
from expose.owl.expressions import ExpressionReader
from expose.owl.graph import is_constant, name_of
from expose.owl.horn import Body, Head, check_length, link, predicate_of, variable
from expose.owl.signature import Signature

_BUILT_IN = "http://www.w3.org/2003/11/swrlb#"
_OPERATORS: dict[str, Operator] = {
    _BUILT_IN + "equal": "=",
    _BUILT_IN + "notEqual": "!=",
    _BUILT_IN + "lessThan": "<",
    _BUILT_IN + "lessThanOrEqual": "<=",
    _BUILT_IN + "greaterThan": ">",
    _BUILT_IN + "greaterThanOrEqual": ">=",
    _BUILT_IN + "containsIgnoreCase": "~",
}
_IDENTITY = {"SameIndividualAtom": "sameAs", "DifferentIndividualsAtom": "differentFrom"}


def read(
    node: Term, expressions: ExpressionReader, signature: Signature
) -> tuple[list[Head], Body, tuple[Comparison, ...]]:
    """The heads, atoms and comparisons of a rule. Raises UnusableError."""
    expressions.budget.start_axiom()
    reader = _RuleReader(expressions, signature)
    goals = reader.goals(node, "body")
    body = tuple(goal for goal in goals if isinstance(goal, Atom))
    bound = {arg for atom in body for arg in atom.args}
    conclusions = reader.goals(node, "head")
    heads: list[Head] = [goal for goal in conclusions if isinstance(goal, Atom)]
    if len(heads) < len(conclusions):
        raise UnusableError("it concludes a comparison")
    if not bound.issuperset(reader.variables.values()):
        raise UnusableError("no class or property in its body gives a variable its value")
    if not body and (goals or not heads):
        raise UnusableError("its body has no class or property")
    comparisons = tuple(goal for goal in goals if isinstance(goal, Comparison))
    return heads or [Constraint("denied")], body, comparisons


class _RuleReader:
    def __init__(self, expressions: ExpressionReader, signature: Signature) -> None:
        self.variables: dict[Term, Variable] = {}
        self._graph, self._expressions, self._signature = expressions.graph, expressions, signature

    def goals(self, rule: Term, word: str) -> list[Atom | Comparison]:
        members = self._expressions.members(self._part(rule, word))
        check_length(len(members))
        return list(map(self._goal, members))

    def _goal(self, node: Term) -> Atom | Comparison:
        graph, expressions = self._graph, self._expressions
        if built_in := graph.first(node, "builtin"):
            operands = expressions.members(self._part(node, "arguments"))
            if built_in.text not in _OPERATORS or len(operands) != 2:
                raise UnusableError(f"it uses the built-in {name_of(built_in)}")
            left, right = map(self._value, operands)
            return Comparison(_OPERATORS[built_in.text], left, right)
        first = self._value(self._part(node, "argument1"))
        if category := graph.first(node, "classPredicate"):
            if not self._signature.is_class(leaf := expressions.leaf(category)):
                raise UnusableError("a class in it has no name")
            return Atom(predicate_of(leaf, 1), (first,))
        second = self._value(self._part(node, "argument2"))
        for word, name in _IDENTITY.items():
            if graph.is_a(node, word):
                return Atom(Predicate.of_iri(OWL + name, 2), (first, second))
        return link(expressions.role(self._part(node, "propertyPredicate")), first, second)

    def _value(self, node: Term) -> Term | Variable:
        if self._graph.is_a(node, "Variable"):
            return self.variables.setdefault(node, variable(len(self.variables)))
        if not is_constant(node):
            raise UnusableError("an argument in it has no name")
        return node

    def _part(self, node: Term, word: str) -> Term:
        if len(parts := self._graph.objects(node, word)) != 1:
            raise UnusableError(f"a part of it does not have one {word}")
        return parts[0]
