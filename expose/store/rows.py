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


class _Terms(dict[Term, tuple[int, Term]]):
    """The digest and the canonical form of each term that is looked up, and the rows for those."""

    def __init__(self) -> None:
        self.rows: list[TermRow] = []

    def __missing__(self, term: Term) -> tuple[int, Term]:
        value = term if term.kind < Kind.STRING else canonical(term)
        self.rows.append(row := term_row(value))
        found = self[term] = row[0], value
        return found


def claim_rows(claims: list[Claim]) -> ClaimRows:
    """The rows of one source's claims. A claim that is made twice is kept once."""
    terms = _Terms()
    claimants = {name: terms[key(name)][0] for name in {claim.claimant for claim in claims}}
    predicates = {p: predicate_row(p) for p in {claim.predicate for claim in claims}}
    rows: dict[int, ClaimRow] = {}
    further_args = []
    for name, written, who, _, syntax_name, line, own in claims:
        args, respelt = [], []
        for place, arg in enumerate(written):
            term, value = terms[arg]
            args.append(term)
            if value != arg:
                respelt.append((place, None if arg.text == value.text else arg.text, *arg[2:]))
        spelling = terms[_spelling(tuple(respelt))][0] if respelt else None
        predicate, claimant = predicates[name][0], claimants[who]
        syntax = SYNTAXES.index(syntax_name)
        identity = digest(f"{predicate} {args} {spelling} {claimant} {syntax}")
        if identity in rows:
            continue
        first, second = [*args, None, None][:2]
        rows[identity] = (
            identity,
            predicate,
            first,
            second,
            spelling,
            claimant,
            syntax,
            line,
            int(own),
        )
        if len(args) > 2:
            further_args += [(identity, place, arg) for place, arg in enumerate(args[2:], 3)]
    return ClaimRows(list(rows.values()), terms.rows, list(predicates.values()), further_args)


@lru_cache(maxsize=256)
def _spelling(differences: tuple[tuple[object, ...], ...]) -> Term:
    """What canonical form leaves out. Most claims share theirs, such as "in English"."""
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
    deflate = zlib.compressobj(1, memLevel=3)  # most of the default's time goes on setting up
    return base64.b64encode(deflate.compress(data) + deflate.flush()).decode()


def unpack(markup: str) -> tuple[dict[Syntax, str], bool]:
    """A page's kept markup, and whether the page said nofollow."""
    kept, nofollow = json.loads(zlib.decompress(base64.b64decode(markup)))
    return kept, nofollow
