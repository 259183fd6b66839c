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
from typing import NamedTuple, Self

from expose.classify.catalog import catalog_for
from expose.config.fields import split_login
from expose.config.settings import Settings, StandingQuery
from expose.crawl.fetch.addresses import ANYWHERE, Guard
from expose.crawl.fetch.connection import Connection
from expose.crawl.fetch.fetcher import STATUS_ONLY, Fetcher
from expose.crawl.fetch.routes import basic_login
from expose.model.errors import ExposeError, QueryError
from expose.model.formats.units import write_time
from expose.model.formats.urls import origin_of
from expose.query.answers.question import ask, view_for
from expose.store import standing
from expose.store.database import open_reader
from expose.store.db import meta
from expose.store.db.retries import transact
from expose.store.db.sql import Reader, Writer
from expose.store.reports import lookups
from expose.store.standing import Answer

log = logging.getLogger("expose")

_TIMEOUT = 300  # seconds for one query
_ANSWERS_PER_NOTICE = 1_000
_ANSWERS_LOGGED = 100


class _Result(NamedTuple):
    revision: int
    answers: list[Answer]
    earlier: list[Answer] | None  # what to compare them with, if not the stored answers


class StandingQueries:
    def __init__(self, settings: Settings, db: Writer) -> None:
        self._settings = settings
        self._db = db
        self._catalog = catalog_for(settings)
        self._reader: Reader | None = None
        # A webhook may be at any address, since the user wrote it and no redirect is followed.
        self._fetcher = Fetcher(settings, Guard(ANYWHERE, ()))
        self._asked_at: tuple[str, str] | None = None
        self._not_before = 0.0
        self._errors: dict[str, str] = {}
        self._retries: dict[str, tuple[int, float]] = defaultdict(lambda: (0, 0.0))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._reader:
            self._reader.close()

    async def catch_up(self, *, at_once: bool) -> None:
        """Ask again after a change. Unless `at_once`, this takes at most a fifth of the time."""
        facts = await transact(self._db, meta.read)
        version, started = (facts["revision"], facts["library"]), time.monotonic()
        if version != self._asked_at and (at_once or started > self._not_before):
            # A query that failed for a temporary cause is asked again, even if nothing changes.
            if all([await self._ask(query) for query in self._settings.standing]):
                self._asked_at = version
            self._not_before = time.monotonic() + 4 * (time.monotonic() - started)

    async def deliver(self) -> None:
        for query in self._settings.standing:
            if query.webhook and time.monotonic() > self._retries[query.name][1]:
                await self._deliver(query.name, query.webhook)

    async def warn_of_strays(self) -> None:
        """Notices wait under their query's name, so those of a renamed one go nowhere."""
        named = {query.name for query in self._settings.standing if query.webhook}
        for name, count in (await transact(self._db, standing.waiting)).items():
            if name not in named:
                message = 'no standing query with a webhook is named "%s"; notices that wait: %d'
                log.warning(message, name, count)

    async def _ask(self, query: StandingQuery) -> bool:
        work = asyncio.ensure_future(asyncio.to_thread(self._answers, query))
        try:
            result = await asyncio.shield(work)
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
        changes = await transact(self._db, partial(_store, query, result))
        for change, rows in zip(("new", "lost"), changes, strict=True):
            for row in rows[:_ANSWERS_LOGGED]:
                fields = {"query": query.name, "change": change, "answer": row}
                text = json.dumps(row, ensure_ascii=False)
                log.info("%s: %s answer %s", query.name, change, text, extra={"fields": fields})
            if len(rows) > _ANSWERS_LOGGED:
                log.info("%s: %d more %s answers", query.name, len(rows) - _ANSWERS_LOGGED, change)
        return True

    def _answers(self, query: StandingQuery) -> _Result:
        reader = self._reader = self._reader or open_reader(self._settings.repository)
        question, earlier = query.question(), None
        with reader.snapshot(_TIMEOUT):
            # After an upgrade, the stored answers are no measure of what the sites have changed.
            # The question is asked of the claims that stood then, as they are read today.
            if (asked := standing.asked_before_upgrade(reader, query.name)) is not None:
                view = view_for(question)._replace(as_of=asked, upgraded=True)
                earlier = list(ask(reader, self._catalog, question, view, advise=False).as_json())
            answers = list(ask(reader, self._catalog, question, advise=False).as_json())
            return _Result(lookups.version(reader).revision, answers, earlier)

    async def _deliver(self, name: str, webhook: str) -> None:
        url, headers = _request_to(webhook)
        if await transact(self._db, partial(standing.is_paused, webhook=url)):
            return
        connection = Connection(self._fetcher, origin_of(url))
        try:
            while notice := await transact(self._db, partial(standing.oldest_notice, query=name)):
                body = notice[1].encode()
                response = await connection.request(url, headers, body, excerpt=STATUS_ONLY)
                if not 200 <= response.status < 300:
                    failures = self._retries[name][0]
                    self._retries[name] = failures + 1, time.monotonic() + min(2**failures, 300)
                    if seconds := response.retry_after:
                        await transact(
                            self._db, partial(standing.pause_webhook, webhook=url, seconds=seconds)
                        )
                    reason = response.trouble.message  # not the URL, which is often a secret
                    log.warning('the webhook of "%s" will be tried again: %s', name, reason)
                    return
                self._retries[name] = 0, 0.0
                await transact(self._db, partial(standing.delivered, notice=notice))
        finally:
            await connection.close()


def _request_to(webhook: str) -> tuple[str, dict[str, str]]:
    """The URL and the headers. A `user:password@` becomes Basic authentication (RFC 7617)."""
    scheme, login, rest = split_login(webhook)
    headers = {"Content-Type": "application/json"}
    if login:
        headers["Authorization"] = basic_login(login)
    return scheme + rest, headers


async def _store(
    query: StandingQuery, result: _Result, db: Writer
) -> tuple[list[Answer], list[Answer]]:
    new, lost = await standing.replace_answers(
        db, query.name, result.answers, result.revision, result.earlier
    )
    for start in range(0, max(len(new), len(lost)) if query.webhook else 0, _ANSWERS_PER_NOTICE):
        part = slice(start, start + _ANSWERS_PER_NOTICE)
        notice = {"id": str(uuid.uuid4()), "query": query.name, "at": write_time(db.now())}
        await standing.post(db, query.name, {**notice, "new": new[part], "lost": lost[part]})
    return new, lost
