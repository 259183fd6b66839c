"""Print rows to stdout. Text from pages stays text, on a terminal and in a spreadsheet."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from shutil import get_terminal_size
from typing import Any

from expose.export.table import Table
from expose.model.formats.text import as_cell, csv_lines, json_line, printable


class Format(StrEnum):
    table = "table"
    csv = "csv"
    jsonl = "jsonl"


def print_rows(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], format: Format) -> None:
    """A table or CSV shows the columns; `jsonl` shows each row whole."""
    if format == Format.jsonl:
        sys.stdout.writelines(map(json_line, rows))
    elif format == Format.csv:
        sys.stdout.writelines(csv_lines(rows, columns))
    else:
        print_table(rows, columns, wrap_last=True)


def print_table(
    rows: Iterable[Mapping[str, Any]], columns: Sequence[str], *, wrap_last: bool = False
) -> None:
    """On a terminal it is made to fit, with a note if that hid anything. A pipe gets it whole."""
    cells = ([printable(as_cell(row.get(column))) for column in columns] for row in rows)
    width = get_terminal_size().columns if sys.stdout.isatty() else None
    table = Table(list(map(printable, columns)), cells, width, wrap_last=wrap_last)
    sys.stdout.writelines(f"{line}\n" for line in table)
    if table.is_cut or table.left_out:
        without = f", without {', '.join(table.left_out)}" if table.left_out else ""
        note(f"note: cut to fit the terminal{without}; a pipe or --format csv gets it all")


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
    """Print a message on stderr, so that it stays out of piped data."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def print_notes(notes: Iterable[str], *, more: str | None = None) -> None:
    """`more` is the word for the rows, if --limit has left some out."""
    for message in (*notes, *([f"there are more {more} than --limit allows"] if more else [])):
        note(f"note: {message}")
