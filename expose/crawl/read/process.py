"""A process that reads documents, so that a crash or a hang in a parser costs one page.

It takes pickles on stdin and gives them on stdout. For each `(library version, requests)` it gives
one Reading a request, in order. Before any of those it may send a Need, and is told the definition.
It ends when stdin does, so it never outlives its crawler.
"""

import os
import pickle
import signal
import sys
from contextlib import suppress
from functools import lru_cache
from typing import Any, BinaryIO

from expose.crawl.read.extractor import read_document
from expose.crawl.reading import HEADER, ReadRequest, framed, refused
from expose.model.extraction import Library, Need, Sort
from expose.model.runtime.garbage_collector import collector_paused, take_over_collector


def serve(incoming: BinaryIO, replies: BinaryIO) -> None:
    def send(message: object) -> None:
        replies.write(framed(message))
        replies.flush()

    def receive() -> Any:
        incoming.read(HEADER)
        return pickle.load(incoming)

    @lru_cache(maxsize=256)
    def library(sort: Sort, name: str) -> str | None:
        send(Need(sort, name))
        body: str | None = receive()
        return body

    known = None
    while True:
        version, requests = receive()
        if version != known:
            library.cache_clear()
            known = version
        for request in requests:
            with collector_paused():  # nearly all that a page makes is freed without it
                send(_attempt(request, library))


def _attempt(request: ReadRequest, library: Library) -> object:
    try:
        return read_document(request, library)
    except Exception as error:
        return refused(request.url, "extractor-failed", f"reading it failed: {error!r}")


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):  # the crawler says when to stop
        signal.signal(number, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the replies
    take_over_collector()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        serve(sys.stdin.buffer, replies)
    os._exit(0)


if __name__ == "__main__":
    main()
