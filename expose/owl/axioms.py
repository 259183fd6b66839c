"""Every axiom of a document, or in its place a line that says why it cannot be read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from expose.model.limits import LimitError
from expose.model.terms import RDF_TYPE, Term, Triple
from expose.owl.budget import UnusableError
from expose.owl.expressions import COUNT_WORDS, ExpressionReader
from expose.owl.graph import (
    CLASS_OPERATORS,
    PROPERTY_TRAITS,
    Graph,
    is_built_in,
    is_named,
    name_of,
    word_of,
)
from expose.owl.trees import UNREADABLE, Axiom, Tree, joined

_DECLARATIONS = {
    **dict.fromkeys(["Class", "DefinedClass"], "Class"),
    **{word: word for word in ("ObjectProperty", "AnnotationProperty")},
    **dict.fromkeys(["Datatype", "DataRange"], "Datatype"),
    "DatatypeProperty": "DataProperty",
}
_DEFINITIONS = (*CLASS_OPERATORS, "individual", "onDatatype", "datatypeComplementOf")
_TRAITS = {word: word.replace("Property", "ObjectProperty") for word in PROPERTY_TRAITS}
_TRAITS["FunctionalProperty"] = "Functional*Property"  # the one trait that data may have too
_IDENTITIES = {
    "sameAs": "SameIndividual",
    **dict.fromkeys(["differentFrom", "differentIndividualFrom"], "DifferentIndividuals"),
}
# Each word that relates two things: the axiom that it makes, and how each side is read.
_PAIRS = {
    "subClassOf": ("SubClassOf", "class", "class"),
    "equivalentClass": ("EquivalentClasses", "class", "class"),
    "disjointWith": ("DisjointClasses", "class", "class"),
    "subPropertyOf": ("Sub*PropertyOf", "role", "role"),
    "equivalentProperty": ("Equivalent*Properties", "role", "role"),
    "propertyDisjointWith": ("Disjoint*Properties", "role", "role"),
    "domain": ("*PropertyDomain", "role", "class"),
    "range": ("*PropertyRange", "role", "class"),
    "equivalentTo": ("SameIndividual", "individual", "individual"),
}
# Each type of node that holds a list. OIL's give their members one by one instead.
_GROUPS = {
    **dict.fromkeys(["AllDisjointClasses", "Disjoint"], ("DisjointClasses", "class")),
    "Equivalence": ("EquivalentClasses", "class"),
    "AllDisjointProperties": ("Disjoint*Properties", "role"),
    "AllDifferent": ("DifferentIndividuals", "individual"),
}


def read_axioms(graph: Graph) -> list[Axiom]:
    """What the document says of classes and properties. Raises LimitError."""
    return _AxiomReader(graph).axioms()


def read_assertions(graph: Graph, triples: list[Triple]) -> list[Axiom]:
    """What the document says of instances in plain triples, which only the classifier needs.

    Rules meet these triples as claims, so a document with too many of them still gives its rules.
    """
    try:
        return _AxiomReader(graph).assertions(triples)
    except LimitError as error:
        return [(UNREADABLE, f"all the assertions of a document: they are {error}")]


class _AxiomReader:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._reader = reader = ExpressionReader(graph)
        self._read: dict[str, Callable[[Term], Tree]] = {
            "class": reader.expression,
            "role": reader.role,
            "individual": reader.leaf,
        }
        self._found: list[Axiom] = []

    def axioms(self) -> list[Axiom]:
        self._declarations()
        self._pairs()
        self._definitions()
        self._groups()
        self._coverings()
        self._property_axioms()
        return self._found

    def assertions(self, triples: list[Triple]) -> list[Axiom]:
        self._plain_assertions(triples)
        self._negative_assertions()
        return self._found

    @contextmanager
    def _axiom(self, what: str, subject: Term) -> Iterator[None]:
        self._reader.budget.start_axiom()
        try:
            yield
        except UnusableError as error:
            self._add(UNREADABLE, f"{what} of {name_of(subject)}: {error}")

    def _add(self, *axiom: Tree) -> None:
        self._found.append(axiom)

    def _declarations(self) -> None:
        for word, kind in _DECLARATIONS.items():
            for node in self._graph.instances(word):
                if is_named(node) and not is_built_in(node.text):
                    self._add("Declaration", (kind, f"<{node.text}>"))

    def _pairs(self) -> None:
        for word in _PAIRS:
            for one, other in self._graph.pairs(word):
                meant = self._equivalence(one, other) if word == "equivalentTo" else word
                constructor, first, second = _PAIRS[meant]
                with self._axiom(f"the {meant}", one):
                    self._add(constructor, self._read[first](one), self._read[second](other))
        for node, category in self._graph.pairs("type"):  # only those of a class with no name
            with self._axiom("a class", node):
                expression = self._reader.expression(category)
                self._add("ClassAssertion", expression, self._reader.leaf(node))

    def _equivalence(self, *pair: Term) -> str:
        """DAML's `equivalentTo` serves for every sort of thing. Give the word that it means."""
        if not self._graph.properties.isdisjoint(pair):
            return "equivalentProperty"
        return "equivalentTo" if self._graph.classes.isdisjoint(pair) else "equivalentClass"

    def _definitions(self) -> None:
        """OWL 1 and DAML define a class by giving its own node an operator."""
        graph, reader = self._graph, self._reader
        for node in filter(is_named, graph.subjects(*_DEFINITIONS)):
            with self._axiom("the definition", node):
                if word_of(node.text) not in ("", "Thing", "Nothing"):
                    raise UnusableError("that is a word of the ontology language")
                for definition in reader.definitions(node):
                    self._add("EquivalentClasses", reader.leaf(node), definition)
        # In OIL, whatever meets all the conditions of a defined class is in it.
        for node in graph.instances("DefinedClass") & graph.subjects("subClassOf"):
            with self._axiom("the definition", node):
                conditions = map(reader.expression, graph.objects(node, "subClassOf"))
                self._add("SubClassOf", joined("*IntersectionOf", conditions), reader.leaf(node))

    def _groups(self) -> None:
        graph, members = self._graph, self._reader.members
        for word, (constructor, sort) in _GROUPS.items():
            for node in graph.instances(word):
                with self._axiom(f"the {constructor.replace('*', '')}", node):
                    heads = graph.objects(node, "members") + graph.objects(node, "distinctMembers")
                    if graph.objects(node, "first"):  # DAML's Disjoint is a list itself
                        heads = [node]
                    for group in [*map(members, heads), graph.objects(node, "hasObject")]:
                        self._group(constructor, sort, group)
        for node, head in graph.pairs("disjointUnionOf"):
            with self._axiom("the disjoint parts", node):
                self._group("DisjointClasses", "class", members(head))

    def _group(self, constructor: str, sort: str, members: list[Term]) -> None:
        if len(members) > 1:
            self._add(constructor, *sorted(map(self._read[sort], members), key=repr))

    def _coverings(self) -> None:
        graph, read = self._graph, self._reader.expression
        for node, whole in graph.pairs("hasSubject"):
            with self._axiom("the covering", whole):
                parts = graph.objects(node, "isCoveredBy") + graph.objects(node, "hasObject")
                if not parts:
                    raise UnusableError("it has no parts")
                self._add("SubClassOf", read(whole), joined("*UnionOf", map(read, parts)))
                if graph.is_a(node, "DisjointCover") or graph.is_a(node, "DisjointCovering"):
                    self._group("DisjointClasses", "class", parts)

    def _property_axioms(self) -> None:
        graph, reader, role = self._graph, self._reader, self._reader.role
        for word, constructor in _TRAITS.items():
            for node in graph.instances(word):
                with self._axiom("a trait", node):
                    self._add(constructor, role(node))
        for one, other in graph.pairs("inverseOf"):
            if is_named(one):  # otherwise it is an expression, and no axiom
                with self._axiom("an inverse", one):
                    self._add("InverseObjectProperties", role(one), role(other))
        for node, head in graph.pairs("propertyChainAxiom"):
            with self._axiom("a chain", node):
                chain = "ObjectPropertyChain", *map(role, reader.members(head))
                self._add("SubObjectPropertyOf", chain[1] if len(chain) == 2 else chain, role(node))
        for node, head in graph.pairs("hasKey"):
            with self._axiom("a key", node):
                self._add("HasKey", reader.expression(node), *map(role, reader.members(head)))
        # Early DAML counts a property's values for everything in its domain.
        for node in graph.properties & graph.subjects(*COUNT_WORDS):
            with self._axiom("the cardinality", node):
                for count in reader.counts(node, role(node)):
                    domains = map(reader.expression, graph.objects(node, "domain"))
                    self._add("SubClassOf", joined("*IntersectionOf", domains), count)

    def _plain_assertions(self, triples: list[Triple]) -> None:
        """What is said of the ontology or of its terms is taken for annotation, unless typed."""
        graph, reader = self._graph, self._reader
        headers = graph.instances("Ontology", "Axiom", "Annotation")
        terms = graph.classes | graph.properties
        typed = graph.instances("ObjectProperty", "DatatypeProperty")
        logical = {node.text for node in typed}
        for subject, predicate, value in triples:
            if subject in headers:
                continue
            is_annotation = subject in terms and predicate not in logical
            with self._axiom("an assertion", subject):
                if predicate == RDF_TYPE:
                    if _is_asserted_class(value):
                        self._add("ClassAssertion", reader.leaf(value), reader.leaf(subject))
                elif identity := _IDENTITIES.get(word_of(predicate)):
                    self._add(identity, reader.leaf(subject), reader.leaf(value))
                elif _is_asserted_property(predicate) and not is_annotation:
                    pair = reader.leaf(subject), reader.leaf(value)
                    self._add("*PropertyAssertion", f"<{predicate}>", *pair)

    def _negative_assertions(self) -> None:
        graph, reader = self._graph, self._reader
        for node, source in graph.pairs("sourceIndividual"):
            with self._axiom("a negative assertion", source):
                role = graph.first(node, "assertionProperty")
                target = graph.first(node, "targetIndividual") or graph.first(node, "targetValue")
                if not (role and target):
                    raise UnusableError("it lacks a property or a target")
                pair = reader.leaf(source), reader.leaf(target)
                self._add("Negative*PropertyAssertion", reader.role(role), *pair)


def _is_asserted_class(node: Term) -> bool:
    is_own = not is_built_in(node.text) or word_of(node.text) in ("Thing", "Nothing")
    return is_own and is_named(node)


def _is_asserted_property(predicate: str) -> bool:
    word = word_of(predicate)
    return word.endswith(("ObjectProperty", "DataProperty")) or not (word or is_built_in(predicate))
