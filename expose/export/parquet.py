"""Write records as Parquet, with typed columns, one row group at a time.

Where a typed column cannot hold a value exactly, a column of text beside it does. Only the last
row settles which columns need one, so the rows wait in a temporary file.
"""

import pickle
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from tempfile import TemporaryFile
from typing import Any, BinaryIO

from expose.model.errors import UsageError
from expose.model.formats.text import as_cell
from expose.model.formats.values import read_date
from expose.model.runtime.extras import install_command
from expose.query.records.fields import Column

try:
    import pyarrow as pa
    import pyarrow.parquet as pq
except ImportError:
    raise UsageError(f"Parquet needs pyarrow: {install_command('parquet')}") from None

ROWS_PER_GROUP = 10_000
_TYPES = {
    "text": pa.string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.timestamp("ms", "UTC"),
    "duration": pa.float64(),  # seconds
}
_LOCAL_TIME = pa.timestamp("ms")
_TIME = re.compile(r"[-\d]{10}[T ][\d:.,]+(.*)")  # The group is its zone.
_EXACT_IN_UTC = re.compile(r"[-\d]{10}[T ][\d:]+(?:\.\d{1,3}0*)?(?:Z|\+00:00)")
_EXACT_LOCAL = re.compile(r"[-\d]{10}[T ][\d:]+(?:\.\d{1,3}0*)?")


def write_parquet(
    rows: Iterable[dict[str, Any]], columns: Sequence[Column], file: BinaryIO
) -> list[str]:
    """The notes that are returned name the columns of text that were added."""
    fields, left, groups = [_Field(column) for column in columns], iter(rows), 0
    with TemporaryFile() as waiting:
        while group := list(islice(left, ROWS_PER_GROUP)):
            cells = [[row[column.name] for row in group] for column in columns]
            for field, own in zip(fields, cells, strict=True):
                field.survey(own)
            pickle.dump(cells, waiting)
            groups += 1
        waiting.seek(0)
        schema = pa.schema(each for field in fields for each in field.types())
        with pq.ParquetWriter(file, schema) as writer:
            for _ in range(groups):
                pairs = zip(fields, pickle.load(waiting), strict=True)
                arrays = [array for field, own in pairs for array in field.arrays(own)]
                writer.write_table(pa.table(arrays, schema=schema))
    return [
        f"{field.text_name} has the values that Parquet's {field.column.type} cannot hold exactly: "
        f"{field.inexact:,} in all"
        for field in fields
        if field.inexact
    ]


class _Field:
    """One column of the records. It is shown all its cells before it gives any type or array."""

    def __init__(self, column: Column) -> None:
        self.column, self.text_name = column, f"{column.name}@text"
        self._has_zones: set[bool] = set()  # for each of its times, whether it names a zone
        self._inexact: Counter[bool] = Counter()  # by whether the column is of local times

    def survey(self, cells: list[Any]) -> None:
        kind = self.column.type
        for value in (each for cell in cells for each in cell) if self.column.is_list else cells:
            if kind == "date" and (time := _TIME.fullmatch(as_cell(value))):
                self._has_zones.add(bool(time[1]))
            for is_local in (False, True) if kind == "date" else (False,):
                self._inexact[is_local] += not _is_exact(kind, value, is_local=is_local)

    @property
    def _is_local(self) -> bool:
        return self._has_zones == {False}

    @property
    def inexact(self) -> int:
        return self._inexact[self._is_local]

    def types(self) -> list[tuple[str, Any]]:
        types = [(self.column.name, _LOCAL_TIME if self._is_local else _TYPES[self.column.type])]
        types += [(self.text_name, pa.string())] if self.inexact else []
        return [(name, pa.list_(type) if self.column.is_list else type) for name, type in types]

    def arrays(self, cells: list[Any]) -> list[list[Any]]:
        converters = [self._typed, self._text] if self.inexact else [self._typed]
        return [
            [list(map(convert, cell)) if self.column.is_list else convert(cell) for cell in cells]
            for convert in converters
        ]

    def _typed(self, value: object) -> object:
        if value is None:
            return None
        # A time that names no zone is no instant, so it has no place among those in UTC.
        is_mixed = self._has_zones == {False, True}
        if is_mixed and (time := _TIME.fullmatch(as_cell(value))) and not time[1]:
            return None
        return _converted(self.column.type, value)

    def _text(self, value: object) -> str | None:
        is_exact = _is_exact(self.column.type, value, is_local=self._is_local)
        return None if is_exact else as_cell(value)


def _is_exact(kind: str, value: object, *, is_local: bool) -> bool:
    """Whether the typed column gives all of the value back. A timestamp has no offset."""
    if value is None or kind == "text":
        return True
    if kind == "date":
        exact = _EXACT_LOCAL if is_local else _EXACT_IN_UTC
        return bool(exact.fullmatch(as_cell(value)) and _converted(kind, value))
    return _converted(kind, value) == value


def _converted(kind: str, value: object) -> object:
    if kind == "text":
        return as_cell(value)
    if kind == "date":
        return read_date(value) if isinstance(value, str) else None
    if kind == "boolean":
        return value if isinstance(value, bool) else None
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) >= 2**1023:
        return None
    if kind == "integer":
        return int(value) if abs(value) < 2**63 and value == int(value) else None
    return float(value)
