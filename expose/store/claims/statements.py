"""What the claims say of pages and of things, for the records that are worked out when asked for.

Sources and things are their ids.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from expose.model.claims import Claim, Predicate
from expose.model.runtime.garbage_collector import collector_paused
from expose.model.terms import Kind, Term
from expose.reason.planning.sql import argument
from expose.store.claims import listings
from expose.store.claims.rows import PLACES, PLACES_AS_OF, WAS_READ
from expose.store.db.sql import Batch, RepositoryReader, listed


class Members(NamedTuple):
    """The instances of a category: what stands in these places of claims, and these terms."""

    places: Mapping[int, Collection[Predicate]]
    things: Sequence[int] = ()


class Mention(NamedTuple):
    source: int
    thing: int
    term: Term


class Statements:
    """`visible` and `params` are the test that a claim counts, with `{0}` for its alias."""

    def __init__(
        self,
        reader: RepositoryReader,
        ids: Mapping[Predicate, int],
        visible: str,
        params: Mapping[str, Any],
    ) -> None:
        self._reader = reader
        self._ids = ids
        self._visible = visible.format("c")
        self._params = params

    def of_pages(self, urls: Collection[str]) -> dict[str, list[Claim]]:
        return self._read(f"u.url IN :urls AND {WAS_READ} AND {self._visible}", urls=list(urls))

    def about(self, things: Mapping[int, int], predicates: Collection[Predicate]) -> list[Claim]:
        """What is said of each thing, except by the source given for it. An echo counts once."""
        if not things:
            return []
        pages = self._read(
            f"""c.id IN (
                    SELECT min(c.id) FROM :things AS b CROSS JOIN claims AS c
                    WHERE {self._saying(predicates)} AND c.arg1 = b.id AND c.source <> b.source
                    GROUP BY c.arg1, c.predicate, c.arg2)""",
            "claims AS c CROSS JOIN urls AS u",
            things=Batch("id int, source int", sorted(things.items())),
        )
        return [
            c._replace(predicate=c.predicate.unfilled()) for some in pages.values() for c in some
        ]

    def urls_about(self, things: Collection[int]) -> list[str]:
        """The pages that say anything of these things."""
        rows = self._reader.rows(
            f"""SELECT url FROM urls WHERE id IN (SELECT c.source FROM claims AS c
                WHERE {self._saying(self._ids)} AND c.arg1 IN {listed(things)})""",
            **self._params,
        )
        return sorted(url for (url,) in rows)

    def count(self, members: Members, what: str = "thing") -> int:
        """How many instances there are, or with `source`, how many pages have any."""
        sql = f"SELECT count(DISTINCT {what}) FROM ({self._stated(members)}) AS m"
        return int(self._reader.value(sql, things=list(members.things), **self._params))

    def members(self, members: Members) -> Iterator[Mention]:
        """Each instance once: on the page that its key names, or else on the first that has it."""
        is_home = """substr(t.text, 1, length(u.url)) = u.url
                     AND substr(t.text, length(u.url) + 1, 1) IN ('', '#')"""
        homes = f"""
            SELECT m.thing, coalesce(min(CASE WHEN {is_home} THEN u.id END), min(u.id)) AS source
            FROM ({self._stated(members)}) AS m CROSS JOIN terms AS t CROSS JOIN urls AS u
            WHERE t.id = m.thing AND u.id = m.source GROUP BY m.thing"""
        return self._by_url(homes, members)

    def mentions(self, members: Members) -> Iterator[Mention]:
        """Each instance on each page that has it."""
        return self._by_url(f"SELECT DISTINCT * FROM ({self._stated(members)}) AS s", members)

    def _by_url(self, pairs: str, members: Members) -> Iterator[Mention]:
        if self._reader.dialect == "sqlite":
            # Each page is read once, so a large cache would only fill up. A snapshot resets it.
            self._reader.execute("PRAGMA cache_size = -4096")
        rows = self._reader.stream(
            f"""SELECT u.id, m.thing, t.kind, t.text FROM ({pairs}) AS m
                CROSS JOIN urls AS u CROSS JOIN terms AS t
                WHERE u.id = m.source AND t.id = m.thing ORDER BY u.url, u.id, m.thing""",
            things=list(members.things),
            **self._params,
        )
        return (
            Mention(source, thing, Term(Kind(kind), text)) for source, thing, kind, text in rows
        )

    def _stated(self, members: Members) -> str:
        """A query for each instance and each source that has it."""
        selects = [
            f"""SELECT {argument("c", place)} AS thing, c.source FROM claims AS c
                WHERE {self._saying(predicates)}"""
            for place, predicates in members.places.items()
        ]
        if members.things or not selects:
            selects.append(
                f"""SELECT c.arg1 AS thing, c.source FROM claims AS c
                    WHERE {self._saying(self._ids)} AND c.arg1 IN :things"""
            )
        return " UNION ALL ".join(selects)

    def _saying(self, predicates: Collection[Predicate]) -> str:
        ids = (self._ids[predicate] for predicate in predicates if predicate in self._ids)
        return f"c.predicate IN {listed(ids)} AND {self._visible}"

    def _read(
        self, where: str, tables: str = "urls AS u CROSS JOIN claims AS c", **params: Any
    ) -> dict[str, list[Claim]]:
        sql = listings.select(where, tables, PLACES_AS_OF if "as_of" in self._params else PLACES)
        with collector_paused():
            return listings.by_page(self._reader.rows(sql, **self._params, **params))
