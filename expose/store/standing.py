"""What each standing query last answered, and the notices that wait for their webhooks."""

import json
import math
from collections.abc import Collection
from typing import Any

from expose.model.digest import digest
from expose.model.terms import Plain
from expose.store.db import meta
from expose.store.db.sql import Batch, Reader, Row, Writer

Answer = dict[str, Any]


def asked_before_upgrade(reader: Reader, query: str) -> int | None:
    """The revision of the stored answers, if an upgrade may have changed the answers since."""
    facts: dict[str, str] = dict(reader.rows("SELECT name, value FROM meta"))
    asked = facts.get(f"standing {query}")
    return int(asked) if asked and int(asked) < int(facts["upgraded"]) else None


async def replace_answers(
    db: Writer,
    query: str,
    answers: list[Answer],
    revision: int,
    earlier: list[Answer] | None = None,
) -> tuple[list[Answer], list[Answer]]:
    """Gives the new and the lost answers.

    They are new or lost beside the stored answers, unless `earlier` ones are given for that.
    Nothing changes if a later revision's are stored, or if something has been forgotten since.
    """
    await db.lock(f"standing {query}")
    await db.lock("erasure", shared=True)
    facts = await meta.read(db)
    if max(int(facts.get(f"standing {query}", 0)), int(facts["erased"])) > revision:
        return [], []
    await meta.write(db, f"standing {query}", revision)
    now = _by_digest(answers)
    before = await db.mapping(
        "SELECT digest, answer FROM standing_answers WHERE query = :q", q=query
    )
    new = [(query, key, text) for key, text in now.items() if key not in before]
    lost = [key for key in before if key not in now]
    await db.execute(
        "DELETE FROM standing_answers WHERE query = :q AND digest IN :lost", q=query, lost=lost
    )
    await db.insert("standing_answers", Batch("query text, digest int, answer text", new))
    if earlier is not None:
        before = _by_digest(earlier)
    return (
        [json.loads(text) for key, text in now.items() if key not in before],
        [json.loads(text) for key, text in before.items() if key not in now],
    )


def _by_digest(answers: list[Answer]) -> dict[int, str]:
    return {digest(text): text for text in (json.dumps(a, sort_keys=True) for a in answers)}


async def has_quotes(db: Writer) -> bool:
    """Whether any answer or notice is stored. No more can be until this transaction ends."""
    await db.lock("erasure")
    sql = "SELECT 1 FROM standing_answers UNION ALL SELECT 1 FROM outbox LIMIT 1"
    return bool(await db.value(sql))


async def erase(db: Writer, values: Collection[Plain]) -> None:
    """Take the answers that have any of these values out of the stored ones, and of the notices."""

    def is_kept(answer: Answer) -> bool:
        return not any(value in values for value in answer.values())

    stored = await db.rows("SELECT query, digest, answer FROM standing_answers")
    if erased := [(query, key) for query, key, text in stored if not is_kept(json.loads(text))]:
        await db.execute(
            "DELETE FROM standing_answers WHERE (query, digest) IN :erased",
            erased=Batch("query text, digest int", erased),
        )
    for number, payload in await db.rows("SELECT id, payload FROM outbox"):
        notice = json.loads(payload)
        rest = {change: list(filter(is_kept, notice[change])) for change in ("new", "lost")}
        if not any(rest.values()):
            await db.execute("DELETE FROM outbox WHERE id = :id", id=number)
        elif notice | rest != notice:
            sql = "UPDATE outbox SET payload = :payload WHERE id = :id"
            await db.execute(sql, id=number, payload=json.dumps(notice | rest))


async def post(db: Writer, query: str, notice: dict[str, Any]) -> None:
    await db.insert("outbox", Batch("query text, payload text", [(query, json.dumps(notice))]))


async def oldest_notice(db: Writer, query: str) -> Row | None:
    """Its id and payload."""
    rows = await db.rows(
        "SELECT id, payload FROM outbox WHERE query = :query ORDER BY id LIMIT 1", query=query
    )
    return rows[0] if rows else None


async def delivered(db: Writer, notice: Row) -> None:
    """Delete a notice by id and payload, because SQLite reuses the id of a deleted row."""
    await db.execute(
        "DELETE FROM outbox WHERE id = :id AND payload = :payload", id=notice[0], payload=notice[1]
    )


async def waiting(db: Writer) -> dict[str, int]:
    """How many notices each query has."""
    return await db.mapping("SELECT query, count(*) FROM outbox GROUP BY query")


async def is_paused(db: Writer, webhook: str) -> bool:
    return int((await meta.read(db)).get(f"webhook {digest(webhook)}", 0)) > db.now()


async def pause_webhook(db: Writer, webhook: str, seconds: float) -> None:
    """The pause is stored, so that it holds for later runs, and for the whole fleet."""
    await meta.write(db, f"webhook {digest(webhook)}", db.now() + math.ceil(seconds * 1000))
