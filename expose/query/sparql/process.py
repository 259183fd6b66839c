"""The child process that forks to answer each query.

pyoxigraph cannot be interrupted, but a fork can be ended by an alarm. Only forks open a store, so
RocksDB's threads and locks are never copied into one.

The parent sends a connection for each query. On it: a request, a reply that says "ready", a reply.
"""

import io
import os
import resource
import signal
import socket
import sys
import traceback
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path

import pyoxigraph as ox

from expose.model.errors import ExposeError, QueryError, RepositoryError
from expose.model.prefixes import PREFIXES
from expose.query.answers.older_readings import on_older_readings
from expose.query.sparql import cache, datasets
from expose.query.sparql.messages import Choice, Request, Result
from expose.query.sparql.notes import notes
from expose.query.sparql.text import Text
from expose.store.database import open_reader
from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups

_MOST_BYTES = 64_000_000  # the largest result, when there is a limit on rows
_MOST_MEMORY = 2**30  # the bytes that a query may allocate, when it has a timeout


def main(control: socket.socket, location: str, folder: Path) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that forks leave no zombies
    while descriptors := socket.recv_fds(control, 1, 1)[1]:
        with Connection(descriptors[0]) as asker:
            if os.fork() == 0:
                try:
                    control.close()
                    _serve(asker, location, folder)
                except (BrokenPipeError, EOFError):
                    pass  # the asker has stopped waiting
                except Exception:
                    traceback.print_exc()
                finally:
                    os._exit(0)


def _serve(asker: Connection, location: str, folder: Path) -> None:
    request: Request = asker.recv()
    try:
        text = Text(request.text, PREFIXES)
        text.refuse_early()
        with open_reader(location) as reader:
            choice = _choice(reader, request, text)
            generation, store = _open(folder, reader, choice)
            vocabularies = lookups.vocabularies(reader)
            older = on_older_readings(reader)
        asker.send(None)
        _bound(request.timeout)
        try:
            result = _answer(store, text, request)
            found = tuple(dict.fromkeys(notes(text, store, choice, vocabularies)))
        except OSError as error:  # nothing but the store does I/O
            cache.discard(generation)
            raise RepositoryError(f"SPARQL's cache is damaged ({error}): ask again") from None
        asker.send(result._replace(notes=(*found, *older)))
    except ExposeError as error:
        asker.send(error)


def _choice(reader: RepositoryReader, request: Request, text: Text) -> Choice:
    """The dataset to ask. The prefixes of `use` are added to the text's."""
    if not (request.use or request.perspective):
        return Choice(request.typed, request.derived)
    from expose.extract.rdf.mapping import namespace_iri
    from expose.model.options import ViewOptions
    from expose.query.answers.question import names, perspective_of
    from expose.store.claims.catalog import Catalog

    catalog, options = Catalog(), ViewOptions(use=request.use, perspective=request.perspective)
    ontologies, resolved = catalog.ontologies(reader), names(reader, catalog, options).prefixes
    used = {prefix: resolved[prefix] for prefix in options.prefixes}
    text.prefixes |= {prefix: namespace_iri(name) for prefix, name in used.items()}
    if perspective := perspective_of(ontologies, options):
        return Choice(request.typed, derived=True, perspective=perspective.name)
    named = {found.name for name in used.values() if (found := ontologies.find(name))}
    return Choice(request.typed, request.derived, tuple(sorted(named)))


def _open(
    folder: Path, reader: RepositoryReader, choice: Choice
) -> tuple[cache.Generation, ox.Store]:
    """A cache that is damaged, or is deleted meanwhile, is made anew at the next attempt."""
    for _ in range(3):
        generation = None
        try:
            generation = datasets.current(folder, reader, choice)
            return generation, ox.Store.read_only(str(generation.path))
        except (OSError, RuntimeError) as error:
            if generation:
                cache.discard(generation)
            reason = str(error)
    raise RepositoryError(f"cannot write SPARQL's cache in {folder}: {reason}")


def _bound(timeout: float | None) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # the parent explains a crash
    if not timeout:
        return
    signal.setitimer(signal.ITIMER_REAL, timeout)
    with suppress(OSError, ValueError):  # only Linux says how much is in use
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + _MOST_MEMORY,) * 2)


def _answer(store: ox.Store, text: Text, request: Request) -> Result:
    try:
        text.check()
        return _run(store, text, request)
    except SyntaxError as error:
        raise text.mistake(error) from None
    except (RuntimeError, ValueError) as error:
        if str(error).startswith("Corruption"):
            raise OSError(error) from None
        raise QueryError(str(error)) from None


def _run(store: ox.Store, text: Text, request: Request) -> Result:
    is_chosen = request.default_graphs or request.named_graphs  # SPARQL 1.1 Protocol, 2.1.4
    found = store.query(
        text.with_moments() if request.typed else text.text,
        prefixes=text.prefixes,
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
    """A buffer for a TSV result, which raises an error at too many rows or bytes."""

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
    main(socket.socket(fileno=int(sys.argv[1])), sys.stdin.read(), Path(sys.argv[2]))
    os.killpg(0, signal.SIGKILL)  # the parent has gone, so end our forks with us
