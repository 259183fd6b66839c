"""A query's answers as people read them: a sorted table of names, and a proof in sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from expose.api.explore.study import Json, Study, bare_name, is_instance
from expose.api.query import Answers, Question, ask, evaluate, names
from expose.api.text import csv_lines
from expose.model.claims import Claim
from expose.model.errors import QueryError
from expose.model.ontology import Ontology
from expose.model.terms import Kind, Term, magnitude, plain
from expose.reason.program import Row
from expose.reason.proof import Proof, rule_text
from expose.reason.query import bind_atom, bind_comparison
from expose.store.rows import term_digest

PAGE_SIZE = 25
MOST_PAGED = 2_000  # rows: each must have its name looked up before any can be shown
_LONGEST_SPELLED = 200  # a longer term goes into an address as its digest
_DEEPEST_STEP = 30
_MOST_STEPS = 500


def table(study: Study, question: Question, sort: str = "", page: int = 1) -> Json:
    """One page. `sort` is a variable, after a `-` for the reverse order; by default the first."""
    limit = MOST_PAGED if question.limit is None else min(question.limit, MOST_PAGED)
    answers = _sorted(study, replace(question, limit=limit), sort)
    pages = max(1, -(-len(answers.rows) // PAGE_SIZE))
    page = min(page, pages)
    rows = answers.rows[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    things = study.things(term for row in rows for term in row)
    return {
        "columns": answers.columns,
        "rows": [
            {"cells": [things[term] for term in row], "row": list(map(_spelled, row))}
            for row in rows
        ],
        "total": len(answers.rows),
        "truncated": answers.truncated,
        "page": page,
        "pages": pages,
        "notes": answers.notes,
    }


def spreadsheet(study: Study, question: Question, sort: str = "") -> tuple[str, bool]:
    """CSV, and whether it was cut. A column of instances is followed by one of their keys."""
    answers = _sorted(study, question, sort)
    named = study.names(term for row in answers.rows for term in row)
    records: list[Json] = [{} for _ in answers.rows]
    columns = []
    for at, column in enumerate(answers.columns):
        terms = [row[at] for row in answers.rows]
        columns += [column, f"{column} key"] if any(map(is_instance, terms)) else [column]
        for record, term in zip(records, terms, strict=True):
            record[column] = plain(term)
            if is_instance(term):
                record |= {column: named.get(term, bare_name(term)), f"{column} key": term.text}
    return "".join(csv_lines(records, columns)), answers.truncated


def _sorted(study: Study, question: Question, sort: str) -> Answers:
    """Values come first, then names and other texts, then instances that have no name."""
    answers = ask(study.reader, study.catalog, question)
    column = sort.removeprefix("-")
    if column and column not in answers.columns:
        raise QueryError(f"the query has no column ?{column} to sort by")
    if not answers.columns:
        return answers
    at = answers.columns.index(column) if column else 0
    named = study.names(row[at] for row in answers.rows)

    def order(row: Row) -> tuple[int, float, str]:
        term = row[at]
        if value := magnitude(term):
            return *value, ""
        is_nameless = is_instance(term) and term not in named
        return len(Kind) + is_nameless, 0, named.get(term, term.text).casefold()

    return replace(answers, rows=sorted(answers.rows, key=order, reverse=sort.startswith("-")))


def _spelled(term: Term) -> str:
    if len(term.text) > _LONGEST_SPELLED:
        return f"digest:{term_digest(term)}"
    return f"{term.kind.name.lower()}:{term.text}"


def _read(study: Study, spelled: str) -> Term:
    kind, _, text = spelled.partition(":")
    if kind == "digest" and text.isascii() and text.removeprefix("-").isdigit() and len(text) < 21:
        sql = "SELECT kind, text FROM terms WHERE digest = :digest"
        if abs(int(text)) < 2**63 and (rows := study.reader.rows(sql, digest=int(text))):
            return Term(Kind(rows[0][0]), rows[0][1])
    elif kind.upper() in Kind.__members__:
        term = Term(Kind[kind.upper()], text)
        if term.kind <= Kind.STRING or magnitude(term):
            return term
    raise QueryError(f"{spelled[:80]!r} is not a value from a row of answers")


def proof(study: Study, question: Question, row: Sequence[str]) -> Json:
    """Why one row of a table is an answer; with no row, why the first is. `steps` may be None."""
    query = names(study.reader, study.catalog, question).resolve(question.text, question.select)
    if row and len(row) != len(query.select):
        raise QueryError(f"a row of this query has {len(query.select)} values, not {len(row)}")
    binding = dict(zip(query.select, (_read(study, value) for value in row), strict=False))
    query = query._replace(
        select=(),
        atoms=tuple(bind_atom(atom, binding) for atom in query.atoms),
        comparisons=tuple(bind_comparison(test, binding) for test in query.comparisons),
    )
    once = replace(question, explain=True, limit=1)
    proofs = evaluate(study.reader, study.ontologies, query, once).proofs
    if not proofs:
        return {"steps": None}
    top: list[Json] = []
    placed = list(_breadth_first(proofs[0], top))
    things = study.things(arg for step, _ in placed for arg in _args(step))
    for step, shown in placed:
        shown |= study.statement(step.predicate, _args(step), things) | _reason(step)
    return {"steps": top}


def _args(step: Proof) -> Row:
    return step.reason.args if isinstance(step.reason, Claim) else step.args


def _breadth_first(proofs: Sequence[Proof], top: list[Json]) -> Iterator[tuple[Proof, Json]]:
    """Builds the empty tree under `top`, as far as a person could read it."""
    for step, siblings, depth in (queue := [(step, top, 1) for step in proofs]):
        fits = depth < _DEEPEST_STEP and len(queue) < _MOST_STEPS
        shown: Json = {"premises": [], "elided": bool(step.premises) and not fits}
        siblings.append(shown)
        queue += [(premise, shown["premises"], depth + 1) for premise in step.premises if fits]
        yield step, shown


def _reason(step: Proof) -> Json:
    reason = step.reason
    if isinstance(reason, Claim):
        fields = ("claimant", "source", "line", "syntax", "verified")
        return {"reason": "claim"} | {name: getattr(reason, name) for name in fields}
    if isinstance(reason, Ontology):
        return {"reason": "constant", "defined_by": reason.name, "source": reason.address}
    return {
        "reason": "rule",
        "kind": "version" if reason.bridges else reason.rule.origin,
        "rule": rule_text(reason.rule),
        "description": reason.rule.description,
        "defined_by": reason.ontology.name,
        "source": reason.ontology.address,
    }
