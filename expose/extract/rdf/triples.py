"""The one place where RDF, from any syntax, becomes claims.

Every claim made here can be exported and parsed back: its IRIs and language tags are valid, or
were mended, or it was dropped with a problem.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import repeat
from urllib.parse import quote

import pyoxigraph as ox

from expose.extract import schemaorg
from expose.extract.options import Options
from expose.extract.places import places_of
from expose.extract.rdf.labels import stable_labels
from expose.model import limits, schema_terms
from expose.model.claims import Claim, Predicate, Statement, Syntax
from expose.model.extraction import Extraction
from expose.model.problems import Severity
from expose.model.terms import RDF, RDF_TYPE, SCHEMA, Kind, Term, Triple, literal

Node = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple


_DAY, _ZONE = r"-?\d{4,}-\d\d-\d\d", r"(?:Z|[+-]\d\d:\d\d)?"
_CLOCK = rf"\d\d:\d\d:\d\d(?:\.\d+)?{_ZONE}"
# What a <time> element may hold. Each group is named for its XML Schema datatype.
TEMPORAL = re.compile(
    rf"(?P<date>{_DAY}{_ZONE})|(?P<time>{_CLOCK})|(?P<dateTime>{_DAY}T{_CLOCK})"
    r"|(?P<gYearMonth>-?\d{4,}-\d\d)|(?P<gYear>-?\d{4,})|(?P<duration>-?P(?=.)"
    r"(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?)",
    re.ASCII,
)

# The last alternative is what a vocabulary written without its slash gives: `schema.orgname`.
_SCHEMA_SPELLING = re.compile(
    rf"https?://{schema_terms.HOST}(?:[/#]+|(?=\w*\Z))", re.ASCII | re.IGNORECASE
)
_AUTHORITY = re.compile(r"[^/?#]*//[^/?#]*|")
_NOT_IN_IRI = re.compile(  # RFC 3987, section 2.2
    r"%(?![0-9A-Fa-f]{2})|[^-\w.~:/?@!$&'()*+,;=%\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef]", re.ASCII
)
# An action's target may be a URL template (RFC 6570), so braces are no mistake there.
_TARGETS = (SCHEMA + "target", schemaorg.PUBLISHED_NAMESPACE + "target")
_TEMPLATE = re.compile(r"\{([\w?&,]+)\}")
_NEED_A_LANGUAGE = (RDF + "langString", RDF + "dirLangString")


def from_oxigraph(quads: Iterable[ox.Quad]) -> list[Triple]:
    """Graph names are dropped: a graph name inside a page cannot pose as another source."""
    terms = _Nodes()
    return [(terms[quad.subject], quad.predicate.value, terms[quad.object]) for quad in quads]


class _Nodes(dict[Node, Term]):
    """Makes each node's term once. A shared term is also quicker to hash and to compare."""

    def __missing__(self, node: Node) -> Term:
        term = self[node] = term_of(node)
        return term


def term_of(node: Node) -> Term:
    if isinstance(node, ox.NamedNode):
        return Term(Kind.KEY, node.value)
    if isinstance(node, ox.Literal):
        return literal(node.value, node.datatype.value, node.language or "")
    if isinstance(node, ox.BlankNode):
        return Term(Kind.BLANK, "_:" + node.value)
    # No claim can hold RDF 1.2's triple term. This is no IRI, so `add_claims` reports it.
    return Term(Kind.KEY, f"<<( {node} )>>")


def add_claims(
    triples: Iterable[Triple], syntax: Syntax, into: Extraction, options: Options, line: int = 0
) -> None:
    """Add a claim by the page for each distinct triple, for a syntax that has no blocks."""
    add_blocks([(line, triples)], syntax, into, options)


