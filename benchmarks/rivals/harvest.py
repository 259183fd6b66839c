"""What both peers do with a page: extruct reads their lxml tree, and SQLite takes it in batches.

They keep no index and no history, and do not expand JSON-LD.
"""

import sqlite3
from itertools import count
from typing import Any
from urllib.parse import urljoin

from extruct.jsonld import JsonLdExtractor
from extruct.w3cmicrodata import MicrodataExtractor

_BATCH = 5_000  # claims


class Harvest:
    def __init__(self, database: str) -> None:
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
            for item in extractor.extract_items(tree, base_url=url):
                self._add(url, item)
        if len(self._rows) >= _BATCH:
            self._flush()

    def close(self) -> None:
        self._flush()
        self._db.close()

    def _add(self, url: str, item: dict[str, Any]) -> str:
        node = f"_:{next(self._nodes)}"
        self._rows.append((url, node, "type", item.get("@type") or item["type"]))
        for name, value in item.get("properties", item).items():
            if not name.startswith("@"):
                text = self._add(url, value) if isinstance(value, dict) else value
                self._rows.append((url, node, name, text))
        return node

    def _flush(self) -> None:
        with self._db:
            self._db.executemany("INSERT INTO claims VALUES (?, ?, ?, ?)", self._rows)
        self._rows.clear()


def links(url: str, tree: Any) -> set[str]:
    return {urljoin(url, href) for href in tree.xpath("//a/@href", smart_strings=False)}


def unseen(found: set[str], seen: set[str]) -> set[str]:
    new = found - seen
    seen |= new
    return new
