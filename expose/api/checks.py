"""The checks of a config that need the query parser or an ontology, which `config` cannot reach."""

import logging
from contextlib import ExitStack, suppress
from functools import cache

from expose.config.settings import Settings
from expose.model.errors import ConfigError, QueryError, RepositoryError
from expose.model.extraction import Sort

log = logging.getLogger("expose")


def check(settings: Settings) -> Settings:
    if settings.standing:
        _check_standing_queries(settings)
    if settings.patterns:
        _check_patterns(settings)
    return settings


def _check_standing_queries(settings: Settings) -> None:
    from expose.api.standing import question_of
    from expose.reason.syntax import parse

    for query in settings.standing:
        try:
            parse(question_of(query).text)
        except QueryError as error:
            raise ConfigError(f'the standing query "{query.name}": {error}') from None


def _check_patterns(settings: Settings) -> None:
    """Against the ontologies that take no request: mirrored files, and those in the repository."""
    from expose.crawl.ontologies import Mirrors
    from expose.extract import patterns, vocabulary
    from expose.model.claims import is_namespace
    from expose.store.database import open_reader
    from expose.store.overview import chosen_body

    mirrors, errors = Mirrors(settings.ontologies), []
    with ExitStack() as stack:
        reader = None
        with suppress(RepositoryError):  # there need not be one yet
            reader = stack.enter_context(open_reader(settings.repository))

        @cache
        def library(sort: Sort, name: str) -> str | None:
            mirror = mirrors.of(name) or ""
            if mirror.startswith("file:"):
                return _defined_in(mirror, sort, name)
            return chosen_body(reader, sort, name) if reader else None

        for pattern in (written.plain() for written in settings.patterns):
            name = patterns.Names(pattern.ontology, library).name
            body = library("vocabulary", name) if is_namespace(name) else None
            names = patterns.Names(name, library, vocabulary.load(name, body) if body else None)
            found = list(patterns.mistakes(pattern, names))
            is_at_hand = bool(body) if is_namespace(name) else names.used.get(name, True)
            if not is_at_hand and (
                is_namespace(name) or (mirrors.of(name) or "").startswith("http")
            ):
                log.warning(
                    'the pattern "%s" is unchecked: %s is not at hand yet', pattern.name, name
                )
            elif not is_at_hand:
                found.append(
                    f"{name} is unknown: name a file that defines it in ontologies.mirrors"
                )
            errors += [f'the pattern "{pattern.name}": {mistake}' for mistake in found]
    if errors:
        raise ConfigError("\n".join(errors))


def _defined_in(file_url: str, sort: Sort, name: str) -> str | None:
    from expose.crawl.saved import read_mirror
    from expose.extract.options import Options
    from expose.extract.page import extract

    options = Options(vocabularies=(name,) if sort == "vocabulary" else ())
    found = extract(read_mirror(file_url).document(), lambda sort, name: None, options)
    return next((d.body for d in found.definitions if d[:2] == (sort, name)), None)
