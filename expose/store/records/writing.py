"""Store pages' records. Only those that differ from the stored ones are written."""

from collections import defaultdict
from collections.abc import Mapping

from expose.model.digest import digest
from expose.page.changes import Version
from expose.store.db.sql import Batch, Writer
from expose.store.records.changes import Revisions
from expose.store.records.rows import RecordRows, version_from

CELL_COLUMNS = "source int, field int, place int, key real, text text"


async def save_records(db: Writer, records: Mapping[int, RecordRows | None]) -> Revisions:
    """By source; None for a page that has no record. The terms of its claims must be stored."""
    if not records:
        return {}
    sql = "SELECT source, digest FROM page_records WHERE source IN :sources"
    stored = await db.mapping(sql, sources=list(records))
    new = {s: rows for s, rows in records.items() if rows and rows.digest != stored.get(s)}
    old = await _take_out(db, [s for s in stored if s in new or records[s] is None])
    if new:
        await _add(db, new)
    return {s: (old.get(s), r and r.version()) for s, r in records.items() if s in old or s in new}


async def _add(db: Writer, new: Mapping[int, RecordRows]) -> None:
    sql = "SELECT digest, id FROM terms WHERE digest IN :digests"
    terms = await db.mapping(sql, digests=[rows.thing for rows in new.values()])
    await db.append(
        "page_records",
        Batch(
            "source int, thing int, category text, digest int, record text, offers text",
            [(s, terms[r.thing], r.category, r.digest, r.record, r.offers) for s, r in new.items()],
        ),
    )
    used = {(rows.categories, cell[0]) for rows in new.values() for cell in rows.cells}
    fields = {digest(repr(each)): each for each in used}
    # The rows are sorted, so that two workers which add the same fields cannot deadlock.
    await db.insert(
        "fields",
        Batch(
            "digest int, categories text, name text, scale text, unit text",
            sorted((key, categories, *kind) for key, (categories, kind) in fields.items()),
        ),
    )
    found = await db.rows("SELECT digest, id FROM fields WHERE digest IN :d", d=list(fields))
    ids = {fields[key]: number for key, number in found}
    cells = [
        (source, ids[rows.categories, kind], place, key, text)
        for source, rows in new.items()
        for kind, place, key, text in rows.cells
    ]
    await db.append("cells", Batch(CELL_COLUMNS, cells))


async def _take_out(db: Writer, sources: list[int]) -> dict[int, Version]:
    """Delete these records, and give them as they were."""
    if not sources:
        return {}
    categories, cells = {}, defaultdict(list)
    for source, classes, *cell in await db.rows(
        """SELECT c.source, f.categories, f.name, f.scale, f.unit, c.text
           FROM cells AS c CROSS JOIN fields AS f WHERE c.source IN :sources AND f.id = c.field
           ORDER BY c.place""",
        sources=sources,
    ):
        categories[source] = classes
        cells[source].append(tuple(cell))
    await db.execute("DELETE FROM cells WHERE source IN :sources", sources=sources)
    rows = await db.rows(
        "DELETE FROM page_records WHERE source IN :sources RETURNING source, offers, record",
        sources=sources,
    )
    return {s: version_from(categories.get(s, ""), cells[s], *texts) for s, *texts in rows}
