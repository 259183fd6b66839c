"""Figures that take a scan of the whole repository. They are worked out apart from any request.

A request waits only briefly for a fresh figure, and else makes do with the last one. A slow figure
is worked out for at most a tenth of the time, however fast the repository changes.
"""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, TypeVar

Value = TypeVar("Value")

_QUICK_SECONDS = 0.1


@dataclass(slots=True)
class _Entry:
    version: object = None
    work: Future[None] | None = None
    value: Any = None
    rests_until: float = 0


class Recall:
    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(3, "figures")
        self._lock = threading.Lock()
        self._entries: dict[Hashable, _Entry] = {}

    def get(
        self, key: Hashable, version: object, compute: Callable[[], Value], patience: float
    ) -> Value | None:
        """None if there is no value yet. Given any patience, a failure to get one is raised."""
        with self._lock:
            entry = self._entries.setdefault(key, _Entry())
            work = entry.work
            if work is None or (
                work.done()
                and (entry.version != version or work.exception())
                and time.monotonic() >= entry.rests_until
            ):
                entry.version = version
                work = entry.work = self._threads.submit(_work_out, entry, compute)
        wait([work], patience if entry.value is None else min(patience, _QUICK_SECONDS))
        if entry.value is None and work.done() and patience:
            work.result()
        value: Value | None = entry.value
        return value

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)


def _work_out(entry: _Entry, compute: Callable[[], object]) -> None:
    began = time.monotonic()
    try:
        entry.value = compute()
    finally:
        taken = time.monotonic() - began
        entry.rests_until = began + 10 * taken if taken > 5 * _QUICK_SECONDS else 0
