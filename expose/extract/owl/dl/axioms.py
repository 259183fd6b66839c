"""Every axiom of a document, or in its place a line that says why it cannot be read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from expose.extract.owl.dl.expressions import Reader, joined
from expose.extract.owl.dl.trees import UNREADABLE, Axiom, Tree
from expose.extract.owl.expressions import Budget, UnusableError, name_of
from expose.extract.owl.graph import Graph, is_built_in, is_named, word_of
from expose.extract.rdf.triples import RDF_TYPE, Triple
from expose.model.limits import LimitError
from expose.model.terms import Term

_DECLARATIONS = {
    **dict.fromkeys(["Class", "DefinedClass"], "Class"),
    **{word: word for word in ("ObjectProperty", "AnnotationProperty", "Datatype")},
    "DatatypeProperty": "DataProperty",
}
_DEFINITIONS = (
    *("intersectionOf", "unionOf", "disjointUnionOf", "complementOf", "oneOf", "onProperty"),
    *("hasOperand", "individual", "onDatatype", "datatypeComplementOf"),
)
_TRAITS = {
    "FunctionalProperty": "Functional*Property",
    **{
        f"{trait}Property": f"{trait}ObjectProperty"
        for trait in (
            *("InverseFunctional", "Transitive", "Symmetric", "Asymmetric"),
            *("Reflexive", "Irreflexive"),
        )
    },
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
    "sameAs": ("SameIndividual", "individual", "individual"),
    **dict.fromkeys(
        ["differentFrom", "differentIndividualFrom"],
        ("DifferentIndividuals", "individual", "individual"),
    ),
}
# Each type of node that holds a list. OIL's give their members one by one instead.
_GROUPS = {
    **dict.fromkeys(["AllDisjointClasses", "Disjoint"], ("DisjointClasses", "class")),
    "Equivalence": ("EquivalentClasses", "class"),
    "AllDisjointProperties": ("Disjoint*Properties", "role"),
    "AllDifferent": ("DifferentIndividuals", "individual"),
}


def axioms_of(triples: list[Triple]) -> list[Axiom]:
    """A document that is too large for this can still give rules, so nothing is raised."""
    try:
        return _Axioms(triples).found
    except LimitError as error:
        return [(UNREADABLE, f"all the axioms of a document: they are {error}")]


class _Axioms:
    def __init__(self, triples: list[Triple]) -> None:
        self._graph = graph = Graph(triples)
        self._budget = Budget()
        self._reader = reader = Reader(triples, graph, self._budget)
        self._read: dict[str, Callable[[Term], Tree]] = {
            "class": reader.expression,
            "role": reader.role,
            "individual": reader.leaf,
        }
        self._classes = graph.instances("Class", "DefinedClass")
        self._classes |= graph.subjects("subClassOf", *_DEFINITIONS)
        self._properties = graph.instances("Property", "ObjectProperty", "DatatypeProperty")
        self._properties |= graph.instances(*_TRAITS)
        self._properties |= graph.subjects("subPropertyOf", "domain", "range", "inverseOf")
        self.found: list[Axiom] = []
        self._declarations()
        self._pairs()
        self._definitions()
        self._groups()
        self._coverings()
        self._property_axioms()
        self._assertions(triples)
        self._negative_assertions()

    @contextmanager
    def _axiom(self, what: str, subject: Term) -> Iterator[None]:
        self._budget.start_axiom()
        try:
            yield
        except UnusableError as error:
            self._add(UNREADABLE, f"{what} of {name_of(subject)}: {error}")

    def _add(self, *axiom: Tree) -> None:
        self.found.append(axiom)

    def _declarations(self) -> None:
        for word, kind in _DECLARATIONS.items():
            for node in self._graph.instances(word):
                if is_named(node) and not is_built_in(node.text):
                    self._add("Declaration", (kind, f"<{node.text}>"))
        for node in self._graph.instances("Imp"):
            self._add(UNREADABLE, f"a SWRL rule, {name_of(node)}: it is outside description logic")

    def _pairs(self) -> None:
        graph = self._graph
        pairs = [(word, pair) for word in _PAIRS for pair in graph.pairs(word)]
        for pair in graph.pairs("equivalentTo"):  # DAML has one word for every sort of thing
            word = "sameAs" if self._classes.isdisjoint(pair) else "equivalentClass"
            pairs.append(
                (word if self._properties.isdisjoint(pair) else "equivalentProperty", pair)
            )
        for word, (one, other) in pairs:
            constructor, first, second = _PAIRS[word]
            with self._axiom(f"the {word}", one):
                self._add(constructor, self._read[first](one), self._read[second](other))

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
        for node in self._properties:
            with self._axiom("the cardinality", node):
                for count in reader.counts(node, f"<{node.text}>"):
                    domains = map(reader.expression, graph.objects(node, "domain"))
                    self._add("SubClassOf", joined("*IntersectionOf", domains), count)

    def _assertions(self, triples: list[Triple]) -> None:
        """What is said of the ontology or of its terms is taken for annotation, unless typed."""
        graph, reader = self._graph, self._reader
        headers = graph.instances("Ontology", "Axiom", "Annotation")
        terms = self._classes | self._properties
        typed = graph.instances("ObjectProperty", "DatatypeProperty")
        logical = {node.text for node in typed}
        for subject, predicate, value in triples:
            if subject in headers:
                continue
            with self._axiom("an assertion", subject):
                if predicate == RDF_TYPE:
                    if not is_built_in(value.text) or word_of(value.text) in ("Thing", "Nothing"):
                        self._add("ClassAssertion", reader.expression(value), reader.leaf(subject))
                elif _is_asserted(predicate) and (subject not in terms or predicate in logical):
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


def _is_asserted(predicate: str) -> bool:
    word = word_of(predicate)
    return word.endswith(("ObjectProperty", "DataProperty")) or not (word or is_built_in(predicate))
