"""Class expressions and data ranges, read from a graph in full. Raises UnusableError."""

import re
from collections.abc import Callable, Iterable, Iterator

from expose.extract.owl.dl.trees import LITERAL, NOTHING, THING, Tree
from expose.extract.owl.expressions import Budget, Expressions, UnusableError
from expose.extract.owl.graph import Graph, is_named, is_xml_schema, local_name, word_of
from expose.extract.rdf.triples import Triple
from expose.model.terms import XSD, Kind, Term

_DEEPEST = 64
_BUILT_IN = {"Thing": THING, "Resource": THING, "Nothing": NOTHING, "Literal": LITERAL}
_COUNTS = {
    **dict.fromkeys(["minCardinality", "minQualifiedCardinality"], "*MinCardinality"),
    **dict.fromkeys(["maxCardinality", "maxQualifiedCardinality"], "*MaxCardinality"),
    **dict.fromkeys(["cardinality", "qualifiedCardinality"], "*ExactCardinality"),
}
_OIL_COUNTS = {
    **dict.fromkeys(["MinCardinality", "min-cardinality"], "*MinCardinality"),
    **dict.fromkeys(["MaxCardinality", "max-cardinality"], "*MaxCardinality"),
    "Cardinality": "*ExactCardinality",
}
_QUANTIFIERS = {"someValuesFrom": "*SomeValuesFrom", "allValuesFrom": "*AllValuesFrom"}


def joined(constructor: str, parts: Iterable[Tree]) -> Tree:
    """An intersection or a union, which OWL allows only of two or more."""
    distinct = sorted(set(parts), key=repr)
    if not distinct:
        return THING if constructor == "*IntersectionOf" else NOTHING
    return distinct[0] if len(distinct) == 1 else (constructor, *distinct)


