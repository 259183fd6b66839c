"""Class expressions and data ranges, read from a graph in full. Raises UnusableError."""

import re
from collections.abc import Callable, Iterator

from expose.model.terms import Kind, Term
from expose.owl.budget import Budget, UnusableError
from expose.owl.graph import Graph, current_iri, is_named, word_of
from expose.owl.trees import NOTHING, THING, Tree, joined, leaf_of

_DEEPEST = 64
COUNT_WORDS = {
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


class ExpressionReader:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.budget = graph, Budget()

    def leaf(self, node: Term) -> str:
        self.budget.spend(1 + len(node.text) // 100)
        return leaf_of(node)

    def members(self, head: Term) -> list[Term]:
        """The members of the RDF list that starts here."""
        graph, cell, members = self.graph, head, []
        while not (word_of(cell.text) == "nil" or graph.is_a(cell, "Empty")):
            self.budget.spend()  # this also ends a list that runs in a circle
            firsts, rests = graph.objects(cell, "first"), graph.objects(cell, "rest")
            # Part of an intersection says more than the whole, so a broken list is not used at all.
            if len(firsts) != 1 or len(rests) != 1:
                raise UnusableError("a list in it is broken")
            members.append(firsts[0])
            cell = rests[0]
        return members

    def role(self, node: Term) -> Tree:
        if is_named(node):
            return self.leaf(node)
        if (inverse := self.graph.first(node, "inverseOf")) and is_named(inverse):
            return "ObjectInverseOf", self.leaf(inverse)
        raise UnusableError("a property in it has no name")

    def expression(self, node: Term, depth: int = 0) -> Tree:
        """A blank node with no definition stands for a class of its own."""
        self.budget.spend(1 + depth)
        if depth > _DEEPEST:
            raise UnusableError(f"it is cyclic, or nested more than {_DEEPEST} deep")
        if node.kind > Kind.BLANK:
            raise UnusableError("a value stands where a class should")
        parts = [] if is_named(node) else list(self.definitions(node, depth + 1))
        return joined("*IntersectionOf", parts) if parts else self.leaf(node)

    def definitions(self, node: Term, depth: int = 0) -> Iterator[Tree]:
        """Each expression that the node itself is said to be."""
        objects = self.graph.objects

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
        graph = self.graph
        in_oil = [("number", name) for kind, name in _OIL_COUNTS.items() if graph.is_a(node, kind)]
        for word, constructor in [*COUNT_WORDS.items(), *in_oil]:
            for number in graph.objects(node, word):
                if not (digits := re.fullmatch(r"\s*\+?0*([0-9]{1,9})\s*", number.text)):
                    raise UnusableError("a cardinality in it is not a whole number in range")
                yield constructor, digits[1], role, *([] if filler == THING else [filler])

    def _one_of(self, members: list[Term]) -> Tree:
        return ("*OneOf", *sorted(set(map(self.leaf, members)))) if members else NOTHING

    def _restrictions(self, node: Term) -> Iterator[str]:
        for head in self.graph.objects(node, "withRestrictions"):
            for member in self.members(head):
                for facet, value in sorted(self.graph.facets.get(member, ())):
                    yield from (f"<{current_iri(facet)}>", self.leaf(value))

    def _oil_operations(self, node: Term, read: Callable[[Term], Tree]) -> Iterator[Tree]:
        graph = self.graph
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
        graph = self.graph
        facets = list(self.counts(node, role, self._counted(node, read)))
        if not facets:
            facets += [
                ("*SomeValuesFrom", role, read(c)) for c in graph.objects(node, "valueClass")
            ]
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

    def _counted(self, node: Term, read: Callable[[Term], Tree]) -> Tree:
        """The class of the values that a restriction counts, if it counts any."""
        first = self.graph.first
        if first(node, "number"):  # only OIL has this word
            counted = first(node, "filler")
        elif any(first(node, word) for word in COUNT_WORDS):
            counted = (
                first(node, "onClass") or first(node, "onDataRange") or first(node, "valueClass")
            )
        else:
            counted = None
        return read(counted) if counted else THING
