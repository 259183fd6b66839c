"""Answer a question from a repository."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from expose.model.claims import Predicate, is_namespace
from expose.model.errors import QueryError
from expose.model.formats.units import read_time
from expose.model.formats.urls import as_prefix
from expose.model.ontology import Ontology
from expose.model.options import ClaimOptions, Question, ViewOptions
from expose.model.terms import SCHEMA, Kind, Term, magnitude
from expose.query.answers.advice import Advice
from expose.query.answers.contents import StoredContents, View
from expose.query.answers.explanations import explain
from expose.query.answers.merging import merge
from expose.query.answers.older_readings import on_older_readings
from expose.query.answers.solver import solve_query
from expose.query.answers.summary import summarize
from expose.reason import proof
from expose.reason.names import Names, known_ontology
from expose.reason.ontologies import Ontologies
from expose.reason.planning.program import Program, Row
from expose.reason.planning.renaming import renamed_query
from expose.reason.query import Query, every_atom
from expose.reason.theory import Theory, Trust
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

_WITHOUT_HIERARCHY = ("http://ogp.me/ns", "twitter:")  # tags, which are properties and no more


@dataclass(frozen=True, slots=True)
class Answers:
    columns: tuple[str, ...]
    rows: list[Row]  # distinct and sorted
    proofs: list[tuple[proof.Proof, ...]] | None = None  # for each row, one for each atom
    truncated: bool = False  # there are more rows than the limit
    notes: tuple[str, ...] = ()  # why there may be fewer rows than expected

    def as_json(self) -> Iterator[dict[str, Any]]:
        for number, row in enumerate(self.rows):
            record: dict[str, Any] = dict(zip(self.columns, map(proof.cell, row), strict=True))
            if self.proofs is not None:
                record["proof"] = proof.as_json(self.proofs[number])
            yield record


def ask(
    reader: RepositoryReader,
    catalog: Catalog,
    question: Question,
    view: View | None = None,
    *,
    advise: bool = True,
) -> Answers:
    """A `view` takes the place of the one that the question's options give.

    Without `advise`, no further queries are run to find out why answers may be missing.
    """
    with reader.snapshot(question.seconds):
        query = resolve(reader, catalog, question)
        in_use = cache(lambda: catalog.predicates(reader)) if advise else None
        return evaluate(reader, catalog.ontologies(reader), query, question, view, in_use)


def resolve(reader: RepositoryReader, catalog: Catalog, question: Question) -> Query:
    query = names(reader, catalog, question).resolve(question.text, question.select, question.sort)
    return query._replace(languages=tuple(question.language))


def names(reader: RepositoryReader, catalog: Catalog, question: ViewOptions) -> Names:
    """The names that the question's text may use."""
    ontologies = catalog.ontologies(reader)
    in_use = cache(lambda: catalog.predicates(reader))
    return Names(ontologies, in_use, question.prefixes, perspective_of(ontologies, question))


def evaluate(
    reader: RepositoryReader,
    ontologies: Ontologies,
    query: Query,
    question: Question,
    view: View | None = None,
    in_use: Callable[[], Collection[Predicate]] | None = None,
) -> Answers:
    """Answer a resolved query, which takes the place of the question's text and columns.

    Given the predicates that are `in_use`, the notes also say why answers may be missing.
    """
    columns = tuple(column.name for column in query.columns)
    if question.explain and "proof" in columns:
        raise QueryError("?proof would be hidden by the proof itself: give it another name")
    notes = list(query.notes)
    if question.inference != "none":
        notes += missing_ontologies(ontologies, _named(query))
    most = None if question.limit is None else question.limit + 1
    with reader.snapshot(question.seconds):
        contents, program = prepare(reader, ontologies, query, question, view)
        if contents.is_merged:
            query = renamed_query(query, contents.key_of)
        notes += contents.merged.notes
        if query.summary:
            found, remarks, has_answers = summarize(contents, program, query, query.summary, most)
            notes += remarks
        else:
            found = _sorted(solve_query(contents, program, query, most))
            has_answers = bool(found)
        rows = found[: question.limit]
        proofs = explain(contents, program, query, rows) if question.explain else None
        notes += on_older_readings(reader)
        if in_use:
            notes += Advice(contents, program, query, in_use).notes(has_answers=has_answers)
    if query.summary:
        rows = [row[: len(columns)] for row in rows]
    return Answers(columns, rows, proofs, len(found) > len(rows), tuple(dict.fromkeys(notes)))


def prepare(
    reader: RepositoryReader,
    ontologies: Ontologies,
    query: Query,
    question: ViewOptions,
    view: View | None = None,
) -> tuple[StoredContents, Program]:
    """The claims and the rules that count for a query. They are valid for one snapshot."""
    theory = theory_for(ontologies, _named(query), question)
    contents = StoredContents(reader, view or view_for(question))
    contents = merge(contents, theory) if question.merge else contents
    return contents, Program(theory, contents, (atom.predicate for atom in every_atom(query)))


def _named(query: Query) -> list[str]:
    return [*query.named, *(atom.predicate.ontology for atom in every_atom(query))]


def view_for(question: ClaimOptions) -> View:
    """Which claims count."""
    trust = Trust(tuple(map(as_prefix, question.trust)), tuple(map(as_prefix, question.distrust)))
    as_of = None if question.as_of is None else read_time(question.as_of)
    return View(trust, question.verified, as_of)


def theory_for(ontologies: Ontologies, named: list[str], question: ViewOptions) -> Theory:
    """Which rules apply, when the question names these ontologies."""
    perspective = perspective_of(ontologies, question)
    return Theory(
        ontologies,
        [perspective.name] if perspective else named,
        trust=view_for(question).trust,
        inference=question.inference,
        strict=perspective is not None,
    )


def perspective_of(ontologies: Ontologies, question: ViewOptions) -> Ontology | None:
    return known_ontology(question.perspective, ontologies) if question.perspective else None


def _sorted(rows: list[Row]) -> list[Row]:
    """By kind, then numbers by value and all else by text."""
    if Kind.NUMBER not in {term.kind for row in rows for term in row}:
        # Strings compare far quicker than nested tuples. NUL can join them: no stored text has it.
        return sorted(rows, key=lambda row: "\0".join([chr(t.kind) + t.text for t in row]))

    def order(term: Term) -> tuple[object, ...]:
        return (term.kind, magnitude(term), term.text) if term.kind == Kind.NUMBER else term

    return sorted(rows, key=lambda row: tuple(map(order, row)))


def missing_ontologies(ontologies: Ontologies, named: list[str]) -> tuple[str, ...]:
    parents = (name for ontology in ontologies.with_ancestors(named) for name in ontology.parents)
    return tuple(
        f"the {'vocabulary' if is_namespace(name) else 'ontology'} {name} is not in the repository,"
        " so its hierarchy is missing and answers may be too"
        for name in dict.fromkeys((*named, *parents))
        if not ontologies.find(name) and name != SCHEMA and not name.startswith(_WITHOUT_HIERARCHY)
    )
