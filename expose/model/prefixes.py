"""The prefixes that queries and SPARQL may use without declaring them."""

from collections.abc import Mapping

from expose.model.claims import Predicate
from expose.model.terms import RDF, SCHEMA, XSD

_W3 = "http://www.w3.org/"
_OPEN_GRAPH_TYPES = ("article", "book", "music", "product", "profile", "video")

PREFIXES: Mapping[str, str] = {
    "schema": SCHEMA,
    "og": "http://ogp.me/ns#",
    **{prefix: f"http://ogp.me/ns/{prefix}#" for prefix in _OPEN_GRAPH_TYPES},
    "cc": "http://creativecommons.org/ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": _W3 + "ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "gr": "http://purl.org/goodrelations/v1#",
    "owl": _W3 + "2002/07/owl#",
    "prov": _W3 + "ns/prov#",
    "rdf": RDF,
    "rdfs": _W3 + "2000/01/rdf-schema#",
    "sioc": "http://rdfs.org/sioc/ns#",
    "skos": _W3 + "2004/02/skos/core#",
    "vcard": _W3 + "2006/vcard/ns#",
    "xsd": XSD,
}

_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}


def short_name(predicate: Predicate) -> str:
    """Such as `schema.Product`. A term with no built-in prefix keeps its whole name."""
    prefix = _PREFIX_OF.get(predicate.ontology)
    return f"{prefix}.{predicate.local_name}" if prefix else predicate.name
