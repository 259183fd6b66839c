"""The child process that holds the graphs, and forks to answer each query.

pyoxigraph cannot be interrupted, and would make a request for SERVICE. A fork has the graphs for
nothing, can be ended by an alarm without losing them, and is allowed to open no file or socket.

The parent sends a connection for each query. On it: a reply that says "ready", a request, a reply.
"""

import io
import os
import resource
import signal
import socket
import sys
import time
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path

import pyoxigraph as ox

from expose.api.sparql.graphs import Graphs
from expose.api.sparql.messages import NO_SERVICE, Request, Result
from expose.model.errors import ExposeError, QueryError
from expose.store.database import open_reader

_MOST_BYTES = 64_000_000  # of a result that is bounded in rows
_MOST_MEMORY = 2**30  # that a query which is bounded in time may add
_SLOW_SECONDS = 1


def main(control: socket.socket, location: str, derived: bool) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that forks leave no zombies
    graphs = Graphs(derived=derived)
    good_until = 0.0
    while descriptors := socket.recv_fds(control, 1, 1)[1]:
        with Connection(descriptors[0]) as asker, suppress(BrokenPipeError):
            if (began := time.monotonic()) > good_until:
                try:
                    with open_reader(location) as reader:
                        graphs.catch_up(reader)
                except ExposeError as error:
                    asker.send(error)
                    continue
                # Or a busy crawl would keep it catching up for ever, with no time for queries.
                if (taken := time.monotonic() - began) > _SLOW_SECONDS and derived:
                    good_until = began + 5 * taken
            if os.fork() == 0:
                try:
                    control.close()
                    _answer(asker, graphs.store)
                finally:
                    os._exit(0)


def _answer(asker: Connection, store: ox.Store) -> None:
    asker.send(None)
    request: Request = asker.recv()
    if request.timeout:
        signal.setitimer(signal.ITIMER_REAL, request.timeout)
        _bound_memory()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # the parent explains a crash
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))
    try:
        asker.send(_run(store, request))
    except SyntaxError as error:
        asker.send(QueryError(f"this is not a SPARQL query: {str(error)[:300]}"))
    except OSError:  # nothing else in a query does I/O
        asker.send(QueryError(NO_SERVICE))
    except (QueryError, RuntimeError, ValueError) as error:
        asker.send(QueryError(str(error)))


def _bound_memory() -> None:
    with suppress(OSError, ValueError):  # only Linux says how much is in use
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + _MOST_MEMORY,) * 2)


def _run(store: ox.Store, request: Request) -> Result:
    is_chosen = request.default_graphs or request.named_graphs  # SPARQL 1.1 Protocol, 2.1.4
    found = store.query(
        request.text,
        default_graph=list(map(ox.NamedNode, request.default_graphs)) if is_chosen else None,
        named_graphs=list(map(ox.NamedNode, request.named_graphs)) if is_chosen else None,
    )
    if isinstance(found, ox.QueryBoolean):
        return Result("ask", b"true" if found else b"false")
    if isinstance(found, ox.QuerySolutions):
        lines = _Lines(request.max_rows)
        found.serialize(lines, ox.QueryResultsFormat.TSV)
        return Result("select", lines.getvalue())
    triples = list(islice(found, request.max_rows and request.max_rows + 1))
    if request.max_rows and len(triples) > request.max_rows:
        raise _too_many(request.max_rows)
    return Result("graph", ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES) or b"")


def _too_many(most: int) -> QueryError:
    """SPARQL results cannot say that they were cut, and a silent cut would be a wrong answer."""
    return QueryError(
        f"the result is over the limit of {most:,} rows or {_MOST_BYTES // 10**6} MB: "
        "add a LIMIT, or raise server.max_rows"
    )


class _Lines(io.BytesIO):
    """Takes a heading and a bounded number of rows."""

    def __init__(self, most: int | None) -> None:
        super().__init__()
        self._most = most
        self._rows = -1

    def write(self, data: bytes, /) -> int:  # type: ignore[override]
        self._rows += data.count(b"\n")
        if self._most and (self._rows > self._most or self.tell() > _MOST_BYTES):
            raise _too_many(self._most)
        return super().write(data)


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])), sys.stdin.read(), sys.argv[2] == "derived")
    os.killpg(0, signal.SIGKILL)  # the parent is gone: end the forks too. It made this group
