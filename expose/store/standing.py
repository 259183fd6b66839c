"""What each standing query last answered, and the notices that wait for their webhooks."""

import json
from typing import Any

from expose.model.digest import digest
from expose.store import meta
from expose.store.sql import Batch, Row, Writer

Answer = dict[str, Any]


async def replace_answers(
    db: Writer, query: str, answers: list[Answer], revision: int
) -> tuple[list[Answer], list[Answer]]:
    """Gives the new and the lost ones. Answers from before those that are stored are ignored."""
    await db.lock(f"standing {query}")
    if int((await meta.read(db)).get(f"standing {query}", 0)) > revision:
        return [], []
    await meta.write(db, f"standing {query}", revision)
    now = {digest(text): text for text in (json.dumps(a, sort_keys=True) for a in answers)}
    before = await db.mapping(
        "SELECT digest, answer FROM standing_answers WHERE query = :q", q=query
    )
    new = [(query, key, text) for key, text in now.items() if key not in before]
    lost = [key for key in before if key not in now]
    await db.execute(
        "DELETE FROM standing_answers WHERE query = :q AND digest IN :lost", q=query, lost=lost
    )
    await db.insert("standing_answers", Batch("query text, digest int, answer text", new))
    return [json.loads(row[2]) for row in new], [json.loads(before[key]) for key in lost]


async def post(db: Writer, query: str, notice: dict[str, Any]) -> None:
    await db.insert("outbox", Batch("query text, payload text", [(query, json.dumps(notice))]))


async def oldest_notice(db: Writer, query: str) -> Row | None:
    rows = await db.rows(
        "SELECT id, payload FROM outbox WHERE query = :query ORDER BY id LIMIT 1", query=query
    )
    return rows[0] if rows else None


async def delivered(db: Writer, notice: int) -> None:
    await db.execute("DELETE FROM outbox WHERE id = :id", id=notice)
