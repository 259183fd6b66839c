"""Make RDF/XML fit for pyoxigraph's reader.

That reader accepts a document that is cut short, takes only UTF-8, expands entities by rules of its
own, and knows nothing of how RDF was written before 2004. So expat sees every document first, and
pyoxigraph never sees a DOCTYPE.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, tostring

from expose.extract.document import xml
from expose.model.terms import RDF

_RDF = f"{{{RDF}}}"
_MEMBERS = "{http://www.w3.org/2002/07/owl#}members"
_DECLARATION = re.compile(r"<\?xml\s[^>]*>")
_ENCODING = re.compile(r"""encoding\s*=\s*["']([^"']*)""")
_OLD_COLLECTION = re.compile(r"""parseType\s*=\s*["'](?:\w+:)?collection["']""")
_UNQUALIFIED = ("ID", "about", "resource", "parseType", "type")  # RDF/XML syntax, section 6.1.4
_NAME = re.compile(r"[^\W\d][\w.-]*")


def plain(text: str) -> str:
    """The same document, known to be well-formed and within the limits, with no prolog to trust."""
    if "<!DOCTYPE" in text:
        return tostring(xml.parse(text), encoding="unicode")
    xml.check(text)
    text = xml.trim(text)
    declaration = _DECLARATION.match(text)
    return text[declaration.end() :] if declaration else text


def foreign_encoding(text: str) -> str:
    """The encoding that the document declares, unless that is UTF-8."""
    declaration = _DECLARATION.match(xml.trim(text))
    declared = declaration and _ENCODING.search(declaration[0])
    return declared[1] if declared and declared[1].lower() not in ("utf-8", "utf8") else ""


def has_old_collections(text: str) -> bool:
    """pyoxigraph drops these without an error, so they have to be looked for."""
    return "collection" in text and _OLD_COLLECTION.search(text) is not None


def mend(text: str) -> tuple[str, list[str]]:
    """The document in today's syntax, and what had to be done to it."""
    root = xml.parse(text)
    repairs: list[str] = []
    ids: set[str] = set()
    pending = [(node, True) for node in (root if root.tag == _RDF + "RDF" else [root])]
    while pending:
        element, is_node = pending.pop()
        repairs += _mend_attributes(element)
        if is_node:
            repairs += _mend_node(element, ids)
        parse_type = element.get(_RDF + "parseType")
        if parse_type in (None, "Collection", "Resource"):  # any other holds an XML literal
            holds_nodes = not is_node and parse_type != "Resource"
            pending += [(child, holds_nodes) for child in element]
    return tostring(root, encoding="unicode"), sorted(set(repairs))


def _mend_attributes(element: Element) -> Iterator[str]:
    for name in _UNQUALIFIED:
        if name in element.attrib:
            element.set(_RDF + name, element.attrib.pop(name))
            yield f'the unqualified attribute "{name}" was read as rdf:{name}'
    if element.get(_RDF + "parseType", "").rpartition(":")[2] == "collection":
        element.set(_RDF + "parseType", "Collection")
        yield 'parseType="daml:collection" was read as "Collection"'


def _mend_node(node: Element, ids: set[str]) -> Iterator[str]:
    if (name := node.get(_RDF + "ID")) is not None:
        if name in ids or not _NAME.fullmatch(name):
            node.set(_RDF + "about", "#" + node.attrib.pop(_RDF + "ID"))
            yield "an rdf:ID that is repeated or is not an XML name was read as rdf:about"
        ids.add(name)
    # DAML+OIL of December 2000 let a node, daml:Disjoint, be a collection itself.
    if node.get(_RDF + "parseType") == "Collection":
        members = Element(_MEMBERS, {_RDF + "parseType": node.attrib.pop(_RDF + "parseType")})
        members.extend(list(node))
        node[:] = [members]
        yield "a node that is itself a collection was given owl:members"
