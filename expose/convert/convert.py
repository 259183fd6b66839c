"""The whole job: read a document as a crawl would, and write it for the target."""

from typing import Literal, NamedTuple

import pyoxigraph as ox

from expose.convert.losses import Losses
from expose.convert.to_rdf import to_rdf
from expose.convert.to_shoe import to_shoe
from expose.crawl.operations.definitions import Definitions
from expose.extract.document import sniff
from expose.extract.document.encoding import decode
from expose.extract.rdf.documents import FORMATS
from expose.model.extraction import Document
from expose.model.problems import Problem
from expose.shoe import parse, tree

Target = Literal["shoe", "shoe-xml", "jsonld", "turtle"]


class Conversion(NamedTuple):
    text: str | None  # None: the document gave nothing to write
    problems: list[Problem]  # those of the document, then what the target cannot express


def convert(document: Document, target: Target, definitions: Definitions) -> Conversion:
    found = definitions.read(document)
    problems = sorted(found.problems, key=lambda problem: (problem.line, problem.column))
    problems += [
        Problem(found.url, "warning", "unreachable-definition", definitions.failures[need.name])
        for need in found.needs
        if found.waiting and need.name in definitions.failures
    ]
    if not found.complete:
        return Conversion(None, problems)
    text = decode(sniff.inflate(document.body), document.content_type).text
    markup = parse(text, found.url) if "shoe" in found.kept else tree.Document()
    losses = Losses(found.url)
    if _names_graphs(text, document):
        losses.left_out("the names of the graphs; their statements are merged")
    if target in ("shoe", "shoe-xml"):
        written = to_shoe(markup, found, definitions, losses, xml=target == "shoe-xml")
    else:
        written = to_rdf(markup, found, definitions, losses, jsonld=target == "jsonld")
    return Conversion(written, problems + losses.problems())


def _names_graphs(text: str, document: Document) -> bool:
    kind = sniff.kind_of(document.url, document.content_type, text)
    if kind not in (sniff.TRIG, sniff.N_QUADS):
        return False
    try:
        quads = ox.parse(text, FORMATS[kind], base_iri="file:///", lenient=True)
        return any(quad.graph_name != ox.DefaultGraph() for quad in quads)
    except SyntaxError:  # a file of quads with a bad line, which has been reported
        return True
