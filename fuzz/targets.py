"""What is fuzzed, and what must hold for any input. A target raises when that does not hold."""

import json
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from expose.extract import jsonld, shoe
from expose.extract.jsonld.reader import BlockReader
from expose.extract.options import Options
from expose.extract.page import extract, reinterpret
from expose.model.errors import QueryError
from expose.model.extraction import Document, Extraction, Library
from expose.store.claims.rows import page_rows, unpack
from expose.store.db.sql import storable
from fuzz.samples import CONTEXT_URL, DEMO_WEB, WORK
from tests.support.knowledge import CAMPUS, Knowledge, read_pages

URL = "http://a.test/shop/page"
CONTEXT = {"@context": {"@vocab": "http://v.test/", "id": "@id", "knows": {"@type": "@id"}}}


class Target(NamedTuple):
    check: Callable[[bytes], None]
    samples: str  # a glob of the tests whose strings are seeds
    sign: str  # a regular expression that a seed matches


@cache
def _definitions() -> dict[tuple[str, str], str]:
    """The ontologies that the samples use, so that their claims are resolved and do not wait."""
    pages = {f"http://o.test/{p.name}": p.read_text() for p in DEMO_WEB.glob("ontologies/*")}
    _, found = read_pages(CAMPUS | pages)
    bodies = {(definition.sort, definition.name): definition.body for _, definition in found}
    return bodies | {("context", CONTEXT_URL): json.dumps(CONTEXT)}


@cache
def _knowledge() -> Knowledge:
    for stale in WORK.glob("campus.db*"):
        stale.unlink()
    return Knowledge(WORK / "campus.db", CAMPUS)


def _check_storable(value: object) -> None:
    if isinstance(value, str):
        assert value == storable(value), "a database cannot hold this text"
    elif isinstance(value, int):
        assert -(2**63) <= value < 2**63, "a database cannot hold this integer"
    elif isinstance(value, float):
        assert value == value, "NaN has no order"
    elif isinstance(value, tuple | list):
        for part in value:
            _check_storable(part)


def _check_found(found: Extraction, library: Library) -> str | None:
    assert found.complete or found.problems, "a document was refused without a reason"
    rows = page_rows(found, library)
    _check_storable([rows, found.links, found.sitemaps, list(found.modified.items())])
    return rows.kept


def _document(body: bytes, content_type: str) -> None:
    """Go as far as a crawl does, but beneath the worker, which turns any fault into a problem."""
    bodies = dict(_definitions())

    def library(sort: str, name: str) -> str | None:
        return bodies.get((sort, name))

    # The length chooses the options, so that an input is just a document.
    options = Options(strict=len(body) % 4 == 0, named_by_user=len(body) % 3 == 0)
    found = extract(Document(URL, body, content_type), library, options)
    kept = _check_found(found, library)
    for sort, name, definition in found.definitions:
        bodies[sort, name] = storable(definition)
        if sort == "ontology":
            shoe.ontology(name, library)
    if kept and found.definitions:
        _check_found(reinterpret(URL, unpack(kept)[0], library, options), library)


def _served_as(content_type: str) -> Callable[[bytes], None]:
    return lambda body: _document(body, content_type)


def _json(body: bytes) -> None:
    """The reader makes a problem of any ValueError, which would hide one that nobody meant."""
    read = BlockReader._read

    def watched(reader: BlockReader, block: jsonld.Block) -> object:
        try:
            return read(reader, block)
        except ValueError as error:
            origin = traceback.extract_tb(error.__traceback__)[-1]
            meant = (origin.line or "").startswith("raise ")
            assert meant or Path(origin.filename).parent.name == "json", "a ValueError by accident"
            raise

    with patch.object(BlockReader, "_read", watched):
        _document(body, "application/ld+json")


def _encoding(data: bytes) -> None:
    """A first line that starts with `text/` is the Content-Type."""
    header, _, body = data.partition(b"\n") if data.startswith(b"text/") else (b"", b"", data)
    _document(body, header.decode("latin-1"))


def _query(data: bytes) -> None:
    text = data.decode(errors="surrogateescape")  # as Python decodes a command's arguments
    with suppress(QueryError):
        _knowledge().ask(text, use={"c": "campus@1", "p": "people@1"})


_HTML = _served_as("text/html; charset=utf-8")

TARGETS = {
    "shoe": Target(_HTML, "shoe/*.py", r"(?i)<(instance|ontology|def-|relation|category)"),
    "json": Target(_json, "extract/**/*.py", r'"@\w+"'),
    "microdata": Target(_HTML, "extract/**/*.py", r"itemscope|itemprop"),
    "rdfa": Target(_HTML, "extract/**/*.py", r"\b(property|typeof|about|vocab)="),
    "query": Target(_query, "**/test_[msq]*.py", r"\(.*\?\w"),
    "oil": Target(_served_as("text/x-oil"), "extract/test_oil.py", r"-def |disjoint|covered"),
    "sitemap": Target(_served_as("text/plain"), "extract/test_sitemaps.py", r"<|http"),
    "encoding": Target(_encoding, "extract/document/test_encoding.py", r"<|charset"),
}
