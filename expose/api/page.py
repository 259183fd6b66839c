"""Read one page, storing nothing. Whatever must be fetched goes through a throwaway repository."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from expose.config.settings import Settings
from expose.crawl.response import Response
from expose.crawl.saved import read_file
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.errors import CrawlError, RepositoryError, UsageError
from expose.model.extraction import Document, Extraction, Library, Sort
from expose.model.problems import Problem
from expose.model.urls import fetchable, resolve
from expose.store import overview, whereabouts
from expose.store.database import open_reader
from expose.store.sql import Reader


@dataclass(frozen=True, slots=True)
class Page:
    """What one page says. Claims and problems are as `--format jsonl` prints them."""

    url: str
    claims: list[dict[str, Any]]
    problems: list[dict[str, Any]]


def read_page(
    settings: Settings, source: str | Path | bytes, base: str | None, *, offline: bool, strict: bool
) -> Extraction:
    with library_for(settings, source, base, offline=offline, strict=strict) as (found, _):
        return found


@contextmanager
def library_for(
    settings: Settings, source: str | Path | bytes, base: str | None, *, offline: bool, strict: bool
) -> Iterator[tuple[Extraction, Library]]:
    """The page, and the definitions that it was read with: those fetched now, then those stored."""
    url = _base_url(base)
    page = _source(source, url and (fetchable(url) or url), offline=offline)
    with ExitStack() as stack:
        readers: list[Reader] = []
        with suppress(RepositoryError):  # there need not be one
            readers.append(stack.enter_context(open_reader(settings.repository)))

        @cache
        def library(sort: Sort, name: str) -> str | None:
            return next(filter(None, (overview.chosen_body(r, sort, name) for r in readers)), None)

        def read(response: Response) -> Extraction:
            options = Options(
                strict, named_by_user=True, patterns=settings.patterns_for(response.url)
            )
            return extract(response.document(), library, options)

        found = None if isinstance(page, str) else read(page)
        if found is None or any(need.sort != "vocabulary" for need in found.needs):
            scratch = str(Path(stack.enter_context(tempfile.TemporaryDirectory())) / "page.db")
            page = _fetch(settings, scratch, page, offline=offline)
            readers.insert(0, stack.enter_context(open_reader(scratch)))
            library.cache_clear()
            found = read(page._replace(url=url or page.url))
            found.problems += _why_missing(readers[0], found) if found.waiting else []
        vouched = {key for reader in readers for key in whereabouts.vouched_for(reader, found.url)}
        found.claims = [
            c._replace(verified=True) if c.claimant in vouched else c for c in found.claims
        ]
        found.problems.sort(key=lambda problem: (problem.line, problem.column))
        yield found, library


def saved_page(source: Path | bytes, base: str | None) -> Document:
    """A file, or its bytes, as the document that it would be at the base."""
    url = _base_url(base)
    return _saved(source, url and (fetchable(url) or url)).document()


def _base_url(base: str | None) -> str | None:
    url = None if base is None else resolve(base)
    if base is not None and url is None:
        raise UsageError(
            f'the base must be a whole URL, such as https://example.org/, not "{base}"'
        )
    return url


def _source(source: str | Path | bytes, url: str | None, *, offline: bool) -> Response | str:
    """The page, or the URL to fetch it from."""
    if isinstance(source, str) and "://" in source and (address := fetchable(source)):
        if offline:
            raise UsageError(f"{address} cannot be read offline: save it, and give the file")
        return address
    return _saved(source, url)


def _saved(source: str | Path | bytes, url: str | None) -> Response:
    if isinstance(source, bytes):
        return Response(url or "file:///page", 200, body=source)
    page = read_file(Path(source), url)
    if page.failure:
        raise UsageError(page.failure.message)
    return page


def throwaway(settings: Settings, scratch: str) -> Settings:
    """The settings for a crawl that follows no link, and leaves nothing but the scratch file."""
    only_this = settings.scope.model_copy(update={"max_depth": 0})
    return settings.model_copy(
        update={
            "repository": scratch,
            "scope": only_this,
            "fetch": settings.fetch.model_copy(update={"warc": None}),
        }
    )


def _fetch(settings: Settings, scratch: str, page: Response | str, *, offline: bool) -> Response:
    from expose.crawl.fetcher import with_body
    from expose.crawl.plan import Plan
    from expose.crawl.runner import Runner
    from expose.store.blocking import run_blocking
    from expose.store.seeds import TRAILS, Step

    settings = throwaway(settings, scratch)
    if not isinstance(page, str):
        seeds = tuple(filter(None, [fetchable(page.url)]))
        plan = Plan(seeds, saved=iter([page]), offline=offline, vocabularies=False)
        run_blocking(Runner(settings, plan).run())
        return page
    seen: dict[str, Response] = {}
    plan = Plan((page,), vocabularies=False, archive=lambda got: seen.update({got.url: got}))
    run_blocking(Runner(settings, plan).run())
    with open_reader(scratch) as reader:
        steps = list(map(Step._make, reader.rows(TRAILS)))
        arrived = [seen[s.url] for s in steps if s.url in seen and seen[s.url].is_success]
        if not arrived:
            reason = next(filter(None, (step.reason for step in steps)), "it cannot be fetched now")
            raise CrawlError(f"{page}: {reason}")
    response = with_body(arrived[-1], arrived[-1].body, settings.fetch.max_size)
    if response.failure:
        raise CrawlError(f"{response.url}: {response.failure.message}")
    return response


def _why_missing(scratch: Reader, found: Extraction) -> list[Problem]:
    return [
        Problem(found.url, "warning", "unreachable-definition", f"{name} is not at {url}: {reason}")
        for sort, name, url, _, reason in overview.missing(scratch)
        if reason and sort != "vocabulary"
    ]