def add_blocks(
    blocks: Iterable[tuple[int, Iterable[Triple]]],
    syntax: Syntax,
    into: Extraction,
    options: Options,
    lines: Iterator[int] | None = None,
) -> None:
    """Add the claims of all a syntax's blocks, each with its line. Blank nodes are local to one.

    `lines` gives each triple a line of its own.
    """
    said: dict[Statement, tuple[int, int, int]] = {}  # the block, description and line of its first
    statements: list[Statement] = []
    has_blanks = False
    for number, (line, triples) in enumerate(blocks):
        terms = _Terms(syntax, into, options.strict, line, number)
        # JSON-LD gives a property's values in one array, so a later run is a second description.
        runs: dict[Term, tuple[Predicate, int]] = {}
        description = 0
        for statement, own_line in zip(terms.statements(triples), lines or repeat(line)):  # noqa: B905
            if statement is None:
                continue
            if syntax == "jsonld":
                predicate, args = statement
                run = runs.get(args[0])
                if run is None or run[0] != predicate:
                    run = runs[args[0]] = predicate, len(statements)
                description = run[1]
            first = said.setdefault(statement, (number, description, own_line))
            # What a second block or description says again is no repeat in a list.
            if first[0] == number and first[1] == description:
                statements.append(statement)
        has_blanks |= terms.has_blanks
        limits.CLAIMS.check(len(into.claims) + len(said))
    url, places = into.url, places_of(statements, with_categories=syntax != "rdf")
    labels = stable_labels(statements, f"{syntax} {url}") if has_blanks else {}
    label, new = labels.get, tuple.__new__  # a named tuple's own constructor takes twice as long
    for statement, (_, _, line) in said.items():
        predicate, args = statement
        if labels:
            args = tuple(map(label, args, args))
        own = places.get(statement, (0,))
        fields = predicate, args, url, url, syntax, line, True, own, None, False, None
        into.claims.append(new(Claim, fields))


def as_triple(claim: Claim) -> Triple:
    """The triple that an RDF claim stands for."""
    if len(claim.args) == 1:
        return claim.args[0], RDF_TYPE, Term(Kind.KEY, claim.predicate.name)
    return claim.args[0], claim.predicate.name, claim.args[1]


def respell(iri: str) -> str:
    """The IRI, with any spelling of schema.org as `https://schema.org/`."""
    spelling = _SCHEMA_SPELLING.match(iri)
    return SCHEMA + iri[spelling.end() :] if spelling else iri


def current_term(iri: str, arity: int) -> str:
    """A term of schema.org as it is written today, whatever its case, spaces or age."""
    name = iri.removeprefix(SCHEMA)
    return iri if name == iri else SCHEMA + schema_terms.current(name, arity)


def is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def escape_iri(text: str) -> str:
    """Percent-encode what may not stand in an IRI's path, query or fragment."""
    text = text.strip()
    authority = _AUTHORITY.match(text)
    start = authority.end() if authority else 0
    parts = text[start:].split("#", 1)
    return text[:start] + "#".join(_NOT_IN_IRI.sub(_percent_encode, part) for part in parts)


def _percent_encode(character: re.Match[str]) -> str:
    return quote(character[0], safe="", errors="replace")


def _is_language(tag: str) -> bool:
    try:
        ox.Literal("", language=tag)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=4_096)  # a crawl meets the same few again and again
def _usual_predicate(iri: str, arity: int) -> Predicate | None:
    """The predicate, if its IRI needs no mending."""
    is_usual = is_iri(iri) and respell(iri) == iri == current_term(iri, arity)
    return Predicate.of_iri(iri, arity) if is_usual else None


_DROPPED = Term(Kind.KEY, "")


