"""Lay out what a page says as rows. Extractors do this, so that the one writer need not.

The rows are plain tuples, which pickle several times faster than named ones. No other module counts
places in them: it hands them to the database, which knows their fields by the names below.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from expose.model.claims import SYNTAXES, VISIBLE, Claim, Predicate, Syntax
from expose.model.digest import digest
from expose.model.extraction import Extraction, Library
from expose.model.problems import Problem
from expose.model.terms import RDF, Kind, Term, canonical, key, magnitude
from expose.store.db.sql import Row, digest_of_term, storable
from expose.store.records.rows import RecordRows, record_rows
from expose.store.records.texts import TextRow, text_row

_NUMBERS = {syntax: number for number, syntax in enumerate(SYNTAXES)}

# Whether the claim `c` is verified.
VERIFIED = """(c.own = 1 OR EXISTS (
    SELECT 1 FROM verified_guests AS v WHERE v.source = c.source AND v.claimant = c.claimant))"""

# The places of the claim `c`, for `places_from`: now, and at the time `:as_of`.
PLACES = "c.places"
PLACES_AS_OF = """coalesce((SELECT places FROM past_places WHERE claim = c.id AND until > :as_of
    ORDER BY until LIMIT 1), c.places)"""
ADDED_BY_UPGRADE, WITHDRAWN_BY_UPGRADE = 1, 2  # the bits of `claims.by_upgrade`

# The `origin` of a statement that was filled from the visible page. No claim stands behind it, so
# a page is understood again from these together with its claims: the rows `c` that `WAS_READ`.
FROM_VISIBLE = 0
WAS_READ = f"coalesce(c.origin, {FROM_VISIBLE}) = {FROM_VISIBLE}"

_LONGEST_MESSAGE = 1_000
_STRING = Kind.STRING  # Python 3.11 is slow to look up a member
_FIRST, _REST = (Predicate.of_iri(RDF + name, 2) for name in ("first", "rest"))

TERM_COLUMNS = "digest int, kind int, text text, scale int, value real"
PREDICATE_COLUMNS = "digest int, ontology text, name text, arity int"
PROBLEM_COLUMNS = (
    "syntax text, line int, col int, severity text, code text, message text, term text"
)
DEFINITION_COLUMNS = "sort text, name text, digest int, body text"
NEED_COLUMNS = "sort text, name text, address text, digest int"
GUEST_COLUMNS = "claimant int, home text, proxy_for text"
DELEGATION_COLUMNS = "instance text, delegate text"


class ClaimRow(NamedTuple):
    """Names for the fields of a claim's row.

    It names its predicate and terms by their digests, since only the writer knows their ids.
    """

    predicate: int
    arg1: int | None
    spelling: int | None
    claimant: int
    syntax: int
    own: int
    origin: int | None
    line: int
    # These can change while it stays the same claim.
    arg2: int | None
    written: int | None
    meant: int | None
    places: str | None
    ambiguous: int | None

    def identity(self) -> int:
        """Of a claim with at most two arguments."""
        args = [arg for arg in (self.arg1, self.written or self.arg2) if arg is not None]
        return _identity(self.predicate, args, self.spelling, self.claimant, self.syntax)


ORIGIN = ClaimRow._fields.index("origin")


def _identity(predicate: int, args: list[int], spelling: int | None, by: int, syntax: int) -> int:
    """Only what was written counts, so a better reading or a new place leaves it the same claim."""
    return digest(f"{predicate} {args} {spelling} {by} {syntax}")


class ClaimRows(NamedTuple):
    """What one source says. Each mapping is by the digest that identifies a claim."""

    claims: dict[int, Row]
    further_args: dict[int, list[int]]  # the digests of the arguments after the second
    terms: list[Row]
    predicates: list[Row]
    list_properties: list[int]

    def count_stated(self) -> int:
        """How many are claims, and no filled statements."""
        return [row[ORIGIN] for row in self.claims.values()].count(None)

    def blank_nodes(self) -> set[int | None]:
        return {term for term, kind, *_ in self.terms if kind == Kind.BLANK}


def term_digest(term: Term) -> int:
    """What `terms.digest` holds for this term, in any of its spellings."""
    return term_row(canonical(term))[0]


def term_row(term: Term) -> tuple[int, int, str, int | None, float | None]:
    """The row of a canonical term."""
    kind, text = int(term[0]), storable(term[1])
    if ordered := kind >= _STRING and magnitude(term):
        return digest_of_term(kind, text), kind, text, int(ordered[0]), ordered[1]
    return digest_of_term(kind, text), kind, text, None, None


@lru_cache(maxsize=4096)
def predicate_row(predicate: Predicate) -> tuple[int, str, str, int]:
    ontology, name = storable(predicate.ontology), storable(predicate.name)
    return digest(f"{ontology} {name} {predicate.arity}"), ontology, name, predicate.arity


class _Terms(dict[Term, int]):
    """Gives the digest of a term's canonical form, and collects the row of each term asked for."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        # For only the terms that are not canonical: the text if it differs, datatype and language.
        self.spellings: dict[Term, tuple[str | None, str, str]] = {}

    def __missing__(self, term: Term) -> int:
        kind, text, datatype, language = value = term
        if (kind > _STRING or datatype or language) and (value := canonical(term)) != term:
            self.spellings[term] = None if value.text == text else text, datatype, language
        self.rows.append(row := term_row(value))
        self[term] = row[0]
        return row[0]

    def spelling(self, written: tuple[Term, ...]) -> int | None:
        """The digest of how these terms, already asked for, differ from their canonical forms."""
        known = self.spellings
        differences = tuple([(at, *known[t]) for at, t in enumerate(written) if t in known])
        return self[_spelling(differences)] if differences else None


