"""The checks of a config that need the query parser or an ontology, which `config` cannot reach."""

import logging

from expose.config.settings import Settings, StandingQuery
from expose.model.errors import ConfigError, QueryError

log = logging.getLogger("expose")


def check(settings: Settings) -> Settings:
    for query in settings.standing:
        _check_standing_query(query)
    if settings.patterns:
        _check_patterns(settings)
    return settings


def _check_standing_query(query: StandingQuery) -> None:
    from expose.reason.syntax import parse

    try:
        if query.changes:
            from expose.query.changes.selection import Selection

            Selection(query.change_question())
        else:
            parse(query.question().text)
    except QueryError as error:
        raise ConfigError(f'the standing query "{query.name}": {error}') from None
    for number, address in enumerate(query.notify, 1):
        from expose.crawl.upkeep.messages import is_address

        if not is_address(address):  # the message does not quote it, since it is often a secret
            raise ConfigError(
                f'the standing query "{query.name}": Apprise cannot use address {number} of '
                '`notify`; write one such as "ntfy://my-topic" or "mailto://me:secret@example.org"'
            )


def _check_patterns(settings: Settings) -> None:
    """Check them against the ontologies that are mirrored or stored. Nothing is fetched."""
    from expose.crawl.operations.definitions import Definitions
    from expose.extract import patterns
    from expose.extract.rdf import vocabulary
    from expose.model.claims import is_namespace
    from expose.model.terms import SCHEMA

    definitions, errors = Definitions(settings, offline=True), []
    library = definitions.library
    for pattern in (written.plain() for written in settings.patterns):
        name = patterns.Names(pattern.ontology, library).name
        body = library("vocabulary", name) if is_namespace(name) else None
        names = patterns.Names(name, library, vocabulary.load(name, body) if body else None)
        found = list(patterns.mistakes(pattern, names))
        is_at_hand = (
            bool(body or name == SCHEMA) if is_namespace(name) else names.used.get(name, True)
        )
        is_remote = is_namespace(name) or (definitions.mirrors.of(name) or "").startswith("http")
        if not is_at_hand and is_remote:
            log.warning('the pattern "%s" is unchecked: %s is not at hand yet', pattern.name, name)
        elif not is_at_hand:
            found.append(f"{name} is unknown: name a file that defines it in ontologies.mirrors")
        errors += [f'the pattern "{pattern.name}": {mistake}' for mistake in found]
    if errors:
        raise ConfigError("\n".join(errors))
