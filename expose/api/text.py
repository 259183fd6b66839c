"""Keep text from pages as text: on a terminal, in JSON lines and in CSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

# Controls, line separators, the marks that reorder text, and halves of surrogate pairs.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")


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
    yield _csv_line(columns)
    for row in rows:
        yield _csv_line([row.get(column) for column in columns])


def _csv_line(values: Sequence[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_csv_cell, values))
    return line.getvalue()


def _csv_cell(value: object) -> str:
    """A leading apostrophe tells a spreadsheet that this is no formula."""
    text = "\n".join(map(printable, as_cell(value).split("\n")))
    return f"'{text}" if isinstance(value, str) and _FORMULA.match(value) else text
