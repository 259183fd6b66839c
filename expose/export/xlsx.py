"""Write records as an Excel workbook, with typed cells, one row at a time.

A value is typed only if Excel holds it exactly, and is otherwise text. Excel does not run a text as
a formula, or take one for a number. What is past its limits goes on further sheets.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from expose.model.errors import UsageError
from expose.model.formats.text import as_cell
from expose.model.runtime.extras import install_command
from expose.query.records.fields import Column

try:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError
    from xlsxwriter.utility import xl_rowcol_to_cell
except ImportError:
    raise UsageError(f"a spreadsheet needs XlsxWriter: {install_command('xlsx')}") from None

MOST_ROWS = 1_048_576  # of a sheet, with its heading
_MOST_COLUMNS = 16_384
_LONGEST_CELL = 32_767  # UTF-16 code units
_LARGEST_INTEGER = 10**15  # Excel keeps 15 digits.
_FIRST_DAY = "1900-03-01"  # Programs disagree on the days before it, since Excel has a 29 February.
_DATE = re.compile(
    r"(?P<local>\d{4}-\d\d-\d\d(?P<time>T\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?)?)"
    r"(?P<zone>Z|[+-]\d\d:\d\d)?"
)
_COLUMN_WIDTH = 26  # characters; Excel shows a date that does not fit as ####


def write_xlsx(
    rows: Iterable[dict[str, Any]], columns: Sequence[Column], file: BinaryIO
) -> list[str]:
    """The rows have no lists. The notes that are returned name any further sheets."""
    if len(columns) > _MOST_COLUMNS:
        raise UsageError(f"a spreadsheet holds {_MOST_COLUMNS:,} columns: name fewer --fields")
    with TemporaryDirectory() as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        try:
            with Workbook(file, options) as book:
                return _Writer(book, columns).write(rows)
        except FileCreateError as error:
            raise error.args[0] from None  # It only wraps an OSError, such as a full disk.


class _Sheets:
    """A table that goes on in a new sheet whenever one is full."""

    def __init__(self, book: Any, name: str, headings: Sequence[str]) -> None:
        self._book, self._name, self._headings = book, name, headings
        self.sheets: list[Any] = []
        self._row = MOST_ROWS

    def add_sheet(self) -> None:
        number = f" {len(self.sheets) + 1}" if self.sheets else ""
        self.sheets.append(sheet := self._book.add_worksheet(self._name + number))
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(self._headings) - 1, _COLUMN_WIDTH)
        for at, heading in enumerate(self._headings):
            _write_text(sheet, 0, at, heading)
        self._row = 0

    def next_row(self) -> tuple[Any, int]:
        if self._row + 1 >= MOST_ROWS:
            self.add_sheet()
        self._row += 1
        return self.sheets[-1], self._row


class _Writer:
    def __init__(self, book: Any, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._records = _Sheets(book, "Records", [column.name for column in columns])
        self._long_texts = _Sheets(book, "Long texts", ["cell", "continues"])
        self._format = cache(lambda pattern: book.add_format({"num_format": pattern}))

    def write(self, rows: Iterable[dict[str, Any]]) -> list[str]:
        self._records.add_sheet()
        for values in rows:
            sheet, row = self._records.next_row()
            for at, column in enumerate(self._columns):
                if (value := values[column.name]) is not None:
                    self._write_cell(sheet, row, at, value, is_date=column.type == "date")
        notes = []
        if (count := len(self._records.sheets)) > 1:
            notes.append(f"a sheet holds {MOST_ROWS:,} rows, so the records fill {count} sheets")
        if self._long_texts.sheets:
            limit = f"a cell holds {_LONGEST_CELL:,} characters"
            notes.append(f'{limit}, so longer texts continue in the sheet "Long texts"')
        return notes

    def _write_cell(self, sheet: Any, row: int, at: int, value: object, *, is_date: bool) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, at, value)
        elif isinstance(value, int | float) and abs(value) < _LARGEST_INTEGER:
            sheet.write_number(row, at, value)
        elif is_date and (date := _date_and_format(as_cell(value))):
            sheet.write_datetime(row, at, date[0], self._format(date[1]))
        else:
            first, *rest = _pieces(as_cell(value))
            _write_text(sheet, row, at, first)
            for piece in rest:
                other, line = self._long_texts.next_row()
                _write_text(other, line, 0, f"{sheet.name}!{xl_rowcol_to_cell(row, at)}")
                _write_text(other, line, 1, piece)


def _date_and_format(text: str) -> tuple[datetime, str] | None:
    """Excel has no time zones, so the time stays the publisher's, and the format shows its zone."""
    if (date := _DATE.fullmatch(text)) and text >= _FIRST_DAY:
        time = " hh:mm:ss" if date["time"] else ""
        zone = f'"{date["zone"]}"' if date["zone"] else ""
        with suppress(ValueError):
            return datetime.fromisoformat(date["local"]), f"yyyy-mm-dd{time}{zone}"
    return None


def _pieces(text: str) -> Iterator[str]:
    """The text in parts that each fit a cell. Excel counts an emoji as two characters."""
    while True:
        units = text[:_LONGEST_CELL].encode("utf-16-le", "replace")[: 2 * _LONGEST_CELL]
        yield (piece := units.decode("utf-16-le", "ignore"))
        if not (text := text[len(piece) :]):
            return


def _write_text(sheet: Any, row: int, at: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and put it into the file unescaped.
        sheet.write_rich_string(row, at, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, at, text)
