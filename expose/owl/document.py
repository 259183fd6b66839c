"""Which vocabularies a document defines, under what names, and which others it needs.

A vocabulary is named by its namespace, since that is all that a claim knows of it. An ontology's
IRI stands for the same name: `http://x.test/o` is `http://x.test/o#`, unless the document at hand
uses terms of `http://x.test/o/` and none of that.
"""

from collections import Counter
from collections.abc import Sequence

from expose.model.claims import namespace_of
from expose.model.extraction import Need
from expose.model.formats.urls import fetchable
from expose.model.limits import NEEDS
from expose.model.ontology import Ontology
from expose.model.terms import RDF_TYPE, SCHEMA, Triple, key
from expose.owl import declarations, trees
from expose.owl.axioms import read_assertions, read_axioms
from expose.owl.expressions import ExpressionReader
from expose.owl.graph import (
    CLASS_AXIOMS,
    CLASS_TYPES,
    PROPERTY_AXIOMS,
    PROPERTY_TYPES,
    Graph,
    is_built_in,
    is_named,
    name_of,
    word_of,
)
from expose.owl.rules import CompiledAxioms
from expose.owl.signature import SCHEMA_LEAVES, Signature

_DEFINING_WORDS = {
    *CLASS_TYPES,
    *PROPERTY_TYPES,
    *CLASS_AXIOMS,
    *PROPERTY_AXIOMS,
    *("AllDisjointClasses", "AllDisjointProperties", "Imp", "equivalentTo", "hasKey"),
}
# A file with no header and this many terms is a vocabulary, as schema.org's is, and not data.
_WHOLE_VOCABULARY = 500


def is_ontology(triples: list[Triple], is_wanted: bool) -> bool:
    """Whether it defines terms. Data files have imports too: those count only if asked for."""
    iris = {value.text if predicate == RDF_TYPE else predicate for _, predicate, value in triples}
    words = set(map(word_of, iris))
    return bool(words & _DEFINING_WORDS or (is_wanted and "imports" in words))


class OntologyDocument:
    def __init__(self, triples: list[Triple], url: str, wanted: Sequence[str] = ()) -> None:
        """`wanted` are the names that it was fetched or mirrored for. Raises LimitError."""
        self._url = url
        self._graph = graph = Graph(triples)
        self._expressions = ExpressionReader(graph)
        axioms = read_axioms(graph)
        self._signature = Signature(axioms, SCHEMA_LEAVES)
        self._axioms = CompiledAxioms(axioms, self._signature, graph)
        swrl = [
            (trees.UNREADABLE, f"a SWRL rule, {name_of(node)}: it is outside description logic")
            for node in graph.instances("Imp")
        ]
        self.for_classifier = trees.dump([*axioms, *read_assertions(graph, triples), *swrl])
        self._terms = sorted(declarations.defined_terms(graph, self._axioms))
        self._namespaces = {term.ontology for term in self._terms}
        headers = graph.instances("Ontology") | graph.subjects("imports")
        self._headers = sorted(filter(is_named, headers))
        iris = sorted(node.text for _, node in graph.pairs("imports") if is_named(node))
        imported = {self._name(iri): iri for iri in iris}
        self.names = list(wanted) or self._own_names(set(imported))
        self._imports = {name: iri for name, iri in imported.items() if self._is_other(name)}
        stated = [self._name(node.text) for node in self._headers]
        self._homes = {*wanted, *stated, self._name(url)}
        if not stated and len(self._terms) >= _WHOLE_VOCABULARY:
            self._homes.update(self.names)
        self._further = self._further_names() if stated and not wanted else []
        self.names += self._further

    def ontology(self, name: str) -> Ontology:
        """The terms of one namespace, with all the document's rules or a parent that has them."""
        graph, is_further = self._graph, name in self._further
        own = [term for term in self._terms if term.ontology == name and term.local_name]
        headers = [node for node in self._headers if self._name(node.text) == name]
        label, comment = declarations.texts(graph, (headers or self._headers or [key(name)])[0])
        return Ontology(
            name,
            description=comment or label,
            parents=(self.names[0],) if is_further else tuple(self._imports),
            categories={t.local_name: declarations.category(graph, t) for t in own if t.arity == 1},
            relations={
                term.local_name: declarations.relation(self._expressions, self._signature, term)
                for term in own
                if term.arity == 2
            },
            rules=() if is_further else self._axioms.rules,
            keys=() if is_further else self._axioms.keys,
            constraints=() if is_further else self._axioms.constraints,
            not_applied=() if is_further else self._axioms.not_applied,
            axioms=self.for_classifier,
            in_passing=name not in self._homes,
        )

    def needs(self) -> list[Need]:
        """Its imports, then the vocabularies whose terms its own terms are defined by."""
        others = sorted(filter(self._is_other, self._built_on() - self._imports.keys()))
        others += filter(fetchable, self._further)  # their own documents would come first
        iris = self._imports | {name: name for name in others}
        NEEDS.check(len(iris))
        return [Need("vocabulary", name, fetchable(iri) or "") for name, iri in iris.items()]

    def _built_on(self) -> set[str]:
        # schema.org stands alone, but maps its terms to some thirty other vocabularies. A crawl
        # that meets it must not set off to fetch them all.
        if SCHEMA in self.names:
            return set()
        atoms = (atom for rule in self._axioms.rules for atom in (rule.head, *rule.body))
        return {atom.predicate.ontology for atom in atoms if fetchable(atom.predicate.ontology)}

    def _is_other(self, name: str) -> bool:
        return name not in self.names and not is_built_in(name)

    def _further_names(self) -> list[str]:
        """The other namespaces where it declares terms, and says what follows from them."""
        if SCHEMA in self.names:
            return []
        declared = {node.text for node in self._graph.instances(*CLASS_TYPES, *PROPERTY_TYPES)}
        premises = {atom.predicate for rule in self._axioms.rules for atom in rule.body}
        names = {term.ontology for term in premises if term.name in declared}
        return sorted(filter(self._is_other, names - self._imports.keys()))

    def _name(self, iri: str) -> str:
        """The name of the vocabulary that an ontology's IRI stands for."""
        if iri.endswith(("#", "/")):
            return iri
        iri = iri.partition("#")[0]
        return next((iri + end for end in "#/:" if iri + end in self._namespaces), iri + "#")

    def _own_names(self, imported: set[str]) -> list[str]:
        """The vocabularies that a document defines, when it was not fetched for a given name."""
        graph = self._graph
        stated = [self._name(node.text) for node in self._headers]
        here = self._name(self._url)
        if names := sorted({*stated, here} & self._namespaces):
            return names
        # Its terms lie elsewhere. An ontology that only extends others must not replace them.
        nodes = graph.instances(*CLASS_TYPES, *PROPERTY_TYPES)
        if not nodes and not stated:
            nodes = graph.subjects(*CLASS_AXIOMS, *PROPERTY_AXIOMS)
        counts = Counter(namespace_of(node.text) for node in nodes if is_named(node))
        ranked = sorted((-n, name) for name, n in counts.items() if name not in imported)
        largest = [name for _, name in ranked if not is_built_in(name)][:1]
        # Others import it by the IRI in its header, so it answers to that too.
        return largest + [name for name in stated if name != here][:1] or [here]
