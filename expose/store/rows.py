"""How terms and claims are laid out as rows. Workers do this, so that the writer need not."""

import base64
import json
import re
import zlib
from functools import lru_cache
from typing import NamedTuple

from expose.model.claims import Claim, Predicate, Syntax
from expose.model.digest import digest
from expose.model.extraction import Extraction, Library
from expose.model.problems import Problem
from expose.model.terms import Kind, Term, canonical, key, magnitude

SYNTAXES: tuple[Syntax, ...] = ("shoe", "jsonld", "microdata", "rdfa", "rdf", "pattern")

# Whether the claim `c` is verified.
VERIFIED = """(c.own = 1 OR EXISTS (
    SELECT 1 FROM verified_guests AS v WHERE v.source = c.source AND v.claimant = c.claimant))"""

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LONGEST_MESSAGE = 1_000

TermRow = tuple[int, int, str, int | None, float | None]  # digest, kind, text, scale, value
PredicateRow = tuple[int, str, str, int]  # digest, ontology, name, arity
# digest, predicate, arg1, arg2, spelling, claimant (all digests), syntax, line, own
ClaimRow = tuple[int, int, int | None, int | None, int | None, int, int, int, int]


class ClaimRows(NamedTuple):
    """The claims of one source. Plain tuples, because they cross between processes."""

    claims: list[ClaimRow]
    terms: list[TermRow]
    predicates: list[PredicateRow]
    further_args: list[tuple[int, int, int]]  # claim digest, place, term digest


def storable(text: str) -> str:
    """The text with U+FFFD for NUL and lone surrogates, which the databases cannot hold."""
    return text if text.isascii() and "\0" not in text else _UNSTORABLE.sub("\ufffd", text)


def term_digest(term: Term) -> int:
    """What `terms.digest` holds for this term, in any of its spellings."""
    return term_row(canonical(term))[0]


def term_row(term: Term) -> TermRow:
    """The row of a canonical term."""
    text = storable(term.text)
    kind = int(term.kind)
    if ordered := kind >= Kind.STRING and magnitude(term):
        return digest(f"{kind}{text}"), kind, text, int(ordered[0]), ordered[1]
    return digest(f"{kind}{text}"), kind, text, None, None


@lru_cache(maxsize=4096)
def predicate_row(predicate: Predicate) -> PredicateRow:
    ontology, name = storable(predicate.ontology), storable(predicate.name)
    return digest(f"{ontology} {name} {predicate.arity}"), ontology, name, predicate.arity


def claim_rows(claims: list[Claim]) -> ClaimRows:
    """The rows of one source's claims. A claim that is made twice is kept once."""
    terms: dict[Term, TermRow] = {}
    rows: dict[int, ClaimRow] = {}
    further_args = []

    def intern(term: Term) -> int:
        row = terms.get(term)
        if row is None:
            row = terms[term] = term_row(term)
        return row[0]

    for claim in claims:
        values = tuple(map(canonical, claim.args))
        args = [intern(value) for value in values]
        spelling = None if values == claim.args else intern(_spelling(claim.args, values))
        predicate = predicate_row(claim.predicate)[0]
        claimant = intern(key(claim.claimant))
        syntax = SYNTAXES.index(claim.syntax)
        identity = digest(f"{predicate} {args} {spelling} {claimant} {syntax}")
        if identity in rows:
            continue
        first, second = [*args, None, None][:2]
        own = int(claim.verified)
        rows[identity] = (
            identity, predicate, first, second, spelling, claimant, syntax, claim.line, own,
        )  # fmt: skip
        if len(args) > 2:
            further_args += [(identity, place, arg) for place, arg in enumerate(args[2:], 3)]
    predicates = [predicate_row(p) for p in {claim.predicate for claim in claims}]
    return ClaimRows(list(rows.values()), list(terms.values()), predicates, further_args)


def _spelling(args: tuple[Term, ...], values: tuple[Term, ...]) -> Term:
    """What canonical form leaves out. Most claims share theirs, such as "in English"."""
    differences = [
        [place, None if arg.text == value.text else arg.text, arg.datatype, arg.language]
        for place, (arg, value) in enumerate(zip(args, values, strict=True))
        if arg != value
    ]
    return Term(Kind.STRING, json.dumps(differences, separators=(",", ":")))


def as_written(values: list[Term], spelling: str | None) -> tuple[Term, ...]:
    """A stored claim's arguments, as its page wrote them."""
    args = list(values)
    for place, text, datatype, language in json.loads(spelling) if spelling else ():
        kind, value = args[place][:2]
        args[place] = Term(kind, value if text is None else text, datatype, language)
    return tuple(args)


class PageRows(NamedTuple):
    """All that is stored of what one source says. With no arguments: it says nothing."""

    claims: ClaimRows = ClaimRows([], [], [], [])
    problems: tuple[tuple[str, int, int, str, str, str], ...] = ()  # as in the table, less source
    definitions: tuple[tuple[str, str, int, str], ...] = ()  # sort, name, digest, body
    needs: tuple[tuple[str, str, str, int], ...] = ()  # sort, name, address, digest
    guests: tuple[tuple[int, str, str], ...] = ()  # claimant's digest, home, proxy for
    delegations: tuple[tuple[str, str], ...] = ()
    kept: str | None = None
    waiting: int = 0
    only: tuple[Syntax, ...] = ()  # if given, kept markup was read again, and the rest stands


def problem_row(problem: Problem) -> tuple[str, int, int, str, str, str]:
    _, severity, code, message, line, column, syntax = problem
    return syntax, line, column, severity, code, storable(message[:_LONGEST_MESSAGE])


def page_rows(found: Extraction, library: Library) -> PageRows:
    """The library must be the one that the page was read with."""
    return PageRows(
        claim_rows(found.claims),
        tuple(map(problem_row, found.problems)),
        tuple(
            (sort, storable(name), body_digest(storable(body)), storable(body))
            for sort, name, body in {d[:2]: d for d in reversed(found.definitions)}.values()
        ),
        tuple(
            (sort, storable(name), address, body_digest(library(sort, name)))
            for sort, name, address in dict.fromkeys(found.needs)
            if sort != "vocabulary"  # RDF claims are the same with and without theirs
        ),
        tuple((term_digest(key(g.key)), g.home, storable(g.proxy_for)) for g in set(found.guests)),
        tuple((storable(d.key), d.delegate) for d in set(found.delegations)),
        _pack(found) if found.kept else None,
        found.waiting,
    )


@lru_cache(maxsize=64)
def body_digest(body: str | None) -> int:
    return 0 if body is None else digest(body)


def _pack(found: Extraction) -> str:
    data = json.dumps([found.kept, found.nofollow]).encode()
    return base64.b64encode(zlib.compress(data, 3)).decode()


def unpack(markup: str) -> tuple[dict[Syntax, str], bool]:
    """A page's kept markup, and whether the page said nofollow."""
    kept, nofollow = json.loads(zlib.decompress(base64.b64decode(markup)))
    return kept, nofollow
