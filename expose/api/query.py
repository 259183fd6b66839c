"""Answer a question from a repository."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any, get_args

from expose.model.claims import is_namespace
from expose.model.errors import QueryError
from expose.model.ontology import Atom, Ontology, Rule
from expose.model.terms import Kind, Term, magnitude, plain
from expose.model.urls import as_prefix
from expose.reason import proof
from expose.reason.names import Names, known_ontology
from expose.reason.ontologies import Ontologies
from expose.reason.program import Program, Row
from expose.reason.query import Query, internal
from expose.reason.theory import Inference, Theory, Trust
from expose.store.answers import solve
from expose.store.catalog import Catalog
from expose.store.contents import StoredContents, View
from expose.store.proofs import prove
from expose.store.sql import Reader

_MOST_PREFIXES = 500


@dataclass(frozen=True, slots=True)
class Question:
    text: str = ""
    use: Mapping[str, str] = field(default_factory=dict)  # prefix to `id@version` or a namespace
    select: Sequence[str] = ()  # none: every variable
    inference: Inference = "full"
    perspective: str | None = None
    trust: Sequence[str] = ()  # URL prefixes of sources
    distrust: Sequence[str] = ()
    verified: bool = False
    as_of: datetime | None = None
    explain: bool = False
    limit: int | None = None
    timeout: float | None = None  # seconds

    def __post_init__(self) -> None:
        if self.inference not in get_args(Inference):
            raise QueryError(f'inference is "none", "taxonomy" or "full", not "{self.inference}"')
        if self.limit is not None and not 0 <= self.limit < 2**48:
            raise QueryError(f"the limit must be a number of rows, not {self.limit}")
        if self.timeout is not None and not 0 < self.timeout < 1e9:
            raise QueryError(f"the timeout must be a number of seconds above 0, not {self.timeout}")
        if len(self.trust) + len(self.distrust) > _MOST_PREFIXES:
            raise QueryError(f"over the limit of {_MOST_PREFIXES} prefixes to trust or distrust")
        for prefix in (*self.trust, *self.distrust):
            # One that matched nothing would leave a site trusted, and say nothing.
            if ":" not in prefix or "*" in prefix or not prefix.isprintable():
                raise QueryError(f"{prefix!r} is not a URL prefix, such as https://example.org/")


@dataclass(frozen=True, slots=True)
class Answers:
    columns: tuple[str, ...]
    rows: list[Row]  # distinct and sorted
    proofs: list[tuple[proof.Proof, ...]] | None = None  # for each row, one for each atom
    truncated: bool = False  # there are more rows than the limit
    notes: tuple[str, ...] = ()  # why there may be fewer rows than expected

    def as_json(self) -> Iterator[dict[str, Any]]:
        for number, row in enumerate(self.rows):
            record: dict[str, Any] = dict(zip(self.columns, map(plain, row), strict=True))
            if self.proofs is not None:
                record["proof"] = proof.as_json(self.proofs[number])
            yield record


def ask(reader: Reader, catalog: Catalog, question: Question) -> Answers:
    with reader.snapshot(question.timeout):
        query = names(reader, catalog, question).resolve(question.text, question.select)
        return evaluate(reader, catalog.ontologies(reader), query, question)


def names(reader: Reader, catalog: Catalog, question: Question) -> Names:
    """The names that the question's text may use."""
    ontologies = catalog.ontologies(reader)
    in_use = cache(lambda: catalog.predicates(reader))
    return Names(ontologies, in_use, question.use, _perspective(ontologies, question))


def evaluate(reader: Reader, ontologies: Ontologies, query: Query, question: Question) -> Answers:
    """Answer a resolved query, which stands for the question's `text`, `use` and `select`."""
    columns = tuple(variable.name for variable in query.select)
    if question.explain and "proof" in columns:
        raise QueryError("?proof would be hidden by the proof itself: give it another name")
    trust = Trust(tuple(map(as_prefix, question.trust)), tuple(map(as_prefix, question.distrust)))
    as_of = None if question.as_of is None else round(question.as_of.timestamp() * 1000)
    perspective = _perspective(ontologies, question)
    named = [*query.named, *(atom.predicate.ontology for atom in query.atoms)]
    theory = Theory(
        ontologies,
        [perspective.name] if perspective else named,
        trust=trust,
        inference=question.inference,
        strict=perspective is not None,
    )
    rule = Rule(
        Atom(internal("answer", len(columns)), query.select), query.atoms, query.comparisons
    )
    limit = question.limit
    with reader.snapshot(question.timeout):
        contents = StoredContents(reader, View(trust, question.verified, as_of))
        program = Program(theory, contents, (atom.predicate for atom in query.atoms))
        exact = program.by_identity(rule)
        found = solve(contents, program, exact, limit=None if limit is None else limit + 1)
        rows = _sorted(found)[:limit]
        proofs = prove(contents, program, rule, rows) if question.explain else None
    notes = () if question.inference == "none" else _missing(ontologies, named)
    return Answers(columns, rows, proofs, len(found) > len(rows), query.notes + notes)


def _perspective(ontologies: Ontologies, question: Question) -> Ontology | None:
    return known_ontology(question.perspective, ontologies) if question.perspective else None


def _sorted(rows: list[Row]) -> list[Row]:
    """By kind, then numbers by value and all else by text."""
    if Kind.NUMBER not in {term.kind for row in rows for term in row}:
        # One string a row compares far quicker than tuples of tuples. No stored text has a NUL.
        return sorted(rows, key=lambda row: "\0".join([chr(t.kind) + t.text for t in row]))

    def order(term: Term) -> tuple[object, ...]:
        return (term.kind, magnitude(term), term.text) if term.kind == Kind.NUMBER else term

    return sorted(rows, key=lambda row: tuple(map(order, row)))


def _missing(ontologies: Ontologies, named: list[str]) -> tuple[str, ...]:
    parents = (name for ontology in ontologies.with_ancestors(named) for name in ontology.parents)
    return tuple(
        f"the {'vocabulary' if is_namespace(name) else 'ontology'} {name} is not in the repository,"
        " so its hierarchy is missing and answers may be too"
        for name in dict.fromkeys((*named, *parents))
        if not ontologies.find(name)
    )
