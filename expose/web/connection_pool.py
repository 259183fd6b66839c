"""Connections for the threads that answer requests: few, bounded in time, and stoppable."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from expose.model.errors import ExposeError, RepositoryError
from expose.store.database import open_reader
from expose.store.db.sql import RepositoryReader

_MOST_BUSY = 16
_MOST_IDLE = 4
_WAIT_SECONDS = 1


class BusyError(ExposeError):
    """The request was not looked at; the same one may work in a moment."""


class ConnectionPool:
    """Read-only connections to one repository. Each request borrows one for a snapshot."""

    def __init__(self, location: str, timeout: float) -> None:
        self._location = location
        self._timeout = timeout
        self._slots = threading.BoundedSemaphore(_MOST_BUSY)
        self._lock = threading.Lock()
        self._idle: list[RepositoryReader] = []
        self._busy: set[RepositoryReader] = set()
        self._closed = False

    @contextmanager
    def snapshot(self, timeout: float | None = None) -> Iterator[RepositoryReader]:
        """One view of the repository, for the usual time unless another is given."""
        if not self._slots.acquire(timeout=_WAIT_SECONDS):
            raise BusyError(f"{_MOST_BUSY} queries are running already: try again in a moment")
        try:
            with self._borrowed() as reader, reader.snapshot(timeout or self._timeout):
                yield reader
        finally:
            self._slots.release()

    @contextmanager
    def _borrowed(self) -> Iterator[RepositoryReader]:
        with self._lock:
            if self._closed:
                raise BusyError("the server is stopping")
            idle = self._idle.pop() if self._idle else None
        reader, is_healthy = idle or open_reader(self._location), True
        with self._lock:
            self._busy.add(reader)
        try:
            yield reader
        except RepositoryError:
            is_healthy = False
            raise
        finally:
            with self._lock:
                self._busy.remove(reader)
                if is_healthy and not self._closed and len(self._idle) < _MOST_IDLE:
                    self._idle.append(reader)
                else:
                    reader.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._idle:
                self._idle.pop().close()
        deadline = time.monotonic() + _WAIT_SECONDS
        # Interrupt repeatedly, since a query that is just starting misses the first interrupt.
        while self._busy and time.monotonic() < deadline:
            with self._lock:
                for reader in self._busy:
                    reader.interrupt()
            time.sleep(0.02)
