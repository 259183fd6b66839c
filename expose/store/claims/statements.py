"""Claims of one or two arguments, by the page or by the thing, in the lean form that records need.

Values are as they were read, and a property's values come in page order, with their repeats.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from expose.model.claims import Predicate
from expose.model.runtime.garbage_collector import collector_paused
from expose.model.terms import Kind, Term
from expose.reason.planning.sql import argument
from expose.store.claims.instances import listed
from expose.store.claims.rows import PLACES, PLACES_AS_OF, SYNTAXES, places_from, restored
from expose.store.db.sql import Batch, Reader, Row

_KINDS = {int(kind): kind for kind in Kind}


class Statement(NamedTuple):
    """Sources and terms are their ids. The value of a category's claim is its subject."""

    source: int
    subject: int
    predicate: Predicate
    thing: int  # the value's id
    value: Term
    syntax: str
    line: int = 0
    is_ambiguous: bool = False


class Members(NamedTuple):
    """The instances of a category: what stands in these places of claims, and these terms."""

    places: Mapping[int, Collection[Predicate]]
    things: Sequence[int] = ()
    source: int | None = None  # if given, only those on this page


Description = dict[Predicate, list[Statement]]  # a category's list holds the claim of membership
Things = dict[int, Description]  # by the id of each one's term, in page order
Mention = tuple[int, str, Statement | None]  # a source, its URL, and an instance that it has


