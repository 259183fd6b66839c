"""Write OWL's constructs as triples, as its mapping to RDF has them."""

from collections.abc import Sequence
from itertools import count

from expose.model.limits import CLAIMS
from expose.model.prefixes import PREFIXES
from expose.model.terms import OWL, RDF, RDF_TYPE, XSD, Kind, Term, Triple, key

RDFS = PREFIXES["rdfs"]


class OwlTriples:
    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self._labels = count()
        self._datatypes = {key(XSD + "integer"), key(XSD + "string")}

    def add(self, subject: Term, predicate: str, value: Term) -> None:
        self.triples.append((subject, predicate, value))
        CLAIMS.check(len(self.triples))

    def declare(self, subject: Term, kind: str) -> None:
        self.add(subject, RDF_TYPE, key(OWL + kind))

    def node(self, kind: str, **values: Term) -> Term:
        """A new blank node. The kind and the keywords are OWL's own terms."""
        node = self._blank()
        if kind == "Datatype":
            self._datatypes.add(node)
        self.add(node, RDF_TYPE, key((RDFS if kind == "Datatype" else OWL) + kind))
        for name, value in values.items():
            self.add(node, OWL + name, value)
        return node

    def is_datatype(self, node: Term) -> bool:
        return node in self._datatypes

    def sequence(self, members: Sequence[Term]) -> Term:
        rest = key(RDF + "nil")
        for member in reversed(members):
            cell = self._blank()
            self.add(cell, RDF + "first", member)
            self.add(cell, RDF + "rest", rest)
            rest = cell
        return rest

    def combination(self, operator: str, parts: Sequence[Term]) -> Term:
        if len(parts) == 1:
            return parts[0]
        kind = "Datatype" if self.is_datatype(parts[0]) else "Class"
        return self.node(kind, **{operator: self.sequence(parts)})

    def complement(self, other: Term) -> Term:
        if self.is_datatype(other):
            return self.node("Datatype", datatypeComplementOf=other)
        return self.node("Class", complementOf=other)

    def interval(self, bounds: dict[str, Term]) -> Term:
        """The values within these bounds, which are named by XML Schema's facets."""
        facets = [self._blank() for _ in bounds]
        for facet, (name, bound) in zip(facets, bounds.items(), strict=True):
            self.add(facet, XSD + name, bound)
        base = key(bound.datatype or XSD + "string")
        return self.node("Datatype", onDatatype=base, withRestrictions=self.sequence(facets))

    def disjoint(self, members: Sequence[Term]) -> None:
        if len(members) == 2:
            self.add(members[0], OWL + "disjointWith", members[1])
        elif len(members) > 2:
            self.node("AllDisjointClasses", members=self.sequence(members))

    def _blank(self) -> Term:
        return Term(Kind.BLANK, f"_:{next(self._labels)}")
