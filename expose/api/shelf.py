"""The ontologies, vocabularies and contexts at hand for work on one file, held in memory.

They come from the repository, if there is one, and from a throwaway crawl. So mirrors, robots.txt,
delays, `[ontologies] fetch` and the guard on private addresses all hold as they do for any crawl.
"""

import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from expose.api.page import throwaway
from expose.config.settings import Settings
from expose.crawl.response import Response
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.claims import is_namespace
from expose.model.errors import RepositoryError
from expose.model.extraction import Document, Extraction, Need, Sort
from expose.model.ontology import BASE_ONTOLOGY
from expose.model.urls import fetchable
from expose.shoe import tree, write
from expose.store import overview
from expose.store.database import open_reader

_ORDER_FORM = "file:///needs.html"


class Shelf:
    def __init__(self, settings: Settings, *, offline: bool) -> None:
        self._settings = settings
        self._offline = offline
        self._bodies: dict[tuple[Sort, str], str] = {}
        self._asked: set[Need] = set()
        self.addresses: dict[str, str] = {}  # where others can fetch each, if anywhere
        self.failures: dict[str, str] = {}
        with suppress(RepositoryError):  # there need not be one
            self._take_from(settings.repository)

    def library(self, sort: Sort, name: str) -> str | None:
        return self._bodies.get((sort, name))

    def names(self, sort: Sort) -> list[str]:
        return sorted(name for each, name in self._bodies if each == sort)

    def mirrored(self) -> Iterator[Need]:
        for name in self._settings.ontologies.mirrors:
            if not is_namespace(name):
                yield Need("ontology", name)
                continue
            # A mirror's name may lack the sign that ends its namespace.
            for end in [""] if name.endswith(("#", "/", ":")) else "#/":
                yield Need("vocabulary", name + end)

    def read(self, document: Document, also: Iterable[Need] = ()) -> Extraction:
        """What a document says, once all that its claims rest on has been asked for."""
        options = Options(named_by_user=True)
        found = extract(document, self.library, options)
        needs = [need for need in found.needs if need.sort != "vocabulary"] + list(also)
        needs = [need for need in needs if need not in self._asked]
        if not needs:
            return found
        self.fetch(needs, document.url)
        return extract(document, self.library, options)

    def fetch(self, needs: Sequence[Need], *seeds: str) -> None:
        """`seeds` are the URLs that the user gave, which are in scope as a crawl's seeds are."""
        from expose.crawl.plan import Plan
        from expose.crawl.runner import Runner
        from expose.store.blocking import run_blocking

        self._asked.update(needs)
        for need in needs:
            self.failures.pop(need.name, None)
        page = Response(_ORDER_FORM, 200, body="".join(map(_order, needs)).encode())
        urls = tuple(filter(None, map(fetchable, seeds)))
        with tempfile.TemporaryDirectory() as folder:
            scratch = str(Path(folder) / "needs.db")
            plan = Plan(urls, saved=iter([page]), offline=self._offline)
            run_blocking(Runner(throwaway(self._settings, scratch), plan).run())
            self._take_from(scratch)

    def why_missing(self, name: str, address: str = "") -> str:
        if name in self.failures:
            return self.failures[name]
        if self._offline or not address:
            return f"{name} is not at hand, and {'this is offline' if address else 'has no URL'}"
        return f"{address} does not define {name}"

    def _take_from(self, location: str) -> None:
        with open_reader(location) as reader:
            for sort, name, url, chosen, _ in overview.copies(reader):
                if chosen and (body := overview.chosen_body(reader, sort, name)):
                    self._bodies[sort, name] = body
                    if name != BASE_ONTOLOGY and fetchable(url):
                        self.addresses[name] = url
            for _, name, url, _, reason in overview.missing(reader):
                if reason:
                    self.failures[name] = f"{name} is not at {url}: {reason}"


def _order(need: Need) -> str:
    """Markup that needs just this. A crawl fetches nothing but what some page needs."""
    if need.sort == "ontology":
        id_, _, version = need.name.rpartition("@")
        use = tree.Use(id_, version, "o", need.address)
        return write(tree.Instance("order", (use,)))
    node = {"@context": need.name} if need.sort == "context" else {"@type": need.name + "Thing"}
    block = json.dumps(node).replace("<", "\\u003c")
    return f'<script type="application/ld+json">{block}</script>\n'
