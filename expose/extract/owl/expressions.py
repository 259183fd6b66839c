"""Class expressions, read from a graph into plain trees.

A graph can hold a cycle, or share nodes so that its tree is exponentially larger. All work on an
axiom is therefore charged to a budget: an axiom that overspends is not applied, and a document that
overspends is refused.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from expose.extract.owl.graph import (
    Graph,
    is_constant,
    is_named,
    is_xml_schema,
    local_name,
    word_of,
)
from expose.model.limits import ONTOLOGY_SIZE, RULE_CLAUSES, Limit
from expose.model.terms import SCHEMA, XSD, Kind, Term, key, literal

AXIOM_STEPS = Limit(10_000, "steps to compile an axiom")
ONTOLOGY_STEPS = Limit(20 * ONTOLOGY_SIZE.most, "steps to compile an ontology")

_LITERAL_WORDS = {"Literal", "PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON", "real"}
_SCHEMA_DATATYPES = {
    **dict.fromkeys(["Text", "Time", "CssSelectorType", "XPathType"], Kind.STRING),
    **dict.fromkeys(["Number", "Integer", "Float"], Kind.NUMBER),
    **dict.fromkeys(["Date", "DateTime"], Kind.DATE),
    "Boolean": Kind.TRUTH,
    "URL": Kind.KEY,
}
_CARDINALITIES = {
    **dict.fromkeys(["minCardinality", "minQualifiedCardinality"], "min"),
    **dict.fromkeys(["maxCardinality", "maxQualifiedCardinality"], "max"),
    **dict.fromkeys(["cardinality", "qualifiedCardinality"], "exactly"),
}


class UnusableError(Exception):
    """An axiom is malformed or too large. The message says which."""


class Budget:
    def __init__(self) -> None:
        self._total = self._at_axiom = 0

    def start_axiom(self) -> None:
        self._at_axiom = self._total

    def spend(self, steps: int = 1) -> None:
        left = self._at_axiom + AXIOM_STEPS.most - self._total
        self._total += min(steps, left)
        ONTOLOGY_STEPS.check(self._total)
        if steps > left:
            raise UnusableError(f"over the limit of {AXIOM_STEPS.most:,} {AXIOM_STEPS.unit}")


class Role(NamedTuple):
    """A property, or its inverse."""

    iri: str
    inverse: bool = False

    def inverted(self) -> "Role":
        return Role(self.iri, not self.inverse)

    def __str__(self) -> str:
        return "inverse " * self.inverse + local_name(self.iri)


@dataclass(frozen=True)
class Named:
    iri: str


@dataclass(frozen=True)
class Datatype:
    name: str
    kind: Kind | None = None


@dataclass(frozen=True)
class And:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class OneOf:
    members: tuple[Term, ...]


@dataclass(frozen=True)
class Some:
    role: Role
    filler: "Expression"


@dataclass(frozen=True)
class Only:
    role: Role
    filler: "Expression"


@dataclass(frozen=True)
class Value:
    role: Role
    value: Term | None  # None: the instance itself


@dataclass(frozen=True)
class Opaque:
    """Whatever no rule can test or conclude."""

    words: str


@dataclass(frozen=True)
class Not(Opaque):
    """No rule can test it, but to be in the operand as well is a contradiction."""

    operand: "Expression"


@dataclass(frozen=True)
class AtMost(Opaque):
    """No rule can test it. Too many literals are a contradiction, and two things may be one."""

    role: Role
    filler: "Expression"
    most: int
    is_exact: bool  # it also says that there are so many
    of_things: bool  # whether its values may be things
    of_literals: bool


Expression = Named | Datatype | And | Or | OneOf | Some | Only | Value | Opaque

THING = And(())


def describe(expression: Expression, nested: bool = False) -> str:
    """Much as the Manchester syntax has it, with local names."""
    match expression:
        case Named(iri) | Datatype(iri):
            return local_name(iri)
        case And(()) | Or(()):
            return "Thing" if expression == THING else "Nothing"
        case OneOf(members):
            return "{" + ", ".join(map(name_of, members)) + "}"
        case And(parts) | Or(parts):
            joint = " and " if isinstance(expression, And) else " or "
            words = joint.join(describe(part, True) for part in parts)
        case Some(role, filler) | Only(role, filler):
            words = f"{role} {type(expression).__name__.lower()} {describe(filler, True)}"
        case Value(role, value):
            words = f"{role} value {name_of(value)}" if value else f"{role} Self"
        case Opaque():
            words = expression.words
    return f"({words})" if nested else words


def name_of(node: Term) -> str:
    """Never a blank node's label, which differs from one reading to the next."""
    if is_named(node):
        return local_name(node.text)
    return "something unnamed" if node.kind <= Kind.BLANK else f'"{node.text:.60}"'


def conjunction(parts: list[Expression]) -> Expression:
    """Sorted, since the triples that it comes from have no order."""
    parts = sorted(set(parts), key=repr) if len(parts) > 1 else parts
    return parts[0] if len(parts) == 1 else And(tuple(parts))


def negation(operand: Expression) -> Not:
    return Not(f"not {describe(operand, True)}", operand)


