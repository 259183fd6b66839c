"""Running counts of claims by host, syntax and category, so that `status` need not read them all.

Whatever adds, withdraws or erases claims takes them out of the counts before it changes them, and
puts them in afterwards.
"""

from expose.store.db.sql import Writer


async def add(db: Writer, where: str, **params: object) -> None:
    """Count the claims `c` that pass the test. Filled statements are none."""
    await _change(db, "+", where, params)


async def remove(db: Writer, where: str, **params: object) -> None:
    await _change(db, "-", where, params)


async def _change(db: Writer, sign: str, where: str, params: dict[str, object]) -> None:
    await db.execute(
        f"""INSERT INTO claim_counts
            SELECT u.host, c.syntax, CASE WHEN c.arg2 IS NULL THEN c.predicate ELSE 0 END,
                   {sign}count(*), {sign}count(c.withdrawn)
            FROM claims AS c CROSS JOIN urls AS u
            WHERE {where} AND c.origin IS NULL AND u.id = c.source
            GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
            ON CONFLICT (host, syntax, category) DO UPDATE
            SET stored = claim_counts.stored + excluded.stored,
                withdrawn = claim_counts.withdrawn + excluded.withdrawn""",
        **params,
    )
