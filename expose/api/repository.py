"""The Python API. Whatever `expose` exports from here is promised for good."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import wraps
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Self, TypeVar

from expose.classify.catalog import catalog_for
from expose.config.load import load
from expose.config.settings import Settings
from expose.crawl.operations.config_checks import check
from expose.model.formats.text import printable
from expose.model.options import (
    ChangeQuestion,
    CheckQuestion,
    DirectQuestion,
    RecordQuestion,
    SearchQuestion,
    SparqlQuestion,
)
from expose.query.answers.older_readings import on_older_readings
from expose.query.answers.question import ask
from expose.store.database import open_reader
from expose.store.db.sql import RepositoryReader
from expose.store.reports import inspection

if TYPE_CHECKING:
    from expose.classify.hierarchy import Classification
    from expose.crawl.operations.page import Page
    from expose.crawl.operations.runs import Summary
    from expose.crawl.runner import Runner
    from expose.query.sparql.endpoint import Endpoint

StrPath = str | os.PathLike[str]
Config = StrPath | Mapping[str, Any] | None
P = ParamSpec("P")
Q = TypeVar("Q")
R = TypeVar("R")

# Finding out why an answer is empty takes further queries, and a program may ask thousands.
_MOST_EXPLAINED = 10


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
    shapes: StrPath | None = None,
) -> "Page":
    """What one page says, from its URL, its path or its bytes. Nothing is stored."""
    from expose.crawl.operations.page import Page, read_page, record_of

    given = source if isinstance(source, str | bytes) else Path(source)
    file = None if shapes is None else Path(shapes)
    found = read_page(_settings(config), given, base, offline=offline, strict=strict, shapes=file)
    claims, problems = [c.as_json() for c in found.claims], [p.as_json() for p in found.problems]
    return Page(found.url, claims, problems, record_of(found), found.main_text)


def _log_notes(notes: list[str]) -> None:
    for message in notes:
        logging.getLogger("expose").warning("%s", printable(message))


def _started(stream: Iterator[R]) -> Iterator[R]:
    """Taking its empty first row makes a mistake raise now, and not in the caller's loop."""
    next(stream)
    return stream


