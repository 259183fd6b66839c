"""Follows what any crawler of a fleet may change for all of them: the library and the seeds."""

from dataclasses import dataclass
from typing import NamedTuple

from expose.config.settings import Settings
from expose.crawl.fetch.addresses import Guard
from expose.crawl.fetch.fetcher import Fetcher
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.preparation import read_scope, readmit
from expose.crawl.frontier.scope import Scope
from expose.crawl.plan import Plan
from expose.crawl.write_buffer import WriteBuffer
from expose.model.formats.urls import host_of
from expose.store.claims import library
from expose.store.db import meta
from expose.store.db.sql import Writer
from expose.store.frontier import outside_links, revisits


class Update(NamedTuple):
    facts: dict[str, str]  # the `meta` table
    given: set[str] | None  # the vocabularies that the user loaded, if the library has changed
    scope: Scope | None  # the new one, if the seeds have changed
    readmitted: set[str]  # the names of the hosts whose excluded URLs were looked at again
    woken: set[int]  # the hosts that got work by that

    @property
    def is_library_new(self) -> bool:
        return self.given is not None


@dataclass
class SharedState:
    settings: Settings
    plan: Plan
    discovery: Discovery
    ontologies: OntologyFetcher
    fetcher: Fetcher
    buffer: WriteBuffer

    def __post_init__(self) -> None:
        self._facts: dict[str, str] = {}
        self._starts: set[str] | None = None
        # A host that comes into scope has its excluded URLs queued. That must wait until the
        # outcomes which excluded them are stored, which is when the buffer has written this many.
        self._new_hosts: set[str] = set()
        self._stored_at: int | None = None

    @property
    def has_pending_urls(self) -> bool:
        return bool(self._new_hosts)

    async def read(self, db: Writer) -> Update:
        """Inside a transaction; give the result to `apply` once that has committed."""
        facts = await meta.read(db)
        changed = {name for name in facts if facts[name] != self._facts.get(name)}
        given = await library.given_vocabularies(db) if "library" in changed else None
        scope = await read_scope(db, self.settings, self.plan) if "seeds" in changed else None
        if self._stored_at is None:  # a round after the change, they have all reached the buffer
            self._stored_at = self.buffer.received
        if not self._new_hosts or self.buffer.written < self._stored_at:
            return Update(facts, given, scope, set(), set())
        await db.lock("frontier")
        jobs = await revisits.excluded_on(db, list(self._new_hosts))
        woken = await readmit(db, self.discovery.scope, jobs)
        allow = self.settings.scope.allow
        woken |= await outside_links.follow(db, allow, self.discovery.scope.may_cover)
        return Update(facts, given, scope, set(self._new_hosts), woken)

    def apply(self, update: Update) -> None:
        self._new_hosts -= update.readmitted
        if update.given is not None:
            self.ontologies.given = update.given
        if scope := update.scope:
            if self._starts is not None and self.plan.saved is None:
                self._new_hosts |= set(map(host_of, scope.starts - self._starts))
                self._stored_at = None
                self.discovery.forget()  # it passes over the links that were outside the scope
            self._starts = set(scope.starts)
            self.discovery.scope = scope
            written = {*scope.seeds, *self.settings.ontologies.mirrors.values()}
            self.fetcher.guard = Guard(self.settings.fetch.allow_private, written)
        if update.facts["erased"] != self._facts.get("erased"):  # `forget` has deleted some URLs
            self.discovery.forget()
            self.ontologies.forget()
        self._facts = update.facts
