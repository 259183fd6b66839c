"""Write records as Parquet, with typed columns, one row group at a time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, BinaryIO

from expose.model.errors import UsageError
from expose.model.formats.text import as_cell
from expose.model.formats.values import read_date
from expose.model.runtime.extras import install_command
from expose.query.records import Column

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


def write_parquet(
    rows: Iterable[dict[str, Any]], columns: Sequence[Column], file: BinaryIO
) -> list[str]:
    """A value that does not fit its column's type becomes null, and the notes returned say so."""
    misfits: Counter[Column] = Counter()
    examples: dict[Column, str] = {}

    def typed(column: Column, value: object) -> object:
        if value is None:
            return None
        if (converted := _converted(column.type, value)) is None:
            misfits[column] += 1
            examples.setdefault(column, " ".join(as_cell(value).split())[:40])
        return converted

    def cell(column: Column, value: Any) -> object:
        return [typed(column, each) for each in value] if column.is_list else typed(column, value)

    schema = pa.schema(
        (c.name, pa.list_(_TYPES[c.type]) if c.is_list else _TYPES[c.type]) for c in columns
    )
    cells = ([cell(column, row[column.name]) for column in columns] for row in rows)
    with pq.ParquetWriter(file, schema) as writer:
        while group := list(islice(cells, ROWS_PER_GROUP)):
            writer.write_table(pa.table(list(map(list, zip(*group, strict=True))), schema=schema))
    return [
        f"{column.name}: Parquet has null in place of what is no {column.type} ({count:,} in all, "
        f'such as "{examples[column]}"); CSV and JSON Lines keep these'
        for column, count in misfits.items()
    ]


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
