"""The claims that bear on which things are the same. Terms and predicates are their ids."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any

from expose.model.terms import Kind
from expose.store.db.sql import Batch, RepositoryReader, Row, listed

_TABLES = count()  # one snapshot may hold several, as a standing query's does


class IdentityClaims:
    """`visible` and `params` are the test that a claim counts, with `{0}` for its alias."""

    def __init__(self, reader: RepositoryReader, visible: str, params: Mapping[str, Any]) -> None:
        self._reader = reader
        self._visible = visible.format("c")
        self._params = params

    def values(self, predicate: int) -> list[Row]:
        """The subject, page's URL and value of each claim, and that value's kind and text."""
        return self._reader.rows(
            f"""SELECT c.arg1, (SELECT url FROM urls WHERE id = c.source), t.id, t.kind, t.text
                FROM claims AS c CROSS JOIN terms AS t
                WHERE c.predicate = {predicate:d} AND t.id = c.arg2 AND {self._visible}""",
            **self._params,
        )

    def about(self, things: Collection[int], predicates: Collection[int]) -> list[Row]:
        """The subject, predicate and value's text of the distinct claims about these things."""
        if not things or not predicates:
            return []
        return self._reader.rows(
            f"""SELECT DISTINCT c.arg1, c.predicate, (SELECT text FROM terms WHERE id = c.arg2)
                FROM claims AS c WHERE c.predicate IN {listed(predicates)}
                AND c.arg1 IN {listed(things)} AND {self._visible}""",
            **self._params,
        )

    def members(self, categories: Collection[int]) -> set[int]:
        sql = f"""SELECT c.arg1 FROM claims AS c
                  WHERE c.predicate IN {listed(categories)} AND {self._visible}"""
        return {thing for (thing,) in self._reader.rows(sql, **self._params)}

    def stored_keys(self) -> Iterator[Row]:
        """The id and text of every key that is stored."""
        return self._reader.stream(f"SELECT id, text FROM terms WHERE kind = {int(Kind.KEY)}")

    def mentioned(self, terms: Collection[int], predicates: Collection[int]) -> set[int]:
        """Those of the terms that some claim has as an argument."""
        among, of = listed(terms), f"c.predicate IN {listed(predicates)} AND {self._visible}"
        rows = self._reader.rows(
            f"""SELECT c.arg1 FROM claims AS c WHERE c.arg1 IN {among} AND {of}
                UNION SELECT c.arg2 FROM claims AS c WHERE c.arg2 IN {among} AND {of}
                UNION SELECT a.term FROM claim_args AS a CROSS JOIN claims AS c
                WHERE a.term IN {among} AND c.id = a.claim AND {self._visible}""",
            **self._params,
        )
        return {term for (term,) in rows}

    def tabulate(self, keys: Mapping[int, int]) -> str:
        """Make a temporary table of each `term` and its `thing`, and give the table's name."""
        table = f"same{next(_TABLES)}"
        whole = "INTEGER" if self._reader.dialect == "sqlite" else "BIGINT"  # SQLite's fastest key
        self._reader.execute(
            f"CREATE TEMPORARY TABLE {table} (term {whole} PRIMARY KEY, thing BIGINT)"
        )
        self._reader.execute(
            f"INSERT INTO {table} SELECT * FROM :rows AS b",
            rows=Batch("term int, thing int", sorted(keys.items())),
        )
        return table