class Reader:
    def __init__(self, triples: list[Triple], graph: Graph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self.members = Expressions(graph, budget).members
        self._facets: dict[Term, list[tuple[str, Term]]] = {}
        # Before December 2000, DAML's hasValue beside a count named the class that is counted.
        self._counts_its_values: set[Term] = set()
        for subject, predicate, value in triples:
            if is_xml_schema(predicate):
                self._facets.setdefault(subject, []).append((predicate, value))
            elif predicate.endswith("#hasValue") and word_of(predicate) == "someValuesFrom":
                self._counts_its_values.add(subject)

    def leaf(self, node: Term) -> str:
        self._budget.spend(1 + len(node.text) // 100)
        if node.kind > Kind.BLANK:
            text = '"' + node.text.replace("\\", "\\\\").replace('"', '\\"') + '"'
            if node.language:
                return f"{text}@{node.language}"
            return f"{text}^^<{_current(node.datatype or XSD + 'string')}>"
        if not is_named(node):
            return "_:" + node.text
        return _BUILT_IN.get(word_of(node.text)) or f"<{_current(node.text)}>"

    def role(self, node: Term) -> Tree:
        if is_named(node):
            return self.leaf(node)
        if (inverse := self._graph.first(node, "inverseOf")) and is_named(inverse):
            return "ObjectInverseOf", self.leaf(inverse)
        raise UnusableError("a property in it has no name")

    def expression(self, node: Term, depth: int = 0) -> Tree:
        """A blank node with no definition stands for a class of its own."""
        self._budget.spend(1 + depth)
        if depth > _DEEPEST:
            raise UnusableError(f"it is cyclic, or nested more than {_DEEPEST} deep")
        if node.kind > Kind.BLANK:
            raise UnusableError("a value stands where a class should")
        parts = [] if is_named(node) else list(self.definitions(node, depth + 1))
        return joined("*IntersectionOf", parts) if parts else self.leaf(node)

    def definitions(self, node: Term, depth: int = 0) -> Iterator[Tree]:
        """Each expression that the node itself is said to be."""
        objects = self._graph.objects

        def read(inner: Term) -> Tree:
            return self.expression(inner, depth)

        for head in objects(node, "intersectionOf"):
            # OWL 2 forbids this. Read to the letter, it would put everything in the class.
            if not (members := self.members(head)):
                raise UnusableError("an intersection in it is empty")
            yield joined("*IntersectionOf", map(read, members))
        for head in objects(node, "unionOf") + objects(node, "disjointUnionOf"):
            yield joined("*UnionOf", map(read, self.members(head)))
        for head in objects(node, "oneOf"):
            yield self._one_of(self.members(head))
        for other in objects(node, "complementOf"):
            yield "*ComplementOf", read(other)
        for other in objects(node, "datatypeComplementOf"):
            yield "DataComplementOf", read(other)
        for base in objects(node, "onDatatype"):
            yield "DatatypeRestriction", self.leaf(base), *self._restrictions(node)
        yield from self._oil_operations(node, read)
        for on_property in objects(node, "onProperty"):
            yield self._restriction(node, self.role(on_property), read)
        if objects(node, "onProperties"):
            raise UnusableError("it restricts several properties at once")

    def counts(self, node: Term, role: Tree, filler: Tree = THING) -> Iterator[Tree]:
        graph = self._graph
        in_oil = [("number", name) for kind, name in _OIL_COUNTS.items() if graph.is_a(node, kind)]
        for word, constructor in [*_COUNTS.items(), *in_oil]:
            for number in graph.objects(node, word):
                if not (digits := re.fullmatch(r"\s*\+?0*([0-9]{1,9})\s*", number.text)):
                    raise UnusableError("a cardinality in it is not a whole number in range")
                yield constructor, digits[1], role, *([] if filler == THING else [filler])

    def _one_of(self, members: list[Term]) -> Tree:
        return ("*OneOf", *sorted(set(map(self.leaf, members)))) if members else NOTHING

    def _restrictions(self, node: Term) -> Iterator[str]:
        for head in self._graph.objects(node, "withRestrictions"):
            for member in self.members(head):
                for facet, value in sorted(self._facets.get(member, ())):
                    yield from (f"<{_current(facet)}>", self.leaf(value))

    def _oil_operations(self, node: Term, read: Callable[[Term], Tree]) -> Iterator[Tree]:
        graph = self._graph
        if graph.is_a(node, "OneOf"):
            yield self._one_of(graph.objects(node, "individual"))
        if not (operands := list(map(read, graph.objects(node, "hasOperand")))):
            return
        if graph.is_a(node, "Or"):
            yield joined("*UnionOf", operands)
        elif graph.is_a(node, "And"):
            yield joined("*IntersectionOf", operands)
        elif graph.is_a(node, "Not") and len(operands) == 1:
            yield "*ComplementOf", operands[0]
        else:
            raise UnusableError("an operation in it is not AND, OR, or NOT of one class")

    def _restriction(self, node: Term, role: Tree, read: Callable[[Term], Tree]) -> Tree:
        graph = self._graph
        facets = list(self._bounds(node, role, read))
        if not (facets and node in self._counts_its_values):
            for word, constructor in _QUANTIFIERS.items():
                oil_fillers = graph.objects(node, "filler") if graph.is_a(node, word) else []
                fillers = graph.objects(node, word) + oil_fillers
                facets += [(constructor, role, read(filler)) for filler in fillers]
        facets += [("*HasValue", role, self.leaf(each)) for each in graph.objects(node, "hasValue")]
        if any(flag.text in ("true", "1") for flag in graph.objects(node, "hasSelf")):
            facets.append(("ObjectHasSelf", role))
        if not facets:
            raise UnusableError("a restriction in it restricts nothing")
        return joined("*IntersectionOf", facets)

    def _bounds(self, node: Term, role: Tree, read: Callable[[Term], Tree]) -> Iterator[Tree]:
        first = self._graph.first
        counted = first(node, "onClass") or first(node, "onDataRange")
        if first(node, "number"):
            counted = first(node, "filler")
        elif node in self._counts_its_values and any(first(node, word) for word in _COUNTS):
            counted = first(node, "someValuesFrom")
        return self.counts(node, role, read(counted) if counted else THING)


def _current(iri: str) -> str:
    """DAML uses the drafts of XML Schema."""
    return XSD + local_name(iri) if is_xml_schema(iri) else iri
