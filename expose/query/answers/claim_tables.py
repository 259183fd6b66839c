"""Temporary tables of what a claim's row does not say: its page as a term, and its language."""

from collections.abc import Collection, Sequence

from expose.model.claims import Predicate
from expose.model.terms import Kind, Term, key
from expose.query.answers.contents import StoredContents
from expose.reason.planning.sql import merged_key
from expose.store.db.sql import Batch


def store_pages(contents: StoredContents, predicates: Collection[Predicate]) -> list[Term]:
    """Fill `page_terms` for these predicates' claims. Gives the pages that are not stored terms."""
    reader = contents.reader
    reader.execute("CREATE TEMPORARY TABLE page_terms (source BIGINT PRIMARY KEY, term BIGINT)")
    # Most pages are the claimants of their claims, which saves finding their terms by digest.
    reader.execute(
        f"""INSERT INTO page_terms
            SELECT source, (SELECT id FROM terms WHERE id = s.claimant
                            AND text = (SELECT url FROM urls WHERE id = s.source))
            FROM (SELECT source, min(claimant) AS claimant FROM claims
                  WHERE predicate IN ({contents.numbers(predicates)}) GROUP BY source) AS s"""
    )
    others = reader.rows(
        "SELECT source, (SELECT url FROM urls WHERE id = p.source) FROM page_terms AS p"
        " WHERE term IS NULL"
    )
    pages = {source: key(url) for source, url in others}
    ids = contents.ids(pages.values())
    if pages:
        reader.execute("DELETE FROM page_terms WHERE term IS NULL")
        reader.execute(
            "INSERT INTO page_terms SELECT * FROM :rows AS b",
            rows=Batch("source int, term int", [(s, ids[page]) for s, page in pages.items()]),
        )
    reader.execute("CREATE INDEX page_terms_by_term ON page_terms (term)")
    return [page for page in pages.values() if ids[page] < 0]


def store_outranked(
    contents: StoredContents, predicates: Collection[Predicate], languages: Sequence[str]
) -> None:
    """Fill `outranked` with the claims of a text that its subject has in a language preferred."""
    # A language tag is the last field of a spelling, after an empty datatype.
    patterns = {f"exact{at}": f'%,"","{tag}"]]' for at, tag in enumerate(languages)}
    patterns |= {f"regional{at}": f'%,"","{tag}-%' for at, tag in enumerate(languages)}
    cases = " ".join(
        f"WHEN lower(text) LIKE :exact{at} OR lower(text) LIKE :regional{at} THEN {at}"
        for at in range(len(languages))
    )
    thing = merged_key("c.arg1", contents.merged.table)
    rank = f"(SELECT CASE {cases} END FROM terms WHERE id = c.spelling)"
    contents.reader.execute("CREATE TEMPORARY TABLE outranked (claim BIGINT PRIMARY KEY)")
    contents.reader.execute(
        f"""INSERT INTO outranked SELECT id FROM (
                SELECT id, arg2, place, min(place) OVER (PARTITION BY predicate, thing) AS best
                FROM (SELECT id, predicate, {thing} AS thing, arg2,
                             COALESCE({rank}, {len(languages)}) AS place
                      FROM claims AS c WHERE predicate IN ({contents.numbers(predicates)})
                      AND {contents.visible.format("c")}) AS ranked) AS r
            WHERE place > best AND (SELECT kind FROM terms WHERE id = r.arg2)
                                   IN ({int(Kind.STRING)}, {int(Kind.AMBIGUOUS)})""",
        **patterns,
        **contents.params,
    )
