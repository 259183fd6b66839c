"""Figures that take a scan of the whole repository. They are computed in background threads.

A request waits only briefly for a fresh figure, and otherwise gets the last one. A slow figure
is computed for at most a tenth of the time, however fast the repository changes.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from expose.model.errors import ExposeError

Value = TypeVar("Value")

_QUICK_SECONDS = 0.1
_THREADS = 3
_MOST_FIGURES = 1_000  # Past this, the one that was asked for longest ago is dropped.


@dataclass(slots=True)
class _Entry:
    version: object = None
    work: Future[None] | None = None
    value: Any = None
    not_before: float = 0


class BackgroundCache:
    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(_THREADS, "figures")
        self._lock = threading.Lock()
        self._entries: dict[Hashable, _Entry] = {}
        self._closed = False

    def get(
        self, key: Hashable, version: object, compute: Callable[[], Value], max_wait: float
    ) -> Value | None:
        """The figure for this version or an earlier one. None if there is none in time."""
        with self._lock:
            self._entries[key] = entry = self._entries.pop(key, None) or _Entry()
            if len(self._entries) > _MOST_FIGURES:
                oldest = self._entries.pop(next(iter(self._entries)))
                if oldest.work:
                    oldest.work.cancel()
            is_idle = entry.work is None or entry.work.done()
            is_due = entry.work is None or entry.version != version
            if is_idle and is_due and time.monotonic() >= entry.not_before and not self._closed:
                entry.work = self._threads.submit(_compute, entry, version, compute)
        if entry.work:
            wait([entry.work], max_wait if entry.value is None else min(max_wait, _QUICK_SECONDS))
        value: Value | None = entry.value
        return value

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._threads.shutdown(wait=False)


def _compute(entry: _Entry, version: object, compute: Callable[[], object]) -> None:
    began = time.monotonic()
    try:
        entry.value, entry.version = compute(), version
    except Exception as error:  # a page can do without it, and the next request tries again
        level = logging.DEBUG if isinstance(error, ExposeError) else logging.ERROR
        logging.getLogger("expose").log(level, "a count for the site failed", exc_info=True)
    taken = time.monotonic() - began
    entry.not_before = began + 10 * taken if taken > 5 * _QUICK_SECONDS else 0
