"""Print rows to stdout. Text from pages stays text, on a terminal and in a spreadsheet."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any
from unicodedata import combining, east_asian_width

from expose.api.text import as_cell, csv_lines, json_line, printable
from expose.cli.options import Format

_MEASURED = 1_000  # rows that set a table's widths, so that a long listing can stream
_WIDEST = 72  # a wider cell pushes its own row out, rather than every row


def print_rows(
    rows: Iterable[Mapping[str, Any]],
    columns: Sequence[str],
    format: Format,
    limit: int | None = None,
) -> None:
    """A table or CSV shows the columns; `jsonl` shows each row whole."""
    rows = islice(rows, limit)
    if format == Format.jsonl:
        sys.stdout.writelines(map(json_line, rows))
    elif format == Format.csv:
        sys.stdout.writelines(csv_lines(rows, columns))
    else:
        _print_table(([printable(as_cell(row.get(c))) for c in columns] for row in rows), columns)


def _print_table(rows: Iterable[list[str]], columns: Sequence[str]) -> None:
    rows = iter(rows)
    first = [list(map(printable, columns)), *islice(rows, _MEASURED)]
    widths = [min(max(map(_width, cells)), _WIDEST) for cells in zip(*first, strict=True)]
    first.insert(1, ["-" * width for width in widths])
    for row in chain(first, rows):
        cells = (
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def print_record(record: Mapping[str, Any], format: Format) -> None:
    """One object; as a table, a line for each field, and what is nested indented under it."""
    if format != Format.table:
        print_rows([record], list(record), format)
        return
    shown = {name.replace("_", " "): v for name, v in record.items() if v not in (None, [], {})}
    width = max(map(len, shown))
    for name, value in shown.items():
        if not isinstance(value, dict | list):
            print(f"{name:{width}}  {printable(as_cell(value))}")
            continue
        print(name)
        for line in _nested(value):
            print(f"  {printable(line)}")


def _nested(value: dict[str, Any] | list[Any]) -> list[str]:
    if isinstance(value, dict):
        return [f"{count:>9,}  {name}" for name, count in value.items()]
    return [
        "  ".join(f"{k}: {v}" for k, v in item.items()) if isinstance(item, dict) else str(item)
        for item in value
    ]


def note(message: str) -> None:
    """For the person, not for the pipe."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)
