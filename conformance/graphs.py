"""Claims as RDF, to compare with the graphs that suites expect."""

from collections.abc import Iterable

import pyoxigraph as ox

from expose.extract.rdf.triples import as_triple
from expose.model.claims import Claim
from expose.model.terms import Kind, Term


def quad_of(claim: Claim) -> ox.Quad:
    subject, predicate, value = as_triple(claim)
    return ox.Quad(_resource(subject), ox.NamedNode(predicate), node_of(value))


def _resource(term: Term) -> ox.NamedNode | ox.BlankNode:
    return ox.BlankNode(term.text[2:]) if term.kind == Kind.BLANK else ox.NamedNode(term.text)


def node_of(term: Term) -> ox.NamedNode | ox.BlankNode | ox.Literal:
    if term.kind <= Kind.BLANK:
        return _resource(term)
    datatype = ox.NamedNode(term.datatype) if term.datatype else None
    return ox.Literal(term.text, datatype=datatype, language=term.language or None)


def difference(found: Iterable[ox.Quad], wanted: Iterable[ox.Quad]) -> str | None:
    """None if the two are the same but for the names of blank nodes."""
    ours, theirs = _canonical(found), _canonical(wanted)
    if ours == theirs:
        return None
    return f"extra {sorted(ours - theirs)!s:.400}, missing {sorted(theirs - ours)!s:.400}"


def _canonical(quads: Iterable[ox.Quad]) -> set[str]:
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))
