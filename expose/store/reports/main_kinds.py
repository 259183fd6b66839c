"""The kinds of thing that a repository's pages are about. Every crawl ends by naming them."""

from typing import NamedTuple

from expose.model.schema_terms import ancestors
from expose.page.main_thing import MAIN_KINDS
from expose.store.db.sql import RepositoryReader
from expose.store.records.stored import StoredRecords


class Kind(NamedTuple):
    category: str
    noun: str  # in the singular or the plural, to follow the count
    pages: int


def main_kinds(reader: RepositoryReader, host: str | None = None) -> list[Kind]:
    """How many records there are of each kind that sites are usually about, most first."""

    def count(kind: str) -> int:
        return StoredRecords(reader, lambda own: kind in ancestors(*own)).count(host)

    with reader.snapshot():
        counts = {name: count(name) for name in MAIN_KINDS}
    kinds = [
        Kind(f"schema.{name}", MAIN_KINDS[name] + "s" * (n != 1), n)
        for name, n in counts.items()
        if n
    ]
    return sorted(kinds, key=lambda kind: (-kind.pages, kind.category))
