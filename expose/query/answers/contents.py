"""The repository as one query sees it: the claims that count, and the ids of what it mentions."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from copy import copy
from typing import NamedTuple, Self

from expose.model.claims import Predicate
from expose.model.terms import Kind, Term, canonical
from expose.query.answers.merged import NOTHING_MERGED, Merged
from expose.reason.planning.dialects import DIALECTS
from expose.reason.planning.repeats import one_claim_each
from expose.reason.planning.sql import STANDING
from expose.reason.theory import Trust
from expose.store.claims.rows import (
    ADDED_BY_UPGRADE,
    VERIFIED,
    WITHDRAWN_BY_UPGRADE,
    predicate_row,
    term_digest,
    term_row,
)
from expose.store.db.sql import RepositoryReader

_SAMPLE = 40  # claims


class View(NamedTuple):
    """Which claims count."""

    trust: Trust = Trust()
    verified: bool = False
    as_of: int | None = None  # Unix milliseconds
    upgraded: bool = False  # what a newer extractor did after `as_of` counts as done before it

    def trust_condition(self) -> tuple[str, dict[str, str | int]]:
        """The SQL test, if any, that a row's `source` is trusted. `{0}` is the row's alias."""
        params: dict[str, str | int] = {}

        def under(prefixes: tuple[str, ...], name: str) -> str:
            params.update({f"{name}{at}": prefix for at, prefix in enumerate(prefixes)})
            tests = (f"substr(url, 1, {len(p)}) = :{name}{at}" for at, p in enumerate(prefixes))
            return f"(SELECT {' OR '.join(tests)} FROM urls WHERE id = {{0}}.source)"

        conditions = []
        if self.trust.trusted:
            conditions.append(under(self.trust.trusted, "trusted"))
        if self.trust.distrusted:
            conditions.append("NOT " + under(self.trust.distrusted, "distrusted"))
        return " AND ".join(conditions), params

    def condition(self) -> tuple[str, dict[str, str | int]]:
        """The SQL test that a claim counts, and its parameters. `{0}` is the claim's alias."""
        trusted, params = self.trust_condition()
        conditions = [STANDING]
        if self.as_of is not None:
            params["as_of"] = self.as_of
            conditions = ["{0}.added <= :as_of", "COALESCE({0}.withdrawn > :as_of, TRUE)"]
        if self.as_of is not None and self.upgraded:
            conditions[0] = f"({conditions[0]} OR {{0}}.by_upgrade & {ADDED_BY_UPGRADE} > 0)"
            conditions.append(f"COALESCE({{0}}.by_upgrade, 0) & {WITHDRAWN_BY_UPGRADE} = 0")
        if trusted:
            conditions.append(trusted)
        if self.verified:
            guest = re.sub(r"\bc\.", "{0}.", VERIFIED)
            conditions.append(f"({{0}}.own = 1 OR (SELECT {guest}))")
        return " AND ".join(conditions), params


