"""The parts of migrations that SQL alone cannot do."""

from expose.model.terms import Kind, Term, magnitude
from expose.store.db import meta, word_index
from expose.store.db.sql import Batch, Writer


async def finish(db: Writer, migrations: list[int]) -> None:
    """Call it once the SQL of all these migrations has run."""
    if 2 in migrations:
        await _measure_durations(db)
        await word_index.rebuild(db)
    if 5 in migrations and 1 not in migrations:  # it is not new, and no changes were kept till now
        await meta.write(db, "changes since", db.now())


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
