"""An ontology's triples, indexed by what they mean, whichever language they were written in.

A *word* is the local name that RDFS or OWL 2 gives to a piece of its syntax, such as `subClassOf`.
The older languages are read as those words, so that one compiler serves them all.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from expose.model.claims import namespace_of
from expose.model.limits import URL_LENGTH
from expose.model.terms import RDF_TYPE, XSD, Kind, Term, Triple

# The words that make a node a class or a property: as its type, or as something that is said of it.
CLASS_TYPES = ("Class", "DefinedClass")
CLASS_OPERATORS = (
    *("intersectionOf", "unionOf", "disjointUnionOf", "complementOf", "oneOf"),
    *("onProperty", "hasOperand"),
)
CLASS_AXIOMS = ("subClassOf", "equivalentClass", "disjointWith", *CLASS_OPERATORS)
PROPERTY_TRAITS = (
    *("TransitiveProperty", "SymmetricProperty", "AsymmetricProperty"),
    *("ReflexiveProperty", "IrreflexiveProperty"),
    *("FunctionalProperty", "InverseFunctionalProperty"),
)
PROPERTY_TYPES = (
    *("Property", "ObjectProperty", "DatatypeProperty", "AnnotationProperty"),
    *PROPERTY_TRAITS,
)
PROPERTY_AXIOMS = (
    *("subPropertyOf", "equivalentProperty", "inverseOf", "propertyChainAxiom"),
    *("domain", "range", "domainIncludes", "rangeIncludes", "propertyDisjointWith"),
)

_W3C = (
    r"https?://www\.w3\.org/(?:1999/02/22-rdf-syntax-ns|2000/01/rdf-schema|2002/07/owl"
    r"|TR/1999/PR-rdf-schema-19990303|TR/WD-rdf-schema|2003/11/swrl)#"
)
_DAML_OIL = r"https?://www\.(?:daml\.org/\d{4}/\d\d|w3\.org/2001/10)/daml\+oil(?:\.daml)?#"
_DAML_ONT = r"https?://www\.daml\.org/\d{4}/\d\d/daml-ont(?:\.daml)?#"
_OIL = r"https?://(?:www\.)?ontoknowledge\.org/oil/rdf-?schema(?:[^#]*#|/)"

_DAML_WORDS = {
    "sameClassAs": "equivalentClass",
    "samePropertyAs": "equivalentProperty",
    "sameIndividualAs": "sameAs",
    "subProperty": "subPropertyOf",
    "restrictedBy": "subClassOf",
    "qualifiedBy": "subClassOf",
    "toClass": "allValuesFrom",
    "hasClass": "someValuesFrom",
    "toValue": "hasValue",
    "hasClassQ": "onClass",
    "cardinalityQ": "qualifiedCardinality",
    "minCardinalityQ": "minQualifiedCardinality",
    "maxCardinalityQ": "maxQualifiedCardinality",
    "mincardinality": "minCardinality",
    "maxcardinality": "maxCardinality",
    "maxcardinalityQ": "maxQualifiedCardinality",
    "disjointFrom": "disjointWith",
    "Disjoint": "AllDisjointClasses",
    "UniqueProperty": "FunctionalProperty",
    "UnambiguousProperty": "InverseFunctionalProperty",
}
# OIL as Decker et al. (2000, table 2) write it, and as its later RDF schemas do. A slot constraint
# is typed with its quantifier, and `hasClass` fills it.
_OIL_WORDS = {
    **dict.fromkeys(["hasSlotConstraint", "hasPropertyRestriction"], "subClassOf"),
    **dict.fromkeys(["hasValue", "has-value", "HasValue"], "someValuesFrom"),
    **dict.fromkeys(["valueType", "value-type", "ValueType"], "allValuesFrom"),
    **dict.fromkeys(["individualFiller", "stringFiller", "integerFiller"], "hasValue"),
    **dict.fromkeys(["hasClass", "toClass"], "filler"),
    **{name.upper(): name for name in ("And", "Or", "Not")},
    "hasProperty": "onProperty",
    "inverseRelationOf": "inverseOf",
    "TransitiveRelation": "TransitiveProperty",
    "SymmetricRelation": "SymmetricProperty",
    "FunctionalRelation": "FunctionalProperty",
    "PrimitiveClass": "Class",
    "Top": "Thing",
    "Bottom": "Nothing",
}
_DIALECTS: list[tuple[re.Pattern[str], dict[str, str]]] = [
    (re.compile(_W3C), {}),
    (re.compile(_DAML_OIL), _DAML_WORDS),
    # Before December 2000 hasValue named a class: of some value, or of those that are counted.
    (re.compile(_DAML_ONT), {**_DAML_WORDS, "hasValue": "valueClass"}),
    (re.compile(_OIL), _OIL_WORDS),
]
_BORROWED_WORDS = {
    **{
        namespace + name: name
        for namespace in ("https://schema.org/", "http://schema.org/", "http://purl.org/dc/dcam/")
        for name in ("domainIncludes", "rangeIncludes", "inverseOf")
    },
    **{
        namespace + name: word
        for namespace in ("http://purl.org/dc/terms/", "http://purl.org/dc/elements/1.1/")
        for name, word in (("title", "label"), ("description", "comment"))
    },
    "http://www.w3.org/2004/02/skos/core#definition": "comment",
}
_XML_SCHEMA = re.compile(r"https?://www\.w3\.org/(?:1999|2000/10|2001)/XMLSchema#")
# Writers of 2000 had no rdf:nodeID, and made up names for what had none.
_MADE_UP_NAME = re.compile(r"[#/](?:_anon|genid)\d+\Z")


@lru_cache(maxsize=4096)
def word_of(iri: str) -> str:
    """The word that an IRI stands for; empty if it is no part of an ontology language."""
    for namespace, words in _DIALECTS:
        if match := namespace.match(iri):
            name = iri[match.end() :]
            return words.get(name, name)
    return _BORROWED_WORDS.get(iri, "")


def is_xml_schema(iri: str) -> bool:
    return _XML_SCHEMA.match(iri) is not None


def current_iri(iri: str) -> str:
    """DAML uses the drafts of XML Schema, whose terms have since moved."""
    return XSD + local_name(iri) if is_xml_schema(iri) else iri


def is_built_in(namespace: str) -> bool:
    """Whether it is an ontology language's own. The compiler knows those; none is fetched."""
    return is_xml_schema(namespace) or any(known.match(namespace) for known, _ in _DIALECTS)


