"""Follows what any crawler of a fleet may change for all of them: the library and the seeds."""

from dataclasses import dataclass
from typing import NamedTuple

from expose.config.settings import Settings
from expose.crawl.fetch.addresses import Guard
from expose.crawl.fetch.fetcher import Fetcher
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.preparation import let_in, read_scope
from expose.crawl.frontier.scope import Scope
from expose.crawl.plan import Plan
from expose.store.claims import library
from expose.store.db import meta
from expose.store.db.sql import Writer
from expose.store.frontier import outside_links


class Update(NamedTuple):
    facts: dict[str, str]  # the `meta` table
    given: set[str] | None  # the vocabularies that the user loaded, if the library has changed
    scope: Scope | None  # the new one, if the seeds have changed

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

    def __post_init__(self) -> None:
        self._facts: dict[str, str] = {}
        self._first_sites: set[str] | None = None
        self._new_sites: set[str] = set()  # those that seeds have brought into scope in this run

    async def read(self, db: Writer) -> Update:
        """Inside a transaction; give the result to `apply` once that has committed."""
        facts = await meta.read(db)
        changed = {name for name in facts if facts[name] != self._facts.get(name)}
        given = await library.given_vocabularies(db) if "library" in changed else None
        scope = await read_scope(db, self.settings, self.plan) if "seeds" in changed else None
        return Update(facts, given, scope)

    def apply(self, update: Update) -> None:
        if update.given is not None:
            self.ontologies.given = update.given
        if scope := update.scope:
            if self._first_sites is None:
                self._first_sites = set(scope.sites)
            self._new_sites = scope.sites - self._first_sites
            self.discovery.scope = scope
            written = {*scope.seeds, *self.settings.ontologies.mirrors.values()}
            self.fetcher.guard = Guard(self.settings.fetch.allow_private, written)
        if update.facts["erased"] != self._facts.get("erased"):  # `forget` has deleted some URLs
            self.discovery.forget()
            self.ontologies.forget()
        self._facts = update.facts

    async def follow_new_sites(self, db: Writer) -> set[int]:
        """Queue the stored links to those sites, with the frontier locked. Gives their hosts.

        It is called again and again, since a page that was read under the old scope may be stored
        at any time.
        """
        sites = () if self.settings.scope.allow else self._new_sites
        prefixes = [f"{scheme}://{site}/" for site in sites for scheme in ("http", "https")]
        return await let_in(db, self.discovery.scope, await outside_links.under(db, prefixes))
