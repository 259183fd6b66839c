"""Read one page, storing nothing. Whatever must be fetched goes through a temporary repository."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from expose.config.settings import Settings
from expose.crawl.ingest.files import read_file
from expose.crawl.operations.definitions import Definitions
from expose.crawl.plan import Plan
from expose.crawl.response import Response
from expose.extract.declared import at_hand
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.term_checks import check_declared
from expose.model.errors import CrawlError, UsageError
from expose.model.extraction import Document, Extraction
from expose.model.formats.urls import fetchable, resolve
from expose.model.problems import Problem
from expose.page.record import page_record, with_source
from expose.store.db.sql import RepositoryReader
from expose.store.reports import overview, url_status


@dataclass(frozen=True, slots=True)
class Page:
    """What one page says. Claims and problems are as `--format jsonl` prints them."""

    url: str
    claims: list[dict[str, Any]]
    problems: list[dict[str, Any]]
    record: dict[str, Any] | None = None  # its main thing, as `records --main` gives it whole
    text: str = ""  # its main text, as Markdown


def record_of(found: Extraction) -> dict[str, Any] | None:
    record = page_record(found.graph)
    return record and with_source(record, found.url)


def read_page(
    settings: Settings,
    source: str | Path | bytes,
    base: str | None,
    *,
    offline: bool,
    strict: bool,
    shapes: Path | None = None,
) -> Extraction:
    """Extract a URL, a file or some bytes, with the definitions that the page needs."""
    definitions = Definitions(settings, offline=offline)
    if shapes is None:
        return _read(settings, definitions, source, base, offline, strict)
    from expose.query.shapes import file, graph, violations

    loaded = file.load(shapes)  # before the page is fetched for nothing
    found = _read(settings, definitions, source, base, offline, strict)
    parents = graph.parents_in(at_hand(found, definitions.library))
    broken = violations.on_page(loaded, found.url, found.claims, parents)
    found.problems += [Problem(found.url, "warning", "unread-import", n) for n in loaded.notes]
    found.problems += [each.problem for each in broken]
    found.problems.sort(key=lambda problem: (problem.line, problem.column))
    return found


def _read(
    settings: Settings,
    definitions: Definitions,
    source: str | Path | bytes,
    base: str | None,
    offline: bool,
    strict: bool,
) -> Extraction:
    url = _base_url(base)
    address = fetchable(source) if isinstance(source, str) and "://" in source else None
    if address and offline:
        raise UsageError(f"{address} cannot be read offline: save it, and give the file")
    saved = None if address else _saved(source, url)

    def read(page: Response) -> Extraction:
        options = Options(
            strict,
            named_by_user=True,
            patterns=settings.patterns_for(page.url),
            microformats=settings.extract.microformats,
            visible=settings.extract.visible,
        )
        found = extract(page.document(), definitions.library, options)
        check_declared(found, definitions.library)
        return _verified(found, definitions.repository)

    received: dict[str, Response] = {}
    if saved:
        found = read(saved)
        if all(need.sort == "vocabulary" for need in found.needs):
            return found
        seeds = tuple(filter(None, [fetchable(saved.url)]))
        plan = Plan(seeds, saved=iter([saved]), offline=offline, vocabularies=False)
    else:
        seeds = (str(address),)
        plan = Plan(seeds, vocabularies=False, archive=lambda got: received.update({got.url: got}))
    with definitions.crawl(plan) as crawled:
        page = saved or _final_response(settings, crawled, received)
        found = read(page._replace(url=url or page.url))
        found.problems += [
            Problem(found.url, "warning", "unreachable-definition", missing.message)
            for missing in overview.missing(crawled)
            if found.waiting and missing.reason and missing.sort != "vocabulary"
        ]
        return _verified(found, crawled)


def _verified(found: Extraction, repository: RepositoryReader | None) -> Extraction:
    """Mark the claims that the repository's redirects and delegations verify. Sort the problems."""
    keys = url_status.verified_keys(repository, found.url) if repository else []
    found.claims = [c._replace(verified=True) if c.claimant in keys else c for c in found.claims]
    found.problems.sort(key=lambda problem: (problem.line, problem.column))
    return found


def saved_page(source: Path | bytes, base: str | None) -> Document:
    """A file, or its bytes, as the document that it would be at the base."""
    return _saved(source, _base_url(base)).document()


def _base_url(base: str | None) -> str | None:
    url = None if base is None else resolve(base)
    if base is not None and url is None:
        raise UsageError(
            f'the base must be a whole URL, such as https://example.org/, not "{base}"'
        )
    return url


def _saved(source: str | Path | bytes, url: str | None) -> Response:
    url = url and (fetchable(url) or url)
    if isinstance(source, bytes):
        return Response(url or "file:///page", 200, body=source)
    page = read_file(Path(source), url)
    if page.failure:
        raise UsageError(page.failure.message)
    return page


def _final_response(
    settings: Settings, crawled: RepositoryReader, received: dict[str, Response]
) -> Response:
    """The page that the crawl's one seed led to, through any redirects."""
    from expose.crawl.fetch.fetcher import with_body

    steps = url_status.seed_steps(crawled)
    arrived = [received[s.url] for s in steps if s.url in received and received[s.url].is_success]
    if not arrived:
        reason = next(filter(None, (step.reason for step in steps)), "it cannot be fetched now")
        raise CrawlError(f"{steps[0].seed}: {reason}")
    response = with_body(arrived[-1], arrived[-1].body, settings.fetch.max_size)
    if response.failure:
        raise CrawlError(f"{response.url}: {response.failure.message}")
    return response
