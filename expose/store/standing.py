"""How far each standing query has got, and the notices that wait to be delivered."""

import json
import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from expose.model.digest import digest
from expose.model.terms import Plain
from expose.store.db import meta
from expose.store.db.sql import Batch, RepositoryReader, Writer
from expose.store.records import changes

Answer = dict[str, Any]

WEBHOOK = 0


class Recipient(NamedTuple):
    query: str
    number: int  # WEBHOOK; or from 1, the place of an address in the query's `notify`


class Notice(NamedTuple):
    id: int
    payload: str  # JSON


async def start_following(db: Writer, queries: list[str]) -> None:
    """A new query on changes starts from now, and does not go through the whole log."""
    last = str(await changes.last_cursor(db))
    await db.insert(
        "meta", Batch("name text, value text", [(f"cursor {q}", last) for q in queries])
    )


def cursor_of(reader: RepositoryReader, query: str) -> int:
    return int(reader.value("SELECT value FROM meta WHERE name = :name", name=f"cursor {query}"))


async def least_cursor(db: Writer, queries: list[str]) -> int | None:
    facts = await meta.read(db)
    return min((int(facts[f"cursor {query}"]) for query in queries), default=None)


async def move_cursor(db: Writer, query: str, old: int, new: int, revision: int) -> bool:
    """False if another worker has moved it, or something has been forgotten since the revision."""
    facts = await _locked_facts(db, query)
    if int(facts[f"cursor {query}"]) != old or int(facts["erased"]) > revision:
        return False
    await meta.write(db, f"cursor {query}", new)
    return True


async def _locked_facts(db: Writer, query: str) -> dict[str, str]:
    """Until the commit, no other worker can store this query's news, and nothing is erased."""
    await db.lock(f"standing {query}")
    await db.lock("erasure", shared=True)
    return await meta.read(db)


def asked_before_upgrade(reader: RepositoryReader, query: str) -> int | None:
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
    facts = await _locked_facts(db, query)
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


async def erase(db: Writer, values: Collection[Plain], sources: Collection[str]) -> None:
    """Erase the answers that have any of these values, and the notices of these pages' changes."""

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
        if "changes" in notice:
            rest = {"changes": [row for row in notice["changes"] if row["source"] not in sources]}
        else:
            rest = {kind: list(filter(is_kept, notice[kind])) for kind in ("new", "lost")}
        if not any(rest.values()):
            await db.execute("DELETE FROM outbox WHERE id = :id", id=number)
        elif notice | rest != notice:
            sql = "UPDATE outbox SET payload = :payload WHERE id = :id"
            await db.execute(sql, id=number, payload=json.dumps(notice | rest))


async def post(db: Writer, to: Recipient, notice: Mapping[str, Any]) -> None:
    row = *to, json.dumps(notice)
    await db.insert("outbox", Batch("query text, recipient int, payload text", [row]))


async def oldest(db: Writer, to: Recipient, most: int) -> list[Notice]:
    rows = await db.rows(
        f"""SELECT id, payload FROM outbox WHERE query = :query AND recipient = :number
            ORDER BY id LIMIT {most:d}""",
        **to._asdict(),
    )
    return list(map(Notice._make, rows))


async def delivered(db: Writer, notices: list[Notice]) -> None:
    """Delete them by id and payload, because SQLite reuses the id of a deleted row."""
    await db.execute(
        "DELETE FROM outbox WHERE id IN :ids AND (id, payload) IN :sent",
        ids=[notice.id for notice in notices],
        sent=Batch("id int, payload text", notices),
    )


async def waiting(db: Writer) -> dict[Recipient, int]:
    """How many notices each has."""
    rows = await db.rows("SELECT query, recipient, count(*) FROM outbox GROUP BY query, recipient")
    return {Recipient(query, number): count for query, number, count in rows}


async def is_paused(db: Writer, webhook: str) -> bool:
    return int((await meta.read(db)).get(f"webhook {digest(webhook)}", 0)) > db.now()


async def pause_webhook(db: Writer, webhook: str, seconds: float) -> None:
    """The pause is stored, so that it holds for later runs, and for the whole fleet."""
    await meta.write(db, f"webhook {digest(webhook)}", db.now() + math.ceil(seconds * 1000))
