"""Direct access (Heflin, Hendler and Luke, section 4.3): fetch only what one question leads to.

It goes in rounds. Each finds the pages that the answers so far lead to, puts those that are not
fresh at the front of the frontier, and has them visited: by the crawler that is running, or else by
one of its own that takes nothing else. Their links are queued as usual, for a later crawl.
"""

import asyncio
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path

from expose.config.settings import Settings
from expose.crawl.frontier.preparation import prepare, read_scope
from expose.crawl.frontier.scope import Scope
from expose.crawl.plan import Plan
from expose.crawl.runner import Runner
from expose.model.errors import UsageError
from expose.model.formats.urls import fetchable
from expose.model.limits import REDIRECTS
from expose.model.options import DirectQuestion
from expose.model.prefixes import PREFIXES
from expose.query.answers.partial import keys_to_follow
from expose.query.answers.question import view_for
from expose.reason.leads import MOST_BODIES, written_keys
from expose.store.claims.catalog import Catalog
from expose.store.database import CrawlerRunningError, is_postgres, open_reader, open_writer
from expose.store.db.blocking import run_blocking
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import seeds, urgent
from expose.store.frontier.jobs import Candidate, Job

_NO_START = "--fetch has nowhere to start: name a page as a key in the query, or set `seeds`"
_VOCABULARIES = tuple(PREFIXES.values())  # a key such as schema.InStock is a term, not a page
_ANSWERED = ("done", "ingested", "redirected")
_PATIENCE = 60  # seconds for which another crawler may visit none of the pages
_PATIENCE_FOR_ONTOLOGIES = 10
_POLL = 0.2
_NAMED = 3  # pages, in one note


@dataclass(slots=True)
class Report:
    fetched: list[str] = field(default_factory=list)  # in order, less redirects and ontologies
    fresh: int = 0
    notes: list[str] = field(default_factory=list)  # why answers may be missing

    @property
    def summary(self) -> str:
        fresh = f"; {self.fresh:,} more {'was' if self.fresh == 1 else 'were'} fresh"
        return f"fetched {_pages(len(self.fetched))}{fresh if self.fresh else ''}"


def fetch_for(settings: Settings, catalog: Catalog, question: DirectQuestion) -> Report:
    keys = _addresses(written_keys(question.text))
    is_new = not (is_postgres(settings.repository) or Path(settings.repository).exists())
    if is_new and not (keys or settings.seeds):  # fail before an empty repository is made
        raise UsageError(_NO_START)

    async def work() -> Report:
        async with open_writer(settings.repository) as db:
            return await _DirectAccess(db, settings, catalog, question, keys).run()

    return run_blocking(work())


