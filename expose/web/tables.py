"""The tables of categories, kept in memory.

A request reads a small category itself. Of a large one it reads a few pages, and a thread
reads them all. After a change a table is read again, but a slow one for at most a tenth of the
time: until then a request gets the last one, and is told that it is behind.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from expose.model.options import RecordQuestion
from expose.query.browse.table import SMALL, Table, read_table, sample_of_large
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.catalog import Catalog
from expose.store.reports import lookups
from expose.web.background_cache import BackgroundCache, next_turn
from expose.web.readers import Readers

_MOST_RECORDS = 250_000
_MOST_SMALL, _MOST_LARGE = 64, 12  # tables in memory


class Found(NamedTuple):
    table: Table
    is_reading: bool  # it has only some records, and the rest are on their way
    behind_since: int | None  # when it was read, if the repository has changed since


class _Kept(NamedTuple):
    table: Table
    version: lookups.Version
    read_at: int  # in milliseconds
    not_before: float  # by the monotonic clock


class Tables:
    def __init__(self, readers: Readers, catalog: Catalog, timeout: float) -> None:
        self._readers, self._catalog, self._timeout = readers, catalog, timeout
        self._lock = threading.Lock()
        self._small: OrderedDict[Hashable, _Kept] = OrderedDict()
        self._large = BackgroundCache(threads=2, most=_MOST_LARGE)

    def get(
        self,
        vocabulary: Vocabulary,
        question: RecordQuestion,
        main: bool | None,
        needed: Sequence[str] = (),
    ) -> Found:
        """The category's table, with the `needed` fields too. If `main` is None, the data says."""
        plain = replace(question, fields=(), where=(), sort=(), main=False, limit=None)
        usual = self._get(vocabulary, plain, main)
        if extra := sorted({*needed} - usual.table.sheet.columns.keys()):
            return self._get(vocabulary, replace(plain, fields=extra), usual.table.layout.main)
        return usual

    def _get(self, vocabulary: Vocabulary, question: RecordQuestion, main: bool | None) -> Found:
        def read(vocabulary: Vocabulary, most: int, seconds: float, only: list[int]) -> _Kept:
            now, began = int(1000 * time.time()), time.monotonic()
            table = read_table(vocabulary, question, main, most, seconds, only)
            return _Kept(table, lookups.version(vocabulary.reader), now, next_turn(began))

        def read_all() -> _Kept:
            with self._readers.snapshot(10 * self._timeout) as reader:
                fresh = Vocabulary(reader, self._catalog, question)
                return read(fresh, _MOST_RECORDS, 8 * self._timeout, [])

        version = lookups.version(vocabulary.reader)
        category = vocabulary.category(question.category or "")
        options = replace(question, category=None)
        key = category, repr(options), main, version.erased  # what was erased must not linger
        with self._lock:
            first = self._small.get(key)
        is_due = first and first.version != version and first.not_before <= time.monotonic()
        if first is None or (first.table.sheet.is_whole and is_due):
            sample = sample_of_large(vocabulary, category, question.inference)
            first = read(vocabulary, SMALL, self._timeout / 2, sample)
        with self._lock:
            self._small[key] = first
            self._small.move_to_end(key)
            if len(self._small) > _MOST_SMALL:
                self._small.popitem(last=False)
        whole = first if first.table.sheet.is_whole else self._large.get(key, version, read_all, 0)
        if whole is None:
            return Found(first.table, True, None)
        return Found(whole.table, False, None if whole.version == version else whole.read_at)

    def close(self) -> None:
        self._large.close()
