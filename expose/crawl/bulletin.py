"""Follows what any crawler changes about the repository as a whole: the library and the seeds."""

from typing import NamedTuple

from expose.crawl.addresses import Guard
from expose.crawl.plan import Plan
from expose.crawl.preparation import read_scope, readmit
from expose.crawl.scope import Scope
from expose.crawl.visitor import Shared
from expose.model.urls import host_of
from expose.store import library, meta, revisits
from expose.store.sql import Writer


class News(NamedTuple):
    facts: dict[str, str]
    given: set[str] | None  # the vocabularies that the user loaded, if the library has changed
    scope: Scope | None  # if the seeds have
    readmitted: set[str]  # host names
    woken: set[int]

    @property
    def has_library(self) -> bool:
        return self.given is not None


class Bulletin:
    def __init__(self, shared: Shared, plan: Plan) -> None:
        self._shared = shared
        self._plan = plan
        self._facts: dict[str, str] = {}
        self._starts: set[str] | None = None
        # Hosts that have come into scope. Their URLs are let in once all that this crawler kept out
        # under the old scope is stored, which is when the ledger has written this many outcomes.
        self._joined: set[str] = set()
        self._stored_at = 0

    @property
    def is_pending(self) -> bool:
        return bool(self._joined)

    async def read(self, db: Writer) -> News:
        """Inside a transaction; give the result to `take_in` once that has committed."""
        shared, facts = self._shared, await meta.read(db)
        changed = {name for name in facts if facts[name] != self._facts.get(name)}
        given = await library.given_vocabularies(db) if "library" in changed else None
        scope = await read_scope(db, shared.settings, self._plan) if "seeds" in changed else None
        if not self._joined or shared.ledger.written < self._stored_at:
            return News(facts, given, scope, set(), set())
        await db.lock("frontier")
        jobs = await revisits.excluded_on(db, list(self._joined))
        woken = await readmit(db, shared.discovery.scope, jobs)
        return News(facts, given, scope, set(self._joined), woken)

    def take_in(self, news: News) -> None:
        shared, settings = self._shared, self._shared.settings
        self._joined -= news.readmitted
        if news.given is not None:
            shared.ontologies.given = news.given
        if scope := news.scope:
            if self._starts is not None and self._plan.saved is None:
                self._joined |= set(map(host_of, scope.starts - self._starts))
                self._stored_at = shared.ledger.written + len(shared.ledger.outcomes)
            self._starts = set(scope.starts)
            shared.discovery.scope = scope
            written = {*scope.seeds, *settings.ontologies.mirrors.values()}
            shared.fetcher.guard = Guard(settings.fetch.allow_private, written)
        if news.facts["erased"] != self._facts.get("erased"):
            shared.discovery.forget()
            shared.ontologies.forget()
        self._facts = news.facts