def is_named(node: Term) -> bool:
    return node.kind == Kind.KEY and is_constant(node)


def is_constant(node: Term) -> bool:
    """Whether a rule can hold it. One of great length would be copied into every such rule."""
    if node.kind == Kind.BLANK or len(node.text) > URL_LENGTH.most:
        return False
    return node.kind != Kind.KEY or not _MADE_UP_NAME.search(node.text)


def local_name(iri: str) -> str:
    return iri.removeprefix(namespace_of(iri)) or iri


def name_of(node: Term) -> str:
    """Never a blank node's label, which differs from one reading to the next."""
    if is_named(node):
        return local_name(node.text)
    return "something unnamed" if node.kind <= Kind.BLANK else f'"{node.text:.60}"'


class Graph:
    """Each distinct statement that uses a word. Other triples say nothing about a vocabulary.

    The objects of "type" are only the class expressions that have no name.
    """

    def __init__(self, triples: Iterable[Triple]) -> None:
        self._objects: dict[str, dict[Term, list[Term]]] = {}
        self._instances: dict[str, dict[Term, None]] = {}
        self.facets: dict[Term, list[tuple[str, Term]]] = {}  # such as xsd:minInclusive
        for subject, predicate, value in dict.fromkeys(triples):
            word = "type" if predicate == RDF_TYPE else word_of(predicate)
            if word == "type" and is_named(value):
                self._instances.setdefault(word_of(value.text), {})[subject] = None
            elif word:
                self._objects.setdefault(word, {}).setdefault(subject, []).append(value)
            elif is_xml_schema(predicate):
                self.facets.setdefault(subject, []).append((predicate, value))
        self.classes = self.instances(*CLASS_TYPES) | self.subjects(*CLASS_AXIOMS)
        self.properties = self.instances(*PROPERTY_TYPES) | self.subjects(*PROPERTY_AXIOMS)

    def objects(self, subject: Term, word: str) -> list[Term]:
        return self._objects.get(word, {}).get(subject, [])

    def first(self, subject: Term, word: str) -> Term | None:
        return min(self.objects(subject, word), default=None)

    def subjects(self, *words: str) -> set[Term]:
        return {subject for word in words for subject in self._objects.get(word, ())}

    def pairs(self, *words: str) -> Iterator[tuple[Term, Term]]:
        for word in words:
            for subject, values in self._objects.get(word, {}).items():
                for value in values:
                    yield subject, value

    def instances(self, *words: str) -> set[Term]:
        return {node for word in words for node in self._instances.get(word, ())}

    def is_a(self, node: Term, word: str) -> bool:
        return node in self._instances.get(word, ())
