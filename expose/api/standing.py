"""Standing queries (Heflin, Hendler and Luke 2001, section 4.3.1).

A notice is stored in the transaction that stores the answers it is about, and removed only once
its webhook has accepted it. So each is delivered at least once, in order, across restarts.
"""

import asyncio
import json
import logging
import time
import uuid
from collections import defaultdict
from functools import partial
from typing import Self

from expose.api.query import Question, ask
from expose.config.settings import Settings, StandingQuery
from expose.crawl.addresses import ANYWHERE, Guard
from expose.crawl.fetcher import Connection, Fetcher
from expose.crawl.ledger import Ledger
from expose.model.errors import ExposeError, QueryError
from expose.model.units import write_time
from expose.model.urls import origin_of
from expose.store import meta, standing
from expose.store.catalog import Catalog
from expose.store.database import open_reader
from expose.store.sql import Reader, Writer
from expose.store.standing import Answer

log = logging.getLogger("expose")

_TIMEOUT = 300  # seconds for one query
_ANSWERS_A_NOTICE = 1_000
_ANSWERS_LOGGED = 100


def question_of(query: StandingQuery) -> Question:
    flags = query.model_dump(exclude={"name", "query", "webhook"})
    return Question(query.query, timeout=_TIMEOUT, **flags)


class StandingQueries:
    def __init__(self, settings: Settings, ledger: Ledger) -> None:
        self._settings = settings
        self._ledger = ledger
        self._catalog = Catalog()
        self._reader: Reader | None = None
        # The user wrote these addresses, and a redirect is not followed, so no page has a say.
        self._fetcher = Fetcher(settings, Guard(ANYWHERE, ()))
        self._asked_at: tuple[str, str] | None = None
        self._rest_until = 0.0
        self._errors: dict[str, str] = {}
        self._retries: dict[str, tuple[int, float]] = defaultdict(lambda: (0, 0.0))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._reader:
            self._reader.close()

    async def catch_up(self, *, at_once: bool) -> None:
        facts = await self._ledger.transact(meta.read)
        version, started = (facts["revision"], facts["library"]), time.monotonic()
        if version != self._asked_at and (at_once or started > self._rest_until):
            # One that failed for a passing cause is asked again, even if nothing changes.
            if all([await self._ask(query) for query in self._settings.standing]):
                self._asked_at = version
            self._rest_until = time.monotonic() + 4 * (time.monotonic() - started)
        for query in self._settings.standing:
            if query.webhook and time.monotonic() > self._retries[query.name][1]:
                await self._deliver(query.name, query.webhook)

    async def _ask(self, query: StandingQuery) -> bool:
        work = asyncio.ensure_future(asyncio.to_thread(self._answers, query))
        try:
            revision, answers = await asyncio.shield(work)
        except asyncio.CancelledError:
            if self._reader:
                self._reader.interrupt()
            await asyncio.gather(work, return_exceptions=True)
            raise
        except ExposeError as error:  # such as an ontology that has not arrived yet
            if self._errors.get(query.name) != str(error):
                log.warning('the standing query "%s" cannot be answered: %s', query.name, error)
            self._errors[query.name] = str(error)
            return isinstance(error, QueryError)
        self._errors.pop(query.name, None)
        changes = await self._ledger.transact(partial(_store, query, answers, revision))
        for change, rows in zip(("new", "lost"), changes, strict=True):
            for row in rows[:_ANSWERS_LOGGED]:
                fields = {"query": query.name, "change": change, "answer": row}
                text = json.dumps(row, ensure_ascii=False)
                log.info("%s: %s answer %s", query.name, change, text, extra={"fields": fields})
            if len(rows) > _ANSWERS_LOGGED:
                log.info("%s: %d more %s answers", query.name, len(rows) - _ANSWERS_LOGGED, change)
        return True

    def _answers(self, query: StandingQuery) -> tuple[int, list[Answer]]:
        reader = self._reader = self._reader or open_reader(self._settings.repository)
        with reader.snapshot(_TIMEOUT):
            revision = int(reader.value("SELECT value FROM meta WHERE name = 'revision'"))
            return revision, list(ask(reader, self._catalog, question_of(query)).as_json())

    async def _deliver(self, name: str, webhook: str) -> None:
        connection = Connection(self._fetcher, origin_of(webhook))
        try:
            while notice := await self._ledger.transact(
                partial(standing.oldest_notice, query=name)
            ):
                headers = {"Content-Type": "application/json"}
                response = await connection.request(webhook, headers, notice[1].encode())
                if not 200 <= response.status < 300:
                    failures = self._retries[name][0]
                    self._retries[name] = failures + 1, time.monotonic() + min(2**failures, 300)
                    reason = response.trouble.message  # not the URL, which is often a secret
                    log.warning('the webhook of "%s" will be tried again: %s', name, reason)
                    return
                self._retries[name] = 0, 0.0
                await self._ledger.transact(partial(standing.delivered, notice=notice[0]))
        finally:
            await connection.close()


async def _store(
    query: StandingQuery, answers: list[Answer], revision: int, db: Writer
) -> tuple[list[Answer], list[Answer]]:
    new, lost = await standing.replace_answers(db, query.name, answers, revision)
    for start in range(0, max(len(new), len(lost)) if query.webhook else 0, _ANSWERS_A_NOTICE):
        part = slice(start, start + _ANSWERS_A_NOTICE)
        notice = {"id": str(uuid.uuid4()), "query": query.name, "at": write_time(db.now())}
        await standing.post(db, query.name, {**notice, "new": new[part], "lost": lost[part]})
    return new, lost
