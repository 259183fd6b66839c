"""Claims and ontologies as RDF: the one way out, for exports, SPARQL and conversion.

Whatever a claim holds, its quads are valid and parse back. What SHOE names without an IRI gets one,
percent-encoded so that decoding gives the name again. Users keep these IRIs, so they cannot change:

    urn:shoe:ontology:ID@VERSION#NAME     a category, relation or type
    urn:shoe:ontology:ID@VERSION#NAME.N   place N of a relation whose claims are nodes
    urn:shoe:constant:ID.NAME             a constant instance
    urn:shoe:key:KEY                      a key that is not an IRI, or starts with `urn:shoe:`
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import BinaryIO, Literal
from urllib.parse import quote

import pyoxigraph as ox

from expose.extract.rdf.triples import escape_iri, is_iri
from expose.model.claims import Claim, Predicate, is_namespace
from expose.model.digest import digest
from expose.model.ontology import Argument, Category, Ontology, Relation, Rule, Variable
from expose.model.prefixes import PREFIXES
from expose.model.terms import OWL, RDF, RDF_TYPE, XSD, Kind, Term, canonical

Format = Literal["nquads", "trig", "turtle"]

_SHOE = "urn:shoe:"
_RDFS = PREFIXES["rdfs"]
_PREFIXES = {prefix: PREFIXES[prefix] for prefix in ("rdf", "rdfs", "owl", "xsd", "schema")}
_FORMATS = {
    "nquads": ox.RdfFormat.N_QUADS,
    "trig": ox.RdfFormat.TRIG,
    "turtle": ox.RdfFormat.TURTLE,
}
_RANGES = {
    Kind.STRING: XSD + "string",
    Kind.NUMBER: XSD + "decimal",
    Kind.DATE: XSD + "dateTime",
    Kind.TRUTH: XSD + "boolean",
}
_TYPE = ox.NamedNode(RDF_TYPE)
_PLAIN_LABEL = re.compile(r"[A-Za-z0-9]+")
_SURROGATE = re.compile(r"[\ud800-\udfff]")

_Node = ox.NamedNode | ox.BlankNode | ox.Literal
_Statement = tuple[str, str, str | ox.Literal]  # a str is an IRI


def quads(claim: Claim) -> Iterable[ox.Quad]:
    """The claim, in the graph of its source.

    A SHOE claim that no triple can hold is a node, typed with its relation. An RDF claim with a
    literal as its subject, which only a rule can give, has no quads.
    """
    graph, predicate = graph_of(claim.source), _predicate(claim.predicate)
    args = [_node(arg, claim.predicate.is_rdf) for arg in claim.args]
    if len(args) in (1, 2) and not isinstance(args[0], ox.Literal):
        if len(args) == 1:
            return [ox.Quad(args[0], _TYPE, predicate, graph)]
        return [ox.Quad(args[0], predicate, args[1], graph)]
    if claim.predicate.is_rdf:
        return []
    identity = digest(" ".join(map(str, [graph, predicate, *args])))
    node = ox.BlankNode(f"claim_{identity % 2**64:x}")
    return [ox.Quad(node, _TYPE, predicate, graph)] + [
        ox.Quad(node, ox.NamedNode(place_iri(claim.predicate, place)), arg, graph)
        for place, arg in enumerate(args)
    ]


def predicate_iri(predicate: Predicate) -> str:
    if predicate.is_rdf and is_iri(predicate.name):
        return predicate.name
    return _element_iri(predicate.ontology, predicate.name)


def namespace_iri(ontology: str) -> str:
    """What the IRIs of an ontology's terms start with."""
    return ontology if is_namespace(ontology) else _element_iri(ontology, "")


def ontology_quads(ontology: Ontology) -> Iterator[ox.Quad]:
    """A SHOE ontology as RDFS, in the graph of its address. Most inferences have no form there."""
    graph = graph_of(ontology.address or _ontology_iri(ontology.name))
    for subject, predicate, value in dict.fromkeys(_ontology_statements(ontology)):
        node = ox.NamedNode(value) if isinstance(value, str) else value
        yield ox.Quad(ox.NamedNode(subject), ox.NamedNode(predicate), node, graph)


def write(quads: Iterable[ox.Quad], format: Format, output: BinaryIO) -> None:
    """Write as they come. Turtle has no graphs, so it leaves the sources out."""
    statements = (quad.triple for quad in quads) if format == "turtle" else quads
    ox.serialize(statements, output, _FORMATS[format], prefixes=_PREFIXES)


def _encode(text: str) -> str:
    return quote(text, safe="@", errors="surrogatepass")


def _ontology_iri(name: str) -> str:
    return f"{_SHOE}ontology:{_encode(name)}"


def _element_iri(ontology: str, name: str) -> str:
    return f"{_ontology_iri(ontology)}#{_encode(name).replace('.', '%2E')}"


def place_iri(predicate: Predicate, place: int) -> str:
    return f"{predicate_iri(predicate)}.{place + 1}"


def _type_iri(datatype: str) -> str:
    """For an RDF datatype, or a SHOE ontology's own, which is written `id@version.NAME`."""
    ontology, _, name = datatype.rpartition(".")
    return datatype if is_iri(datatype) else _element_iri(ontology, name)


def _key_iri(text: str, is_rdf: bool = False) -> str:
    # In RDF, `urn:shoe:` is an export that was read again, and must stay what it was.
    if is_iri(text) and (is_rdf or not text.startswith(_SHOE)):
        return text
    if text.startswith("!"):
        return f"{_SHOE}constant:{_encode(text[1:])}"
    return f"{_SHOE}key:{_encode(text)}"


