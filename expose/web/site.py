"""What the requests to one server share."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Annotated

from fastapi import Depends, Request

from expose.api.explore import categories, crawl, form
from expose.api.explore.glossary import Glossary
from expose.api.explore.study import Json, Study
from expose.api.sparql.endpoint import Endpoint
from expose.config.settings import Settings
from expose.crawl.tally import Tally
from expose.model.claims import Predicate
from expose.model.errors import ExposeError
from expose.store import activity, instances
from expose.store.catalog import Catalog
from expose.store.sql import Reader
from expose.web.readers import Readers
from expose.web.recall import Recall, Value

_RATE_SECONDS = 20
_MOST_FORMS = 200
_VERSION = "SELECT value FROM meta WHERE name IN ('revision', 'library') ORDER BY name"


class Site:
    """A method that takes `patience` gives None for a figure that is not ready in that time."""

    def __init__(self, settings: Settings, tally: Tally | None) -> None:
        self.settings = settings
        self.tally = tally
        self.readers = Readers(settings.repository, settings.server.timeout)
        self.catalog = Catalog()
        self.sparql = Endpoint(settings.repository)
        self.sparql_turns = threading.BoundedSemaphore(4)
        self._glossary: Glossary | None = None
        self._recall = Recall()
        self._forms: tuple[object, dict[tuple[str, Predicate], Json]] = None, {}
        self._samples: deque[tuple[float, int]] = deque(maxlen=100)

    def warm_up(self) -> None:
        """Start on what the first visitor will need, such as compiling the ontologies."""
        with suppress(ExposeError):  # visitors will be told
            self.claim_counts(0)

    @contextmanager
    def study(self, timeout: float | None = None) -> Iterator[Study]:
        with self.readers.snapshot(timeout) as reader:
            study = Study(reader, self.catalog, self._glossary)
            self._glossary = study.glossary
            yield study

    def form(self, study: Study, ontology: str, category: Predicate) -> Json:
        """Kept while the repository is unchanged, since each of its searches shows it again."""
        version = study.reader.rows(_VERSION)
        made_for, forms = self._forms
        if made_for != version or len(forms) > _MOST_FORMS:
            self._forms = _, forms = version, {}
        if (ontology, category) not in forms:
            forms[ontology, category] = form.form(study, ontology, category)
        return forms[ontology, category]

    def claim_counts(self, patience: float) -> Mapping[str, int] | None:
        return self._by_revision("claims", _claim_counts, patience)

    def instance_counts(self, ontology: str, patience: float) -> Mapping[Predicate, int] | None:
        with self.study() as study:
            categories.categories_of(study, ontology)  # so that no unknown name is remembered
        key = "instances", ontology
        return self._by_revision(key, lambda s: categories.instance_counts(s, ontology), patience)

    def crawl(self, patience: float) -> Json:
        def frontier() -> Json:
            return self._slowly(lambda study: crawl.frontier(study.reader))

        figures = self._recall.get("frontier", time.monotonic(), frontier, patience / 2)
        counts = self.claim_counts(patience / 2)
        with self.study() as study:
            return {
                "frontier": figures,
                "claims": None if counts is None else sum(counts.values()),
                "pages_per_second": self._rate(study.reader),
                "changes": crawl.changes(study),
            }

    def _by_revision(
        self, key: Hashable, compute: Callable[[Study], Value], patience: float
    ) -> Value | None:
        with self.readers.snapshot() as reader:
            version = reader.rows(_VERSION)
        return self._recall.get(key, version, lambda: self._slowly(compute), patience)

    def _slowly(self, compute: Callable[[Study], Value]) -> Value:
        with self.study(10 * self.settings.server.timeout) as study:
            return compute(study)

    def _rate(self, reader: Reader) -> float | None:
        """Over the last few looks at it, or at the first since the start. None: no crawler runs."""
        running = activity.running_pages(reader)
        if self.tally and (reader.dialect == "sqlite" or not running):  # no other can be running
            running = self.tally.pages, self.tally.seconds
        if running is None:
            return None
        now, (pages, seconds) = time.monotonic(), running
        recent = [sample for sample in list(self._samples) if 1 < now - sample[0] < _RATE_SECONDS]
        then, before = recent[0] if recent else (now - max(seconds, 1), 0)
        self._samples.append((now, pages))
        return round(max(0, pages - before) / (now - then), 1)

    def close(self) -> None:
        self.sparql.close()
        self.readers.close()
        self._recall.close()


def _claim_counts(study: Study) -> Mapping[str, int]:
    return instances.claim_counts(study.reader)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site)]
