"""The values that things have had, each with the time for which it stood."""

from collections.abc import Collection
from typing import NamedTuple

from expose.model.terms import Kind, Term
from expose.store.db.sql import RepositoryReader, listed

_MOST_SPANS = 3_000


class Span(NamedTuple):
    subject: int
    predicate: int
    thing: int  # the value's id
    value: Term
    source: str
    added: int
    withdrawn: int | None


def about(
    reader: RepositoryReader, predicates: Collection[int], things: Collection[int]
) -> list[Span]:
    """What a newer extractor took back is left out, since the site did not change it."""
    rows = reader.rows(
        f"""SELECT c.arg1, c.predicate, c.arg2, t.kind, t.text, u.url, c.added, c.withdrawn
            FROM (SELECT * FROM claims
                  WHERE predicate IN {listed(predicates)} AND arg1 IN {listed(things)}
                    AND coalesce(by_upgrade, 0) < 2 LIMIT {_MOST_SPANS}) AS c
            CROSS JOIN terms AS t CROSS JOIN urls AS u WHERE t.id = c.arg2 AND u.id = c.source"""
    )
    return [Span._make((*row[:3], Term(Kind(row[3]), row[4]), *row[5:])) for row in rows]
