"""What the requests to one server share."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Annotated

from fastapi import Depends, Request

from expose.classify.catalog import catalog_for
from expose.config.settings import Settings
from expose.crawl.stats import CrawlStats
from expose.model.claims import Predicate
from expose.model.errors import ExposeError
from expose.model.options import ViewOptions
from expose.query.browse.kinds import Kind, kinds
from expose.query.explore import crawl
from expose.query.explore.categories import categories_of
from expose.query.explore.explorer import Explorer, Json
from expose.query.explore.glossary import Glossary
from expose.query.records.categories import instance_counts
from expose.query.records.vocabulary import Vocabulary
from expose.query.sparql.endpoint import Endpoint
from expose.store.claims import instances
from expose.store.db.sql import RepositoryReader
from expose.store.reports import activity, lookups, sites
from expose.web.background_cache import BackgroundCache, Value
from expose.web.connection_pool import ConnectionPool
from expose.web.views import compile_templates

# The seconds that a page waits for a figure. A page that is sent without it fetches it later.
BRIEFLY = 0.05

_RATE_SECONDS = 20
_SOURCES_SECONDS = 30


class Site:
    """A method that takes `max_wait` gives None for a figure that is not ready in that time."""

    def __init__(self, settings: Settings, stats: CrawlStats | None) -> None:
        self.settings = settings
        self.stats = stats
        self.pool = ConnectionPool(settings.repository, settings.server.timeout)
        self.catalog = catalog_for(settings)
        self.sparql = Endpoint(settings.repository)
        self.classifier_slot = threading.Lock()
        self.sparql_slots = threading.BoundedSemaphore(4)
        self._glossary: Glossary | None = None
        self._figures = BackgroundCache()
        self._samples: deque[tuple[float, int]] = deque(maxlen=100)

    def warm_up(self) -> None:
        """Start on what the first visitor will need, such as compiling the ontologies."""

        compile_templates()
        with suppress(ExposeError):  # visitors will be told
            self.claim_counts(0)
            self.kinds(0)

    @contextmanager
    def explorer(self, timeout: float | None = None) -> Iterator[Explorer]:
        with self.pool.snapshot(timeout) as reader:
            explorer = Explorer(reader, self.catalog, self._glossary)
            self._glossary = explorer.glossary
            yield explorer

    def claim_counts(self, max_wait: float) -> Mapping[str, int] | None:
        return self.figure("claims", lambda e: instances.claim_counts(e.reader), max_wait)

    def kinds(self, max_wait: float) -> list[Kind] | None:
        return self.figure("kinds", lambda e: kinds(e.reader, e.catalog), max_wait)

    def sources(self, max_wait: float) -> Json | None:
        """The sites and the kinds of problem. A visit that changes no claim may change these."""

        def read(explorer: Explorer) -> Json:
            reader = explorer.reader
            return {"sites": sites.sites(reader), "problems": sites.problem_groups(reader)}

        return self.figure("sites", read, max_wait, period=time.monotonic() // _SOURCES_SECONDS)

    def instance_counts(
        self, ontology: str | None, max_wait: float
    ) -> Mapping[Predicate, int] | None:
        """For the categories of one ontology's tree, or with None, for all."""
        with self.explorer() as explorer:  # An unknown name raises here, and so is not remembered.
            every = explorer.glossary.predicates
            wanted = set(every if ontology is None else categories_of(explorer, ontology))

        def count(explorer: Explorer) -> Mapping[Predicate, int]:
            vocabulary = Vocabulary(explorer.reader, self.catalog, ViewOptions())
            return instance_counts(vocabulary, wanted.__contains__, ontology)

        return self.figure(("instances", ontology), count, max_wait)

    def crawl(self, max_wait: float) -> Json:
        figures = self.figure(
            "frontier", lambda e: crawl.frontier(e.reader), max_wait / 2, period=time.monotonic()
        )
        counts = self.claim_counts(max_wait / 2)
        with self.explorer() as explorer:
            return {
                "frontier": figures,
                "claims": None if counts is None else sum(counts.values()),
                "pages_per_second": self._rate(explorer.reader),
                "changes": crawl.changes(explorer),
            }

    def figure(
        self,
        key: Hashable,
        compute: Callable[[Explorer], Value],
        max_wait: float,
        period: float = 0,
    ) -> Value | None:
        """It is computed again whenever the repository or the `period` has changed."""

        def in_background() -> Value:
            with self.explorer(10 * self.settings.server.timeout) as explorer:
                return compute(explorer)

        with self.pool.snapshot() as reader:
            version = lookups.version(reader)
        # A figure may quote pages, so none from before a `forget` is ever shown.
        return self._figures.get((key, version.erased), (version, period), in_background, max_wait)

    def _rate(self, reader: RepositoryReader) -> float | None:
        """Pages a second since a recent call, or else since the start. None if no crawler runs."""
        now, workers = time.monotonic(), activity.workers(reader)
        if self.stats and (reader.dialect == "sqlite" or not workers):  # Ours is the only one.
            pages, seconds = self.stats.pages, self.stats.seconds
        elif workers:
            pages, seconds = sum(w.pages for w in workers), time.time() - workers[0].started / 1000
        else:
            return None
        recent = [sample for sample in list(self._samples) if 1 < now - sample[0] < _RATE_SECONDS]
        then, before = recent[0] if recent else (now - max(seconds, 1), 0)
        self._samples.append((now, pages))
        return round(max(0, pages - before) / (now - then), 1)

    def close(self) -> None:
        self.sparql.close()
        self.pool.close()
        self._figures.close()


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site)]
