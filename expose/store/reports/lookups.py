"""Small look-ups that queries and the site need, outside any query plan."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from expose.extract.version import EXTRACTOR_VERSION
from expose.model.terms import Kind, Term
from expose.store.claims import listings
from expose.store.db.sql import RepositoryReader, listed


class Version(NamedTuple):
    """It differs whenever an answer could."""

    revision: int  # rises with each change of claims
    erased: str  # changes when sources are erased
    library: str  # changes with the ontologies


def version(reader: RepositoryReader) -> Version:
    meta: dict[str, str] = dict(reader.rows("SELECT name, value FROM meta"))
    return Version(int(meta["revision"]), meta["erased"], meta["library"])


def subjects_having(
    reader: RepositoryReader, predicates: Collection[int], terms: Collection[int]
) -> dict[int, int]:
    """By predicate, how many of these terms are the subject of a standing claim of it."""
    return dict(
        reader.rows(
            f"""SELECT predicate, count(DISTINCT arg1) FROM claims
                WHERE predicate IN {listed(predicates)} AND arg1 IN {listed(terms)}
                  AND withdrawn IS NULL GROUP BY predicate"""
        )
    )


def upgraded(reader: RepositoryReader) -> int:
    """The last revision at which Exposé, and not a site, changed the claims or their readings."""
    return int(reader.value("SELECT value FROM meta WHERE name = 'upgraded'"))


def has_older_readings(reader: RepositoryReader) -> bool:
    """Whether some standing claims were read by an earlier release."""
    sql = """SELECT 1 FROM urls AS u WHERE extractor < :version
             AND EXISTS (SELECT 1 FROM claims WHERE source = u.id AND withdrawn IS NULL) LIMIT 1"""
    return bool(reader.value(sql, version=EXTRACTOR_VERSION))


def sources_changed_since(reader: RepositoryReader, revision: int) -> list[tuple[int, str, int]]:
    """The id, the URL and the revision of each."""
    rows = reader.rows("SELECT id, url, changed FROM urls WHERE changed > :r", r=revision)
    return [(number, url, changed) for number, url, changed in rows]


def sum_of_revisions(reader: RepositoryReader, until: int, modulus: int) -> int:
    """A checksum of the sources that have not changed since a revision."""
    sql = "SELECT sum(changed - changed / :m * :m + 1) FROM urls WHERE changed BETWEEN 1 AND :until"
    return int(reader.value(sql, until=until, m=modulus) or 0)


def standing_claims(reader: RepositoryReader, urls: list[str]) -> Iterable[listings.Record]:
    return listings.records(reader, "u.url IN :urls AND c.withdrawn IS NULL", urls=urls)


def claims_ever(reader: RepositoryReader, urls: list[str]) -> Iterable[listings.Record]:
    """Filled statements too, under their own predicates."""
    return listings.records(reader, "u.url IN :urls", with_filled=True, urls=urls)


def arguments(
    reader: RepositoryReader, predicate: int, firsts: list[int] | None
) -> set[tuple[int, ...]]:
    """The first two terms of each standing claim of a predicate. All of these are ids."""
    sql = "SELECT arg1, arg2 FROM claims WHERE predicate = :predicate AND withdrawn IS NULL"
    sql += "" if firsts is None else " AND arg1 IN :firsts"
    return set(map(tuple, reader.rows(sql, predicate=predicate, firsts=firsts)))


def vocabularies(reader: RepositoryReader) -> set[str]:
    return {name for (name,) in reader.rows("SELECT name FROM definitions WHERE sort <> 'context'")}


def term_with_digest(reader: RepositoryReader, digest: int) -> Term | None:
    rows = reader.rows("SELECT kind, text FROM terms WHERE digest = :digest", digest=digest)
    return Term(Kind(rows[0][0]), rows[0][1]) if rows else None
