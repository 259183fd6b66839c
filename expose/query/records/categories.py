"""Which categories have records, and how many."""

from collections.abc import Callable
from typing import Any

from expose.model.claims import Predicate
from expose.model.graph import name_of, schema
from expose.model.options import ViewOptions
from expose.model.terms import SCHEMA
from expose.page.main_thing import MAIN_KINDS
from expose.query.records.subjects import members_of
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader


def instance_counts(
    vocabulary: Vocabulary, is_wanted: Callable[[Predicate], bool], ontology: str | None = None
) -> dict[Predicate, int]:
    """For each category that has instances, how many: by its own rules, or by the `ontology`'s.

    This may read every claim several times.
    """
    counts = {}
    for category in vocabulary.glossary.live | {p.unfilled() for p in vocabulary.ids}:
        if category.arity == 1 and is_wanted(category):
            vocabulary.name_only(ontology or category.ontology)
            members, inferred = members_of(vocabulary, category, listed=vocabulary.merges)
            if count := len(inferred) or vocabulary.store.count(members):
                counts[category] = count
    return counts


def categories(
    reader: RepositoryReader, catalog: Catalog, question: ViewOptions
) -> list[dict[str, Any]]:
    """Those that have instances: the kinds that pages are about, then the rest, most first."""
    with reader.snapshot(question.seconds):
        vocabulary = Vocabulary(reader, catalog, question)
        vocabulary.merge()
        # Of schema.org's many abstract classes, only those that pages name are of interest.
        found = instance_counts(
            vocabulary,
            lambda p: p in vocabulary.in_use or p.ontology != SCHEMA or p.local_name in MAIN_KINDS,
        )
        # An earlier release stored `recipe` as written, and it has the same members as `Recipe`.
        respelt = {p for p in found if p != (now := schema(name_of(p), 1)) and now in found}
        counts = {vocabulary.name_of(p): count for p, count in found.items() if p not in respelt}
    leading = {f"schema.{name}" for name in MAIN_KINDS}
    ranked = sorted(counts, key=lambda c: (c not in leading, -counts[c], c))
    return [{"category": name, "records": counts[name]} for name in ranked]
