"""Read claims, their history and problems back, as streams."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from expose.model.claims import Claim, Predicate
from expose.model.problems import Problem
from expose.model.terms import Kind, Term
from expose.store.claims.rows import PLACES, PLACES_AS_OF, SYNTAXES, VERIFIED, places_from, restored
from expose.store.db.sql import Reader, Row

_COLUMNS = f"""
    c.id, c.added, c.withdrawn, p.ontology, p.name, p.arity, a.kind, a.text, b.kind, b.text,
    (SELECT text FROM terms WHERE id = c.spelling), (SELECT text FROM terms WHERE id = c.claimant),
    u.url, c.syntax, c.line, {VERIFIED}, w.kind, w.text,
    (SELECT text FROM terms WHERE id = c.meant), c.ambiguous"""
_JOINS = """
    JOIN predicates AS p ON p.id = c.predicate
    LEFT JOIN terms AS a ON a.id = c.arg1 LEFT JOIN terms AS b ON b.id = c.arg2
    LEFT JOIN terms AS w ON w.id = c.written"""
_BY_SOURCE = "urls AS u CROSS JOIN claims AS c"
PROBLEM_GROUPS = {"site": "h.name", "code": "p.code", "term": "p.term"}


class Record(NamedTuple):
    """A claim and its history."""

    claim: Claim
    added: int
    withdrawn: int | None


class Change(NamedTuple):
    claim: Claim
    change: Literal["added", "withdrawn"]
    at: int


def records(
    reader: Reader, where: str, tail: str = "", *, tables: str = _BY_SOURCE, **params: Any
) -> Iterator[Record]:
    """The claims `c`, of sources `u`, that some SQL picks. `tables` sets the order of the join.

    With a parameter `as_of`, they have the places that they had at that time.
    """
    places = PLACES if params.get("as_of") is None else PLACES_AS_OF
    sql = f"""SELECT {_COLUMNS}, {places} FROM {tables} {_JOINS}
              WHERE c.source = u.id AND {where} {tail}"""
    with reader.snapshot():
        for row in reader.stream(sql, **params):
            yield _record(reader, row)


def _record(reader: Reader, row: Row) -> Record:
    claim, added, withdrawn = row[:3]
    predicate = Predicate(*row[3:6])
    spelling, claimant, source, syntax, line, verified = row[10:16]
    written = None if row[16] is None else Term(Kind(row[16]), row[17])
    meant_spelling, ambiguous, places = row[18:21]
    terms = [row[6:8], row[8:10]][: predicate.arity]
    if predicate.arity > 2:
        terms += reader.rows(
            """SELECT t.kind, t.text FROM claim_args AS x JOIN terms AS t ON t.id = x.term
               WHERE x.claim = :claim ORDER BY x.place""",
            claim=claim,
        )
    values = [Term(Kind(kind), text) for kind, text in terms]
    args, meant = restored(values, written, spelling, meant_spelling)
    made = claimant, source, SYNTAXES[syntax], line, bool(verified)
    stated = Claim(predicate, args, *made, places_from(places), meant, bool(ambiguous))
    return Record(stated, added, withdrawn)


def claims(reader: Reader, source: str | None = None, as_of: int | None = None) -> Iterator[Claim]:
    """The claims that stand, or that stood at a time, source by source."""
    where = "c.withdrawn IS NULL"
    if as_of is not None:
        where = "c.added <= :as_of AND coalesce(c.withdrawn > :as_of, TRUE)"
    where += " AND u.url = :source" if source else ""
    order = "ORDER BY u.url, u.role, c.line, c.id"
    for record in records(reader, where, order, source=source, as_of=as_of):
        yield record.claim


def changes(reader: Reader, since: int = 0) -> Iterator[Change]:
    """Oldest first; at one moment, what was withdrawn comes before what took its place."""
    events = " UNION ALL ".join(
        f"""SELECT {_COLUMNS}, {PLACES_AS_OF.replace(":as_of", f"c.{change}")},
                   '{change}' AS change, c.{change} AS at FROM {_BY_SOURCE} {_JOINS}
            WHERE c.source = u.id AND u.changed >= :since AND c.{change} >= :since"""
        for change in ("added", "withdrawn")
    )
    with reader.snapshot():
        for row in reader.stream(f"{events} ORDER BY at, change DESC, 1", since=since):
            yield Change(_record(reader, row).claim, *row[-2:])


def problems(
    reader: Reader, source: str | None = None, code: str | None = None
) -> Iterator[Problem]:
    rows = reader.stream(
        f"""SELECT u.url, p.severity, p.code, p.message, p.line, p.col, p.syntax, p.term
            FROM problems AS p JOIN urls AS u ON u.id = p.source
            WHERE {_chosen_problems(source, code)} ORDER BY u.url, p.line, p.col, p.code""",
        source=source,
        code=code,
    )
    return map(Problem._make, rows)


def problem_counts(
    reader: Reader, by: Sequence[str], source: str | None, code: str | None
) -> Iterator[Row]:
    """For each group, its values of `by`, its count of pages, and a message. Commonest first."""
    groups = ", ".join(PROBLEM_GROUPS[name] for name in by)
    return reader.stream(
        f"""SELECT {groups}, count(DISTINCT p.source) AS pages, min(p.message)
            FROM problems AS p JOIN urls AS u ON u.id = p.source
            LEFT JOIN hosts AS h ON h.id = u.host
            WHERE {_chosen_problems(source, code)} {"AND p.term <> ''" if "term" in by else ""}
            GROUP BY {groups} ORDER BY pages DESC, {groups}""",
        source=source,
        code=code,
    )


def _chosen_problems(source: str | None, code: str | None) -> str:
    return f"{'u.url = :source' if source else 'TRUE'} AND {'p.code = :code' if code else 'TRUE'}"
