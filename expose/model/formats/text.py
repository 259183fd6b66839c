"""Keep text from pages as text: on a terminal, in JSON lines and in CSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

# Controls, line separators, the marks that reorder text, and halves of surrogate pairs.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A sign before digits alone, as in a telephone number, starts nothing that could be run.
_FORMULA = re.compile(r"[\t\r\n]|(?![-+][0-9]+(?:[.,][0-9]+)?\Z)\s*[-+=@＝＋－＠]")
# Our own headings, which are no formulas.
_KEYWORDS = ("@id", "@source", "@type", "@explain", "@seen", "@status", "@site")


def _escape(match: re.Match[str]) -> str:
    return json.dumps(match[0])[1:-1] if match[0] < " " else f"\\u{ord(match[0]):04x}"


def printable(text: str) -> str:
    """One line, with an escape in place of anything that a terminal would act on."""
    return _UNPRINTABLE.sub(_escape, text)


def json_line(value: object) -> str:
    return printable(json.dumps(value, ensure_ascii=False)) + "\n"


def as_cell(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def csv_lines(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> Iterator[str]:
    """A leading apostrophe keeps a spreadsheet from running a text as a formula."""
    yield _csv_line(name if name in _KEYWORDS else _csv_cell(name) for name in columns)
    for row in rows:
        yield _csv_line(_csv_cell(row.get(column)) for column in columns)


def _csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _csv_cell(value: object) -> str:
    text = "\n".join(map(printable, as_cell(value).split("\n")))
    return f"'{text}" if isinstance(value, str) and _FORMULA.match(value) else text
