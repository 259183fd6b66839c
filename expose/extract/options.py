"""How a document is to be read."""

from typing import NamedTuple

from expose.model.patterns import Pattern


class Options(NamedTuple):
    strict: bool = False  # no repairs, respelling or noise filter: just what the standards say
    # A document fetched or mirrored for these names gives their definitions, and no claims.
    vocabularies: tuple[str, ...] = ()
    contexts: tuple[str, ...] = ()
    named_by_user: bool = False  # a seed or an ingested file: an RDF ontology in it counts
    named_as_sitemap: bool = False  # by a robots.txt or an index, so anything else is a problem
    patterns: tuple[Pattern, ...] = ()  # those whose URL glob covers the document
    microformats: bool = False
    visible: bool = True  # also read what the page shows, unless `strict`
    follow_links: bool = True  # False for a saved page, whose links no one will ask for
    keep_noindex: bool = False  # a page that asks robots not to index it keeps its claims
