"""Look up ontologies, vocabularies and contexts for work that stores nothing, as on one file.

What is missing is fetched by a crawl into a temporary repository. So mirrors, robots.txt, delays,
`[ontologies] fetch` and the guard on private addresses all hold as they do for any crawl.
"""

import json
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from expose.config.settings import Settings
from expose.crawl.frontier.ontologies import Mirrors
from expose.crawl.ingest.files import read_mirror
from expose.crawl.plan import Plan
from expose.crawl.response import Response
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.claims import is_namespace
from expose.model.errors import RepositoryError
from expose.model.extraction import Document, Extraction, Need, Sort
from expose.model.formats.urls import fetchable
from expose.model.ontology import BASE_ONTOLOGY
from expose.shoe import tree, write
from expose.store.claims.library import ranked_copies
from expose.store.database import open_reader
from expose.store.db.sql import RepositoryReader
from expose.store.reports import overview


class Definitions:
    def __init__(self, settings: Settings, *, offline: bool) -> None:
        self._settings, self._offline = settings, offline
        self._bodies: dict[tuple[Sort, str], str | None] = {}
        self._known: set[tuple[Sort, str]] = set()
        self._asked: set[Need] = set()
        self.mirrors = Mirrors(settings.ontologies)
        self.addresses: dict[str, str] = {}  # the public URL of each name that has one
        self.failures: dict[str, str] = {}  # why each name could not be fetched
        self.repository: RepositoryReader | None = None
        with suppress(RepositoryError):  # there need not be one
            self.repository = open_reader(settings.repository)
            weakref.finalize(self, self.repository.close)
            self._list(self.repository)

    def library(self, sort: Sort, name: str) -> str | None:
        """The text of a definition: as just fetched, or in a mirror's file, or as stored."""
        if (sort, name) not in self._bodies:
            body = self._in_mirror_file(sort, name)
            if not body and self.repository:
                body = overview.chosen_body(self.repository, sort, name)
            self._bodies[sort, name] = body
        return self._bodies[sort, name]

    def names(self, sort: Sort) -> list[str]:
        return sorted(name for each, name in self._known if each == sort)

    def mirrored(self) -> Iterator[Need]:
        for name in self._settings.ontologies.mirrors:
            if not is_namespace(name):
                yield Need("ontology", name)
                continue
            # A mirror's name may lack the sign that ends its namespace.
            for end in [""] if name.endswith(("#", "/", ":")) else "#/":
                yield Need("vocabulary", name + end)

    def read(self, document: Document, also: Iterable[Need] = ()) -> Extraction:
        """Extract a document, after fetching the definitions that its claims depend on."""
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
        self._asked.update(needs)
        for need in needs:
            self.failures.pop(need.name, None)
        page = Response("file:///needs.html", 200, body="".join(map(_markup, needs)).encode())
        urls = tuple(filter(None, map(fetchable, seeds)))
        with self.crawl(Plan(urls, saved=iter([page]), offline=self._offline)):
            pass

    @contextmanager
    def crawl(self, plan: Plan) -> Iterator[RepositoryReader]:
        """Run a plan, following no link, and keep what it defines. Yields its repository."""
        from expose.crawl.runner import Runner
        from expose.store.db.blocking import run_blocking

        with tempfile.TemporaryDirectory() as folder:
            location, settings = str(Path(folder) / "definitions.db"), self._settings
            changes = {
                "repository": location,
                "scope": settings.scope.model_copy(update={"max_depth": 0}),
                "standing": (),
                "fetch": settings.fetch.model_copy(update={"warc": None}),
            }
            run_blocking(Runner(settings.model_copy(update=changes), plan).run())
            with open_reader(location) as reader:
                self._bodies |= {
                    key: overview.chosen_body(reader, *key) for key in self._list(reader)
                }
                yield reader

    def why_missing(self, name: str, address: str = "") -> str:
        if name in self.failures:
            return self.failures[name]
        if self._offline or not address:
            return f"{name} is not at hand, and {'this is offline' if address else 'has no URL'}"
        return f"{address} does not define {name}"

    def _list(self, reader: RepositoryReader) -> set[tuple[Sort, str]]:
        """Note which definitions a repository has and lacks. Gives those that it has."""
        chosen = {(c.sort, c.name): c.url for c in ranked_copies(reader) if c.chosen}
        self._known |= chosen.keys()
        self.addresses |= {
            n: u for (_, n), u in chosen.items() if n != BASE_ONTOLOGY and fetchable(u)
        }
        self.failures |= {m.name: m.message for m in overview.missing(reader) if m.reason}
        return set(chosen)

    def _in_mirror_file(self, sort: Sort, name: str) -> str | None:
        if sort == "context" or not (mirror := self.mirrors.of(name) or "").startswith("file:"):
            return None
        options = Options(vocabularies=(name,) if sort == "vocabulary" else ())
        found = extract(read_mirror(mirror).document(), lambda sort, name: None, options)
        return next((d.body for d in found.definitions if (d.sort, d.name) == (sort, name)), None)


def _markup(need: Need) -> str:
    """Markup that needs this one definition. A crawl fetches only those that some page needs."""
    if need.sort == "ontology":
        id_, _, version = need.name.rpartition("@")
        use = tree.Use(id_, version, "o", need.address)
        return write(tree.Instance("order", (use,)))
    node = {"@context": need.name} if need.sort == "context" else {"@type": need.name + "Thing"}
    block = json.dumps(node).replace("<", "\\u003c")
    return f'<script type="application/ld+json">{block}</script>\n'