class _DirectAccess:
    """A *lead* is an address that the question leads to. Its *page* is where that redirects."""

    def __init__(
        self,
        db: Writer,
        settings: Settings,
        catalog: Catalog,
        question: DirectQuestion,
        keys: list[str],
    ) -> None:
        self._db, self._settings, self._catalog = db, settings, catalog
        self._question, self._keys = question, keys
        self._trust = view_for(question).trust
        self._most = question.fetch or 0
        self._deadline = time.monotonic() + (question.seconds or inf)
        self._plan = Plan(is_direct=True)
        self._seeds: list[str] = []
        self._depth = 1  # of a page that no link has led to: one more than the deepest so far
        self._asked: dict[str, list[str]] = {}  # the URLs that were queued for each lead
        self._queued: set[str] = set()
        self._missed: dict[str, str] = {}  # why, by lead
        self._fresh: set[str] = set()
        self._report = Report()

    async def run(self) -> Report:
        await transact(self._db, self._begin)
        is_late = False
        while True:
            due = await self._due_pages()
            new = [lead for lead in due if lead not in self._asked]
            room = self._most - len(self._asked)
            chosen = {lead: due[lead] for lead in [*self._asked, *new[:room]] if lead in due}
            if is_late or not chosen:
                break
            for lead, page in chosen.items():
                self._asked.setdefault(lead, []).append(page.url)
            is_late = not await self._visit(list(chosen.values()))
        return self._finish(list(due), is_late=is_late)

    async def _begin(self, db: Writer) -> None:
        stored = sorted({step.seed for step in await seeds.trails(db)})
        self._seeds = list(self._settings.seeds) or stored
        if not (self._seeds or self._settings.scope.allow):
            # With no scope to go by, the keys stand for seeds, but only while this lasts.
            self._plan = Plan(tuple(self._keys), is_direct=True)
        if not await urgent.is_any_crawler_running(db):
            await urgent.withdraw(db)  # those of a query that was killed
            if self._seeds:
                await prepare(db, self._settings, Plan())

    async def _due_pages(self) -> dict[str, Candidate]:
        """By lead, most needed first. Seeds come last if the query has keys to start from."""
        with open_reader(self._settings.repository) as reader:
            keys, is_whole = keys_to_follow(reader, self._catalog, self._question)
        if not is_whole:
            self._report.notes.append(f"only the first {MOST_BODIES} rules were followed to pages")
        starts = self._keys or self._seeds
        leads = list(dict.fromkeys([*starts, *_addresses(keys), *self._asked]))
        due = await transact(self._db, partial(self._judge, leads=leads))
        return due or await transact(self._db, partial(self._judge, leads=self._seeds))

    async def _judge(self, db: Writer, leads: list[str]) -> dict[str, Candidate]:
        scope = await read_scope(db, self._settings, self._plan)
        due: dict[str, Candidate] = {}
        trails = {lead: [lead] for lead in leads if self._trust.admits(lead)}
        while trails:
            known = await urgent.find(db, [trail[-1] for trail in trails.values()])
            going_on = {}
            for lead, trail in trails.items():
                job, original = known.get(trail[-1], (None, None))
                if page := self._page_if_due(lead, trail[-1], job, scope):
                    due[lead] = page
                elif job and job.lane is None and (further := job.target or original):
                    if further not in trail and len(trail) <= REDIRECTS.most:
                        going_on[lead] = [*trail, further]
                    else:
                        self._missed[lead] = "its redirects lead to no page"
            trails = going_on
        first = {due[lead].url: lead for lead in reversed(leads) if lead in due}
        return {lead: due[lead] for lead in leads if lead in due and first[due[lead].url] == lead}

    def _page_if_due(self, lead: str, url: str, job: Job | None, scope: Scope) -> Candidate | None:
        """None if it is fresh, or cannot be had. Then the reason is kept."""
        page = Candidate(url, cost=self._depth * self._settings.cost.link, depth=self._depth)
        if job:
            page = page._replace(cost=job.cost, depth=job.depth)
        self._missed.pop(lead, None)
        reason = scope.page_refusal(page)
        if job is None:
            is_due = True
        elif url in self._queued:  # a redirect may lead back to it, with the cookie that it wanted
            is_back = job.state == "redirected" and job.lane is not None
            is_due = is_back and len(self._asked.get(lead, ())) <= REDIRECTS.most
        else:
            is_overdue = job.due is not None and job.due <= self._db.now()
            is_due = (
                job.lane is not None or is_overdue or (job.state == "excluded" and not job.trap)
            )
        if is_due and not reason:
            return page
        if is_due or not job or job.lane is not None or job.state not in _ANSWERED:
            self._missed[lead] = reason or (job and job.reason) or "its host must wait"
        elif job.state != "redirected" and url not in self._queued and lead not in self._asked:
            self._fresh.add(url)
        return None

    async def _visit(self, pages: list[Candidate]) -> bool:
        """Says whether that was done in time."""
        addresses = [page.url for page in pages]
        self._queued.update(addresses)
        self._depth = 1 + max(page.depth for page in pages)
        try:
            await transact(self._db, partial(urgent.add, pages=pages))
            return await self._have_visited(addresses) and time.monotonic() < self._deadline
        finally:
            await transact(self._db, partial(urgent.withdraw, addresses=addresses))

    async def _have_visited(self, addresses: list[str]) -> bool:
        left, since = len(addresses), time.monotonic()
        while time.monotonic() < self._deadline:
            with suppress(CrawlerRunningError):  # then the pages are left to it, while it lasts
                await self._crawl()
                return True
            await asyncio.sleep(_POLL)
            before = left
            left = await transact(self._db, partial(urgent.count_left, addresses=addresses))
            since = time.monotonic() if left < before else since
            if time.monotonic() - since > (_PATIENCE if left else _PATIENCE_FOR_ONTOLOGIES):
                return not left
            if not (left or await transact(self._db, urgent.are_definitions_pending)):
                return True
        return False

    async def _crawl(self) -> None:
        runner = Runner(self._settings, self._plan)
        seconds = min(self._deadline - time.monotonic(), 86_400)
        timer = asyncio.get_running_loop().call_later(seconds, runner.stop)
        try:
            await runner.run()
        finally:
            timer.cancel()

    def _finish(self, due: list[str], *, is_late: bool) -> Report:
        report = self._report
        report.fetched = [lead for lead in self._asked if lead not in self._missed]
        report.fresh = len(self._fresh)
        if due or is_late:
            cause = "the time ran out" if is_late else f"--fetch {self._most} cut it short"
            more = f", with {_pages(len(due))} to go, such as {due[0]}" if due else ""
            report.notes.append(f"{cause}{more}; ask again to go on from there")
        for lead, reason in [*self._missed.items()][:_NAMED]:
            report.notes.append(f"{lead} was not read: {reason}")
        if len(self._missed) > _NAMED:
            report.notes.append(f"{len(self._missed) - _NAMED:,} more could not be read")
        if not (self._asked or self._fresh or self._missed or due):
            report.notes.append(_NO_START)
        report.notes = list(dict.fromkeys(report.notes))
        return report


def _addresses(keys: Iterable[str]) -> list[str]:
    urls = (fetchable(key) for key in keys if not key.startswith(_VOCABULARIES))
    return list(dict.fromkeys(filter(None, urls)))


def _pages(count: int) -> str:
    return f"{count:,} page{'s' * (count != 1)}"
