"""Read pages' claims back as their extractor gave them, so that their graphs can be made again."""

from collections.abc import Iterable, Mapping

from expose.model.claims import FILLED, SYNTAXES, Claim, Predicate
from expose.model.terms import Kind, Term
from expose.store.claims.rows import PLACES, places_from, restored
from expose.store.db.sql import Row

_KINDS = list(Kind)


def select(where: str, *, table: str = "claims", places: str = PLACES) -> str:
    """The query for the claims `c` that pass a test, of those with one or two arguments."""
    return f"""
        SELECT c.source, p.ontology, p.name, p.arity, a.kind, a.text, b.kind, b.text,
            (SELECT text FROM terms WHERE id = c.claimant), c.syntax, c.line, c.own, {places},
            c.ambiguous, w.kind, w.text, (SELECT text FROM terms WHERE id = c.spelling),
            (SELECT text FROM terms WHERE id = c.meant)
        FROM {table} AS c CROSS JOIN predicates AS p CROSS JOIN terms AS a
        LEFT JOIN terms AS b ON b.id = c.arg2 LEFT JOIN terms AS w ON w.id = c.written
        WHERE {where} AND p.id = c.predicate AND p.arity <= 2 AND a.id = c.arg1 ORDER BY c.id"""


def by_source(rows: Iterable[Row], urls: Mapping[int, str]) -> dict[int, list[Claim]]:
    """From the rows of `select`. A filled statement gets the predicate that it fills.

    This runs for every claim of every record that is worked out, so it is written for speed.
    """
    found: dict[int, list[Claim]] = {source: [] for source in urls}
    predicates: dict[tuple[str, str, int], Predicate] = {}
    new = tuple.__new__  # a named tuple's own constructor takes twice as long
    for row in rows:
        source, ontology, name, arity, kind, text, kind2, text2, by, syntax, line, own = row[:12]
        places, ambiguous, written_kind, written, spelling, meant = row[12:]
        if (predicate := predicates.get(row[1:4])) is None:
            is_filled = ontology == FILLED
            predicate = Predicate.of_iri(name, arity) if is_filled else Predicate(*row[1:4])
            predicates[row[1:4]] = predicate
        args: tuple[Term, ...] = (new(Term, (_KINDS[kind], text, "", "")),)
        if arity == 2:
            args += (new(Term, (_KINDS[kind2], text2, "", "")),)
        if written is not None or spelling:
            as_written = None if written is None else Term(_KINDS[written_kind], written)
            args, meant = restored(list(args), as_written, spelling, meant)
        made = by, urls[source], SYNTAXES[syntax], line, bool(own), places_from(places)
        found[source].append(new(Claim, (predicate, args, *made, meant, bool(ambiguous), None)))
    return found
