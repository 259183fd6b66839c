"""Read claims, their history and problems back, as streams."""

import heapq
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any, Literal, NamedTuple

from expose.model.claims import SYNTAXES, Claim, Predicate
from expose.model.problems import Problem
from expose.model.terms import Kind, Term
from expose.store.claims.rows import PLACES, PLACES_AS_OF, VERIFIED, places_from, restored
from expose.store.db.sql import RepositoryReader, Row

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
_KINDS = list(Kind)
_FEW_PROBLEMS = 5_000
OF_HOST = "u.host = (SELECT id FROM hosts WHERE name = :host)"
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
    reader: RepositoryReader,
    where: str,
    tail: str = "",
    *,
    tables: str = _BY_SOURCE,
    with_filled: bool = False,
    **params: Any,
) -> Iterator[Record]:
    """The claims `c`, of sources `u`, that some SQL picks. `tables` sets the order of the join.

    With a parameter `as_of`, they have the places that they had at that time.
    """
    places = PLACES if params.get("as_of") is None else PLACES_AS_OF
    where += "" if with_filled else " AND c.origin IS NULL"
    with reader.snapshot():
        for row in reader.stream(select(f"{where} {tail}", tables, places), **params):
            yield _record(reader, row)


def select(where: str, tables: str = _BY_SOURCE, places: str = PLACES) -> str:
    """The query whose rows `claim_of` reads."""
    return f"SELECT {_COLUMNS}, {places} FROM {tables} {_JOINS} WHERE c.source = u.id AND {where}"


def _record(reader: RepositoryReader, row: Row) -> Record:
    further = []
    if row[5] > 2:  # the arity
        further = reader.rows(
            """SELECT t.kind, t.text FROM claim_args AS x JOIN terms AS t ON t.id = x.term
               WHERE x.claim = :claim ORDER BY x.place""",
            claim=row[0],
        )
    return Record(claim_of(row, further), row[1], row[2])


def claim_of(row: Row, further_args: Sequence[Row] = ()) -> Claim:
    """This runs for every claim of every record that is worked out, so it is written for speed."""
    new = tuple.__new__  # a named tuple's own constructor takes twice as long
    predicate: Predicate = new(Predicate, row[3:6])
    spelling, by, source, syntax, line, verified, kind, written, meant, ambiguous, places = row[
        10:21
    ]
    terms = [row[6:8], row[8:10], *further_args][: predicate.arity]
    args = tuple([new(Term, (_KINDS[kind], text, "", "")) for kind, text in terms])
    if spelling or written is not None:
        as_written = None if written is None else Term(_KINDS[kind], written)
        args, meant = restored(args, as_written, spelling, meant)
    made = by, source, SYNTAXES[syntax], line, bool(verified), places_from(places)
    return new(Claim, (predicate, args, *made, meant, bool(ambiguous), None))


def by_page(rows: Iterable[Row]) -> dict[str, list[Claim]]:
    """The claims of one or two arguments, which are all that a page's graph has."""
    found = defaultdict(list)
    for claim in map(claim_of, sorted(row for row in rows if row[5] <= 2)):
        found[claim.source].append(claim)
    return found


def claims(
    reader: RepositoryReader, source: str | None = None, as_of: int | None = None
) -> Iterator[Claim]:
    """The claims that stand, or that stood at a time, source by source."""
    where = "c.withdrawn IS NULL"
    if as_of is not None:
        where = "c.added <= :as_of AND coalesce(c.withdrawn > :as_of, TRUE)"
    where += " AND u.url = :source" if source else ""
    order = "ORDER BY u.url, u.role, c.line, c.id"
    tables = _by_page(reader, "claims", "c")
    with reader.snapshot() if source else reader.by_index():
        for record in records(reader, where, order, tables=tables, source=source, as_of=as_of):
            yield record.claim


def changes(
    reader: RepositoryReader, since: int = 0, source: str | None = None
) -> Iterator[Change]:
    """Oldest first; at one moment, what was withdrawn comes before what took its place."""

    def events(change: Literal["added", "withdrawn"]) -> Iterator[Change]:
        at = f"c.{change}"
        tables, which = "claims AS c CROSS JOIN urls AS u", f"{at} >= :since"
        if source:  # `+ 0` keeps the search on the index of sources
            tables, which = _BY_SOURCE, f"u.url = :source AND {at} + 0 >= :since"
        rows = reader.stream(
            f"""SELECT {_COLUMNS}, {PLACES_AS_OF.replace(":as_of", at)}, {at} FROM {tables} {_JOINS}
                WHERE u.id = c.source AND {which} AND c.origin IS NULL ORDER BY {at}, c.id""",
            since=since,
            source=source,
        )
        return (Change(_record(reader, row).claim, change, row[-1]) for row in rows)

    with reader.snapshot() if source else reader.by_index():
        yield from heapq.merge(events("withdrawn"), events("added"), key=lambda each: each.at)


def problems(
    reader: RepositoryReader,
    source: str | None = None,
    code: str | None = None,
    host: str | None = None,
) -> Generator[Problem, None, None]:
    """In the order of their pages. A few are sorted, and many are read page by page."""
    some = f"SELECT 1 FROM problems AS p WHERE {_chosen_problems(None, code)} LIMIT {_FEW_PROBLEMS}"
    with reader.snapshot():
        count = f"SELECT count(*) FROM ({some}) AS few"
        are_many = not source and host is None and reader.value(count, code=code) == _FEW_PROBLEMS
        tables = _by_page(reader, "problems", "p")
        with reader.by_index() if are_many else nullcontext():
            rows = reader.stream(
                f"""SELECT u.url, p.severity, p.code, p.message, p.line, p.col, p.syntax, p.term
                    FROM {tables if source or are_many else "problems AS p CROSS JOIN urls AS u"}
                    WHERE u.id = p.source AND {_chosen_problems(source, code)}
                      AND {"TRUE" if host is None else OF_HOST}
                    ORDER BY u.url, p.line, p.col, p.code""",
                source=source,
                code=code,
                host=host,
            )
            yield from map(Problem._make, rows)


def _by_page(reader: RepositoryReader, table: str, alias: str) -> str:
    """A join of each source `u` with its rows, in that order, whatever the statistics say."""
    if reader.dialect == "postgres":
        table = f"LATERAL (SELECT * FROM {table} WHERE source = u.id OFFSET 0)"
    return f"urls AS u CROSS JOIN {table} AS {alias}"


def problem_counts(
    reader: RepositoryReader, by: Sequence[str], source: str | None, code: str | None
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
