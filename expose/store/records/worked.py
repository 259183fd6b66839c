"""Cells that are worked out for one question. They last as long as the reader's snapshot."""

from collections.abc import Mapping, Sequence
from itertools import count

from expose.page.cells import SITE, Value
from expose.store.db.sql import Batch, RepositoryReader, Row
from expose.store.records.cells import Cells
from expose.store.records.rows import FieldKind, cell_rows
from expose.store.records.selecting import Rows
from expose.store.records.writing import CELL_COLUMNS

_TABLES = count()


class WorkedRecords:
    """Records are numbered from 1 as they are added, and each must have the cell `SITE`."""

    def __init__(self, reader: RepositoryReader) -> None:
        self._reader = reader
        self._table = f"worked{next(_TABLES)}"
        self._ids: dict[FieldKind, int] = {}
        self._size = 0
        text = "TEXT" if reader.dialect == "sqlite" else 'TEXT COLLATE "C"'
        reader.execute(
            f"""CREATE TEMPORARY TABLE {self._table} (source BIGINT, field BIGINT, place INTEGER,
                    key DOUBLE PRECISION, text {text}, PRIMARY KEY (source, field, place))"""
        )
        reader.execute(f"CREATE INDEX {self._table}_by_key ON {self._table} (field, key)")

    def add(self, records: Sequence[Mapping[str, Sequence[Value]]]) -> None:
        rows: list[Row] = []
        for number, record in enumerate(records, self._size + 1):
            for name, values in record.items():
                for kind, place, key, text in cell_rows(name, values):
                    field = self._ids.setdefault(FieldKind(*kind), len(self._ids))
                    rows.append((number, field, place, key, text))
        self._size += len(records)
        self._reader.append(self._table, Batch(CELL_COLUMNS, rows))

    def clear(self) -> None:
        self._reader.execute(f"DELETE FROM {self._table}")
        self._size = 0

    def cells(self, name: str) -> Cells:
        return Cells(self._table, {id: kind for kind, id in self._ids.items() if kind.name == name})

    def rows(self) -> Rows:
        site = self.cells(SITE)
        table = f"""(SELECT source AS id, source AS url FROM {self._table}
                     WHERE field IN ({next(iter(site.kinds), "NULL")}))"""
        return Rows(self._reader, table, site)