@lru_cache(maxsize=4096)
def _predicate(predicate: Predicate) -> ox.NamedNode:
    return ox.NamedNode(predicate_iri(predicate))


@lru_cache(maxsize=256)
def graph_of(source: str) -> ox.NamedNode:
    """A URL may hold characters, such as `|`, that an IRI may not. Escaped, it is the same URL."""
    escaped = source if is_iri(source) else escape_iri(source)
    return ox.NamedNode(escaped if is_iri(escaped) else _key_iri(source))


def instance_node(term: Term, is_rdf: bool) -> ox.NamedNode | ox.BlankNode:
    if term.kind == Kind.KEY:
        return ox.NamedNode(_key_iri(term.text, is_rdf))
    label = term.text.removeprefix("_:")
    if not _PLAIN_LABEL.fullmatch(label):
        label = "hex_" + label.encode("utf-8", "surrogatepass").hex()
    return ox.BlankNode(label)


def _node(term: Term, is_rdf: bool) -> _Node:
    if term.kind <= Kind.BLANK:
        return instance_node(term, is_rdf)
    if term.kind == Kind.STRING or is_iri(term.datatype):
        return _literal(term.text, term.datatype, term.language)
    # SHOE writes dates and truths in ways that XML Schema does not.
    text = canonical(term).text
    if term.kind == Kind.NUMBER and "." not in text:
        return _literal(text, XSD + "integer")
    if term.kind == Kind.DATE and "T" not in text:
        return _literal(text, XSD + "date")
    return _literal(text, _RANGES[term.kind])


def _literal(text: str, datatype: str = "", language: str = "") -> ox.Literal:
    text = text if text.isascii() else _SURROGATE.sub("\ufffd", text)
    if language:
        with suppress(ValueError):
            return ox.Literal(text, language=language)
    if datatype in ("", RDF + "langString", RDF + "dirLangString"):
        return ox.Literal(text)
    return ox.Literal(text, datatype=ox.NamedNode(_type_iri(datatype)))


def _ontology_statements(ontology: Ontology) -> Iterator[_Statement]:
    iri = _ontology_iri(ontology.name)
    yield iri, RDF_TYPE, OWL + "Ontology"
    yield from _texts(iri, ontology.name, ontology.description)
    for parent in ontology.parents:
        yield iri, OWL + "imports", _ontology_iri(parent)
    for earlier in ontology.compatible_with:
        yield iri, OWL + "backwardCompatibleWith", _ontology_iri(earlier)
    for elements in (ontology.categories, ontology.relations):
        for name, element in elements.items():
            yield from _element_statements(_element_iri(ontology.name, name), element)
    for term, category in ontology.constants.values():
        if category:
            yield _key_iri(term.text), RDF_TYPE, predicate_iri(category)
    for rule in ontology.rules:
        yield from _rule_statements(rule)


def _element_statements(iri: str, element: Category | Relation) -> Iterator[_Statement]:
    arguments = element.arguments if isinstance(element, Relation) else (Argument(),)
    has_subject = len(arguments) in (1, 2) and arguments[0].kind not in _RANGES
    is_property = has_subject and len(arguments) == 2
    yield iri, RDF_TYPE, RDF + "Property" if is_property else _RDFS + "Class"
    if (original := predicate_iri(element.predicate)) != iri:  # it was renamed
        yield iri, OWL + ("equivalentProperty" if is_property else "equivalentClass"), original
        return
    yield from _texts(iri, element.short, element.description)
    if is_property:
        yield from _typing(iri, "domain", arguments[0])
        yield from _typing(iri, "range", arguments[1])
    elif has_subject:
        yield from _typing(iri, "subClassOf", arguments[0])
    else:
        for number, argument in enumerate(arguments):
            place = place_iri(element.predicate, number)
            yield place, RDF_TYPE, RDF + "Property"
            yield place, _RDFS + "domain", iri
            yield from _texts(place, argument.short, "")
            yield from _typing(place, "range", argument)


def _typing(iri: str, word: str, argument: Argument) -> Iterator[_Statement]:
    if len(argument.categories) == 1:
        yield iri, _RDFS + word, predicate_iri(argument.categories[0])
    elif argument.datatype:
        yield iri, _RDFS + word, _type_iri(argument.datatype)
        yield _type_iri(argument.datatype), RDF_TYPE, _RDFS + "Datatype"
    elif argument.kind in _RANGES:
        yield iri, _RDFS + word, _RANGES[argument.kind]


def _rule_statements(rule: Rule) -> Iterator[_Statement]:
    """RDFS has the rules that only give the same arguments a wider predicate."""
    args = rule.head.args
    variables = {arg for arg in args if isinstance(arg, Variable)}
    if rule.origin == "argument" or rule.comparisons or [atom.args for atom in rule.body] != [args]:
        return
    if len(variables) == len(args) and len(args) in (1, 2):
        word = "subClassOf" if len(args) == 1 else "subPropertyOf"
        narrow, wide = rule.body[0].predicate, rule.head.predicate
        yield predicate_iri(narrow), _RDFS + word, predicate_iri(wide)


def _texts(iri: str, label: str, comment: str) -> Iterator[_Statement]:
    for word, text in (("label", label), ("comment", comment)):
        if text:
            yield iri, _RDFS + word, _literal(text)
