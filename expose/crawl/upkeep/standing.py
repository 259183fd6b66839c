"""Standing queries (Heflin, Hendler and Luke 2001, section 4.3.1).

A notice is stored in the transaction that stores how far its query has got: the answers that it
had, or the cursor of the last change that it has seen. `delivery` sends the notices.
"""

import asyncio
import json
import logging
import time
import uuid
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

from expose.classify.catalog import catalog_for
from expose.config.settings import Settings, StandingQuery
from expose.crawl.upkeep.delivery import recipients
from expose.model.errors import ExposeError, QueryError
from expose.model.formats.units import write_time
from expose.query.answers.question import ask, view_for
from expose.query.changes.listing import RecordChanges
from expose.query.changes.wording import line
from expose.store import standing
from expose.store.database import open_reader
from expose.store.db import meta
from expose.store.db.retries import transact
from expose.store.db.sql import RepositoryReader, Writer
from expose.store.reports import lookups
from expose.store.standing import WEBHOOK, Answer

log = logging.getLogger("expose")

_TIMEOUT = 300  # seconds for one query
_ROWS_PER_NOTICE = 1_000
_ROWS_LOGGED = 100

_News = dict[str, list[Answer]]  # `new` and `lost` answers, or `changes`


class _Answers(NamedTuple):
    revision: int
    answers: list[Answer]
    earlier: list[Answer] | None  # what to compare them with, if not the stored answers


class _Changes(NamedTuple):
    revision: int
    after: int
    last: int  # the cursor up to which the log was read
    rows: list[Answer]  # each also has its `words`


class StandingQueries:
    def __init__(self, settings: Settings, db: Writer) -> None:
        self._settings = settings
        self._db = db
        self._catalog = catalog_for(settings)
        self._reader: RepositoryReader | None = None
        self._asked_at: tuple[str, str] | None = None
        self._not_before = 0.0
        self._errors: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._reader:
            self._reader.close()

    async def catch_up(self, *, at_once: bool) -> None:
        """Ask again after a change. Unless `at_once`, this takes at most a fifth of the time."""
        facts, started = await transact(self._db, meta.read), time.monotonic()
        version = facts["revision"], facts["library"]
        if version != self._asked_at and (at_once or started > self._not_before):
            # A query that failed for a temporary cause is asked again, even if nothing changes.
            if all([await self._ask(query) for query in self._settings.standing]):
                self._asked_at = version
            self._not_before = time.monotonic() + 4 * (time.monotonic() - started)

    async def _ask(self, query: StandingQuery) -> bool:
        work = asyncio.ensure_future(asyncio.to_thread(self._result, query))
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
        _log(query.name, await transact(self._db, partial(_store, query, result)))
        return True

    def _result(self, query: StandingQuery) -> _Answers | _Changes:
        reader = self._reader = self._reader or open_reader(self._settings.repository)
        with reader.snapshot(_TIMEOUT):
            return self._changes(reader, query) if query.changes else self._answers(reader, query)

    def _answers(self, reader: RepositoryReader, query: StandingQuery) -> _Answers:
        question, earlier = query.question(), None
        # After an upgrade, the stored answers are no measure of what the sites have changed.
        # The question is asked of the claims that stood then, as they are read today.
        if (asked := standing.asked_before_upgrade(reader, query.name)) is not None:
            view = view_for(question)._replace(as_of=asked, upgraded=True)
            earlier = list(ask(reader, self._catalog, question, view, advise=False).as_json())
        answers = list(ask(reader, self._catalog, question, advise=False).as_json())
        return _Answers(lookups.version(reader).revision, answers, earlier)

    def _changes(self, reader: RepositoryReader, query: StandingQuery) -> _Changes:
        after = standing.cursor_of(reader, query.name)
        found = RecordChanges(reader, self._catalog, replace(query.change_question(), after=after))
        if after < found.extent.pruned:
            log.warning('"%s" has missed changes that history.keep has erased', query.name)
        rows = [found.row(each) | {"words": line(each)} for each in found]
        return _Changes(lookups.version(reader).revision, after, found.extent.last, rows)


async def _store(query: StandingQuery, result: _Answers | _Changes, db: Writer) -> _News:
    news: _News
    if isinstance(result, _Changes):
        revision, after, last, rows = result
        is_ours = await standing.move_cursor(db, query.name, after, last, revision)
        news = {"changes": rows if is_ours else []}
    else:
        revision, answers, earlier = result
        new, lost = await standing.replace_answers(db, query.name, answers, revision, earlier)
        news = {"new": new, "lost": lost}
    for start in range(0, max(map(len, news.values())), _ROWS_PER_NOTICE):
        notice = {"id": str(uuid.uuid4()), "query": query.name, "at": write_time(db.now())}
        part = {kind: rows[start : start + _ROWS_PER_NOTICE] for kind, rows in news.items()}
        for to in recipients(query):
            if to.number == WEBHOOK and "changes" in part:
                await standing.post(db, to, notice | {"changes": list(map(_bare, part["changes"]))})
            else:
                await standing.post(db, to, notice | part)
    return news


def _bare(change: Answer) -> Answer:
    """As a program gets it: without the words that are for people."""
    return {name: value for name, value in change.items() if name != "words"}


def _log(query: str, news: _News) -> None:
    for kind, rows in news.items():
        for row in rows[:_ROWS_LOGGED]:
            if kind == "changes":
                text, fields = row["words"], _bare(row)
            else:
                text = f"{kind} answer {json.dumps(row, ensure_ascii=False)}"
                fields = {"change": kind, "answer": row}
            log.info("%s: %s", query, text, extra={"fields": {"query": query, **fields}})
        if len(rows) > _ROWS_LOGGED:
            what = kind if kind == "changes" else f"{kind} answers"
            log.info("%s: %d more %s", query, len(rows) - _ROWS_LOGGED, what)
