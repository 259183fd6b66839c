"""Read claims, their history and problems back, as streams."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from expose.model.claims import Claim, Predicate
from expose.model.problems import Problem
from expose.model.terms import Kind, Term
from expose.store.rows import SYNTAXES, VERIFIED, as_written
from expose.store.sql import Reader, Row

_COLUMNS = f"""
    c.id, c.added, c.withdrawn, p.ontology, p.name, p.arity, a.kind, a.text, b.kind, b.text,
    (SELECT text FROM terms WHERE id = c.spelling), (SELECT text FROM terms WHERE id = c.claimant),
    u.url, c.syntax, c.line, {VERIFIED}"""
_JOINS = """
    JOIN predicates AS p ON p.id = c.predicate
    LEFT JOIN terms AS a ON a.id = c.arg1 LEFT JOIN terms AS b ON b.id = c.arg2"""
_BY_SOURCE = "urls AS u CROSS JOIN claims AS c"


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
    """The claims `c`, of sources `u`, that some SQL picks. `tables` sets the order of the join."""
    sql = f"SELECT {_COLUMNS} FROM {tables} {_JOINS} WHERE c.source = u.id AND {where} {tail}"
    with reader.snapshot():
        for row in reader.stream(sql, **params):
            yield _record(reader, row)


def _record(reader: Reader, row: Row) -> Record:
    claim, added, withdrawn = row[:3]
    predicate = Predicate(*row[3:6])
    spelling, claimant, source, syntax, line, verified = row[10:16]
    terms = [row[6:8], row[8:10]][: predicate.arity]
    if predicate.arity > 2:
        terms += reader.rows(
            """SELECT t.kind, t.text FROM claim_args AS x JOIN terms AS t ON t.id = x.term
               WHERE x.claim = :claim ORDER BY x.place""",
            claim=claim,
        )
    args = as_written([Term(Kind(kind), text) for kind, text in terms], spelling)
    stated = Claim(predicate, args, claimant, source, SYNTAXES[syntax], line, bool(verified))
    return Record(stated, added, withdrawn)


def claims(reader: Reader, source: str | None = None) -> Iterator[Claim]:
    """Those that stand, source by source."""
    where = f"c.withdrawn IS NULL{' AND u.url = :source' if source else ''}"
    for record in records(reader, where, "ORDER BY u.url, u.role, c.line, c.id", source=source):
        yield record.claim


def changes(reader: Reader, since: int = 0) -> Iterator[Change]:
    """Oldest first; at one moment, what was withdrawn comes before what took its place."""
    events = " UNION ALL ".join(
        f"""SELECT {_COLUMNS}, '{change}' AS change, c.{change} AS at FROM {_BY_SOURCE} {_JOINS}
            WHERE c.source = u.id AND u.changed >= :since AND c.{change} >= :since"""
        for change in ("added", "withdrawn")
    )
    with reader.snapshot():
        for row in reader.stream(f"{events} ORDER BY at, change DESC, 1", since=since):
            yield Change(_record(reader, row).claim, *row[-2:])


def problems(reader: Reader, source: str | None = None) -> Iterator[Problem]:
    rows = reader.stream(
        f"""SELECT u.url, p.severity, p.code, p.message, p.line, p.col, p.syntax
            FROM problems AS p JOIN urls AS u ON u.id = p.source
            {"WHERE u.url = :source" if source else ""} ORDER BY u.url, p.line, p.col, p.code""",
        source=source,
    )
    return map(Problem._make, rows)
