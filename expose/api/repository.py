"""The Python API. Whatever `expose` exports from here is promised for good."""

import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from expose.api import inspection
from expose.api.checks import check
from expose.api.query import Question, ask
from expose.config.load import load
from expose.config.settings import Settings
from expose.model.errors import QueryError
from expose.model.units import read_duration, read_moment, read_time
from expose.reason.names import read_uses
from expose.reason.theory import Inference
from expose.store.catalog import Catalog
from expose.store.collector import collector_paused
from expose.store.database import open_reader
from expose.store.sql import Reader

if TYPE_CHECKING:
    from expose.api.crawling import Summary
    from expose.api.page import Page
    from expose.crawl.runner import Runner

StrPath = str | os.PathLike[str]
Config = StrPath | Mapping[str, Any] | None


def _settings(config: Config, location: StrPath | None = None) -> Settings:
    file = None if config is None or isinstance(config, Mapping) else Path(config)
    given = dict(config) if isinstance(config, Mapping) else {}
    if location:
        given["repository"] = os.fspath(location)
    return check(load(file, overrides=given))


def open(location: StrPath | None = None, *, config: Config = None) -> "Repository":
    """The repository at a SQLite path or a postgresql:// URL. The first crawl or ingest makes it.

    `config` is the path of a config file, or a dictionary of the same shape.
    """
    return Repository(_settings(config, location))


def extract_page(
    source: StrPath | bytes,
    *,
    base: str | None = None,
    offline: bool = False,
    strict: bool = False,
    config: Config = None,
) -> "Page":
    """What one page says, from its URL, its path or its bytes. Nothing is stored."""
    from expose.api.page import Page, read_page

    given = source if isinstance(source, str | bytes) else Path(source)
    found = read_page(_settings(config), given, base, offline=offline, strict=strict)
    return Page(
        found.url, [c.as_json() for c in found.claims], [p.as_json() for p in found.problems]
    )


class Repository:
    """Made by `expose.open`. Rows are the dictionaries that `--format jsonl` prints.

    One thread may use it at a time.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._catalog = Catalog()
        self._reader: Reader | None = None

    def crawl(self, *urls: str) -> "Summary":
        """Crawl from these seeds, or from the config's, until nothing is left to fetch."""
        from expose.api import crawling

        return self._run(crawling.crawl(self._settings, urls))

    def refresh(self, *, all: bool = False) -> "Summary":
        """Revisit the pages that are due, or all of them, and follow new links."""
        from expose.api import crawling

        return self._run(crawling.refresh(self._settings, "all" if all else "due"))

    def ingest(self, *paths: StrPath, base: str | None = None, offline: bool = False) -> "Summary":
        """Load saved pages, RDF and WARC files, and folders."""
        from expose.api import crawling

        return self._run(
            crawling.ingest(self._settings, list(map(Path, paths)), base, offline=offline)
        )

    def _run(self, runner: "Runner") -> "Summary":
        from expose.api import crawling
        from expose.store.blocking import run_blocking

        crawling.check(runner, run_blocking(runner.run()))
        return crawling.summary(runner)

    def query(
        self,
        text: str,
        *,
        use: Mapping[str, str] | Sequence[str] = (),
        select: Sequence[str] = (),
        inference: Inference = "full",
        perspective: str | None = None,
        trust: Sequence[str] = (),
        distrust: Sequence[str] = (),
        verified: bool = False,
        as_of: date | str | None = None,
        explain: bool = False,
        limit: int | None = None,
        timeout: float | str | None = None,
    ) -> list[dict[str, Any]]:
        """The answers, as `expose query` gives them with the flags of these names."""
        question = Question(
            text,
            use=use if isinstance(use, Mapping) else read_uses(_several(use)),
            select=_several(select),
            inference=inference,
            perspective=perspective,
            trust=_several(trust),
            distrust=_several(distrust),
            verified=verified,
            as_of=None if as_of is None else read_moment(as_of),
            explain=explain,
            limit=limit,
            timeout=None if timeout is None else _seconds(timeout),
        )
        self._reader = self._reader or open_reader(self._settings.repository)
        answers = ask(self._reader, self._catalog, question)
        with collector_paused():
            return list(answers.as_json())

    # Each listing has a connection of its own, so that one can query while going through it.

    def claims(self, source: str | None = None) -> Iterator[dict[str, Any]]:
        """The stated claims that stand, of one page or of all."""
        with open_reader(self._settings.repository) as reader:
            yield from inspection.claims(reader, source)

    def changes(self, since: date | str | None = None) -> Iterator[dict[str, Any]]:
        with open_reader(self._settings.repository) as reader:
            yield from inspection.changes(reader, 0 if since is None else read_time(since))

    def problems(self, source: str | None = None) -> Iterator[dict[str, Any]]:
        with open_reader(self._settings.repository) as reader:
            yield from inspection.problems(reader, source)

    def close(self) -> None:
        if self._reader:
            self._reader.close()
            self._reader = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _seconds(timeout: float | str) -> float:
    try:
        return read_duration(timeout)
    except ValueError as error:
        raise QueryError(f"the timeout: {error}") from None


def _several(texts: Sequence[str]) -> Sequence[str]:
    """A string is a sequence too, but nobody means its letters."""
    return (texts,) if isinstance(texts, str) else texts