def _with_arguments_of(
    kind: Callable[P, Q],
) -> Callable[[Callable[["Repository", Q], R]], Callable[Concatenate["Repository", P], R]]:
    """Give a method that takes a question the arguments of the question's class instead."""

    def decorate(method: Any) -> Any:
        @wraps(method)
        def public(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> Any:
            return method(self, kind(*args, **kwargs))

        own = signature(method)
        parameters = [own.parameters["self"], *signature(kind).parameters.values()]
        vars(public)["__signature__"] = own.replace(parameters=parameters)
        return public

    return decorate


class Repository:
    """Made by `expose.open`. Rows are the dictionaries that `--format jsonl` prints.

    One thread may use it at a time.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._catalog = catalog_for(settings)
        self._reader: RepositoryReader | None = None
        self._endpoint: Endpoint | None = None
        self._noted: set[str] = set()
        self._explained: set[str] = set()

    def crawl(self, *urls: str) -> "Summary":
        """Crawl from these seeds, or from the config's, until nothing is left to fetch."""
        from expose.crawl.operations import runs

        return self._run(runs.crawl(self._settings, urls))

    def refresh(self, *urls: str, all: bool = False) -> "Summary":
        """Revisit these pages and those under them; or else those that are due, or all."""
        from expose.crawl.operations import runs

        return self._run(runs.refresh(self._settings, "all" if all else "due", urls))

    def ingest(
        self,
        *paths: StrPath,
        base: str | None = None,
        offline: bool = False,
        keep_noindex: bool = False,
    ) -> "Summary":
        """Load saved pages, RDF and WARC files, and folders."""
        from expose.crawl.operations import runs

        files = list(map(Path, paths))
        return self._run(
            runs.ingest(self._settings, files, base, offline=offline, keep_noindex=keep_noindex)
        )

    def _run(self, runner: "Runner") -> "Summary":
        from expose.crawl.operations import runs
        from expose.store.db.blocking import run_blocking

        runs.check(runner, ending := run_blocking(runner.run()))
        if ending.how == "handed-over":
            _log_notes([ending.detail])
        return runs.summary(runner, ending)

    @_with_arguments_of(DirectQuestion)
    def query(self, question: DirectQuestion) -> list[dict[str, Any]]:
        """The answers, as `expose query` gives them with the flags of these names."""
        if question.fetch is not None:
            from expose.crawl.operations.direct import fetch_for

            report = fetch_for(self._settings, self._catalog, question)
            logging.getLogger("expose").info("%s", report.summary)
            _log_notes(report.notes)
        self._reader = self._reader or open_reader(self._settings.repository)
        answers = ask(self._reader, self._catalog, question, advise=False)
        is_explained = question.text in self._explained or len(self._explained) == _MOST_EXPLAINED
        if not (answers.rows or is_explained):
            self._explained.add(question.text)
            answers = ask(self._reader, self._catalog, question)
        self._log_once(answers.notes)
        return list(answers.as_json())

    def _log_once(self, notes: Sequence[str]) -> None:
        _log_notes([note for note in notes if note not in self._noted])
        self._noted.update(notes)

    @_with_arguments_of(CheckQuestion)
    def check(self, options: CheckQuestion) -> list[dict[str, Any]]:
        """The findings of `expose check`: claims that cannot all be true."""
        from expose.query.checks import findings

        self._reader = self._reader or open_reader(self._settings.repository)
        result = findings.check(self._reader, self._catalog, options, options.shapes)
        _log_notes(list(result.notes) if options.shapes else [])
        return list(result.as_json())

    @_with_arguments_of(SparqlQuestion)
    def sparql(self, question: SparqlQuestion) -> list[dict[str, Any]]:
        """The rows of `expose sparql`, with the flags of these names."""
        from expose.query.sparql.endpoint import Endpoint
        from expose.query.sparql.messages import Request

        self._endpoint = self._endpoint or Endpoint(self._settings.repository)
        result = self._endpoint.ask(Request(**asdict(question)), logging.getLogger("expose").info)
        self._log_once(result.notes)
        return result.records()[0]

    @_with_arguments_of(SearchQuestion)
    def search(self, question: SearchQuestion) -> list[dict[str, Any]]:
        """The things whose text has all the words, best first, as `expose search` gives them."""
        from expose.query.search.things import search

        self._reader = self._reader or open_reader(self._settings.repository)
        found = search(self._reader, question)
        self._log_once(on_older_readings(self._reader))
        return found.rows

    def classify(
        self,
        source: StrPath | bytes,
        *,
        base: str | None = None,
        offline: bool = False,
        timeout: float | str | None = None,
    ) -> "Classification":
        """The rows of `expose classify`, as a list that also has `notes` and `unused`."""
        from expose.crawl.operations.classification import classify_source

        given = source if isinstance(source, str | bytes) else Path(source)
        return classify_source(self._settings, given, base, offline=offline, timeout=timeout)

    # Each listing has a connection of its own, so that one can query while going through it.

    @_with_arguments_of(RecordQuestion)
    def records(self, question: RecordQuestion) -> Iterator[dict[str, Any]]:
        """The rows of `expose records`. With `output`, they go to that file at once instead."""
        from expose.export.records import open_rows, save

        def stream() -> Iterator[dict[str, Any]]:
            with (
                open_reader(self._settings.repository) as reader,
                open_rows(reader, self._catalog, question, "jsonl") as rows,
            ):
                yield {}
                yield from rows
            _log_notes(rows.notes)

        if question.output is not None:
            with open_reader(self._settings.repository) as reader:
                _log_notes(save(reader, self._catalog, question).notes)
            return iter(())
        return _started(stream())

    def claims(self, source: str | None = None) -> Iterator[dict[str, Any]]:
        """The stated claims that stand, of one page or of all."""
        with open_reader(self._settings.repository) as reader:
            yield from inspection.claims(reader, source)

    @_with_arguments_of(ChangeQuestion)
    def changes(self, question: ChangeQuestion) -> Iterator[dict[str, Any]]:
        """The rows of `expose changes`: of a category's records, or with none, of the claims."""
        from expose.query.changes.listing import open_changes

        def stream() -> Iterator[dict[str, Any]]:
            with (
                open_reader(self._settings.repository) as reader,
                open_changes(reader, self._catalog, question) as found,
            ):
                self._log_once(found.notes)
                yield {}
                yield from found.as_json()

        return _started(stream())

    def problems(
        self, source: str | None = None, *, code: str | None = None, by: Sequence[str] = ()
    ) -> Iterator[dict[str, Any]]:
        """Each problem; or with `by`, counts of pages by any of site, code and term."""
        with open_reader(self._settings.repository) as reader:
            yield from inspection.problems(reader, source, code, by)

    def close(self) -> None:
        if self._reader:
            self._reader.close()
            self._reader = None
        if self._endpoint:
            self._endpoint.close()
            self._endpoint = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
