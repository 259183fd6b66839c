"""Which categories have records, and how many."""

from typing import Any

from expose.model.graph import name_of, schema
from expose.model.options import ViewOptions
from expose.model.terms import SCHEMA
from expose.page.main_thing import MAIN_KINDS
from expose.query.records.subjects import members_of
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import Reader


def categories(reader: Reader, catalog: Catalog, question: ViewOptions) -> list[dict[str, Any]]:
    """Those that have instances: the kinds that pages are about, then the rest, most first."""
    with reader.snapshot(question.seconds):
        vocabulary = Vocabulary(reader, catalog, question)
        vocabulary.merge()
        live = vocabulary.glossary.live | {p.unfilled() for p in vocabulary.ids}
        # Of schema.org's many abstract classes, only those that pages name are of interest.
        wanted = {
            p
            for p in live
            if p.arity == 1
            and (p in vocabulary.in_use or p.ontology != SCHEMA or p.local_name in MAIN_KINDS)
        }
        # An earlier release stored `recipe` as written, and it has the same members as `Recipe`.
        wanted -= {p for p in wanted if p != (now := schema(name_of(p), 1)) and now in wanted}
        counts = {}
        for category in wanted:
            vocabulary.name_only(category.ontology)
            members, inferred = members_of(vocabulary, category, listed=question.merge)
            counts[vocabulary.name_of(category)] = len(inferred) or vocabulary.store.count(members)
    leading = {f"schema.{name}" for name in MAIN_KINDS}
    ranked = sorted(filter(counts.get, counts), key=lambda c: (c not in leading, -counts[c], c))
    return [{"category": name, "records": counts[name]} for name in ranked]
