"""The rows of `records`, for the command, Python and HTTP alike, and the files that hold them."""

import codecs
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from expose.export.whole_file import whole_file
from expose.model.errors import UsageError
from expose.model.formats.text import as_cell, csv_lines, json_line
from expose.model.options import RecordFormat, RecordQuestion
from expose.query.records.categories import categories
from expose.query.records.fields import EXPLAIN, Column
from expose.query.records.table import Shape, open_records
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

_EXTENSIONS: dict[str, RecordFormat] = {
    ".csv": "csv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".jsonld": "jsonld",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
_SHAPES: dict[str, Shape] = {"jsonl": "nested", "jsonld": "jsonld"}


@dataclass
class Rows:
    """A stream of rows. `count`, `truncated` and `notes` are final once it is closed."""

    source: Iterable[dict[str, Any]]
    columns: Sequence[Column]
    context: dict[str, Any] = field(default_factory=dict)  # for JSON-LD
    count: int = 0
    truncated: bool = False
    notes: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for row in self.source:
            self.count += 1
            yield row


@contextmanager
def open_rows(
    reader: RepositoryReader, catalog: Catalog, question: RecordQuestion, format: RecordFormat
) -> Iterator[Rows]:
    """The records, in the shape that the format needs; or with no category, the categories."""
    if question.category is None:
        yield _categories(reader, catalog, question, format)
        return
    with open_records(reader, catalog, question, _SHAPES.get(format, "columns")) as records:
        explained = [Column(EXPLAIN, "text", False)] if question.explain else []
        context = records.context if format == "jsonld" else {}
        yield (rows := Rows(records, [*records.columns, *explained], context))
        rows.truncated = records.truncated
        rows.notes[:0] = records.notes


def _categories(
    reader: RepositoryReader, catalog: Catalog, question: RecordQuestion, format: RecordFormat
) -> Rows:
    needy = [n for n in ("fields", "main", "where", "sort", "explain") if getattr(question, n)]
    if needy or format == "jsonld":
        what = f"--{needy[0]}" if needy else "JSON-LD"
        raise UsageError(f"{what} needs a category, such as schema.Product; `records` lists them")
    found = categories(reader, catalog, question)
    columns = Column("category", "text", False), Column("records", "integer", False)
    shown = found[: question.limit]
    notes = []
    if not found:
        notes.append("no category has an instance; `expose status` says what was read")
    return Rows(shown, columns, truncated=len(shown) < len(found), notes=notes)


def write(rows: Rows, format: RecordFormat, file: BinaryIO, *, spreadsheet: bool) -> None:
    """With `spreadsheet`, CSV starts with the mark by which Excel knows UTF-8."""
    lines: Iterable[str]
    if format == "parquet":
        from expose.export.parquet import write_parquet

        rows.notes += write_parquet(rows, rows.columns, file)
        return
    if format == "xlsx":
        from expose.export.xlsx import write_xlsx

        rows.notes += write_xlsx((flat(row, "\n") for row in rows), rows.columns, file)
        return
    if format == "csv":
        file.write(codecs.BOM_UTF8 if spreadsheet else b"")
        names = [column.name for column in rows.columns]
        lines = csv_lines((flat(row, "\n") for row in rows), names)
    else:
        lines = _json_ld(rows) if format == "jsonld" else map(json_line, rows)
    file.writelines(line.encode() for line in lines)


def flat(row: dict[str, Any], separator: str) -> dict[str, Any]:
    """The row with each list as one text, for a cell. A lone value stays what it is."""

    def cell(values: list[Any]) -> Any:
        if len(values) == 1:
            return values[0]
        return separator.join(as_cell(value).replace("\n", " ") for value in values)

    return {name: cell(value) if isinstance(value, list) else value for name, value in row.items()}


def _json_ld(rows: Rows) -> Iterator[str]:
    """One document, with a record on each line."""
    yield f'{{"@context": {json_line(rows.context).rstrip()}, "@graph": ['
    for number, row in enumerate(rows):
        yield f"{',' if number else ''}\n{json_line(row).rstrip()}"
    yield "\n]}\n"


def save(
    reader: RepositoryReader,
    catalog: Catalog,
    question: RecordQuestion,
    format: RecordFormat | None = None,
) -> Rows:
    """Write the question's `output`, in the format of its extension unless one is given."""
    path = Path(question.output or "").expanduser()
    format = format or _EXTENSIONS.get(path.suffix.lower())
    if format is None or format == "table":
        raise UsageError(
            f"cannot tell a file format for {path}: end it in {', '.join(_EXTENSIONS)}"
        )
    with whole_file(path) as file, open_rows(reader, catalog, question, format) as rows:
        write(rows, format, file, spreadsheet=True)
    return rows
