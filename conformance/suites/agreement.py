"""On every real page, each price, author and date of `records --main` is also found by `query`.

A case is one page that has a record. Its stored record must also be the one that its stored claims
give, and the one that `extract --main` gives.
"""

import gzip
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import expose
from conformance.suite import Case, Suite
from tests.support.records import check_records

_BASE = "https://pages.test/"
# For each field, the queries that give it: a page writes an author as a text, or as a thing.
_QUERIES = {
    "offers.price": ["schema.offers(?it, ?offer), schema.price(?offer, ?value) from ?page"],
    "author[]": [
        "schema.author(?it, ?value) from ?page",
        "schema.author(?it, ?who) from ?page, schema.name(?who, ?value)",
        "schema.author(?it, ?who) from ?page, schema.url(?who, ?value)",
    ],
    "datePublished": ["schema.datePublished(?it, ?value) from ?page"],
}


def _comparable(value: Any) -> object:
    """A query gives a price as its page wrote it, and a time in UTC, to the microsecond."""
    text = str(value).strip()
    for read in (float, datetime.fromisoformat):
        try:
            found = read(text)
        except ValueError:
            continue
        if isinstance(found, datetime):
            return found.replace(tzinfo=found.tzinfo or UTC, microsecond=0)
        return found
    return text


def _saved(suites: Path, folder: Path) -> dict[str, bytes]:
    pages = {}
    for file in sorted(suites.glob("*/**/*.html.gz")):
        name = "-".join(file.relative_to(suites).parts).removesuffix(".gz")
        (folder / name).write_bytes(body := gzip.decompress(file.read_bytes()))
        pages[_BASE + name] = body
    return pages


def run(suites: Path) -> Iterator[Case | str]:
    with TemporaryDirectory() as scratch, expose.open(path := Path(scratch, "r.db")) as repository:
        (folder := Path(scratch, "html")).mkdir()
        pages = _saved(suites, folder)
        repository.ingest(folder, base=_BASE, offline=True, keep_noindex=True)
        check_records(path)
        answers = defaultdict(set)
        for field, queries in _QUERIES.items():
            for row in (row for text in queries for row in repository.query(text)):
                answers[row["page"], row["it"], field].add(_comparable(row["value"]))
        wholes = repository.records("schema.WebPage", main=True)
        stored = {record["@source"]: record for record in wholes}
        count = 0
        for row in repository.records(
            "schema.WebPage", main=True, fields=["@id", "@source", *_QUERIES]
        ):
            url, faults = row["@source"], []
            for field in _QUERIES:
                values = row[field] if field.endswith("[]") else {row[field]} - {None}
                count += len(values)
                found = answers[url, row["@id"], field]
                faults += [f"{field} {v!r}" for v in values if _comparable(v) not in found]
            if expose.extract_page(pages[url], base=url, offline=True).record != stored[url]:
                faults.append("the record of `extract --main`")
            yield Case(
                url.removeprefix(_BASE), f"not found: {', '.join(faults)}" if faults else None
            )
        yield f"{len(pages)} pages, {len(stored)} records, {count:,} values"


SUITES = [Suite("Records agree with queries", run, size=1_368)]
