"""SHOE's place in the page pipeline, and the two forms in which repositories keep it for good.

A page is kept as its scanned tags, in JSON, so that it can be read again when an ontology arrives,
or by a better parser. An ontology is kept as SHOE 1.01, in the one way that the writer writes it.
"""

import json
from dataclasses import replace
from functools import lru_cache

from expose.extract.places import with_places
from expose.model.extraction import Definition, Extraction, Library
from expose.model.ontology import Ontology
from expose.shoe import tree
from expose.shoe.compiler import compile_ontology
from expose.shoe.names import Find, Names
from expose.shoe.parser import parse, parse_tags
from expose.shoe.report import Report
from expose.shoe.resolver import resolve_into
from expose.shoe.scanner import Tag, scan
from expose.shoe.vocabulary import Vocabulary
from expose.shoe.writer import write

_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def read(text: str, library: Library, into: Extraction) -> None:
    """Keep a page's SHOE, if it has any, and add what it says. Raises LimitError."""
    if tags := scan(text):
        rows = [(t.name, t.attributes, t.ending, t.span.line, t.span.column) for t in tags]
        into.kept["shoe"] = _to_json(rows)
        _resolve(tags, library, into)


def blanked(text: str) -> str:
    """The text less its SHOE tags, with every line where it was.

    To an HTML parser each empty SHOE tag opens an element, so a long list of them is deep nesting.
    """
    pieces, position = [], 0
    for tag in scan(text):
        start, end = tag.span.start, tag.span.end
        pieces += [text[position:start], "\n" * text.count("\n", start, end)]
        position = end
    return "".join([*pieces, text[position:]])


def interpret(kept: str, library: Library, into: Extraction) -> None:
    """Add what the kept markup says, given the ontologies in the library. Raises LimitError."""
    tags = [
        Tag(name, attributes, ending, tree.Span(line, column))
        for name, attributes, ending, line, column in json.loads(kept)
    ]
    _resolve(tags, library, into)


def _resolve(tags: list[Tag], library: Library, into: Extraction) -> None:
    start = len(into.claims)
    for source, _ in resolve_into(into, parse_tags(tags, into.url), finder(library)):
        into.definitions.append(Definition("ontology", source.name, _body(source)))
    into.claims[start:] = with_places(into.claims[start:])


def ontology(name: str, library: Library) -> Ontology | None:
    """The compiled ontology, less whatever rests on a parent that is missing."""
    names = Names(finder(library))
    vocabulary = names.vocabulary(name)
    return compile_ontology(vocabulary, names, Report("")) if vocabulary else None


def finder(library: Library) -> Find:
    """Gives the names that each of the library's ontologies defines."""
    return lambda name: _vocabulary(body) if (body := library("ontology", name)) else None


@lru_cache(maxsize=512)  # twice as many as one page may use
def _vocabulary(body: str) -> Vocabulary | None:
    ontologies = parse(body).ontologies
    return Vocabulary(ontologies[0]) if ontologies else None


def _body(source: tree.OntologyDef) -> str:
    """Copies may differ in where they say that the parents are, and in POS=FROM for POS=1."""
    uses = tuple(replace(use, url="") for use in source.uses)
    text = write(replace(source, uses=uses))
    return text.replace('<ARG POS="FROM"', '<ARG POS="1"').replace('<ARG POS="TO"', '<ARG POS="2"')