def claim_rows(claims: list[Claim]) -> ClaimRows:
    """The rows of one source's claims and filled statements. One that is made twice is kept once.

    This runs for every claim of a crawl, so it is written for speed.
    """
    terms = _Terms()
    term, are_canonical = terms.__getitem__, terms.spellings.keys().isdisjoint
    claimants = {name: term(key(name)) for name in {claim.claimant for claim in claims}}
    predicates: dict[Predicate, Row] = {}
    said: dict[int, Row] = {}
    identities: dict[int, int] = {}  # by the `id` of each claim, for the origins of those filled
    further_args = {}
    for claim in claims:
        name, written, by, _, syntax_name, line, verified, places, meant, is_ambiguous, came = claim
        name = name.filled() if came else name
        predicate = (predicates.get(name) or predicates.setdefault(name, predicate_row(name)))[0]
        args, claimant, syntax = [*map(term, written)], claimants[by], _NUMBERS[syntax_name]
        spelling = None if are_canonical(written) else terms.spelling(written)
        identity = identities[id(claim)] = _identity(predicate, args, spelling, claimant, syntax)
        origin = as_written = meant_spelling = None
        if came:
            origin = FROM_VISIBLE
            if syntax_name != VISIBLE:
                origin = identities.get(id(came.claim)) or _identity_of(came.claim)
            identity = digest(f"{identity} {origin}")
        if identity in said:
            continue
        arg1, arg2 = args if len(args) == 2 else [*args, None, None][:2]
        if (meant or is_ambiguous) and len(args) == 2 and (read := claim.as_read) != written:
            as_written, arg2, meant_spelling = arg2, term(read[1]), terms.spelling(read[1:])
        said[identity] = (
            predicate, arg1, spelling, claimant, syntax, 1 if verified else 0, origin, line,
            arg2, as_written, meant_spelling,
            None if places == (0,) else _places_text(places), 1 if is_ambiguous else None,
        )  # fmt: skip
        if len(args) > 2:
            further_args[identity] = args[2:]
    lists = [predicate_row(p)[0] for p in _list_properties(claims)] if _FIRST in predicates else []
    return ClaimRows(said, further_args, terms.rows, list(predicates.values()), lists)


def _identity_of(claim: Claim) -> int:
    return next(iter(claim_rows([claim]).claims))


@lru_cache(maxsize=256)
def _places_text(places: tuple[int, ...]) -> str:
    return " ".join(map(str, places))


def _list_properties(claims: list[Claim]) -> set[Predicate]:
    lists = {claim.args[0] for claim in claims if claim.predicate == _FIRST}
    found = {c.predicate for c in claims if len(c.args) == 2 and c.args[1] in lists}
    return found - {_REST}


def places_from(text: str | None) -> tuple[int, ...]:
    return (0,) if text is None else tuple(map(int, text.split()))


@lru_cache(maxsize=256)
def _spelling(differences: tuple[tuple[object, ...], ...]) -> Term:
    """A term for how arguments differ from their canonical forms. Many claims share one."""
    return Term(Kind.STRING, json.dumps(differences, separators=(",", ":")))


def restored(
    values: Sequence[Term], written: Term | None, spelling: str | None, meant: str | None
) -> tuple[tuple[Term, ...], Term | None]:
    """A stored claim's `args` and `meant`, from the terms that its columns name."""
    if written is None:
        return _respelt(values, spelling), None
    subject, reading = values
    args = _respelt([subject, written], spelling)
    return args, None if reading.kind == Kind.AMBIGUOUS else _respelt([reading], meant)[0]


def _respelt(values: Sequence[Term], spelling: str | None) -> tuple[Term, ...]:
    args = list(values)
    for place, text, datatype, language in json.loads(spelling) if spelling else ():
        kind, value = args[place][:2]
        args[place] = Term(kind, value if text is None else text, datatype, language)
    return tuple(args)


class PageRows(NamedTuple):
    """All that is stored of what one source says. With no arguments: it says nothing."""

    claims: ClaimRows = ClaimRows({}, {}, [], [], [])
    record: RecordRows | None = None
    problems: tuple[Row, ...] = ()
    definitions: tuple[Row, ...] = ()
    needs: tuple[Row, ...] = ()
    guests: tuple[Row, ...] = ()
    delegations: tuple[Row, ...] = ()
    kept: str | None = None
    waiting: int = 0
    text: TextRow | None = None
    # If given, only the claims in these syntaxes are replaced, or only the `FILLED` statements.
    only: tuple[str, ...] = ()
    # Why it may differ from what is stored. "upgrade": an older extractor read the very same bytes.
    # "both": an older extractor read the page, whose bytes may have changed since.
    cause: Literal["site", "upgrade", "both"] = "site"

    def problem_texts(self) -> list[tuple[str, str, str]]:
        """The severity, code and message of each."""
        return [(row[3], row[4], row[5]) for row in self.problems]

    def definition_digests(self) -> list[int]:
        return [body for _, _, body, _ in self.definitions]


def problem_row(problem: Problem) -> Row:
    _, severity, code, message, line, column, syntax, term = problem
    message, term = (storable(text[:_LONGEST_MESSAGE]) for text in (message, term))
    return syntax, line, column, severity, code, message, term


def page_rows(found: Extraction, library: Library, only: tuple[Syntax, ...] = ()) -> PageRows:
    """The library must be the one that the page was read with.

    If `only` some of its syntaxes were read, the writer makes its record from all that are stored.
    """
    return PageRows(
        claim_rows(found.claims + ([] if only else found.graph.filled())),
        None if only else record_rows(found.graph),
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
        text_row(found.main_text) if found.main_text else None,
        only,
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
