"""The kinds of thing that a repository has, in plain words, without the scaffolding of pages."""

from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.graph import schema
from expose.model.options import ViewOptions
from expose.model.terms import SCHEMA
from expose.page.main_thing import MAIN_KINDS
from expose.query.explore.glossary import Glossary
from expose.query.records.categories import categories
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

# In schema.org, these and what is below them can be looked for. The rest are parts of things.
_SUBJECTS = ("Person", "Organization", "Place", "Review", "VideoObject")


class Kind(NamedTuple):
    category: str  # as `expose records` takes it
    label: str
    records: int
    is_main: bool  # whole pages are about such things
    is_subject: bool  # people look for it, and no wider kind stands for it


def kinds(reader: RepositoryReader, catalog: Catalog) -> list[Kind]:
    """The main kinds first, then the largest. A category that only mirrors another is left out."""
    vocabulary = Vocabulary(reader, catalog, ViewOptions())
    glossary, found = vocabulary.glossary, []
    for row in categories(reader, catalog, ViewOptions()):
        try:
            category = vocabulary.category(row["category"])
        except QueryError:  # a page made up a name that no query can give
            continue
        is_main = category.ontology == SCHEMA and category.local_name in MAIN_KINDS
        if is_main or category in vocabulary.in_use or not category.is_rdf:
            label, is_subject = glossary.label(category), is_main or _is_subject(glossary, category)
            found.append(Kind(row["category"], label, row["records"], is_main, is_subject))
    return found


def _is_subject(glossary: Glossary, category: Predicate) -> bool:
    if category.ontology == SCHEMA:
        return any(category == schema(name, 1) for name in _SUBJECTS)
    is_abstract = category not in glossary.in_use and len(glossary.ancestors(category)) <= 2
    return category in glossary.definitions and not is_abstract
