"""Let a query name a term of schema.org as pages write it, though it is stored by today's name.

The first release stored the written names, and `--strict` still does, so both may be in the store.
"""

import pyoxigraph as ox

from expose.extract.rdf.triples import RDF_TYPE, current_term
from expose.query.sparql.text import Text


def with_current_names(text: Text, store: ox.Store) -> Text:
    categories = text.categories()
    for token in reversed(text.tokens):  # so that no change moves a token that is still to come
        is_category, iri = token in categories, text.iri(token) or ""
        if (current := current_term(iri, 1 if is_category else 2)) == iri:
            continue
        if is_category:
            if not _has_members(store, iri):
                text = text.replacing(token, f"<{current}>")
        # A choice of properties parses only where a pattern has its property.
        elif (either := text.replacing(token, f"({token[0]}|<{current}>)")).parses():
            text = either
    return text


def _has_members(store: ox.Store, category: str) -> bool:
    members = store.quads_for_pattern(None, ox.NamedNode(RDF_TYPE), ox.NamedNode(category))
    return next(members, None) is not None
