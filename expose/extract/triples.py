"""The one place where RDF, from any syntax, becomes claims.

Every claim made here can be exported and parsed back: its IRIs and language tags are valid, or
were mended, or it was dropped with a problem. The same page always gives the same blank nodes.
"""

import re
from base64 import b64encode
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

from expose.extract import schemaorg
from expose.extract.options import Options
from expose.model import limits
from expose.model.claims import Claim, Predicate, Syntax
from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.problems import Problem, Severity
from expose.model.terms import RDF, SCHEMA, Kind, Term, literal

Triple = tuple[Term, str, Term]

RDF_TYPE = RDF + "type"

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
    rf"https?://{schemaorg.HOST}(?:[/#]+|(?=\w*\Z))", re.ASCII | re.IGNORECASE
)
_AUTHORITY = re.compile(r"[^/?#]*//[^/?#]*|")
_NOT_IN_IRI = re.compile(  # RFC 3987, section 2.2
    r"%(?![0-9A-Fa-f]{2})|[^-\w.~:/?@!$&'()*+,;=%\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef]", re.ASCII
)
_NEED_A_LANGUAGE = (RDF + "langString", RDF + "dirLangString")


def from_oxigraph(quads: Iterable[ox.Quad]) -> list[Triple]:
    """Graph names are dropped: a graph name inside a page cannot pose as another source."""
    return [(term_of(quad.subject), quad.predicate.value, term_of(quad.object)) for quad in quads]


def term_of(node: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple) -> Term:
    if isinstance(node, ox.NamedNode):
        return Term(Kind.KEY, node.value)
    if isinstance(node, ox.Literal):
        return literal(node.value, node.datatype.value, node.language or "")
    if isinstance(node, ox.BlankNode):
        return Term(Kind.BLANK, "_:" + node.value)
    # No claim can hold RDF 1.2's triple term. This is no IRI, so `add_claims` reports it.
    return Term(Kind.KEY, f"<<( {node} )>>")


def add_claims(
    triples: Iterable[Triple],
    syntax: Syntax,
    into: Extraction,
    options: Options,
    line: int = 0,
    block: int = 0,
) -> None:
    """Add a claim by the page for each distinct triple.

    Blank nodes are local to one call. A syntax that makes several calls numbers them by `block`.
    """
    terms = _Terms(syntax, into, options.strict, line, block)
    url = into.url
    for subject, iri, value in dict.fromkeys(triples):
        args: tuple[Term, ...]
        first = terms[subject]
        if iri == RDF_TYPE and value.kind == Kind.KEY:
            predicate, args = terms.predicate(value.text, 1), (first,)
        else:
            predicate, args = terms.predicate(iri, 2), (first, terms[value])
        if predicate and _DROPPED not in args:
            into.claims.append(Claim(predicate, args, url, url, syntax, line))
    limits.CLAIMS.check(len(into.claims))


def add_blocks(
    blocks: Iterable[tuple[int, list[Triple]]], syntax: Syntax, into: Extraction, options: Options
) -> None:
    """Add the claims of a syntax's blocks, each with its line. What two blocks say counts once."""
    start = len(into.claims)
    for number, (line, triples) in enumerate(blocks):
        if triples:
            add_claims(triples, syntax, into, options, line, number)
    first: dict[tuple[Predicate, tuple[Term, ...]], Claim] = {}
    for claim in into.claims[start:]:
        first.setdefault((claim.predicate, claim.args), claim)
    into.claims[start:] = first.values()


def as_triple(claim: Claim) -> Triple:
    """The triple that an RDF claim stands for."""
    if len(claim.args) == 1:
        return claim.args[0], RDF_TYPE, Term(Kind.KEY, claim.predicate.name)
    return claim.args[0], claim.predicate.name, claim.args[1]


def respell(iri: str) -> str:
    """The IRI, with any spelling of schema.org as `https://schema.org/`."""
    spelling = _SCHEMA_SPELLING.match(iri)
    return SCHEMA + iri[spelling.end() :] if spelling else iri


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
    return Predicate.of_iri(iri, arity) if is_iri(iri) and respell(iri) == iri else None


_DROPPED = Term(Kind.KEY, "")


class _Terms(dict[Term, Term]):
    """Maps each term of one block to the term that is stored. Each is checked and reported once."""

    def __init__(self, syntax: Syntax, into: Extraction, strict: bool, line: int, block: int):
        self._syntax, self._into, self._strict, self._line = syntax, into, strict, line
        self._predicates: dict[tuple[str, int], Predicate | None] = {}
        self._languages: dict[str, str] = {}
        self._respelled = False
        # Labels are stored, so they are short: 60 bits for page, syntax and block, then a count.
        scope = digest(f"{syntax} {block} {into.url}").to_bytes(8, signed=True)
        self._label = "_:" + b64encode(scope, b"xy").decode()[:10]
        self._blanks = 0

    def __missing__(self, term: Term) -> Term:
        stored = term
        if term.kind == Kind.KEY:
            if (iri := self._iri(term.text)) != term.text:
                stored = Term(Kind.KEY, iri)
        elif term.kind == Kind.BLANK:
            stored = Term(Kind.BLANK, f"{self._label}{self._blanks}")
            self._blanks += 1
        elif term.language:
            stored = literal(term.text, "", self._language(term.language))
        elif term.datatype in _NEED_A_LANGUAGE:
            stored = literal(term.text)
        elif term.datatype and (iri := self._iri(term.datatype)) != term.datatype:
            stored = literal(term.text, iri) if iri else _DROPPED
        self[term] = stored
        return stored

    def predicate(self, text: str, arity: int) -> Predicate | None:
        if len(text) <= limits.URL_LENGTH.most and (usual := _usual_predicate(text, arity)):
            return usual
        if (text, arity) not in self._predicates:
            iri = self._iri(text)
            self._predicates[text, arity] = Predicate.of_iri(iri, arity) if iri else None
        return self._predicates[text, arity]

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
        if not self._respelled:
            self._respelled = True
            if all(problem.code != "schema-spelling" for problem in self._into.problems):
                spelling = iri[: len(iri) - len(usual) + len(SCHEMA)]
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

    def _report(self, severity: Severity, code: str, message: str) -> None:
        into = self._into
        if len(into.problems) <= limits.PROBLEMS.most:
            into.problems.append(
                Problem(into.url, severity, code, message, self._line, syntax=self._syntax)
            )
