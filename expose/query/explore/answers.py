"""A query's answers as people read them: a sorted table of names, and a proof in sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from expose.model.claims import VISIBLE, Claim
from expose.model.errors import QueryError
from expose.model.formats.text import csv_lines
from expose.model.ontology import Ontology
from expose.model.options import Question
from expose.model.terms import NULL, Kind, Term, canonical, magnitude
from expose.query.answers.explanations import explain
from expose.query.answers.question import Answers, ask, evaluate, prepare, resolve
from expose.query.explore.explorer import Explorer, Json, bare_name, is_instance
from expose.reason.planning.program import Row
from expose.reason.planning.renaming import renamed_query
from expose.reason.proof import REMARKS, Proof, Remark, cell, rule_text
from expose.store.claims.rows import term_digest
from expose.store.reports import lookups

PAGE_SIZE = 25
MOST_PAGED = 2_000  # rows: each must have its name looked up before any can be shown
_LONGEST_IN_URL = 200  # characters; a link names a longer term by its digest
_DEEPEST_STEP = 30
_MOST_STEPS = 500


def table(explorer: Explorer, question: Question, sort: str = "", page: int = 1) -> Json:
    """One page. `sort` is a variable, after a `-` for the reverse order; by default the first."""
    limit = MOST_PAGED if question.limit is None else min(question.limit, MOST_PAGED)
    answers = _sorted(explorer, replace(question, limit=limit), sort)
    pages = max(1, -(-len(answers.rows) // PAGE_SIZE))
    page = min(page, pages)
    rows = answers.rows[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    things = explorer.things(term for row in rows for term in row)
    things[NULL] = {"name": "", "value": None, "kind": "null"}
    return {
        "columns": answers.columns,
        "rows": [
            {"cells": [things[term] for term in row], "row": list(map(_as_parameter, row))}
            for row in rows
        ],
        "total": len(answers.rows),
        "truncated": answers.truncated,
        "page": page,
        "pages": pages,
        "notes": answers.notes,
    }


def spreadsheet(explorer: Explorer, question: Question) -> tuple[str, bool]:
    """CSV, and whether it was cut. A column of instances is followed by one of their keys."""
    answers = _sorted(explorer, question, "")
    named = explorer.names(term for row in answers.rows for term in row)
    records: list[Json] = [{} for _ in answers.rows]
    columns = []
    for at, column in enumerate(answers.columns):
        terms = [row[at] for row in answers.rows]
        columns += [column, f"{column} key"] if any(map(is_instance, terms)) else [column]
        for record, term in zip(records, terms, strict=True):
            record[column] = cell(term)
            if is_instance(term):
                record |= {column: named.get(term, bare_name(term)), f"{column} key": term.text}
    return "".join(csv_lines(records, columns)), answers.truncated


def _sorted(explorer: Explorer, question: Question, sort: str) -> Answers:
    """Values come first, then names and other texts, then instances that have no name.

    A `-` in `sort` reverses the order within each of those, so the newest date is the first row.
    """
    answers = ask(explorer.reader, explorer.catalog, question)
    if len(question.sort) == 1 and question.sort[0].removeprefix("-") in answers.columns:
        sort = question.sort[0]  # instances are shown by name, so they are put in that order too
    elif question.sort:
        return answers
    column = sort.removeprefix("-")
    if column and column not in answers.columns:
        raise QueryError(f"the query has no column ?{column} to sort by")
    if not answers.columns:
        return answers
    at = answers.columns.index(column) if column else 0
    named = explorer.names(row[at] for row in answers.rows)

    def order(row: Row) -> tuple[int, float, str]:
        term = row[at]
        if value := magnitude(term):
            return *value, ""
        is_nameless = is_instance(term) and term not in named
        return len(Kind) + is_nameless, 0, named.get(term, term.text).casefold()

    rows = sorted(answers.rows, key=order, reverse=sort.startswith("-"))
    rows.sort(key=lambda row: order(row)[0])
    return replace(answers, rows=sorted(rows, key=lambda row: row[at] == NULL))


def _as_parameter(term: Term) -> str:
    if len(term.text) > _LONGEST_IN_URL:
        return f"digest:{term_digest(term)}"
    return f"{term.kind.name.lower()}:{term.text}"


def _read(explorer: Explorer, spelled: str) -> Term:
    kind, _, text = spelled.partition(":")
    if kind == "digest" and text.isascii() and text.removeprefix("-").isdigit() and len(text) < 21:
        if abs(int(text)) < 2**63 and (
            term := lookups.term_with_digest(explorer.reader, int(text))
        ):
            return term
    elif kind.upper() in Kind.__members__:
        term = Term(Kind[kind.upper()], text)
        if term.kind in (Kind.AMBIGUOUS, Kind.NULL) or term.kind <= Kind.STRING or magnitude(term):
            return term
    raise QueryError(f"{spelled[:80]!r} is not a value from a row of answers")


def proof(explorer: Explorer, question: Question, row: Sequence[str]) -> Json:
    """Why one row of a table is an answer; with no row, why the first is. `steps` may be None."""
    reader, ontologies = explorer.reader, explorer.ontologies
    query = resolve(reader, explorer.catalog, question)
    if row and len(row) != len(query.columns):
        raise QueryError(f"a row of this query has {len(query.columns)} values, not {len(row)}")
    if row:
        terms = tuple(canonical(_read(explorer, value)) for value in row)
        contents, program = prepare(reader, ontologies, query, question)
        query = renamed_query(query, contents.key_of)
        proofs = explain(contents, program, query, [terms], are_answers=False)
    else:
        once = replace(question, explain=True, limit=1)
        query = query if query.summary else query._replace(select=())
        proofs = evaluate(reader, ontologies, query, once).proofs or []
    if not proofs or (query.atoms and not proofs[0]):
        return {"steps": None}
    return {"steps": in_sentences(explorer, proofs[0])}


def in_sentences(explorer: Explorer, proofs: Sequence[Proof]) -> list[Json]:
    top: list[Json] = []
    placed = list(_breadth_first(proofs, top))
    things = explorer.things(arg for step, _ in placed for arg in step.args)
    for step, shown in placed:
        if not isinstance(step.reason, Remark):
            shown |= explorer.statement(step.predicate, step.args, things)
        shown |= _reason(step)
    return top


def _breadth_first(proofs: Sequence[Proof], top: list[Json]) -> Iterator[tuple[Proof, Json]]:
    """Pair each step with an empty node of a tree under `top`, cut to a readable size."""
    for step, siblings, depth in (queue := [(step, top, 1) for step in proofs]):
        fits = depth < _DEEPEST_STEP and len(queue) < _MOST_STEPS
        shown: Json = {"premises": [], "elided": bool(step.premises) and not fits}
        siblings.append(shown)
        queue += [(premise, shown["premises"], depth + 1) for premise in step.premises if fits]
        yield step, shown


def _reason(step: Proof) -> Json:
    reason = step.reason
    if isinstance(reason, Remark):
        return {"reason": reason.kind, "sentence": reason.text, "remark": REMARKS[reason.kind]}
    if isinstance(reason, Claim):
        fields = ("claimant", "source", "line", "syntax", "verified")
        how = {"reason": "claim"}
        if reason.syntax == VISIBLE:
            how = {"reason": VISIBLE, "words": reason.args[1].text if reason.args[1:] else ""}
        return how | {name: getattr(reason, name) for name in fields}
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
