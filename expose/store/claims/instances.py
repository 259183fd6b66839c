"""Look claims up by the terms in them. Terms and predicates are given by their ids.

No index starts with an argument, so each look-up tries every predicate. Each try reads a bounded
number of claims: an instance that a million pages mention costs no more than any other.
"""

from collections.abc import Iterable

from expose.model.claims import FILLED, Claim, Origin, Predicate
from expose.model.terms import canonical
from expose.reason.planning.sql import argument
from expose.store.claims.listings import Record, records
from expose.store.db.sql import Batch, RepositoryReader, Row, listed

_NAMES_COMPARED = 8
_IS_STATED = f"p.ontology <> '{FILLED}'"


def predicates_in_use(reader: RepositoryReader, *, filled: bool = False) -> dict[Predicate, int]:
    """Those of claims, or else those of `filled` statements."""
    rows = reader.rows(
        f"""SELECT id, ontology, name, arity FROM predicates AS p
            WHERE {"NOT" if filled else ""} {_IS_STATED}
              AND (SELECT 1 FROM claims WHERE predicate = p.id LIMIT 1) = 1"""
    )
    return {Predicate(*row[1:]): row[0] for row in rows}


def claim_counts(reader: RepositoryReader) -> dict[str, int]:
    """How many standing claims each ontology has. This reads every claim."""
    rows = reader.rows(
        f"""SELECT p.ontology, sum(c.n) FROM predicates AS p JOIN (
               SELECT predicate, count(*) AS n FROM claims WHERE withdrawn IS NULL
               GROUP BY predicate + 0, predicate) AS c ON c.predicate = p.id
           WHERE {_IS_STATED} GROUP BY p.ontology"""
    )
    return {ontology: int(count) for ontology, count in rows}


def names(reader: RepositoryReader, naming: int, terms: Iterable[int]) -> dict[int, str]:
    """What one relation calls each term: by a verified claim and in English, if there is one."""
    rows = reader.rows(
        f"""SELECT t.id, (
                SELECT n.text FROM (
                    SELECT arg2, own, spelling FROM claims
                    WHERE predicate = :naming AND arg1 = t.id AND withdrawn IS NULL
                    LIMIT {_NAMES_COMPARED}) AS c
                CROSS JOIN terms AS n WHERE n.id = c.arg2 AND n.kind > 1
                ORDER BY c.own DESC, coalesce(
                    (SELECT text NOT LIKE '%,"en%' FROM terms WHERE id = c.spelling), FALSE), n.text
                LIMIT 1)
            FROM :terms AS t""",
        naming=naming,
        terms=Batch("id int", [(term,) for term in sorted(terms)]),
    )
    return {term: name for term, name in rows if name and not name.isspace()}


def traits(reader: RepositoryReader, predicates: Iterable[int], terms: Iterable[int]) -> list[Row]:
    """Term, predicate and any literal value of some claims about the terms, oldest first."""
    return reader.rows(
        f"""SELECT arg1, predicate, (SELECT text FROM terms WHERE id = c.arg2 AND kind > 1) FROM (
               SELECT id, predicate, arg1, arg2 FROM claims WHERE predicate IN {listed(predicates)}
               AND arg1 IN {listed(terms)} AND withdrawn IS NULL LIMIT 5000) AS c
           ORDER BY id"""
    )


def places_of(
    reader: RepositoryReader, terms: list[int], *, standing: bool
) -> set[tuple[int, int]]:
    """Each predicate, and place in it from 0, where a claim has one of these terms."""
    only = "AND withdrawn IS NULL" if standing else ""
    among = listed(terms)
    probes = [
        f"""SELECT p.id, {place} FROM predicates AS p
            WHERE p.arity > {place} AND {_IS_STATED} AND (
                SELECT 1 FROM claims WHERE predicate = p.id AND arg{place + 1} IN {among} {only}
                LIMIT 1) = 1"""
        for place in (0, 1)
    ]
    further = f"""SELECT * FROM (
        SELECT c.predicate, x.place - 1 FROM claim_args AS x CROSS JOIN claims AS c
        WHERE x.term IN {among} AND c.id = x.claim {only} LIMIT 5000) AS further"""
    return set(reader.rows(" UNION ".join([*probes, further])))


def some_arguments(reader: RepositoryReader, predicate: int, place: int, most: int) -> list[int]:
    rows = reader.rows(
        f"""SELECT {argument("c", place)} FROM claims AS c
            WHERE c.predicate = :predicate AND c.withdrawn IS NULL LIMIT {most}""",
        predicate=predicate,
    )
    return [term for (term,) in rows]


def claims_with(
    reader: RepositoryReader, term: int, predicate: int, place: int, most: int, *, standing: bool
) -> list[int]:
    """The ids of some claims that have the term in that place, standing or else withdrawn."""
    tables, has = "claims AS c", f"c.arg{place + 1} = :term"
    if place > 1:
        tables = "claim_args AS x CROSS JOIN claims AS c"
        has = f"x.term = :term AND x.place = {place + 1} AND c.id = x.claim"
    rows = reader.rows(
        f"""SELECT c.id FROM {tables} WHERE c.predicate = :predicate AND {has}
            AND c.withdrawn IS {"" if standing else "NOT"} NULL LIMIT {most}""",
        term=term,
        predicate=predicate,
    )
    return [claim for (claim,) in rows]


def records_of(reader: RepositoryReader, claims: Iterable[int]) -> list[Record]:
    order, tables = "ORDER BY u.url, c.line, c.id", "claims AS c CROSS JOIN urls AS u"
    return list(records(reader, "c.id IN :ids", order, tables=tables, ids=list(claims)))


def with_origins(reader: RepositoryReader, ids: list[int]) -> list[Claim]:
    """These claims, oldest first and in canonical terms. A filled statement has its `origin`."""
    origins: dict[int, int | None] = dict(
        reader.rows(
            """SELECT id, (SELECT max(id) FROM claims WHERE source = c.source AND digest = c.origin)
               FROM claims AS c WHERE id IN :ids ORDER BY id""",
            ids=ids,
        )
    )
    wanted = sorted({*origins, *filter(None, origins.values())})
    tables = "claims AS c CROSS JOIN urls AS u"
    found = records(
        reader, "c.id IN :ids", "ORDER BY c.id", tables=tables, with_filled=True, ids=wanted
    )
    claims = {
        id: claim._replace(
            args=tuple(map(canonical, claim.args)), meant=claim.meant and canonical(claim.meant)
        )
        for id, (claim, _, _) in zip(wanted, found, strict=True)
    }
    return [
        claims[id]._replace(origin=Origin("", claims[o]) if o else None)
        for id, o in origins.items()
    ]
