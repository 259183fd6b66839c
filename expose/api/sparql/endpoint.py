"""Ask SPARQL queries of a repository. Threads may share an endpoint."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from expose.api.sparql.messages import NO_SERVICE, NO_UPDATE, Request, Result
from expose.model.errors import ExposeError, QueryError, QueryTimeoutError

# Comments, strings, IRIs, variables and prefixed names are passed over; the group is a keyword.
_TOKEN = re.compile(
    r"""\#[^\r\n]*|("{3}|'{3}|"|')(?:\\.|(?!\1)[^\\])*+\1?|<[^<>"{}|^`\\\0- ]*>"""
    r"""|[?$@]\w+|[\w-]*:(?:\\.|[\w:%-]|\.(?=\w))*|(?P<word>[\w-]+)""",
    re.DOTALL,
)
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}


class NotReadyError(ExposeError):
    """The query was not looked at; the same one may work in a moment."""


class Endpoint:
    """Nothing is loaded until the first query. Derived claims have a process of their own, so that
    working them out holds up no query that does without them."""

    def __init__(self, location: str) -> None:
        self._location = location
        self._lock = threading.Lock()
        self._keepers: dict[bool, _Keeper] = {}
        self._closed = False

    def ask(self, request: Request) -> Result:
        _refuse_early(request.text)
        ours, theirs = socket.socketpair()
        with Connection(ours.detach()) as fork:
            with theirs:
                self._hand_over(theirs, request.derived)
            if not fork.poll(request.timeout):
                raise NotReadyError("the claims are still being loaded for SPARQL: try again soon")
            try:
                _received(fork)
                fork.send(request)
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

    def _hand_over(self, connection: socket.socket, derived: bool) -> None:
        with self._lock:
            if self._closed:
                raise NotReadyError("the server is stopping")
            keeper = self._keepers.get(derived)
            if keeper and keeper.has_ended():
                keeper.close()
                keeper = None
            keeper = self._keepers[derived] = keeper or _Keeper(self._location, derived)
            try:
                socket.send_fds(keeper.control, [b"?"], [connection.fileno()])
            except OSError:
                raise NotReadyError("too many SPARQL queries are waiting: try again soon") from None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._keepers:
                self._keepers.popitem()[1].close()


class _Keeper:
    def __init__(self, location: str, derived: bool) -> None:
        self.control, theirs = socket.socketpair()
        self.control.setblocking(False)
        module = [sys.executable, "-P", "-m", "expose.api.sparql.keeper"]
        with theirs:
            self._process = subprocess.Popen(
                [*module, str(theirs.fileno()), "derived" if derived else "stated"],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        assert self._process.stdin
        with self._process.stdin as stdin:  # not as an argument, which `ps` would show
            stdin.write(os.fsencode(location))

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def close(self) -> None:
        if self._process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)  # its forks too
        self._process.wait()
        self.control.close()


def _received(fork: Connection) -> Result:
    reply: Result | ExposeError = fork.recv()
    if isinstance(reply, ExposeError):
        raise reply
    return reply


def _refuse_early(text: str) -> None:
    """This is only for a clear message: the fork can run no update, and reach nothing."""
    words = {match["word"].upper() for match in _TOKEN.finditer(text) if match["word"]}
    if "SERVICE" in words:
        raise QueryError(NO_SERVICE)
    if words & _UPDATES:
        raise QueryError(NO_UPDATE)
