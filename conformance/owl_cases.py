"""The W3C's OWL 2 test cases, read from their manifest."""

import gzip
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

_TEST = "{http://www.w3.org/2007/OWL/testOntology#}"
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
# The manifest's name for each syntax, with its media type. A case is taken in the first it has.
_SYNTAXES = {
    "rdfXml": "application/rdf+xml",
    "fs": "text/owl-functional",
    "owlXml": "application/owl+xml",
}


class Source(NamedTuple):
    text: str
    media_type: str


class OwlCase(NamedTuple):
    name: str
    is_approved: bool
    is_consistent: bool
    species: frozenset[str]  # DL, FULL
    profiles: frozenset[str]  # EL, QL, RL
    semantics: frozenset[str]  # DIRECT, RDF-BASED
    premise: Source
    imports: dict[str, Source]  # by the IRI that is imported; none may be fetched
    conclusion: str | None  # RDF/XML that the premise entails


@cache
def consistency_cases(suites: Path) -> list[OwlCase]:
    """Each case that says whether its premise is consistent."""
    root = fromstring(gzip.decompress((suites / "owl2-w3c/all.rdf.gz").read_bytes()))
    nodes = {node.get(_RDF + "about"): node for node in root}
    cases = []
    for node in root.iter(_TEST + "TestCase"):
        kinds = _names(node, _RDF + "type")
        if not kinds & {"ConsistencyTest", "InconsistencyTest"}:
            continue
        imported = [nodes[iri] for iri in _resources(node, _TEST + "importedOntology")]
        cases.append(
            OwlCase(
                node.findtext(_TEST + "identifier", ""),
                "Approved" in _names(node, _TEST + "status"),
                "ConsistencyTest" in kinds,
                *(_names(node, _TEST + tag) for tag in ("species", "profile", "semantics")),
                _source(node, "Premise"),
                {
                    _resources(each, _TEST + "importedOntologyIRI")[0]: _source(each, "Input")
                    for each in imported
                },
                node.findtext(_TEST + "rdfXmlConclusionOntology"),
            )
        )
    return cases


def _resources(node: Element, tag: str) -> list[str]:
    return [child.attrib[_RDF + "resource"] for child in node.findall(tag)]


def _names(node: Element, tag: str) -> frozenset[str]:
    return frozenset(iri.partition("#")[2] for iri in _resources(node, tag))


def _source(node: Element, role: str) -> Source:
    return next(
        Source(text, media_type)
        for syntax, media_type in _SYNTAXES.items()
        if (text := node.findtext(f"{_TEST}{syntax}{role}Ontology"))
    )