class StoredContents:
    """What plans need from the repository. It caches, so it is valid for one snapshot."""

    repeated: frozenset[Predicate] = frozenset()  # those whose repeated claims plans are to skip

    def __init__(self, reader: RepositoryReader, view: View) -> None:
        self.reader = reader
        self.visible, self.params = view.condition()
        self.predicates: dict[Predicate, int] = {}
        self.merged = NOTHING_MERGED
        self._ids: dict[Term, int] = {}
        self._terms: dict[int, Term] = {}
        self._counts: dict[str, tuple[int, ...]] = {}

    def under(self, merged: Merged) -> Self:
        """These contents with things merged. The two give every term the same id."""
        other = copy(self)
        other.merged = merged
        return other

    @contextmanager
    def scratch(self) -> Iterator[None]:
        """Make look-ups go by index, then undo that and drop any new temporary tables.

        After an error, ending the snapshot does so.
        """
        self.reader.execute("SAVEPOINT plan")
        for setting in DIALECTS[self.reader.dialect].settings:
            self.reader.execute(setting)
        yield
        self.reader.execute("ROLLBACK TO SAVEPOINT plan")
        self.reader.execute("RELEASE SAVEPOINT plan")

    @property
    def is_merged(self) -> bool:
        return bool(self.merged.keys)

    @property
    def is_narrowed(self) -> bool:
        return self.visible != STANDING

    def key_of(self, term: Term) -> Term:
        if not self.is_merged or term.kind > Kind.BLANK:
            return term
        thing = self.merged.key_of(self.ids([term])[term])
        return self.terms([thing])[thing]

    def stated(self, predicates: Collection[Predicate]) -> set[Predicate]:
        wanted = {predicate_row(predicate)[0]: predicate for predicate in predicates}
        rows = self.reader.rows(
            "SELECT digest, id FROM predicates WHERE digest IN :digests", digests=list(wanted)
        )
        self.predicates.update((wanted[digest], number) for digest, number in rows)
        return {wanted[digest] for digest, _ in rows}

    def numbers(self, predicates: Iterable[Predicate]) -> str:
        """The ids of stated predicates, as a list in SQL."""
        return ", ".join(str(self.predicates[predicate]) for predicate in predicates) or "NULL"

    def equals(self, term: Term) -> list[Term]:
        *_, scale, value = term_row(canonical(term))
        rows = self.reader.rows(
            """SELECT kind, text FROM terms
               WHERE value = CAST(:value AS DOUBLE PRECISION) AND scale = :scale""",
            value=repr(value),
            scale=scale,
        )
        return [Term(Kind(kind), text) for kind, text in rows]

    def readings(self, written: Term) -> list[Term]:
        if (term := self.ids([written])[written]) < 0 or not self.predicates:
            return []
        rows = self.reader.rows(
            f"""SELECT kind, text FROM terms WHERE id IN (
                    SELECT c.arg2 FROM claims AS c WHERE c.written = {term}
                    AND c.predicate IN ({self.numbers(self.predicates)})
                    AND {self.visible.format("c")})""",
            **self.params,
        )
        return [Term(Kind(kind), text) for kind, text in rows]

    def list_properties(self) -> set[Predicate]:
        rows = self.reader.rows(
            """SELECT p.ontology, p.name, p.arity
               FROM list_properties AS l CROSS JOIN predicates AS p WHERE p.digest = l.digest"""
        )
        return set(map(Predicate._make, rows))

    def count(self, predicates: Collection[Predicate], args: Mapping[int, Term], most: int) -> int:
        ids = self.ids(args.values())
        known = {f"arg{at + 1}": str(ids[term]) for at, term in sorted(args.items())}
        matches = "".join(f" AND {column} = {value}" for column, value in known.items())
        claims = f"FROM claims WHERE predicate IN ({self.numbers(predicates)}){matches} LIMIT"
        facts, sampled = self._counted(
            f"""SELECT count(*), CAST(coalesce(sum(n), 0) AS INTEGER) FROM (
                    SELECT count(*) AS n FROM (SELECT arg1, arg2 {claims} {_SAMPLE}) AS first
                    GROUP BY arg1, arg2) AS facts"""
        )
        if sampled < _SAMPLE:
            return sampled
        if facts <= _SAMPLE / 2:  # all the claims may repeat a few facts
            self.repeated = self.repeated.union(predicates)
            width = min(2, *(predicate.arity for predicate in predicates))
            if not (columns := [c for c in ("arg1", "arg2")[:width] if c not in known]):
                return 1
            numbers = [self.predicates[predicate] for predicate in predicates]
            each = one_claim_each(DIALECTS[self.reader.dialect], numbers, known, columns)
            (facts,) = self._counted(f"SELECT count(*) FROM ({each} LIMIT {_SAMPLE}) AS few")
            if facts < _SAMPLE:
                return facts
        return self._counted(f"SELECT count(*) FROM (SELECT 1 {claims} {most}) AS few")[0]

    def _counted(self, sql: str) -> tuple[int, ...]:
        if sql not in self._counts:
            with self.scratch() if DIALECTS[self.reader.dialect].settings else nullcontext():
                (self._counts[sql],) = self.reader.rows(sql)
        return self._counts[sql]

    def ids(self, terms: Iterable[Term]) -> Mapping[Term, int]:
        """A mapping that includes these canonical terms. One not stored gets a negative id."""
        wanted = {term: term_digest(term) for term in terms if term not in self._ids}
        if wanted:
            sql = "SELECT digest, id FROM terms WHERE digest IN :digests"
            found: dict[int, int] = dict(self.reader.rows(sql, digests=list(wanted.values())))
            for term, digest in wanted.items():
                number = self._ids[term] = found.get(digest, -1 - len(self._ids))
                self._terms[number] = term
        return self._ids

    def terms(self, ids: Iterable[int]) -> Mapping[int, Term]:
        """A mapping from id to term that includes these ids."""
        if wanted := sorted({number for number in ids if number not in self._terms}):
            kinds, new = list(Kind), tuple.__new__  # twice as quick as calling `Term`
            rows = self.reader.rows("SELECT id, kind, text FROM terms WHERE id IN :ids", ids=wanted)
            self._terms |= {n: new(Term, (kinds[kind], text, "", "")) for n, kind, text in rows}
        return self._terms
