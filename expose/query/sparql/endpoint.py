"""Ask SPARQL queries of a repository. Threads may share an endpoint."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory

from expose.model.errors import ExposeError, QueryError, QueryTimeoutError
from expose.query.sparql import cache
from expose.query.sparql.messages import Request, Result

_NOTICEABLE_SECONDS = 3


class NotReadyError(ExposeError):
    """The query was not looked at; the same one may work in a moment."""


class Endpoint:
    """Nothing is started or written until the first query."""

    def __init__(self, location: str) -> None:
        self._location = location
        self._lock = threading.Lock()
        self._child: _Child | None = None
        self._scratch: TemporaryDirectory[str] | None = None
        self._closed = False

    def ask(self, request: Request, on_wait: Callable[[str], object] | None = None) -> Result:
        """With `on_wait`, the timeout is for the query alone, and a long wait is reported to it."""
        ours, theirs = socket.socketpair()
        with Connection(ours.detach()) as fork:
            with theirs:
                self._hand_over(theirs)
            try:
                fork.send(request)
                if not fork.poll(_NOTICEABLE_SECONDS if on_wait else request.timeout):
                    if not on_wait:
                        raise NotReadyError(
                            "the claims are still being loaded for SPARQL: try again soon"
                        )
                    on_wait(
                        "the claims are being loaded into SPARQL's cache, for later queries too"
                    )
                _received(fork)
            except (EOFError, OSError):
                raise ExposeError("the process that answers SPARQL has ended") from None
            began = time.monotonic()
            try:
                result: Result = _received(fork)
            except (EOFError, OSError):
                if request.timeout and time.monotonic() - began > 0.9 * request.timeout:
                    raise QueryTimeoutError.after(request.timeout) from None
                raise QueryError(
                    "the query is nested too deeply, or needs too much memory"
                ) from None
            return result

    def _hand_over(self, connection: socket.socket) -> None:
        with self._lock:
            if self._closed:
                raise NotReadyError("the server is stopping")
            if self._child and self._child.has_ended():
                self._child.close()
                self._child = None
            self._child = self._child or _Child(self._location, self._cache_folder())
            try:
                socket.send_fds(self._child.control, [b"?"], [connection.fileno()])
            except OSError:
                raise NotReadyError("too many SPARQL queries are waiting: try again soon") from None

    def _cache_folder(self) -> Path:
        if folder := next(filter(cache.is_writable, cache.folders(self._location)), None):
            return folder
        self._scratch = self._scratch or TemporaryDirectory(prefix="expose-sparql-")
        return Path(self._scratch.name)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._child:
                self._child.close()
                self._child = None
            if self._scratch:
                self._scratch.cleanup()


class _Child:
    def __init__(self, location: str, folder: Path) -> None:
        self.control, theirs = socket.socketpair()
        self.control.setblocking(False)
        module = [sys.executable, "-P", "-m", "expose.query.sparql.process"]
        with theirs:
            self._process = subprocess.Popen(
                [*module, str(theirs.fileno()), folder],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self.close = weakref.finalize(self, _end, self._process, self.control)
        assert self._process.stdin
        with self._process.stdin as stdin:  # not as an argument, which `ps` would show
            stdin.write(os.fsencode(location))

    def has_ended(self) -> bool:
        return self._process.poll() is not None


def _end(process: subprocess.Popen[bytes], control: socket.socket) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)  # its forks too, which may hold the cache's locks
    process.wait()
    control.close()


def _received(fork: Connection) -> Result:
    reply: Result | ExposeError = fork.recv()
    if isinstance(reply, ExposeError):
        raise reply
    return reply
