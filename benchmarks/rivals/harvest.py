"""What both peers do with a page: extruct reads their lxml tree, and SQLite takes it in batches.

They keep no index and no history, and do not expand JSON-LD.
"""

import fnmatch
import re
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from itertools import count
from typing import Any
from urllib.parse import urljoin

from extruct.jsonld import JsonLdExtractor
from extruct.w3cmicrodata import MicrodataExtractor

_BATCH = 5_000  # claims


class Harvest:
    def __init__(self, database: str, *, with_text: bool = False) -> None:
        self._main_text = import_module("trafilatura").extract if with_text else None
        self._db = sqlite3.connect(database)
        self._db.executescript(
            """PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
               CREATE TABLE claims (source, subject, predicate, value)"""
        )
        self._extractors = JsonLdExtractor(), MicrodataExtractor()
        self._rows: list[tuple[str, str, str, str]] = []
        self._nodes = count()

    def read(self, url: str, tree: Any) -> None:
        for extractor in self._extractors:
            with suppress(ValueError):  # some real pages have broken JSON
                for item in extractor.extract_items(tree, base_url=url):
                    self._add(url, item)
        if self._main_text:  # It is given the tree too, which spares it a parse.
            self._rows.append((url, url, "main text", self._main_text(tree) or ""))
        if len(self._rows) >= _BATCH:
            self._flush()

    def close(self) -> None:
        self._flush()
        self._db.close()

    def _add(self, url: str, item: Any) -> str:
        """Stores what is said of an item, and gives its name. A plain value is its own name."""
        if not isinstance(item, dict):
            return str(item)
        node = f"_:{next(self._nodes)}"
        if kind := item.get("@type") or item.get("type"):
            self._rows.append((url, node, "type", str(kind)))
        properties = item.get("properties")
        for name, values in (properties if isinstance(properties, dict) else item).items():
            if name not in ("@type", "@context"):
                for value in values if isinstance(values, list) else (values,):
                    self._rows.append((url, node, name, self._add(url, value)))
        return node

    def _flush(self) -> None:
        with self._db:
            self._db.executemany("INSERT INTO claims VALUES (?, ?, ?, ?)", self._rows)
        self._rows.clear()


class Links:
    """Drops the links that are out of scope or were seen, which spares the framework that work."""

    def __init__(self, scope: str, seeds: Iterable[str]) -> None:
        self._is_in_scope = re.compile(fnmatch.translate(scope)).match
        self._seen = set(seeds)

    def new(self, url: str, tree: Any) -> list[str]:
        found = set()
        for href in set(tree.xpath("//a/@href", smart_strings=False)):
            with suppress(ValueError):  # it is no URL
                found.add(href if href.startswith(("http://", "https://")) else urljoin(url, href))
        new = list(filter(self._is_in_scope, found - self._seen))
        self._seen.update(new)
        return new