class _Terms(dict[Term, Term]):
    """Maps each term of one block to the term that is stored. Each is checked and reported once."""

    def __init__(self, syntax: Syntax, into: Extraction, strict: bool, line: int, block: int):
        self._syntax, self._into, self._strict, self._line = syntax, into, strict, line
        self._predicates: dict[tuple[str, int], Predicate | None] = {}
        self._languages: dict[str, str] = {}
        self._respelled = self.has_blanks = False
        self._block = block

    def statements(self, triples: Iterable[Triple]) -> Iterator[Statement | None]:
        """None for one that is dropped. This runs for every triple, so it is written for speed."""
        known, as_key, as_string = self._predicates, Kind.KEY, Kind.STRING
        for subject, iri, value in triples:
            kind, text, datatype, language = value
            if kind == as_key:
                if iri == RDF_TYPE:
                    predicate = known.get((text, 1)) or self._predicate(text, 1)
                    thing = self[subject]
                    yield (predicate, (thing,)) if predicate and thing != _DROPPED else None
                    continue
                if iri in _TARGETS and not self._strict:
                    value = Term(kind, _TEMPLATE.sub(r"%7B\1%7D", text))
            predicate, thing = known.get((iri, 2)) or self._predicate(iri, 2), self[subject]
            if kind != as_string or datatype or language:
                value = self[value]
            yield (predicate, (thing, value)) if predicate and thing != _DROPPED != value else None

    def __missing__(self, term: Term) -> Term:
        stored = term
        if term.kind == Kind.KEY:
            if (iri := self._iri(term.text)) != term.text:
                stored = Term(Kind.KEY, iri)
        elif term.kind == Kind.BLANK:
            stored = Term(Kind.BLANK, f"{term.text} {self._block}")
            self.has_blanks = True
        elif term.language:
            stored = literal(term.text, "", self._language(term.language))
        elif term.datatype in _NEED_A_LANGUAGE:
            stored = literal(term.text)
        elif term.datatype and (iri := self._iri(term.datatype)) != term.datatype:
            stored = literal(term.text, iri) if iri else _DROPPED
        self[term] = stored
        return stored

    def _predicate(self, text: str, arity: int) -> Predicate | None:
        if (text, arity) not in self._predicates:
            found = _usual_predicate(text, arity) if len(text) <= limits.URL_LENGTH.most else None
            if not found:
                iri = self._iri(text) if self._strict else self._current(text, arity)
                found = Predicate.of_iri(iri, arity) if iri else None
            self._predicates[text, arity] = found
        return self._predicates[text, arity]

    def _current(self, text: str, arity: int) -> str:
        """The IRI to store for a category or a property, or nothing if there is none."""
        written = respell(text.strip())
        iri = current_term(written, arity)
        if iri == written:
            return self._iri(text)
        old, new = written.removeprefix(SCHEMA), iri.removeprefix(SCHEMA)
        is_old = "".join(old.rstrip("/").split()).lower() != new.lower()
        code = "superseded-term" if is_old else "term-spelling"
        self._report("warning", code, f"schema.org's {old!r:.200} was read as {new!r}", written)
        return iri

    def _iri(self, text: str) -> str:
        """The IRI to store, or nothing if there is none."""
        iri = text
        if not is_iri(iri):
            if self._strict or not is_iri(iri := escape_iri(text)):
                message = f"{text!r:.200} is not an absolute IRI; the claims with it were dropped"
                self._report("error", "invalid-iri", message)
                return ""
            self._report("warning", "escaped-iri", f"{text!r:.200} was read as {iri!r:.200}")
        if self._strict or (usual := respell(iri)) == iri:
            return iri
        spelling = iri[: len(iri) - len(usual) + len(SCHEMA)]
        if spelling == schemaorg.PUBLISHED_NAMESPACE:  # schema.org itself allows both schemes
            return usual
        if not self._respelled and len(self._into.problems) <= limits.PROBLEMS.most:
            self._respelled = True
            if all(problem.code != "schema-spelling" for problem in self._into.problems):
                self._report("warning", "schema-spelling", f"{spelling:.200} was read as {SCHEMA}")
        return usual

    def _language(self, written: str) -> str:
        """The tag in lower case, as RDF compares it, or nothing if it is not one."""
        if written not in self._languages:
            tag = written.lower()
            if not _is_language(tag):
                tag = tag.strip().replace("_", "-")
                tag = tag if _is_language(tag) and not self._strict else ""
                outcome = f"it was read as {tag!r:.50}" if tag else "its text was kept without one"
                message = f"{written!r:.50} is not a language tag; {outcome}"
                self._report("warning", "invalid-language", message)
            self._languages[written] = tag
        return self._languages[written]

    def _report(self, severity: Severity, code: str, message: str, term: str = "") -> None:
        if len(self._into.problems) <= limits.PROBLEMS.most:
            self._into.report(severity, code, message, self._line, self._syntax, term)
