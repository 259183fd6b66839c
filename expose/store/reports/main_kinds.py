"""The kinds of thing that a repository's pages are about. Every crawl ends by naming them."""

from typing import NamedTuple

from expose.page.subject import MAIN_KINDS
from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.terms import SCHEMA
from expose.reason.graph import reachable
from expose.store.claims.instances import predicates_in_use
from expose.store.claims.statements import count_pages
from expose.store.db.sql import Reader
from expose.store.reports.sites import pages_with


class Kind(NamedTuple):
    category: str
    noun: str  # in the singular or the plural, to follow the count
    pages: int


def main_kinds(reader: Reader, host: str | None = None) -> list[Kind]:
    """How many pages state a thing of each kind that sites are usually about, most first."""
    parents = schema_terms.classes()
    groups: dict[str, list[int]] = {}
    with reader.snapshot():
        for predicate, number in predicates_in_use(reader).items():
            if predicate == Predicate(SCHEMA, SCHEMA + predicate.local_name, 1):
                for name in reachable([predicate.local_name], lambda below: parents.get(below, ())):
                    if name in MAIN_KINDS:
                        groups.setdefault(name, []).append(number)
        counts = {
            name: count_pages(reader, ids) if host is None else pages_with(reader, host, ids)
            for name, ids in groups.items()
        }
    kinds = [
        Kind(f"schema.{name}", MAIN_KINDS[name] + "s" * (n != 1), n)
        for name, n in counts.items()
        if n
    ]
    return sorted(kinds, key=lambda kind: (-kind.pages, kind.category))
