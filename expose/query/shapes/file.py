"""A file of shapes, checked before any page is. Nothing in it can cause a request.

Our own readers parse it, so no context or import is fetched, and pyshacl is handed only graphs.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyparsing import ParseBaseException, ParseResults
from pyshacl.entrypoints import meta_validate
from rdflib import OWL, RDF, RDFS, SH, Graph, Literal, URIRef
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.term import Node

from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf.triples import as_triple, is_iri
from expose.model.errors import UsageError
from expose.model.extraction import Document
from expose.model.formats.urls import file_url
from expose.model.problems import spelling_hint
from expose.model.terms import Kind, key, literal
from expose.query.shapes.graph import node_of, typed
from expose.query.shapes.wording import complaint, name_of

_QUERIES = (SH.select, SH.ask, SH.construct)
_ADVANCED = (SH.target, SH.rule, SH.expression, SH.returnType)
_TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf, SH.target)
_OLD_SCHEMA = re.compile(r"http(?=:\\?/\\?/schema(?:\\?\.|\[\.\])org)")  # in a pattern too


class Shapes(NamedTuple):
    path: Path
    graph: Graph
    is_advanced: bool  # it uses SHACL's advanced features
    notes: list[str]


def load(path: Path) -> Shapes:
    """Raises UsageError for a file that cannot be read, or is not well-formed SHACL."""
    graph = _parse(path)
    if fault := next(_faults(graph), None):
        raise UsageError(f"{path}: {fault}")
    _respell_numbers(graph)
    imports = sorted(map(str, graph.objects(None, OWL.imports)))
    notes = [f"{path} imports {iri}, which is not read: copy its shapes in" for iri in imports]
    return Shapes(path, graph, any((None, each, None) in graph for each in _ADVANCED), notes)


def _parse(path: Path) -> Graph:
    try:
        body = path.read_bytes()
    except OSError as error:
        raise UsageError(f"{path}: the shapes cannot be read: {error.strerror}") from None
    document = Document(file_url(path), body)
    found = extract(document, lambda sort, name: None, Options(strict=True))
    if not found.claims and not found.problems:  # neither its name nor its start told the syntax
        document = document._replace(content_type="text/turtle")
        found = extract(document, lambda sort, name: None, Options(strict=True))
    for problem in found.problems:
        if problem.severity == "error" or problem.code == "missing-context":
            place = f"{path}:{problem.line}" if problem.line else path
            reason = "" if problem.severity == "error" else ", and shapes fetch nothing"
            raise UsageError(f"{place}: {problem.message}{reason}")
    graph = Graph()
    for subject, iri, value in map(as_triple, found.claims):
        predicate = node_of(key(iri))
        if predicate in (*_QUERIES, SH.namespace, SH.pattern):
            value = value._replace(text=_OLD_SCHEMA.sub("https", value.text))
        graph.add((node_of(subject), predicate, node_of(value)))
    return graph


def _respell_numbers(graph: Graph) -> None:
    """SHACL matches these by spelling, so `19` must be written as a page's price of 19 would be."""
    for shape, path in list(graph.subject_objects(SH.path)):
        *_, last = path, *graph.items(path)
        places = [(shape, SH.hasValue)]
        for members in graph.objects(shape, SH["in"]):
            cells = graph.transitive_objects(members, RDF.rest)
            places += ((cell, RDF.first) for cell in cells if cell is not None)
        for holder, link in places:
            for old in list(graph.objects(holder, link)):
                value = (
                    literal(str(old), str(old.datatype or "")) if isinstance(old, Literal) else None
                )
                if value and value.kind == Kind.NUMBER:
                    graph.remove((holder, link, old))
                    graph.add((holder, link, node_of(typed(value, str(last)))))


def _faults(graph: Graph) -> Iterator[str]:
    """pyshacl passes over a misspelt constraint, and meets a bad one only when it applies."""
    yield from _faulty_terms(graph)
    yield from _faulty_queries(graph)
    for pattern in graph.objects(None, SH.pattern):
        try:
            re.compile(str(pattern))
        except re.error as error:
            yield f"sh:pattern {str(pattern)!r} is not a regular expression: {error}"
    try:
        _, report, _ = meta_validate(graph, inference="none")
    except (ValueError, RuntimeError) as error:  # such as a list that has no end
        yield f"the shapes are not well-formed SHACL: {error}"
        return
    for result in report.objects(None, SH.result):
        yield f"the shapes are not well-formed SHACL: {complaint(report, result, report)}"
    implicit = any((None, RDF.type, each) in graph for each in (RDFS.Class, OWL.Class))
    has_target = any((None, each, None) in graph for each in _TARGETS)
    if not has_target and not (implicit and (None, RDF.type, SH.NodeShape) in graph):
        yield "no shape has a target, such as sh:targetClass, so nothing would be checked"


def _faulty_terms(graph: Graph) -> Iterator[str]:
    known = [str(term).removeprefix(str(SH)) for term in dir(SH)]
    known += ["and", "class", "in", "not", "or"]  # no attribute can be named as Python's keywords
    terms: set[Node] = {*graph.predicates(), *graph.objects()}
    for term in sorted(str(each) for each in terms if isinstance(each, URIRef)):
        name = term.removeprefix(str(SH))
        if name in ("js", "jsFunctionName", "jsLibrary"):
            yield "SHACL's JavaScript extensions are not run"
        elif name and name != term and name not in known:
            yield f"SHACL has no term sh:{name}{spelling_hint(name, known)}"


def _faulty_queries(graph: Graph) -> Iterator[str]:
    # pyshacl pastes these two into each query.
    for prefix in graph.objects(None, SH.prefix):
        if not re.fullmatch(r"[\w.-]*", str(prefix)):
            yield f"sh:prefix {str(prefix)!r} is not a prefix"
    for namespace in graph.objects(None, SH.namespace):
        if not is_iri(str(namespace)):
            yield f"sh:namespace {str(namespace)!r} is not an IRI"
    for property in _QUERIES:
        for query in graph.objects(None, property):
            try:
                if not isinstance(query, Literal) or _reaches_out(parseQuery(str(query))):
                    yield f"a {name_of(property)} query may not use SERVICE or FROM"
            except ParseBaseException as error:
                yield f"a {name_of(property)} query is not SPARQL: {error}"


def _reaches_out(part: object) -> bool:
    if isinstance(part, CompValue):
        is_remote = part.name in ("ServiceGraphPattern", "DatasetClause")
        return is_remote or any(map(_reaches_out, part.values()))
    return isinstance(part, list | ParseResults) and any(map(_reaches_out, part))
