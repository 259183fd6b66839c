"""The parts of migrations that SQL alone cannot do."""

from itertools import groupby

from expose.page.subject import subject_of
from expose.model.claims import Claim, Predicate, Syntax
from expose.model.extraction import Extraction
from expose.model.terms import Kind, Term, magnitude
from expose.store.db import word_index
from expose.store.db.sql import Batch, Row, Writer

_PAGES_AT_ONCE = 500
_SYNTAXES_OF_FORMAT_2: tuple[Syntax, ...] = (
    "shoe", "jsonld", "microdata", "rdfa", "rdf", "pattern", "microformats",
)  # fmt: skip


async def finish(db: Writer, migration: int) -> None:
    if migration == 2:
        await _measure_durations(db)
        await word_index.rebuild(db)
    elif migration == 3:
        await _find_subjects(db)


async def _measure_durations(db: Writer) -> None:
    """Format 1 gave ISO durations no magnitude."""
    texts = await db.rows(
        f"""SELECT id, text FROM terms WHERE kind = {Kind.STRING:d} AND scale IS NULL
            AND substr(text, 1, 8) LIKE '%P%' AND length(text) < 200"""
    )
    found = [(term, *at) for term, text in texts if (at := magnitude(Term(Kind.STRING, text)))]
    await db.execute(
        "UPDATE terms SET scale = m.scale, value = m.value FROM :found AS m WHERE terms.id = m.id",
        found=Batch("id int, scale int, value real", found),
    )


async def _find_subjects(db: Writer) -> None:
    """Without them, an outage at the first visit after the upgrade would withdraw every claim."""
    rows = await db.rows("SELECT id, ontology, name, arity FROM predicates")
    predicates = {number: Predicate(*fields) for number, *fields in rows}
    pages = await db.rows("SELECT id FROM urls WHERE extractor IS NOT NULL ORDER BY id")
    for start in range(0, len(pages), _PAGES_AT_ONCE):
        rows = await db.rows(
            """SELECT c.source, c.predicate, c.syntax, a.text, b.text FROM (
                   SELECT source, predicate, syntax, arg1, arg2 FROM claims
                   WHERE source IN :pages AND withdrawn IS NULL
                   UNION ALL
                   SELECT source, predicate, syntax, arg1, arg2 FROM hidden_claims
                   WHERE source IN :pages) AS c
               LEFT JOIN terms AS a ON a.id = c.arg1 LEFT JOIN terms AS b ON b.id = c.arg2
               ORDER BY c.source""",
            pages=[page for (page,) in pages[start : start + _PAGES_AT_ONCE]],
        )
        subjects = [
            (source, subject_of(Extraction("", [_claim(row, predicates) for row in said])).dumps())
            for source, said in groupby(rows, key=lambda row: row[0])
        ]
        await db.execute(
            "UPDATE urls SET subject = s.subject FROM :subjects AS s WHERE urls.id = s.id",
            subjects=Batch("id int, subject text", subjects),
        )


def _claim(row: Row, predicates: dict[int, Predicate]) -> Claim:
    _, predicate, syntax, *texts = row
    args = tuple(Term(Kind.KEY, text) for text in texts if text is not None)
    return Claim(predicates[predicate], args, "", "", _SYNTAXES_OF_FORMAT_2[syntax])
