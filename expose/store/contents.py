"""The repository as one query sees it: the claims that count, and the ids of what it mentions."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.terms import Kind, Term, canonical
from expose.reason.sql import argument
from expose.reason.theory import Trust
from expose.store.rows import VERIFIED, predicate_row, term_digest, term_row
from expose.store.sql import Reader


class View(NamedTuple):
    """Which claims count."""

    trust: Trust = Trust()
    verified: bool = False
    as_of: int | None = None  # Unix milliseconds

    def condition(self) -> tuple[str, dict[str, str | int]]:
        """SQL about the claim whose alias stands for `{0}`, and its parameters."""
        params: dict[str, str | int] = {}

        def under(prefixes: tuple[str, ...], name: str) -> str:
            params.update({f"{name}{at}": prefix for at, prefix in enumerate(prefixes)})
            tests = (f"substr(url, 1, {len(p)}) = :{name}{at}" for at, p in enumerate(prefixes))
            return f"(SELECT {' OR '.join(tests)} FROM urls WHERE id = {{0}}.source)"

        conditions = ["{0}.withdrawn IS NULL"]
        if self.as_of is not None:
            params["as_of"] = self.as_of
            conditions = ["{0}.added <= :as_of", "COALESCE({0}.withdrawn > :as_of, TRUE)"]
        if self.trust.trusted:
            conditions.append(under(self.trust.trusted, "trusted"))
        if self.trust.distrusted:
            conditions.append("NOT " + under(self.trust.distrusted, "distrusted"))
        if self.verified:
            guest = f"(SELECT {VERIFIED} FROM claims AS c WHERE c.id = {{0}}.id)"
            conditions.append(f"({{0}}.own = 1 OR {guest})")
        return " AND ".join(conditions), params


class StoredContents:
    """It remembers what it looks up, so it lasts no longer than the reader's snapshot."""

    def __init__(self, reader: Reader, view: View) -> None:
        self.reader = reader
        self.visible, self.params = view.condition()
        self.predicates: dict[Predicate, int] = {}
        self._ids: dict[Term, int] = {}
        self._terms: dict[int, Term] = {}
        self._counts: dict[str, int] = {}

    def stated(self, predicates: Collection[Predicate]) -> set[Predicate]:
        wanted = {predicate_row(predicate)[0]: predicate for predicate in predicates}
        rows = self.reader.rows(
            "SELECT digest, id FROM predicates WHERE digest IN :digests", digests=list(wanted)
        )
        self.predicates.update((wanted[digest], number) for digest, number in rows)
        return {wanted[digest] for digest, _ in rows}

    def equals(self, term: Term) -> list[Term]:
        *_, scale, value = term_row(canonical(term))
        rows = self.reader.rows(
            """SELECT kind, text FROM terms
               WHERE value = CAST(:value AS DOUBLE PRECISION) AND scale = :scale""",
            value=repr(value),
            scale=scale,
        )
        return [Term(Kind(kind), text) for kind, text in rows]

    def count(self, predicates: Collection[Predicate], args: Mapping[int, Term], most: int) -> int:
        ids = self.ids(args.values())
        numbers = ", ".join(str(self.predicates[predicate]) for predicate in predicates)
        matches = "".join(f" AND {argument('c', at)} = {ids[term]}" for at, term in args.items())
        claims = f"SELECT 1 FROM claims AS c WHERE c.predicate IN ({numbers}){matches}"
        sql = f"SELECT count(*) FROM ({claims} LIMIT {most}) AS few"
        if sql not in self._counts:
            self._counts[sql] = self.reader.value(sql)
        return self._counts[sql]

    def is_echoed(self, leading: Collection[Predicate], said: Collection[Predicate]) -> bool:
        first, second = (", ".join(str(self.predicates[p]) for p in ps) for ps in (leading, said))
        most = self.reader.value(
            f"""SELECT max((SELECT count(*) - count(DISTINCT arg2) FROM (
                    SELECT arg2 FROM claims WHERE predicate IN ({second}) AND arg1 = sample.arg2
                    LIMIT 32) AS few))
                FROM (SELECT arg2 FROM claims WHERE predicate IN ({first}) LIMIT 32) AS sample"""
        )
        return bool(most and most >= 16)

    def ids(self, terms: Iterable[Term]) -> Mapping[Term, int]:
        """The ids of these canonical terms, among others. One with no row gets a negative id."""
        wanted = {term: term_digest(term) for term in terms if term not in self._ids}
        if wanted:
            sql = "SELECT digest, id FROM terms WHERE digest IN :digests"
            found: dict[int, int] = dict(self.reader.rows(sql, digests=list(wanted.values())))
            for term, digest in wanted.items():
                number = self._ids[term] = found.get(digest, -1 - len(self._ids))
                self._terms[number] = term
        return self._ids

    def terms(self, ids: Iterable[int]) -> Mapping[int, Term]:
        """The terms that have these ids, among others."""
        if wanted := sorted(set(ids) - self._terms.keys()):
            kinds = list(Kind)
            rows = self.reader.rows("SELECT id, kind, text FROM terms WHERE id IN :ids", ids=wanted)
            self._terms.update((number, Term(kinds[kind], text)) for number, kind, text in rows)
        return self._terms
