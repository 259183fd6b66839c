"""OWL/XML and OWL's functional syntax, turned into N-Triples by py-horned-owl.

The library follows no import. It is given only text that is known to be within the limits, since
it recurses until the process dies.
"""

import re
from itertools import combinations
from typing import TYPE_CHECKING, Literal
from urllib.parse import urljoin
from xml.etree.ElementTree import tostring

from expose.extract.document import xml
from expose.model.limits import CLAIMS, Limit
from expose.model.prefixes import PREFIXES
from expose.model.runtime.extras import install_command
from expose.model.terms import OWL

if TYPE_CHECKING:
    from pyhornedowl import PyIndexedOntology

NESTING = Limit(64, "levels of nesting in an axiom")

# OWL 2's structural specification, section 2.4, lets a document use these without declaring them.
_PREFIXES = {prefix: PREFIXES[prefix] for prefix in ("rdf", "rdfs", "xsd", "owl")}
_PREAMBLE = "".join(f"Prefix({name}:=<{iri}>)" for name, iri in _PREFIXES.items()) + "\n"
_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|<[^<>\s]*+>|#[^\r\n]*+|([()])', re.DOTALL)
_PLACE = re.compile(r"Byte(?:Position|Span)\((\d+)")
_EXPECTED = re.compile(r"positives: \[([^\]]+)\]")
_CAUSE = re.compile(r'ValidityError\("(.*)", ')
_DOUBLED_LABEL = re.compile(r"^_:_:|(?<=> )_:_:(?=[^\s\"]+ \.$)", re.MULTILINE)


def from_functional(text: str) -> str:
    """Raises SyntaxError, ValueError or LimitError, as does `from_xml`."""
    depth = 0
    for bracket in filter(None, _BRACKETS.findall(text)):
        depth += 1 if bracket == "(" else -1
        NESTING.check(depth)
    source = _PREAMBLE + text.removeprefix("\ufeff")
    try:
        return _convert(source, "ofn")
    except ValueError as error:
        if not (places := _PLACE.findall(str(error))):
            raise
        lines = source.encode()[: int(places[-1])].decode(errors="ignore").split("\n")
        place = None, len(lines) - 1, len(lines[-1]) + 1, None
        raise SyntaxError(_cause(error), place) from None


def from_xml(text: str, url: str) -> str:
    root = xml.parse(text)
    if root.tag != f"{{{OWL}}}Ontology":
        raise ValueError("its root is not OWL's Ontology element")
    # The library appends a relative IRI to the ontology's, where it should resolve it.
    base = urljoin(url, root.get("{http://www.w3.org/XML/1998/namespace}base", ""))
    level, depth = [root], 0
    while level:
        NESTING.check(depth := depth + 1)
        for element in level:
            if "IRI" in element.attrib:
                element.set("IRI", _resolved(element.attrib["IRI"], base))
            if element.tag in (f"{{{OWL}}}IRI", f"{{{OWL}}}Import"):
                element.text = _resolved((element.text or "").strip(), base)
        level = [child for element in level for child in element]
    for name, iri in _PREFIXES.items():
        root.insert(0, root.makeelement(f"{{{OWL}}}Prefix", {"name": name, "IRI": iri}))
    try:
        return _convert(tostring(root, encoding="unicode"), "owx")
    except ValueError as error:
        raise ValueError(_cause(error)) from None


def _resolved(iri: str, base: str) -> str:
    if re.match(r"[A-Za-z][\w+.-]*:", iri):
        return iri
    path, sign, fragment = iri.partition("#")  # urljoin would drop an empty fragment
    return urljoin(base, path).partition("#")[0] + sign + fragment


def _convert(source: str, syntax: Literal["ofn", "owx"]) -> str:
    try:
        from pyhornedowl import open_ontology_from_string
    except ImportError:
        raise ValueError(f"it needs an extra: {install_command('owl')}") from None
    try:
        ontology = open_ontology_from_string(source, syntax)
        _add_pairs(ontology)
        triples = ontology.save_to_string("nt")  # type: ignore[arg-type]
        return _DOUBLED_LABEL.sub("_:anonymous-", triples) + _unnamed_imports(ontology)
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's panic, which cannot be imported
            raise
        raise ValueError(f"py-horned-owl failed on it: {error}") from None


def _add_pairs(ontology: "PyIndexedOntology") -> None:
    """Of disjoint classes, the library writes only that the first is apart from the rest."""
    from pyhornedowl.model import DisjointClasses

    pairs = 0
    for axiom in ontology.get_axioms():
        if isinstance(group := axiom.component, DisjointClasses):
            for pair in combinations(group.first[1:], 2):
                CLAIMS.check(pairs := pairs + 1)
                ontology.add_axiom(DisjointClasses(list(pair)))


def _unnamed_imports(ontology: "PyIndexedOntology") -> str:
    """The library leaves out the imports of an ontology that has no IRI."""
    from pyhornedowl.model import Import

    parts = [] if ontology.get_iri() else [each.component for each in ontology.get_components()]
    iris = [part.first for part in parts if isinstance(part, Import)]
    return "".join(f"_:ontology <{OWL}imports> <{iri}> .\n" for iri in iris)


def _cause(error: ValueError) -> str:
    if expected := _EXPECTED.search(str(error)):
        return f"expected {expected[1].replace(', ', ' or ')}"
    return cause[1] if (cause := _CAUSE.search(str(error))) else str(error)
