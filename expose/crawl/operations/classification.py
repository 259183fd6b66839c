"""Classify a file, a URL, or an ontology that the repository holds. Nothing is stored."""

from pathlib import Path

from expose.classify import reasoner
from expose.classify.hierarchy import Classification, classify, with_imports
from expose.config.settings import Settings
from expose.crawl.operations.definitions import Definitions
from expose.crawl.operations.page import read_page
from expose.extract import shoe
from expose.extract.rdf import vocabulary
from expose.model.claims import is_namespace
from expose.model.errors import CrawlError, UsageError
from expose.model.extraction import Extraction, Need, Sort
from expose.model.formats.units import read_duration
from expose.model.formats.urls import fetchable
from expose.model.ontology import Ontology
from expose.model.problems import Problem


def classify_source(
    settings: Settings,
    source: str | Path | bytes,
    base: str | None,
    *,
    offline: bool,
    timeout: float | str | None,
) -> Classification:
    """An ontology's name is looked for in the mirrors and the repository before it is fetched."""
    reasoner.require()
    seconds = _seconds(settings.classify.timeout if timeout is None else timeout)
    library = _Library(Definitions(settings, offline=offline))
    notes = []
    if isinstance(source, str) and (held := library.named(source)):
        own, url = [held], source
    else:
        page = read_page(settings, source, base, offline=offline, strict=False)
        own, url = library.defined_by(page), page.url
        notes = [_placed(each) for each in page.problems if each.code != "rdf-encoding"]
    # A crawl fetches what these import in turn.
    if wanted := [name for name in with_imports(own, library.find)[1] if is_namespace(name)]:
        library.definitions.fetch([Need("vocabulary", name) for name in wanted], url)
    found = classify(own, library.find, seconds)
    failures = library.definitions.failures
    notes += [failures[name] for name in with_imports(own, library.find)[1] if name in failures]
    found.notes[:0] = notes
    return found


def _seconds(timeout: float | str) -> float:
    try:
        seconds = read_duration(timeout)
    except ValueError as error:
        raise UsageError(f"the timeout: {error}") from None
    if not 0 < seconds < 1e6:
        raise UsageError(f"the timeout must be above 0 and below a million seconds, not {seconds}")
    return seconds


def _placed(problem: Problem) -> str:
    place = f"line {problem.line}, column {problem.column or 1}: " if problem.line else ""
    return place + problem.message


class _Library:
    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self._own: dict[tuple[Sort, str], str] = {}

    def find(self, name: str) -> Ontology | None:
        if not is_namespace(name):
            return shoe.ontology(name, self._body)
        body = self._body("vocabulary", name)
        return vocabulary.load(name, body) if body else None

    def named(self, text: str) -> Ontology | None:
        is_name = fetchable(text) if "://" in text else ":" in text or "@" in text
        if not is_name or ("://" not in text and Path(text).exists()):
            return None
        return next(filter(None, map(self.find, (text, text + "#", text + "/"))), None)

    def defined_by(self, page: Extraction) -> list[Ontology]:
        if not page.complete:
            errors = [_placed(each) for each in page.problems if each.severity == "error"]
            raise CrawlError("\n  ".join([f"{page.url} cannot be read:", *errors]))
        self._own = {(d.sort, d.name): d.body for d in page.definitions if d.sort != "context"}
        if own := list(filter(None, (self.find(name) for _, name in self._own))):
            return own
        raise CrawlError(
            "\n  ".join([f"{page.url} holds no ontology", *map(_placed, page.problems)])
        )

    def _body(self, sort: Sort, name: str) -> str | None:
        return self._own.get((sort, name)) or self.definitions.library(sort, name)