class Statements:
    """`visible` and `params` are the test that a claim counts, with `{0}` for its alias."""

    def __init__(
        self,
        reader: Reader,
        in_use: Mapping[Predicate, int],
        visible: str,
        params: Mapping[str, Any],
    ) -> None:
        self._reader = reader
        self._ids = in_use
        self._predicates = {number: predicate for predicate, number in in_use.items()}
        self._visible = visible.format("c")
        self._params = params

    def url(self, source: int) -> str:
        return str(self._reader.value("SELECT url FROM urls WHERE id = :id", id=source) or "")

    def of_pages(self, sources: Collection[int]) -> dict[int, Things]:
        return self._read(f"c.source IN {listed(sources)} AND {self._visible}")

    def about(self, things: Mapping[int, int], predicates: Sequence[Predicate]) -> list[Statement]:
        """What is said of each thing, except by the source given for it. An echo counts once."""
        if not things:
            return []
        pages = self._read(
            f"""c.id IN (
                    SELECT min(c.id) FROM :things AS b CROSS JOIN claims AS c
                    WHERE c.predicate IN {self._listed(predicates)} AND c.arg1 = b.id
                      AND c.source <> b.source AND {self._visible}
                    GROUP BY c.arg1, c.predicate, c.arg2)""",
            things=Batch("id int, source int", sorted(things.items())),
        )
        said = (each for page in pages.values() for each in page.values())
        return [each for some in said for values in some.values() for each in values]

    def urls_about(self, things: Collection[int]) -> list[str]:
        """The pages that say anything of these things."""
        rows = self._reader.rows(
            f"""SELECT url FROM urls WHERE id IN (SELECT c.source FROM claims AS c
                WHERE c.predicate IN {listed(self._predicates)} AND c.arg1 IN {listed(things)}
                  AND {self._visible})""",
            **self._params,
        )
        return sorted(url for (url,) in rows)

    def count(self, members: Members) -> int:
        sql = f"SELECT count(DISTINCT thing) FROM ({self._stated(members)}) AS m"
        return int(self._reader.value(sql, things=list(members.things), **self._params))

    def members(self, members: Members, category: Predicate) -> Iterator[Mention]:
        """Each instance once: on the page that its key names, or else on the first that has it."""
        is_home = """substr(t.text, 1, length(u.url)) = u.url
                     AND substr(t.text, length(u.url) + 1, 1) IN ('', '#')"""
        homes = f"""
            SELECT m.thing, coalesce(min(CASE WHEN {is_home} THEN u.id END), min(u.id)) AS source
            FROM ({self._stated(members)}) AS m CROSS JOIN terms AS t CROSS JOIN urls AS u
            WHERE t.id = m.thing AND u.id = m.source GROUP BY m.thing"""
        return self._by_url(homes, members, category)

    def mentions(
        self, members: Members, category: Predicate, signs: Collection[Predicate]
    ) -> Iterator[Mention]:
        """Each instance on each page that has it, and the pages that use any of the `signs`."""
        mentions = f"""{self._stated(members)} UNION SELECT NULL, c.source FROM claims AS c
                       WHERE {self._saying(signs, members)}"""
        return self._by_url(mentions, members, category)

    def _by_url(self, pairs: str, members: Members, category: Predicate) -> Iterator[Mention]:
        if self._reader.dialect == "sqlite":
            # Each page is read once, so a large cache would only fill up. A snapshot resets it.
            self._reader.execute("PRAGMA cache_size = -4096")
        rows = self._reader.stream(
            f"""SELECT u.id, u.url, m.thing, t.kind, t.text FROM ({pairs}) AS m
                CROSS JOIN urls AS u LEFT JOIN terms AS t ON t.id = m.thing
                WHERE u.id = m.source ORDER BY u.url, u.id, m.thing""",
            things=list(members.things),
            **self._params,
        )
        for source, url, thing, kind, text in rows:
            term = thing and Term(_KINDS[kind], text)
            yield source, url, term and Statement(source, thing, category, thing, term, "inferred")

    def _stated(self, members: Members) -> str:
        """A query for each instance and each source that has it."""
        selects = [
            f"""SELECT {argument("c", place)} AS thing, c.source FROM claims AS c
                WHERE {self._saying(predicates, members)}"""
            for place, predicates in members.places.items()
        ]
        if members.things or not selects:
            selects.append(
                f"""SELECT c.arg1 AS thing, c.source FROM claims AS c
                    WHERE {self._saying(self._ids, members)} AND c.arg1 IN :things"""
            )
        return " UNION ALL ".join(selects)

    def _saying(self, predicates: Collection[Predicate], members: Members) -> str:
        """The test for the claims of these predicates. The `+ 0` leaves one index to choose."""
        test = f"IN {self._listed(predicates)} AND {self._visible}"
        if members.source is None:
            return f"c.predicate {test}"
        return f"c.source = {members.source:d} AND c.predicate + 0 {test}"

    def _listed(self, predicates: Collection[Predicate]) -> str:
        return listed(self._ids[predicate] for predicate in predicates if predicate in self._ids)

    def _read(self, where: str, **params: Any) -> dict[int, Things]:
        """By source. This runs for every claim of every record, so it is written for speed."""
        found: dict[int, Things] = {}
        lists: dict[tuple[int, int, Predicate], dict[int, str]] = {}  # the places, by list index
        predicates, new = self._predicates, tuple.__new__
        with collector_paused():
            rows = self._rows(where, params)
            for _, source, subject, number, id, kind, text, syntax, line, extras in sorted(rows):
                predicate, value = predicates[number], new(Term, (_KINDS[kind], text, "", ""))
                if source not in found:
                    found[source] = {}
                things = found[source]
                said = things[subject] if subject in things else things.setdefault(subject, {})
                values = said.setdefault(predicate, [])
                is_ambiguous = False
                if extras:
                    ambiguous, is_reading, places, spelling = extras.split("|", 3)
                    is_ambiguous = ambiguous == "1"
                    if spelling and predicate.arity == 2:
                        value = _respelt(value, spelling, is_reading=is_reading == "1")
                    if places != "0":
                        lists.setdefault((source, subject, predicate), {})[len(values)] = places
                fields = source, subject, predicate, id, value, SYNTAXES[syntax], line, is_ambiguous
                values.append(new(Statement, fields))
        for (source, subject, predicate), placed in lists.items():
            said = found[source][subject]
            said[predicate] = _in_order(said[predicate], placed)
        return found

    def _rows(self, where: str, params: Mapping[str, Any]) -> list[Row]:
        """What few claims have comes as one column, since each column costs time on every row."""
        places = PLACES_AS_OF if "as_of" in self._params else PLACES
        spelling = "CASE WHEN c.written IS NULL THEN c.spelling ELSE c.meant END"
        return self._reader.rows(
            f"""SELECT c.id, c.source, c.arg1, c.predicate, t.id, t.kind, t.text, c.syntax, c.line,
                    CASE WHEN coalesce(c.ambiguous, {spelling}) IS NOT NULL OR {places} IS NOT NULL
                    THEN coalesce(c.ambiguous, 0)
                        || CASE WHEN c.written IS NULL THEN '|0|' ELSE '|1|' END
                        || coalesce({places}, '0') || '|'
                        || coalesce((SELECT text FROM terms WHERE id = {spelling}), '') END
                FROM claims AS c CROSS JOIN terms AS t
                WHERE t.id = coalesce(c.arg2, c.arg1) AND {where}""",
            **self._params,
            **params,
        )


def _in_order(values: list[Statement], places: Mapping[int, str]) -> list[Statement]:
    """Each value at each of its places, syntax by syntax."""
    syntaxes = list(dict.fromkeys(each.syntax for each in values))
    order = [
        (syntaxes.index(each.syntax), place, at)
        for at, each in enumerate(values)
        for place in places_from(places.get(at))
    ]
    return [values[at] for _, _, at in sorted(order)]


def _respelt(value: Term, spelling: str, *, is_reading: bool) -> Term:
    """The value with what its canonical form leaves out, such as a date's offset."""
    if is_reading:
        return restored([value, value], value, None, spelling)[1] or value
    return restored([value, value], None, spelling, None)[0][1]


def count_pages(reader: Reader, predicates: Collection[int]) -> int:
    """How many sources have a standing claim of any of these predicates."""
    return int(
        reader.value(
            f"""SELECT count(DISTINCT source) FROM claims
                WHERE predicate IN {listed(predicates)} AND withdrawn IS NULL"""
        )
    )