class Expressions:
    """Reads the expressions of one graph. Raises UnusableError."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget

    def read(self, node: Term, depth: int = 0) -> Expression:
        self._budget.spend(1 + depth)  # each level above sorts and describes it again
        if depth > RULE_CLAUSES.most:
            raise UnusableError(f"it is cyclic, or nested more than {RULE_CLAUSES.most} deep")
        if datatype := self._datatype(node):
            return datatype
        if not is_named(node):
            parts = list(self.definitions(node, depth + 1))
            return conjunction(parts) if parts else Opaque(name_of(node))
        word = word_of(node.text)
        if word in ("Thing", "Resource"):
            return THING
        return Or(()) if word == "Nothing" else Named(node.text)

    def definitions(self, node: Term, depth: int = 0) -> Iterator[Expression]:
        """Each expression that the node itself is said to be."""
        graph = self._graph
        for word, operator in (("intersectionOf", And), ("unionOf", Or), ("disjointUnionOf", Or)):
            for head in graph.objects(node, word):
                parts = tuple(self.read(member, depth) for member in self.members(head))
                yield parts[0] if len(parts) == 1 else operator(parts)
        for head in graph.objects(node, "oneOf"):
            yield OneOf(tuple(self.members(head)))
        for other in graph.objects(node, "complementOf"):
            yield negation(self.read(other, depth))
        if operands := graph.objects(node, "hasOperand"):
            yield self._oil_operation(node, [self.read(operand, depth) for operand in operands])
        for on_property in graph.objects(node, "onProperty"):
            role = self.role(on_property)
            facets = [*self._quantifiers(node, role, depth), *self._counts(node, role, depth)]
            yield conjunction(facets) if facets else Opaque(f"a restriction on {role}")

    def role(self, node: Term) -> Role:
        inverse = None if is_named(node) else self._graph.first(node, "inverseOf")
        named = inverse or node
        if not is_named(named):
            raise UnusableError("a property in it has no name")
        return Role(named.text, inverse is not None)

    def at_most(
        self, most: int, role: Role, filler: Expression = THING, *, is_exact: bool = False
    ) -> AtMost:
        words = f"{role} {'exactly' if is_exact else 'max'} {most} {describe(filler, True)}"
        is_data = isinstance(filler, Datatype)
        if isinstance(filler, Datatype) and word_of(filler.name) == "Literal":
            filler = THING
        is_data |= self._graph.is_a(key(role.iri), "DatatypeProperty") and not role.inverse
        is_object = role.inverse or self._graph.is_a(key(role.iri), "ObjectProperty")
        of_literals = filler == THING and (is_data or not is_object)
        return AtMost(words, role, filler, most, is_exact, not is_data, of_literals)

    def members(self, head: Term) -> list[Term]:
        members = []
        cell: Term | None = head
        while cell and not (word_of(cell.text) == "nil" or self._graph.is_a(cell, "Empty")):
            self._budget.spend()  # which also ends a list that runs in a circle
            firsts, rests = self._graph.objects(cell, "first"), self._graph.objects(cell, "rest")
            # Part of an intersection says more than the whole, so a broken list is not used at all.
            if len(firsts) != 1 or len(rests) != 1:
                raise UnusableError("a list in it is broken")
            members.append(firsts[0])
            cell = rests[0]
        return members

    def _datatype(self, node: Term) -> Datatype | None:
        iri = node.text
        if is_xml_schema(iri):
            current = XSD + local_name(iri)
            return Datatype(iri, max(literal(text, current).kind for text in ("1", "2000-01-01")))
        if iri.startswith(SCHEMA) and local_name(iri) in _SCHEMA_DATATYPES:
            return Datatype(iri, _SCHEMA_DATATYPES[local_name(iri)])
        if word_of(iri) in _LITERAL_WORDS:
            return Datatype(iri, Kind.STRING)
        if self._graph.is_a(node, "Datatype") or self._graph.is_a(node, "DataRange"):
            return Datatype(iri if is_named(node) else "a data range")
        return None

    def _oil_operation(self, node: Term, operands: list[Expression]) -> Expression:
        operands.sort(key=repr)
        if self._graph.is_a(node, "And"):
            return conjunction(operands)
        if self._graph.is_a(node, "Or"):
            return Or(tuple(operands))
        if self._graph.is_a(node, "Not"):
            return negation(conjunction(operands))
        return Opaque(f"an operation on {describe(conjunction(operands), True)}")

    def _quantifiers(self, node: Term, role: Role, depth: int) -> Iterator[Expression]:
        graph = self._graph
        for word, quantifier in (("someValuesFrom", Some), ("allValuesFrom", Only)):
            oil_fillers = graph.objects(node, "filler") if graph.is_a(node, word) else []
            for filler in graph.objects(node, word) + oil_fillers:
                yield quantifier(role, self.read(filler, depth))
        for value in graph.objects(node, "hasValue"):
            self._budget.spend()
            if is_constant(value):
                yield Value(role, value)
            else:
                yield Opaque(f"{role} value {name_of(value)}")
        if (has_self := graph.first(node, "hasSelf")) and has_self.text in ("true", "1"):
            yield Value(role, None)

    def _counts(self, node: Term, role: Role, depth: int) -> Iterator[Expression]:
        first = self._graph.first
        for word, bound in _CARDINALITIES.items():
            if number := first(node, word):
                counted = first(node, "onClass") or first(node, "onDataRange")
                filler = self.read(counted, depth) if counted else THING
                count = number.text.strip()[:20]
                if bound == "min" and count in ("0", "1"):
                    yield Some(role, filler) if count == "1" else THING
                elif bound != "min" and count.isascii() and count.isdigit():
                    yield self.at_most(int(count), role, filler, is_exact=bound == "exactly")
                else:
                    yield Opaque(f"{role} {bound} {count} {describe(filler, True)}")
