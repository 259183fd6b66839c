"""Open Graph, Twitter, Dublin Core and `author` tags written `<meta name=...>`, which RDFa skips.

They get the IRIs that RDFa gives to `<meta property=...>`, so a query need not know which was used.
"""

import re

from selectolax.lexbor import LexborHTMLParser

from expose.extract.rdfa.names import OPEN_GRAPH
from expose.model.terms import XHTML, Triple, key, literal

_ELEMENTS, _TERMS = "http://purl.org/dc/elements/1.1/", "http://purl.org/dc/terms/"
_NAMESPACES = {
    **{f"{prefix}:": namespace for prefix, namespace in OPEN_GRAPH.items()},
    "twitter:": "twitter:",
    "dc.": _ELEMENTS,
    **dict.fromkeys(("dc:", "dcterms:", "dcterms."), _TERMS),
}
_TAGS = 'meta[name*=":"], meta[name*="."], meta[property*="."], meta[value], meta[name=author i]'
_NAME = re.compile(r"([a-z]+[:.])([a-z][\w:.-]{0,100})", re.ASCII | re.IGNORECASE)


def read(tree: LexborHTMLParser, url: str, language: str, stated: list[Triple]) -> list[Triple]:
    """The triples about the page, less those that RDFa has `stated` already."""
    page, triples = key(url.partition("#")[0]), []
    known = {(predicate, value.text) for subject, predicate, value in stated if subject == page}
    for meta in tree.css(_TAGS):
        tag = meta.attributes
        iri = _iri(tag.get("name") or "") or _iri(tag.get("property") or "")
        text = tag.get("content") or tag.get("value")
        if iri and text and (iri, text) not in known:
            known.add((iri, text))
            triples.append((page, iri, literal(text, "", tag.get("lang") or language)))
    return triples


def _iri(written: str) -> str | None:
    if written.lower() == "author":
        return XHTML + "author"
    name = _NAME.fullmatch(written.strip())
    namespace = _NAMESPACES.get(name[1].lower()) if name else None
    if not name or not namespace:
        return None
    if namespace not in (_ELEMENTS, _TERMS):
        return namespace + name[2].lower()
    # An older style puts a narrower term after its element, as in `DC.date.issued`.
    element, _, term = name[2].rpartition(".")
    term = term.lower() if term.isupper() else term[:1].lower() + term[1:]
    return (_TERMS if element else namespace) + term if term else None
