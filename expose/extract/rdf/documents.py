"""RDF documents: Turtle, N-Triples, N-Quads, TriG and RDF/XML, read by pyoxigraph.

OWL's own syntaxes are read here too, as the triples that they stand for.

A document is read strictly first. Each repair after that is one more pass and one problem. Except
in the formats that hold a statement on each line, a document is read whole or not at all.
"""

import re
from collections.abc import Iterable, Iterator

from pyoxigraph import Quad, RdfFormat, parse

from expose.extract.document import sniff
from expose.extract.document.xml import XmlError
from expose.extract.options import Options
from expose.extract.rdf import owl_syntaxes, rdfxml
from expose.extract.rdf.triples import escape_iri, from_oxigraph
from expose.model.extraction import Extraction
from expose.model.limits import CLAIMS, NESTING, PROBLEMS, Limit
from expose.model.problems import Problem, Severity
from expose.model.terms import Triple

FORMATS = {
    "text/turtle": RdfFormat.TURTLE,
    "application/x-turtle": RdfFormat.TURTLE,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/n-quads": RdfFormat.N_QUADS,
    "application/trig": RdfFormat.TRIG,
    "application/rdf+xml": RdfFormat.RDF_XML,
}

_OWL_SYNTAXES = {sniff.OWL_XML: "OWL/XML", sniff.OWL_FUNCTIONAL: "OWL functional syntax"}

# A long prefix or subject is written once but copied into many triples, so their size is limited.
TRIPLE_TEXT = Limit(100_000_000, "characters in the triples of a page")

_LINE_FORMATS = (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS)
_LINE_END = re.compile(r"\r\n?|\n")
_TRIPLE_TERM_ENDS = re.compile(r"(?:\)>>(?:\s|#[^\r\n]*+)*+)++")
_PARSER_PLACE = re.compile(r"Parser error (?:at|between) [^:]*: ")


def read(text: str, media_type: str, into: Extraction, options: Options) -> list[Triple]:
    """The triples of every graph in the document. Raises LimitError if there are too many."""
    try:
        if media_type == sniff.OWL_XML:
            return _parse_leniently(owl_syntaxes.from_xml(text, into.url), RdfFormat.TURTLE, into)
        if media_type == sniff.OWL_FUNCTIONAL:
            return _parse_leniently(owl_syntaxes.from_functional(text), RdfFormat.TURTLE, into)
        format_ = FORMATS[media_type]
        if format_ == RdfFormat.RDF_XML:
            return _read_xml(text, into, options)
        return _read_text(text.removeprefix("\ufeff"), format_, into, options)
    except (SyntaxError, ValueError) as error:
        into.complete = False
        cause, line, column = _explain(error)
        name = _OWL_SYNTAXES.get(media_type) or FORMATS[media_type].name
        message = f"the {name} cannot be read: {cause}"
        _report(into, "error", "rdf-unreadable", message, line, column)
        return []


def _read_xml(text: str, into: Extraction, options: Options) -> list[Triple]:
    source = rdfxml.plain(text)
    if encoding := rdfxml.foreign_encoding(text):
        message = f"the declared encoding is {encoding:.40}; some RDF readers take only UTF-8"
        _report(into, "warning", "rdf-encoding", message)
    if options.strict:
        return _parse(source, RdfFormat.RDF_XML, into.url)
    if not rdfxml.has_old_collections(source):
        try:
            return _parse(source, RdfFormat.RDF_XML, into.url)
        except SyntaxError:
            pass
    source, repairs = rdfxml.mend(source)
    triples = _parse_leniently(source, RdfFormat.RDF_XML, into)
    for repair in repairs:
        _report(into, "warning", "rdf-repaired", repair)
    return triples


def _read_text(text: str, format_: RdfFormat, into: Extraction, options: Options) -> list[Triple]:
    # pyoxigraph recurses over nested triple terms until the process dies. They nest only at their
    # ends, so a run of closing brackets tells how deep they go.
    if ")>>" in text:
        for run in _TRIPLE_TERM_ENDS.finditer(text):
            NESTING.check(run[0].count(")>>"))
    if options.strict:
        return _parse(text, format_, into.url)
    if format_ not in _LINE_FORMATS:
        return _parse_leniently(text, format_, into)
    try:
        return _parse(text, format_, into.url)
    except SyntaxError:
        skipped = Extraction(into.url)
        if triples := from_oxigraph(_bounded(_good_lines(text, format_, skipped))):
            # A last line that is bad and has no line end shows that the document was cut short.
            *whole, last = _LINE_END.split(text)
            _parse("\n" * len(whole) + last, format_, into.url, lenient=True)
            into.problems += skipped.problems
            return triples
        raise


def _parse(text: str, format_: RdfFormat, base: str, *, lenient: bool = False) -> list[Triple]:
    quads = parse(text.encode(), format_, base_iri=escape_iri(base), lenient=lenient)
    return from_oxigraph(_bounded(quads))


def _parse_leniently(text: str, format_: RdfFormat, into: Extraction) -> list[Triple]:
    """Let invalid IRIs and language tags through, if they are all that is wrong."""
    try:
        return _parse(text, format_, into.url)
    except SyntaxError as error:
        triples = _parse(text, format_, into.url, lenient=True)
        cause, line, column = _explain(error)
        message = f"read without checking IRIs and language tags: {cause}"
        _report(into, "warning", "rdf-repaired", message, line, column)
        return triples


def _good_lines(text: str, format_: RdfFormat, into: Extraction) -> Iterator[Quad]:
    for number, line in enumerate(_LINE_END.split(text), 1):
        try:
            yield from list(parse(line.encode(), format_, lenient=True)) if line else ()
        except SyntaxError as error:
            cause, _, column = _explain(error)
            _report(into, "error", "rdf-bad-line", f"the line was skipped: {cause}", number, column)
            PROBLEMS.check(len(into.problems))


def _bounded(quads: Iterable[Quad]) -> Iterator[Quad]:
    size = 0
    for count, quad in enumerate(quads, 1):
        size += len(str(quad))
        if count > CLAIMS.most or size > TRIPLE_TEXT.most:
            CLAIMS.check(count)
            TRIPLE_TEXT.check(size)
        yield quad


def _explain(error: SyntaxError | ValueError) -> tuple[str, int, int]:
    """The cause, the line and the column."""
    if isinstance(error, SyntaxError):
        return _PARSER_PLACE.sub("", error.msg, 1)[:300], error.lineno or 0, error.offset or 0
    cause, line = (error.cause, error.line) if isinstance(error, XmlError) else (str(error), 0)
    return cause[:300], line, 0


def _report(
    into: Extraction, severity: Severity, code: str, message: str, line: int = 0, column: int = 0
) -> None:
    into.problems.append(Problem(into.url, severity, code, message, line, column, "rdf"))
