"""Read the stored records and their cells."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from expose.model.terms import Kind, Plain, Term
from expose.page.cells import SITE, Value
from expose.reason.planning.dialects import DIALECTS
from expose.store.db.sql import RepositoryReader, listed, storable
from expose.store.records.cells import Cells, Test
from expose.store.records.rows import FieldKind, key_of, value_of
from expose.store.records.selecting import Rows

_SEEN = "coalesce(nullif(answered, 0), fetched, changed)"
_STATUS = "CASE WHEN unconfirmed IS NULL THEN 'current' ELSE 'unconfirmed' END"
_AS_CELLS = "(SELECT id AS source, 0 AS field, 0 AS place, {} AS key, {} AS text FROM urls)"
# What is known of a record's page, in the form of cells.
_OF_PAGES = {
    "@source": Cells(_AS_CELLS.format(0, "url"), {0: FieldKind("@source", "text", "")}),
    "@status": Cells(_AS_CELLS.format(0, _STATUS), {0: FieldKind("@status", "text", "")}),
}


class Page(NamedTuple):
    """The page of a record. A constant of an ontology has none, and its fields are then empty."""

    id: int = 0
    url: str = ""
    seen: int | None = None
    status: str = ""


class StoredRecord(NamedTuple):
    url: str
    thing: Term
    category: str
    text: str  # JSON


class StoredRecords:
    """Those of one category. `is_wanted` is asked of the classes that a record has."""

    def __init__(self, reader: RepositoryReader, is_wanted: Callable[[list[str]], bool]) -> None:
        self._reader = reader
        self._is_wanted = is_wanted
        self._cells = dict(_OF_PAGES)
        for setting in DIALECTS[reader.dialect].settings:  # look-ups must go by index, as plans do
            reader.execute(setting)

    def rows(self, visible: str = "", params: Mapping[str, Any] = {}) -> Rows:
        return Rows(self._reader, "urls", self.cells(SITE), visible, params)

    def count(self, host: str | None = None) -> int:
        on_host = [] if host is None else [Test(self.cells(SITE), "=", Value(host, "text", 0, ""))]
        return self.rows().count(*on_host)

    def has_unconfirmed(self) -> bool:
        sql = f"""SELECT 1 FROM urls AS u WHERE unconfirmed IS NOT NULL AND (
                      SELECT 1 FROM cells WHERE source = u.id
                      AND field IN {listed(self.cells(SITE).kinds)}) = 1 LIMIT 1"""
        return bool(self._reader.value(sql))

    def cells(self, name: str) -> Cells:
        if name not in self._cells:
            sql = "SELECT id, categories, scale, unit FROM fields WHERE name = :name ORDER BY id"
            kinds = {
                id: FieldKind(name, scale, unit)
                for id, categories, scale, unit in self._reader.rows(sql, name=name)
                if self._is_wanted(categories.split())
            }
            self._cells[name] = Cells("cells", kinds)
        return self._cells[name]

    def values(
        self, sources: Collection[int], names: Collection[str]
    ) -> dict[tuple[int, str], list[Plain]]:
        """By source and field."""
        kinds = {id: kind for name in names for id, kind in self.cells(name).kinds.items()}
        found: dict[tuple[int, str], list[Plain]] = {}
        for source, field, text in self._reader.rows(
            f"""SELECT source, field, text FROM cells
                WHERE source IN {listed(sources)} AND field + 0 IN {listed(kinds)} ORDER BY place"""
        ):
            name, scale, _ = kinds[field]
            found.setdefault((source, name), []).append(value_of(text, scale))
        return found


def pages(reader: RepositoryReader, sources: Collection[int]) -> dict[int, Page]:
    sql = f"SELECT id, url, {_SEEN}, {_STATUS} FROM urls WHERE id IN {listed(sources)}"
    return {row[0]: Page(*row) for row in reader.rows(sql)}


def records(reader: RepositoryReader, sources: Collection[int]) -> dict[int, StoredRecord]:
    rows = reader.rows(
        f"""SELECT r.source, u.url, t.kind, t.text, r.category, r.record
            FROM page_records AS r CROSS JOIN urls AS u CROSS JOIN terms AS t
            WHERE r.source IN {listed(sources)} AND u.id = r.source AND t.id = r.thing"""
    )
    return {
        source: StoredRecord(url, Term(Kind(kind), key), category, text)
        for source, url, kind, key, category, text in rows
    }


def sources_at(reader: RepositoryReader, urls: Collection[str]) -> dict[str, int]:
    """Those of these pages that have a record."""
    sql = """SELECT url, id FROM urls AS u WHERE url IN :urls
             AND (SELECT 1 FROM page_records WHERE source = u.id) = 1"""
    return dict(reader.rows(sql, urls=list(map(storable, urls))))


def sources_named(reader: RepositoryReader, name: str, most: int) -> list[int]:
    """Some pages whose record has just this name."""
    rows = reader.rows(
        f"""SELECT c.source FROM fields AS f CROSS JOIN cells AS c WHERE f.name = 'name'
            AND c.field = f.id AND c.key = :key LIMIT {most:d}""",
        key=key_of(storable(name), "text", 0),
    )
    return sorted(source for (source,) in rows)
