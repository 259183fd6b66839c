"""One page's claims as the graph that shapes see: values as read, with the classes above."""

from collections.abc import Callable, Iterable
from decimal import MAX_PREC, Context, Decimal

import pyoxigraph as ox
from rdflib import RDF, RDFS, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from expose.extract.rdf import mapping
from expose.extract.rdf.triples import respell, term_of
from expose.model import schema_terms
from expose.model.claims import Claim, Predicate
from expose.model.formats import iso_duration
from expose.model.formats.values import read_date
from expose.model.ontology import Ontology
from expose.model.terms import SCHEMA, XSD, Kind, Term
from expose.page.values.ranges import Form, range_of
from expose.page.values.reading import shown
from expose.reason.graph import reachable
from expose.reason.ontologies import parents_in as stated_parents

Triple = tuple[Node, Node, Node]
Parents = Callable[[Predicate], Iterable[Predicate]]  # the categories directly above one


class PageGraph:
    def __init__(self, claims: Iterable[Claim], parents: Parents | None) -> None:
        self.graph = Graph(bind_namespaces="none")
        self.claims: dict[Triple, Claim] = {}
        categories = set()
        for claim in claims:
            for subject, predicate, value, _ in mapping.quads(_as_read(claim)):
                triple = _node(subject), _node(predicate), _node(value)
                self.graph.add(triple)
                self.claims.setdefault(triple, claim)
                categories.update(self._add_membership(triple[2]))
            if len(claim.args) == 1:
                categories.add(claim.predicate)
        if parents is None:
            return
        # SHACL follows rdfs:subClassOf itself, so no thing needs to be given more types.
        for category in reachable(categories, parents):
            for parent in parents(category):
                self.graph.add((_class(category), RDFS.subClassOf, _class(parent)))

    def _add_membership(self, value: Node) -> list[Predicate]:
        """`schema:InStock` is an `ItemAvailability`, though no page says so."""
        is_term = isinstance(value, URIRef) and str(value).startswith(SCHEMA)
        names = schema_terms.enumerations_of(str(value).removeprefix(SCHEMA)) if is_term else ()
        for name in names:
            self.graph.add((value, RDF.type, URIRef(SCHEMA + name)))
        return [Predicate.of_iri(SCHEMA + name, 1) for name in names]


def parents_in(ontologies: Iterable[Ontology]) -> Parents:
    """Those in schema.org's built-in table, and those that these ontologies give."""
    above = stated_parents(ontologies)

    def parents(category: Predicate) -> list[Predicate]:
        built_in = schema_terms.classes().get(respell(category.name).removeprefix(SCHEMA), ())
        named = [Predicate.of_iri(SCHEMA + name, 1) for name in built_in if category.is_rdf]
        return named + above.get(category, [])

    return parents


def node_of(term: Term) -> Node:
    """Shapes and claims both come through here, so they agree on how schema.org is spelled."""
    if term.kind == Kind.BLANK:
        return BNode(term.text.removeprefix("_:"))
    if term.kind == Kind.KEY:
        iri = respell(term.text)
        successor = iri.startswith(SCHEMA) and schema_terms.new_name(iri.removeprefix(SCHEMA))
        return URIRef(SCHEMA + successor if successor else iri)
    datatype = URIRef(respell(term.datatype)) if term.datatype else None
    return Literal(term.text, term.language or None, datatype, normalize=False)


def _node(node: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple) -> Node:
    return node_of(term_of(node))


def _class(category: Predicate) -> Node:
    return node_of(Term(Kind.KEY, mapping.predicate_iri(category)))


def _as_read(claim: Claim) -> Claim:
    """With the datatype that the property's range gives its value. SHOE's are typed already."""
    value = claim.meant or claim.args[-1]
    if claim.predicate.is_rdf and value.kind > Kind.BLANK:
        value = (
            Term(Kind.STRING, value.text)
            if claim.is_ambiguous
            else typed(value, claim.predicate.name, is_read=bool(claim.meant))
        )
    return claim._replace(args=(*claim.args[:-1], value))


def typed(value: Term, property: str, *, is_read: bool = False) -> Term:
    range = range_of(property)
    if range is None and not is_read and not value.datatype.startswith(SCHEMA):
        return value
    forms, text = range.forms if range else (), value.text.strip()
    if Form.DURATION in forms and iso_duration.STANDARD.fullmatch(text):
        return Term(Kind.STRING, text, XSD + "duration")
    plain = shown(value, range)
    if isinstance(plain, bool):
        return Term(Kind.STRING, str(plain).lower(), XSD + "boolean")
    if not isinstance(plain, str):
        # A price is a decimal whether or not it has cents, or no shape could name its datatype.
        is_count = Form.COUNT in forms and plain == int(plain)
        digits = format(Decimal(str(plain)).normalize(Context(prec=MAX_PREC)), "f")
        return Term(Kind.STRING, digits, XSD + ("integer" if is_count else "decimal"))
    if (value.kind == Kind.DATE or Form.DATE in forms) and read_date(plain):
        return Term(Kind.STRING, plain, XSD + ("dateTime" if "T" in plain else "date"))
    # JSON-LD's context types any text as a date, and JSON may give a SKU as a number.
    is_text = value.kind == Kind.NUMBER or value.datatype.startswith(SCHEMA)
    return Term(Kind.STRING, plain) if is_text else value
