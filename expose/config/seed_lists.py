"""Read a list of URLs as people save it: as lines of text, or as one column of a CSV file."""

import csv
import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

from expose.config.text_files import read_text
from expose.model.errors import ConfigError
from expose.model.formats.secrets import without_password
from expose.model.formats.urls import fetchable

_URL = re.compile(r"""https?://[^\s<>"“”]++""", re.IGNORECASE)
_LIKE_AN_ADDRESS = re.compile(
    r"\S*://.*|[\w-]+(?:\.[\w-]+)+(?::\d+)?/\S*|[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}"
)
_HEADING = re.compile(r"(?i)(?:(?:page|product|web)[ _-]?)?(?:url|link|address|loc)s?")
_PICTURE = re.compile(r"(?i)\.(?:jpe?g|png|gif|webp|avif|svg)(?:\?|$)")
_MOST_NAMED = 10

_Row = tuple[int, list[str]]  # the number of its line, and its cells


class SeedList(NamedTuple):
    urls: tuple[str, ...]
    notes: tuple[str, ...]  # about the lines that gave no URL


def read_seeds(file: Path) -> SeedList:
    """Raises ConfigError if the file cannot be read, or has no URL."""
    text = read_text(file)
    if text.startswith(("PK\3\4", "{\\rtf")) or "\0" in text:
        raise ConfigError(f"{file}: this is no text file; save it as CSV or as plain text")
    try:
        entries = _entries(text, is_csv=file.suffix.lower() in (".csv", ".tsv"))
    except csv.Error as error:
        raise ConfigError(f"{file}: it cannot be read as CSV ({error})") from None
    urls, notes = list[str](), list[str]()
    for number, entry in entries:
        if url := fetchable(entry) if _URL.match(entry) else None:
            urls.append(url)
        elif urls or _LIKE_AN_ADDRESS.fullmatch(entry):  # else it is a title or a heading
            notes.append(f"{file}, line {number}: {_fault(entry)}")
    if len(notes) > _MOST_NAMED:
        notes[_MOST_NAMED:] = [f"{file}: {len(notes) - _MOST_NAMED:,} more lines have no URL"]
    if not urls:
        raise ConfigError("\n".join([f"{file}: it has no http or https URL", *notes]))
    return SeedList(tuple(dict.fromkeys(urls)), tuple(notes))


def _fault(entry: str) -> str:
    lacks_scheme = "://" not in entry and _LIKE_AN_ADDRESS.fullmatch(entry)
    hint = f'; did you mean "https://{entry:.200}"?' if lacks_scheme else ""
    return f'"{without_password(entry):.200}" is no http or https URL, and is left out{hint}'


def _entries(text: str, *, is_csv: bool) -> list[tuple[int, str]]:
    """What stands where a URL should, with the number of its line."""
    lines = ["" if line.lstrip().startswith("#") else line for line in text.split("\n")]
    for delimiter in "\t;,":
        rows = _rows(lines, delimiter)
        if _is_table(rows, delimiter, is_csv=is_csv):
            column = _column_of_urls(rows)
            return [
                (n, "".join(cells[column : column + 1]) or " ".join(cells)) for n, cells in rows
            ]
    # A URL may have a bullet, a number or quotes before it, and a name or a remark after it.
    return [
        (number, entry)
        for number, line in enumerate(lines, 1)
        for entry in _urls_in(line) or [line.strip(' \t\xa0,;"')]
        if entry
    ]


def _urls_in(line: str) -> list[str]:
    found = _URL.findall(line.replace("](", "] ("))
    closing = {"(": ")", "'": "'", "[": "]"}
    return [
        url.rstrip(",;").removesuffix(closing.get(line[: line.index(url)][-1:], ""))
        for url in found
    ]


def _rows(lines: list[str], delimiter: str) -> list[_Row]:
    """Those that are not empty."""
    read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    try:
        reader = read((f"{line}\n" for line in lines), strict=True)
        rows = [(reader.line_num, cells) for cells in reader]
    except csv.Error:  # a quote that is never closed would take in all the lines after it
        rows = list(enumerate(read(lines, quoting=csv.QUOTE_NONE), 1))
    trimmed = ((number, [cell.strip().strip('"') for cell in cells]) for number, cells in rows)
    return [row for row in trimmed if any(row[1])]


def _is_table(rows: list[_Row], delimiter: str, *, is_csv: bool) -> bool:
    """URLs may hold commas and semicolons, so those alone do not make a table of a list."""
    with_url = [cells for _, cells in rows if any(map(_URL.match, cells))]
    split = [cells for cells in with_url if len(cells) > 1]
    if 2 * len(split) <= len(with_url):
        return False
    for cells in split:
        is_one_url = _URL.fullmatch(delimiter.join(cells)) and not any(map(_URL.match, cells[1:]))
        if not (is_one_url and cells[-1]):
            return True
    header = _header(rows)
    return len(header) > 1 if header else is_csv


def _header(rows: list[_Row]) -> list[str]:
    """The row before the first that has a URL."""
    first = next(at for at, (_, cells) in enumerate(rows) if any(map(_URL.match, cells)))
    return rows[first - 1][1] if first else []


def _column_of_urls(rows: list[_Row]) -> int:
    """The one that is headed so; or else the first that mostly has URLs, but not of pictures."""
    counts = [0] * max(len(cells) for _, cells in rows)
    for _, cells in rows:
        for column, cell in enumerate(cells):
            counts[column] += bool(_URL.match(cell) and not _PICTURE.search(cell))
    headed = [
        at for at, name in enumerate(_header(rows)) if _HEADING.fullmatch(name) and counts[at]
    ]
    return headed[0] if headed else next(at for at, n in enumerate(counts) if 2 * n >= max(counts))
